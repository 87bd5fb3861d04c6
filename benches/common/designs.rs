//! Finds the designs under a folder.

use std::error::Error;
use std::path::{Path, PathBuf};

/// Adds the designs under `folder` to `found`. If `only` is given, adds only files of that name.
pub fn designs(
    folder: &Path,
    only: Option<&str>,
    found: &mut Vec<PathBuf>,
) -> Result<(), Box<dyn Error>> {
    let entries = folder
        .read_dir()
        .map_err(|error| format!("{}: {error}", folder.display()))?;
    for entry in entries {
        let path = entry?.path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_design = [".dsn", ".loom"]
            .iter()
            .any(|extension| name.ends_with(extension))
            && !name.contains(".routed.");
        if path.is_dir() {
            designs(&path, only, found)?;
        } else if only.map_or(is_design, |only| name.eq_ignore_ascii_case(only)) {
            found.push(path);
        }
    }
    Ok(())
}
