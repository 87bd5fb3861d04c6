//! The tests that use the public API and the program. They are one crate to build quickly.

mod architecture;
mod check;
mod chip_flow;
mod chip_rules;
mod chips;
#[cfg(feature = "cli")]
mod cli;
mod common;
mod connection_graph;
mod failures;
mod files;
mod loom;
mod loom_lengths;
mod maps;
mod meanders;
mod neatness;
mod options;
mod pairs;
mod path;
mod releases;
mod render;
mod repair;
mod routing;
mod specctra;
mod steiner;
