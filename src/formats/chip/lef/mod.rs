//! Reads LEF into a [`Library`](super::library::Library).

mod cell;
mod layer;
mod statements;

pub(super) use statements::{defines_layers, read};
