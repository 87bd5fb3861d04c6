//! The s-expressions of Specctra and KiCad. Every atom stays text until the grammar wants a number.

mod parse;
mod skim;
mod tree;

pub(super) use parse::{Omission, parse, parse_kicad, parse_kicad_series};
pub(super) use skim::skim;
pub(super) use tree::{Atom, List};
