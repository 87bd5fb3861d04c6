//! A program that was written against a release keeps working with every later one.
//!
//! Each release has a folder that records its API, command lines and reports. A failure there is a
//! break for users, so fix the code and leave the record alone. A new release gets a new folder for
//! what it adds. All releases share the input files in `tests/fixtures`, which never change either.

#[cfg(feature = "cli")]
mod program;
#[macro_use]
mod signatures;
#[macro_use]
mod variants;

mod v0_1_0;
mod v0_2_0;
