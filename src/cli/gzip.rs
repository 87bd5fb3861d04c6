//! Files whose names end in `.gz`.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

fn is_gzipped(file: &Path) -> bool {
    file.extension()
        .is_some_and(|suffix| suffix.eq_ignore_ascii_case("gz"))
}

/// The name that `file` has once it is unpacked.
pub fn unpacked_name(file: &Path) -> PathBuf {
    match is_gzipped(file) {
        true => file.with_extension(""),
        false => file.to_owned(),
    }
}

/// Compresses `content` if the name of `file` ends in `.gz`.
pub fn packed<'a>(file: &Path, content: &'a [u8]) -> Cow<'a, [u8]> {
    if !is_gzipped(file) {
        return content.into();
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(content).and_then(|()| packer.finish());
    packed.expect("writing to memory cannot fail").into()
}
