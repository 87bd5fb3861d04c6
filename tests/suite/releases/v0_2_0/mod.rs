//! What release 0.2.0 adds.

mod api;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod reports;
