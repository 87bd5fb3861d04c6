//! The properties that the targets try to break. The test suite checks the same ones with fixed seeds.

#[path = "../tests/suite/files/readers.rs"]
pub mod readers;
#[path = "../tests/suite/files/small_design.rs"]
pub mod small_design;
