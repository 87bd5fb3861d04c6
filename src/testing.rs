//! What the unit tests of all modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::design::Design;
use crate::formats::Document;

/// The settings of a property test that tries the same `cases` inputs on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::with_cases(cases)
    }
}

/// The design in the text of a `.loom` file.
pub(crate) fn design(text: &str) -> Design {
    Document::parse("test.loom", text).unwrap().design().clone()
}
