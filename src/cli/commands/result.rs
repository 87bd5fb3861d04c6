//! The routed design's file, with the files of rules that belong beside it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use netloom::{Design, Document, Format};

use crate::cli::error::Error;
use crate::cli::output::{Output, Outputs};

const RULE_EXTENSIONS: [&str; 2] = ["kicad_pro", "kicad_dru"];

pub struct ResultFiles<'a> {
    document: &'a Document,
    design: Output,
    rules: Vec<(Output, &'a [u8])>,
}

impl<'a> ResultFiles<'a> {
    /// Under the `named` path, or else under a name that is made from that of the `input`.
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
        let (design, mut rules) = (
            outputs.claim(&name, named.is_some() && is_input)?,
            Vec::new(),
        );
        let is_board = name
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("kicad_pcb"));
        for (extension, content) in document.rule_files().filter(|_| is_board) {
            let copy = name.with_extension(extension);
            match fs::read(&copy) {
                Ok(present) if present == content => {}
                // It may be another project, which the user did not ask to have replaced.
                Ok(_) if named.is_some() => log::warn!(
                    "{} is kept, and differs from the input's; KiCad will check the result against it",
                    copy.display()
                ),
                found => {
                    if found.is_ok() {
                        log::warn!("{} is replaced by the input's", copy.display());
                    }
                    rules.push((outputs.claim(&copy, false)?, content));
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
        [(
            &self.design,
            packed(self.design.name(), self.document.write(routed)),
        )]
        .into_iter()
        .chain(rules)
        .collect()
    }
}

fn is_gzipped(file: &Path) -> bool {
    file.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

/// `content` as a file of that name should hold it.
fn packed(file: &Path, content: Vec<u8>) -> Vec<u8> {
    if !is_gzipped(file) {
        return content;
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(&content).and_then(|()| packer.finish());
    packed.expect("writing to memory cannot fail")
}

fn default_name(input: &Path, format: Format) -> PathBuf {
    if is_gzipped(input) {
        return default_name(&input.with_extension(""), format);
    }
    input.with_extension(match format {
        Format::Dsn => "ses",
        Format::Kicad => "routed.kicad_pcb",
        Format::Def => "routed.def",
        _ => "routed.loom",
    })
}
