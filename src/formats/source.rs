//! Loads and unzips files, refuses those that are not text, and hands the text to a reader.

use std::cmp::max_by_key;
use std::fs::File;
use std::io::Read;
use std::mem::take;
use std::path::Path;

use super::encoding::Encoding;
use super::error::{ParseError, ReadError};
use super::limits::check_lines;
use super::text::Text;

/// Larger files are refused unread.
const MAX_FILE_MIB: u64 = 256;
const MAX_FILE_BYTES: u64 = MAX_FILE_MIB << 20;

/// Files that users bring by mistake, by their first bytes.
const BINARY_KINDS: [(&[u8], &str); 2] = [
    (
        b"\xd0\xcf\x11\xe0",
        "this is a binary compound document, such as an OrCAD schematic, and not a Specctra design",
    ),
    (b"PK\x03\x04", "this is a zip archive; unpack it first"),
];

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

/// The total size of the LEF files so far. All are in memory at once, so they share one file's limit.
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

/// The text in `content`, which may be gzipped. [`Text::decode`] explains `design`.
pub(super) fn decode(
    file_name: &str,
    content: &[u8],
    design: Option<Encoding>,
) -> Result<Text, ReadError> {
    let text = decode_with_any_lines(file_name, content, design)?;
    check_lines(&text.content).map_err(|error| text.locate(error))?;
    Ok(text)
}

/// Like [`decode`], without a limit for the length of a line.
pub(super) fn decode_with_any_lines(
    file_name: &str,
    content: &[u8],
    design: Option<Encoding>,
) -> Result<Text, ReadError> {
    const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
    let in_file = |error: ParseError| error.in_file(file_name, "");
    let refuse = |message: &str| Err(in_file(ParseError::whole_file(message)));
    let bytes = match content.starts_with(&GZIP_MARK) {
        true => &unzip(content).map_err(in_file)?,
        false => content,
    };
    let mut kinds = BINARY_KINDS.iter();
    if let Some((_, message)) = kinds.find(|(start, _)| bytes.starts_with(start)) {
        return refuse(message);
    }
    let text = Text::decode(file_name, bytes, design);
    if text.content.contains('\0') {
        return refuse("this is a binary file, and not text");
    }
    if text.content.trim().is_empty() {
        return refuse("the file is empty");
    }
    Ok(text)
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

/// Calls `read`. The bytes 85 and A0 may be spaces or letters, so if it fails on a file that has
/// them, calls it once more with the other meaning.
pub(super) fn read_with_retry<T>(
    texts: &mut [Text],
    mut read: impl FnMut(&[Text]) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    read(texts).or_else(|first| {
        let mut has_changed = false;
        for text in texts.iter_mut() {
            let other = match text.encoding {
                Encoding::CodePage => Encoding::Latin1,
                Encoding::Latin1 if text.content.contains('\u{a0}') => Encoding::CodePage,
                _ => continue,
            };
            let bytes = text.encoding.encode(&take(&mut text.content));
            (text.content, text.encoding, has_changed) = (other.decode(&bytes), other, true);
        }
        if !has_changed {
            return Err(first);
        }
        // The reading that got further has more likely found the real fault.
        let line = |error: &ReadError| error.excerpt.as_ref().map(|excerpt| excerpt.line);
        read(texts).map_err(|second| max_by_key(second, first, line))
    })
}

pub(super) fn parse_text<T>(
    text: Text,
    mut read: impl FnMut(&str) -> Result<T, ParseError>,
) -> Result<T, ReadError> {
    read_with_retry(&mut [text], |texts| {
        read(&texts[0].content).map_err(|error| texts[0].locate(error))
    })
}

pub(super) fn parse<T>(
    file_name: &str,
    content: &[u8],
    read: impl FnMut(&str) -> Result<T, ParseError>,
) -> Result<T, ReadError> {
    parse_text(decode(file_name, content, None)?, read)
}

pub(super) fn open<T>(
    path: &Path,
    read: impl FnMut(&str) -> Result<T, ParseError>,
) -> Result<T, ReadError> {
    parse(&path.display().to_string(), &read_file(path)?, read)
}
