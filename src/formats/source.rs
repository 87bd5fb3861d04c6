//! Files and their bytes, as text for a reader.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{ParseError, ReadError};
use super::text::{Encoding, Text};

/// Larger files are refused unread.
const MAX_FILE_MIB: u64 = 256;
const MAX_FILE_BYTES: u64 = MAX_FILE_MIB << 20;

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>, ReadError> {
    let fail = |error: ParseError| error.in_file(&path.display().to_string(), "");
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(ParseError::whole_file(format!("cannot be read: {error}"))))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(fail(too_large("the file is")));
    }
    Ok(bytes)
}

/// The bytes of the LEF files so far. All are held at once, so together they count as one file.
#[derive(Default)]
pub(super) struct Volume(u64);

impl Volume {
    pub fn add(&mut self, file_name: &str, bytes: usize) -> Result<(), ReadError> {
        self.0 += bytes as u64;
        if self.0 > MAX_FILE_BYTES {
            return Err(too_large("with it, the LEF files are").in_file(file_name, ""));
        }
        Ok(())
    }
}

fn too_large(subject: &str) -> ParseError {
    ParseError::whole_file(format!("{subject} over the limit of {MAX_FILE_MIB} MiB"))
}

/// The text in `content`, which may be gzipped.
pub(super) fn decode(file_name: &str, content: &[u8]) -> Result<Text, ReadError> {
    decode_like(file_name, content, None)
}

/// `like` is as [`Text::decode`] takes it.
pub(super) fn decode_like(
    file_name: &str,
    content: &[u8],
    like: Option<Encoding>,
) -> Result<Text, ReadError> {
    const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
    let text = match content.starts_with(&GZIP_MARK) {
        true => unzip(content).and_then(|bytes| Text::decode(&bytes, like)),
        false => Text::decode(content, like),
    };
    text.map_err(|error| error.in_file(file_name, ""))
}

fn unzip(content: &[u8]) -> Result<Vec<u8>, ParseError> {
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(content)
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| {
            ParseError::whole_file(format!("the gzipped file is damaged or cut off: {error}"))
        })?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(too_large("unzipped, the file is"));
    }
    Ok(bytes)
}

pub(super) fn parse<T>(
    file_name: &str,
    content: &[u8],
    read: impl FnOnce(&str) -> Result<T, ParseError>,
) -> Result<T, ReadError> {
    let text = decode(file_name, content)?;
    read(&text.content).map_err(|error| error.in_file(file_name, &text.content))
}

pub(super) fn open<T>(
    path: &Path,
    read: impl FnOnce(&str) -> Result<T, ParseError>,
) -> Result<T, ReadError> {
    parse(&path.display().to_string(), &read_file(path)?, read)
}
