//! Files as users have them, bad files, and what a release promises.

mod base;
mod dsn;
#[cfg(feature = "cli")]
mod fixtures;
#[cfg(feature = "cli")]
#[allow(clippy::duplicate_mod, dead_code)]
#[path = "../cli/folder.rs"]
mod folder;
mod forms;
mod limits;
mod mutations;
#[cfg(all(feature = "cli", unix))]
mod outputs;
mod readers;
#[cfg(feature = "cli")]
mod readme;
mod sessions;
mod small_design;
