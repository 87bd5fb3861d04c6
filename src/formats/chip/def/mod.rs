//! Reads DEF into a [`Design`](crate::design::Design).

mod build;
mod claims;
mod components;
mod context;
mod definitions;
mod metadata;
mod nets;
mod pads;
mod parts;
mod settings;
mod shapes;
mod statements;
mod via_types;
mod wiring;

pub(in crate::formats) use metadata::Metadata;
pub(super) use metadata::RECT_VERSION;
pub(in crate::formats) use statements::is_def;
pub(super) use statements::read;
