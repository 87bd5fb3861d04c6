//! Release 0.1.0, which is commit e327b4c.

mod api;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod reports;
