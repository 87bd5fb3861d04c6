//! Placed chips: LEF for the process and the cells, and DEF for the design and its routes.

mod caveats;
mod def;
mod figures;
mod guides;
mod lef;
mod library;
mod nondefault;
mod orientation;
mod tokens;
mod via_recipe;
mod write;

pub(super) use def::{Metadata, is_def};
pub(super) use guides::read_guides;
pub(super) use write::write;

use super::error::{ParseError, ReadError};
use super::text::Text;
use crate::design::Design;
use library::Library;

/// Reads a DEF file and its LEF files.
pub(super) fn read(def: &Text, lefs: &[Text]) -> Result<(Design, Metadata), ReadError> {
    let mut lefs = Vec::from_iter(lefs);
    // The technology LEF comes first, since macros name its layers.
    lefs.sort_by_cached_key(|lef| !lef::defines_layers(&lef.content));
    let mut library = Library::default();
    for lef in &lefs {
        lef::read(&lef.content, &mut library).map_err(|error| lef.locate(error))?;
    }
    match lefs.first() {
        // If a LEF file was given as the design, the DEF reader says so instead.
        None if !lef::defines_layers(&def.content) => Err(def.locate(ParseError::whole_file(
            "a DEF file needs the LEF files of its process and its cells; name each with --lef",
        ))),
        Some(lef) if library.metals.is_empty() => Err(lef.locate(ParseError::whole_file(
            "it defines no routing layer; name the LEF file of the process too",
        ))),
        _ => def::read(def, library).map_err(|error| def.locate(error)),
    }
}
