//! A design with the file that it came from. Picks the reader and the writer for that file.

use std::path::Path;

use super::error::{ParseError, ReadError};
use super::limits::check_lines;
use super::lines::after_comments;
use super::source::{
    Volume, decode, decode_with_any_lines, parse_text, read_file, read_with_retry,
};
use super::text::Text;
use super::{chip, kicad, loom, specctra};
use crate::design::{Design, Guides};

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
    /// A placed chip in DEF, which is read together with its LEF files.
    Def,
}

/// A design together with the file that it came from, so that routes can be written to match.
#[derive(Debug)]
pub struct Document {
    design: Design,
    text: Text,
    metadata: Metadata,
    rule_files: kicad::RuleFiles,
}

/// What a format's reader records about the file for its writer.
#[derive(Debug)]
enum Metadata {
    Loom(loom::Metadata),
    Dsn(specctra::Metadata),
    Def(chip::Metadata),
    Kicad(kicad::Metadata),
}

impl Document {
    /// Reads the design in a file. Its content decides the format. The rules of a KiCad board are
    /// read from the `.kicad_pro` and `.kicad_dru` beside it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_with_lefs(path, &[] as &[&Path])
    }

    /// Reads a chip from a DEF file and the LEF files of its process and cells. With no LEF
    /// files, reads any other design. Each file may be gzipped.
    pub fn open_with_lefs(
        path: impl AsRef<Path>,
        lefs: &[impl AsRef<Path>],
    ) -> Result<Self, ReadError> {
        let load = |path: &Path| Ok::<_, ReadError>((path.display().to_string(), read_file(path)?));
        let (name, content) = load(path.as_ref())?;
        let mut volume = Volume::default();
        let lefs = lefs.iter().map(|lef| {
            let (name, content) = load(lef.as_ref())?;
            volume.add(&name, content.len())?;
            Ok((name, content))
        });
        let lefs = lefs.collect::<Result<Vec<_>, ReadError>>()?;
        let lefs = Vec::from_iter(lefs.iter().map(|(name, content)| (&name[..], &content[..])));
        Self::read(&name, content, &lefs, || {
            kicad::RuleFiles::beside(path.as_ref())
        })
    }

    /// Reads a design from memory. `file_name` is used in error messages.
    pub fn parse(file_name: &str, content: impl AsRef<[u8]>) -> Result<Self, ReadError> {
        Self::parse_with_lefs(file_name, content, &[])
    }

    /// Like [`open_with_lefs`](Self::open_with_lefs), from memory. Each LEF is a name and its bytes.
    pub fn parse_with_lefs(
        file_name: &str,
        content: impl AsRef<[u8]>,
        lefs: &[(&str, &[u8])],
    ) -> Result<Self, ReadError> {
        Self::read(file_name, content, lefs, || Ok(kicad::RuleFiles::default()))
    }

    fn read(
        file_name: &str,
        content: impl AsRef<[u8]>,
        lefs: &[(&str, &[u8])],
        find_rules: impl Fn() -> Result<kicad::RuleFiles, ReadError>,
    ) -> Result<Self, ReadError> {
        let text = decode_with_any_lines(file_name, content.as_ref(), None)?;
        drop(content);
        // A KiCad board may hold a picture on one line. Its parser limits the words that it keeps.
        if !kicad::is_board(&text.content) {
            check_lines(&text.content).map_err(|error| text.locate(error))?;
        }
        let mut texts = vec![text];
        let mut volume = Volume::default();
        for (name, lef) in lefs {
            let lef = decode(name, lef, None)?;
            volume.add(name, lef.content.len())?;
            texts.push(lef);
        }
        let (mut design, metadata, rule_files) = read_with_retry(&mut texts, |texts| {
            read_design(&texts[0], &texts[1..], &find_rules)
        })?;
        if design.name.is_empty() {
            let stem = Path::new(file_name).file_stem().unwrap_or_default();
            design.name = stem.to_string_lossy().into_owned();
        }
        Ok(Self {
            design,
            text: texts.swap_remove(0),
            metadata,
            rule_files,
        })
    }

    /// The design as the file gives it.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The number of nets with two or more pads, before those that share a pad are merged.
    pub(crate) fn listed_nets(&self) -> usize {
        match &self.metadata {
            Metadata::Dsn(metadata) => metadata.listed_nets(),
            Metadata::Def(metadata) => metadata.listed_nets,
            _ => self
                .design
                .nets
                .iter()
                .filter(|net| net.pads.len() > 1)
                .count(),
        }
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        match self.metadata {
            Metadata::Loom(_) => Format::Loom,
            Metadata::Dsn(_) => Format::Dsn,
            Metadata::Def(_) => Format::Def,
            Metadata::Kicad(_) => Format::Kicad,
        }
    }

    /// The extension and content of each file that holds the design's rules. Save them beside
    /// the output of [`write`](Self::write), under the same base name.
    pub fn rule_files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.rule_files.contents()
    }

    /// The design with the routes of a Specctra session in place of its unlocked wiring.
    pub fn open_routes(&self, path: impl AsRef<Path>) -> Result<Design, ReadError> {
        let name = path.as_ref().display().to_string();
        let metadata = match &self.metadata {
            Metadata::Dsn(metadata) => metadata,
            Metadata::Kicad(_) => &specctra::Metadata::of_foreign(&self.design),
            Metadata::Loom(_) | Metadata::Def(_) => {
                let format = self.format();
                let message =
                    format!("a .{format} design holds its own wires and takes no file of routes");
                return Err(ParseError::whole_file(message).in_file(&name, ""));
            }
        };
        let text = decode(&name, &read_file(path.as_ref())?, Some(self.text.encoding))?;
        parse_text(text, |content| {
            specctra::read_session(content, &self.design, metadata)
        })
    }

    /// Reads a global router's guide file for this chip, for [`Options::guides`](crate::Options::guides).
    pub fn open_guides(&self, path: impl AsRef<Path>) -> Result<Guides, ReadError> {
        let file = path.as_ref().display().to_string();
        let Metadata::Def(metadata) = &self.metadata else {
            return Err(ParseError::whole_file("only a chip takes guides").in_file(&file, ""));
        };
        let text = decode(&file, &read_file(path.as_ref())?, Some(self.text.encoding))?;
        let of_net = parse_text(text, |content| {
            chip::read_guides(content, &self.design, metadata)
        })?;
        Ok(Guides {
            file,
            of_net: of_net.into(),
        })
    }

    /// The file that holds `routed`, which must have been made from this document's design:
    /// the input with its new wires for `.loom`, KiCad and DEF, a session for DSN.
    pub fn write(&self, routed: &Design) -> Vec<u8> {
        let (text, input) = (&self.text, &self.design);
        match &self.metadata {
            Metadata::Loom(metadata) => text.encode(&loom::write(text, metadata, input, routed)),
            Metadata::Kicad(metadata) => text.encode(&kicad::write(text, metadata, input, routed)),
            Metadata::Dsn(metadata) => {
                text.encode_for_export(specctra::write_session(routed, metadata))
            }
            Metadata::Def(metadata) => {
                text.encode_for_export(chip::write(text, metadata, input, routed))
            }
        }
    }
}

/// Recognises the format of `text`, and calls the reader for it.
fn read_design(
    text: &Text,
    lefs: &[Text],
    find_rules: impl Fn() -> Result<kicad::RuleFiles, ReadError>,
) -> Result<(Design, Metadata, kicad::RuleFiles), ReadError> {
    let (content, locate) = (&text.content, |error| text.locate(error));
    let refuse = |message| Err(locate(ParseError::whole_file(message)));
    let mut rule_files = kicad::RuleFiles::default();
    let (design, metadata) = if chip::is_def(content) {
        let (design, metadata) = chip::read(text, lefs)?;
        (design, Metadata::Def(metadata))
    } else if !lefs.is_empty() {
        return refuse("this is not a DEF file, so it takes no LEF file");
    } else if kicad::is_board(content) {
        rule_files = find_rules()?;
        let (design, metadata) = kicad::read(text, &rule_files)?;
        (design, Metadata::Kicad(metadata))
    } else if content.trim_start().starts_with('{') {
        return refuse("this is JSON, such as a KiCad project; name the .kicad_pcb as the design");
    } else if after_comments(content).starts_with('(') {
        let (design, metadata) = specctra::read_design(content).map_err(locate)?;
        (design, Metadata::Dsn(metadata))
    } else {
        let (design, metadata) = loom::read(content).map_err(locate)?;
        (design, Metadata::Loom(metadata))
    };
    Ok((design, metadata, rule_files))
}
