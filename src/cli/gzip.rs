//! Files whose names end in `.gz`.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

fn is_gzipped(file: &Path) -> bool {
    file.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

/// The name that `file` has once it is unpacked.
pub fn unpacked_name(file: &Path) -> PathBuf {
    match is_gzipped(file) {
        true => file.with_extension(""),
        false => file.to_owned(),
    }
}

/// `content` as a file of that name should hold it.
pub fn packed<'a>(file: &Path, content: &'a [u8]) -> Cow<'a, [u8]> {
    if !is_gzipped(file) {
        return content.into();
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(content).and_then(|()| packer.finish());
    packed.expect("writing to memory cannot fail").into()
}
