//! Text to [`Design`] and back. Knows nothing of how routing works.

mod error;
mod grids;
mod kicad;
mod loom;
mod net_list;
mod sexpr;
mod specctra;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::{Excerpt, ReadError};

use crate::design::Design;
use error::Flaw;
use text::Text;

/// Larger files are refused unread.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// A file format that holds a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// netloom's own.
    Loom,
    /// A Specctra design. Its routes are written as a Specctra session.
    Dsn,
    /// A KiCad board.
    Kicad,
}

/// A design together with the file that it came from, so that routes can be written to match.
#[derive(Debug)]
pub struct Document {
    design: Design,
    text: Text,
    notes: Notes,
    rule_files: kicad::RuleFiles,
}

/// What a reader leaves for its writer.
#[derive(Debug)]
enum Notes {
    Loom(loom::Notes),
    Dsn(specctra::Notes),
    Kicad(kicad::Notes),
}

impl Document {
    /// Reads the design in a file. The format is told by content. The rules of a KiCad board are
    /// read from the `.kicad_pro` and `.kicad_dru` beside it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        Self::read(&path.display().to_string(), &read_file(path)?, || {
            kicad::RuleFiles::beside(path)
        })
    }

    /// Reads a design from memory. `file_name` stands in error messages.
    pub fn parse(file_name: &str, content: impl AsRef<[u8]>) -> Result<Self, ReadError> {
        Self::read(file_name, content.as_ref(), || {
            Ok(kicad::RuleFiles::default())
        })
    }

    fn read(
        file_name: &str,
        content: &[u8],
        find_rules: impl FnOnce() -> Result<kicad::RuleFiles, ReadError>,
    ) -> Result<Self, ReadError> {
        let text = Text::decode(content).map_err(|flaw| flaw.in_file(file_name, ""))?;
        let in_file = |flaw: Flaw| flaw.in_file(file_name, &text.content);
        let mut rule_files = kicad::RuleFiles::default();
        let (mut design, notes) = if kicad::is_board(&text.content) {
            rule_files = find_rules()?;
            let (design, notes) = kicad::read(file_name, &text.content, &rule_files)?;
            (design, Notes::Kicad(notes))
        } else if text.content.trim_start().starts_with('(') {
            let (design, notes) = specctra::read_design(&text.content).map_err(in_file)?;
            (design, Notes::Dsn(notes))
        } else {
            let (design, notes) = loom::read(&text.content).map_err(in_file)?;
            (design, Notes::Loom(notes))
        };
        if design.name.is_empty() {
            let stem = Path::new(file_name).file_stem().unwrap_or_default();
            design.name = stem.to_string_lossy().into_owned();
        }
        Ok(Self {
            design,
            text,
            notes,
            rule_files,
        })
    }

    /// The design as the file gives it.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        match self.notes {
            Notes::Loom(_) => Format::Loom,
            Notes::Dsn(_) => Format::Dsn,
            Notes::Kicad(_) => Format::Kicad,
        }
    }

    /// The extension and content of each file that holds the design's rules. They belong beside
    /// what [`write`](Self::write) gives, under the same base name.
    pub fn rule_files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.rule_files.contents()
    }

    /// The design with the routes of a Specctra session in place of its unlocked wiring.
    pub fn open_routes(&self, path: impl AsRef<Path>) -> Result<Design, ReadError> {
        let name = path.as_ref().display().to_string();
        let notes = match &self.notes {
            Notes::Dsn(notes) => notes,
            Notes::Kicad(_) => &specctra::Notes::of_foreign(&self.design),
            Notes::Loom(_) => {
                let message = "a .loom design holds its own wires and takes no file of routes";
                return Err(Flaw::of_file(message).in_file(&name, ""));
            }
        };
        open(path.as_ref(), |content| {
            specctra::read_session(content, &self.design, notes)
        })
    }

    /// The file that holds `routed`, which must have been made from this document's design:
    /// the input with its new wires for `.loom` and KiCad, a session for DSN.
    pub fn write(&self, routed: &Design) -> Vec<u8> {
        match &self.notes {
            Notes::Loom(notes) => {
                let content = loom::write(&self.text, notes, &self.design, routed);
                self.text.encoding.encode(&content)
            }
            Notes::Kicad(notes) => self
                .text
                .encoding
                .encode(&kicad::write(&self.text, notes, routed)),
            Notes::Dsn(notes) => {
                let content = specctra::write_session(routed, notes);
                self.text.encoding.plain().encode(&content)
            }
        }
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, ReadError> {
    let fail = |message: String| Flaw::of_file(message).in_file(&path.display().to_string(), "");
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(format!("cannot be read: {error}")))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(fail(format!("the file is over the limit of {limit} MiB")));
    }
    Ok(bytes)
}

fn parse<T>(
    file_name: &str,
    content: &[u8],
    read: impl FnOnce(&str) -> Result<T, Flaw>,
) -> Result<T, ReadError> {
    let text = Text::decode(content).map_err(|flaw| flaw.in_file(file_name, ""))?;
    read(&text.content).map_err(|flaw| flaw.in_file(file_name, &text.content))
}

fn open<T>(path: &Path, read: impl FnOnce(&str) -> Result<T, Flaw>) -> Result<T, ReadError> {
    parse(&path.display().to_string(), &read_file(path)?, read)
}
