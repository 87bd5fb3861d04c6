//! Placed chips: LEF for the process and the cells, and DEF for the design and its routes.

mod caveats;
mod def;
mod figures;
mod lef;
mod library;
mod orientation;
mod tokens;
mod via_recipe;
mod write;

pub(super) use def::{Metadata, is_def};
pub(super) use write::write;

use super::error::{ParseError, ReadError};
use super::source::{Volume, decode};
use super::text::Text;
use crate::design::Design;
use library::Library;

/// Reads a DEF and its LEFs. Each comes with the name of its file.
pub(super) fn read(
    (name, content): (&str, &str),
    lefs: &[(&str, &[u8])],
) -> Result<(Design, Metadata), ReadError> {
    let mut volume = Volume::default();
    let lefs = lefs.iter().map(|&(name, lef)| {
        let text = decode(name, lef)?;
        volume.add(name, text.content.len())?;
        Ok((name, text))
    });
    let mut lefs = lefs.collect::<Result<Vec<_>, ReadError>>()?;
    // The process comes first, since cells name its layers.
    lefs.sort_by_cached_key(|(_, text)| !lef::defines_layers(&text.content));
    let mut library = Library::default();
    for (name, Text { content, .. }) in &lefs {
        lef::read(content, &mut library).map_err(|error| error.in_file(name, content))?;
    }
    let read = match lefs.first() {
        // This is a LEF file, and the reader of DEF says so.
        None if lef::defines_layers(content) => def::read(content, library),
        None => Err(ParseError::whole_file(
            "a DEF file needs the LEF files of its process and its cells; name each with --lef",
        )),
        Some((lef, _)) if library.metals.is_empty() => {
            let message = "it defines no routing layer; name the LEF file of the process too";
            return Err(ParseError::whole_file(message).in_file(lef, ""));
        }
        Some(_) => def::read(content, library),
    };
    read.map_err(|error| error.in_file(name, content))
}
