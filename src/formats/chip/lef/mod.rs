//! Reads LEF into a [`Library`](super::library::Library).

mod antenna;
mod cell;
mod layer;
mod rules;
mod statements;

pub(super) use statements::{defines_layers, read};
