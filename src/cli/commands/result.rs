//! The routed design's file, and the copies of KiCad's rule files that belong beside it.

use std::fs;
use std::path::{Path, PathBuf};

use netloom::{Design, Document, Format};

use crate::cli::error::Error;
use crate::cli::gzip::unpacked_name;
use crate::cli::output::{Output, Outputs, Overwrite};

const RULE_EXTENSIONS: [&str; 2] = ["kicad_pro", "kicad_dru"];

pub struct ResultFiles<'a> {
    document: &'a Document,
    design: Output,
    rules: Vec<(Output, &'a [u8])>,
}

impl<'a> ResultFiles<'a> {
    /// Claims the files at the `named` path, or else at a path derived from `input`.
    pub fn claim(
        document: &'a Document,
        input: &Path,
        named: Option<&PathBuf>,
        outputs: &mut Outputs,
    ) -> Result<Self, Error> {
        let name = named
            .cloned()
            .unwrap_or_else(|| default_name(input, document.format()));
        let is_input = name
            .canonicalize()
            .is_ok_and(|name| input.canonicalize().is_ok_and(|input| input == name));
        // Only a user who names the input as the output may overwrite it.
        let overwrite = match named.is_some() && is_input {
            true => Overwrite::Inputs,
            false => Overwrite::NotInputs,
        };
        let (design, mut rules) = (outputs.claim_with(&name, overwrite)?, Vec::new());
        let name = unpacked_name(&name);
        warn_if_misnamed(&name, document.format());
        let is_board = has_extension(&name, extension_for(Format::Kicad));
        for (extension, content) in document.rule_files().filter(|_| is_board) {
            let copy = name.with_extension(extension);
            match fs::read(&copy) {
                Ok(present) if present == content => {}
                // The file may belong to another project, which the user did not ask to replace.
                Ok(_) if named.is_some() => log::warn!(
                    "{} is kept, and differs from the input's; KiCad will check the result against it",
                    copy.display()
                ),
                found => {
                    if found.is_ok() {
                        log::warn!("{} is replaced by the input's", copy.display());
                    }
                    rules.push((outputs.claim(&copy)?, content));
                }
            }
        }
        for extension in RULE_EXTENSIONS.iter().filter(|_| is_board) {
            let stale = name.with_extension(extension);
            if stale.exists() && document.rule_files().all(|(own, _)| own != *extension) {
                log::warn!(
                    "the input has no .{extension}, but KiCad will check the result against {}",
                    stale.display()
                );
            }
        }
        Ok(Self {
            document,
            design,
            rules,
        })
    }

    pub fn contents(&self, routed: &Design) -> Vec<(&Output, Vec<u8>)> {
        let rules = self
            .rules
            .iter()
            .map(|(file, content)| (file, content.to_vec()));
        [(&self.design, self.document.write(routed))]
            .into_iter()
            .chain(rules)
            .collect()
    }
}

/// The extension of the file that holds routes for a design in `format`.
fn extension_for(format: Format) -> &'static str {
    match format {
        Format::Dsn => "ses",
        Format::Kicad => "kicad_pcb",
        Format::Def => "def",
        _ => "loom",
    }
}

fn default_name(input: &Path, format: Format) -> PathBuf {
    let infix = if format == Format::Dsn { "" } else { "routed." };
    unpacked_name(input).with_extension(format!("{infix}{}", extension_for(format)))
}

fn has_extension(name: &Path, extension: &str) -> bool {
    name.extension()
        .is_some_and(|suffix| suffix.eq_ignore_ascii_case(extension))
}

/// Warns if the extension of `name` belongs to another format, since netloom does not convert.
fn warn_if_misnamed(name: &Path, format: Format) {
    let formats = [Format::Loom, Format::Dsn, Format::Kicad, Format::Def];
    let mut known = formats.map(extension_for).into_iter().chain(["dsn"]);
    let own = extension_for(format);
    if known.any(|other| other != own && has_extension(name, other)) {
        log::warn!(
            "{} will hold a .{own} file, whatever its name",
            name.display()
        );
    }
}
