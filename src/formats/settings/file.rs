//! Finds and opens the settings file of a design.

use std::path::{Path, PathBuf};

use super::model::Settings;
use super::read::read;
use crate::design::Design;
use crate::formats::error::ReadError;
use crate::formats::source::{parse, read_file};

const EXTENSION: &str = "netloom.toml";

impl Settings {
    /// Where the settings of the design in a file belong: `NAME.netloom.toml` beside it.
    pub fn path_for(design: impl AsRef<Path>) -> PathBuf {
        without(design.as_ref(), "gz").with_extension(EXTENSION)
    }

    /// The settings file of the design in a file, if it has one. A result, such as
    /// `NAME.routed.kicad_pcb`, otherwise shares that of its input.
    pub fn find(design: impl AsRef<Path>) -> Option<PathBuf> {
        let name = without(design.as_ref(), "gz").with_extension("");
        let of_input = has_extension(&name, "routed").then(|| name.with_extension(EXTENSION));
        let mut paths = [Self::path_for(design)].into_iter().chain(of_input);
        // A broken link must be an error, and not a run without the designer's rules.
        paths.find(|path| path.symlink_metadata().is_ok())
    }

    /// Reads a settings file, and makes sure that it suits `design`.
    pub fn open(path: impl AsRef<Path>, design: &Design) -> Result<Self, ReadError> {
        let path = path.as_ref();
        Self::read(path, &read_file(path)?, design)
    }

    /// Like [`open`](Self::open), from memory. `file_name` is used in messages, and to find a file
    /// that the settings name.
    pub fn parse(
        file_name: &str,
        content: impl AsRef<[u8]>,
        design: &Design,
    ) -> Result<Self, ReadError> {
        Self::read(Path::new(file_name), content.as_ref(), design)
    }

    fn read(path: &Path, content: &[u8], design: &Design) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        let mut settings = match content.trim_ascii() {
            [] => Self::default(),
            _ => parse(&name, content, |text| read(text, design))?,
        };
        if let Some(file) = &mut settings.order_file {
            *file = path.parent().unwrap_or(path).join(&file);
            settings.options.first = design.open_net_list(file)?;
        }
        settings.guide_file = settings
            .guide_file
            .map(|file| path.parent().unwrap_or(path).join(file));
        settings.options.settings_file = Some(name);
        Ok(settings)
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    (path.extension()).is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn without(path: &Path, extension: &str) -> PathBuf {
    match has_extension(path, extension) {
        true => path.with_extension(""),
        false => path.to_owned(),
    }
}
