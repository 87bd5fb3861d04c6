//! The s-expressions of Specctra and KiCad. Every atom stays text until the grammar wants a number.

mod parse;
mod tree;

pub(super) use parse::{parse, parse_kicad, parse_kicad_series};
pub(super) use tree::{Atom, List};
