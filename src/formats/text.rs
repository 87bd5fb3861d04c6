//! Bytes to text and back, in the encodings and line ends that editors leave behind.

use super::error::ParseError;
use super::limits;
use super::lines::lines;

#[derive(Debug)]
pub(super) struct Text {
    pub content: String,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8 {
        marked: bool,
    },
    Utf16 {
        marked: bool,
        big_endian: bool,
    },
    /// UTF-8 but for a few bytes, each of which is held as a private character.
    MostlyUtf8 {
        marked: bool,
    },
    Latin1 {
        marked: bool,
    },
}

const BYTE_ORDER_MARK: char = '\u{feff}';
const MARK_IN_UTF8: &[u8] = "\u{feff}".as_bytes();
/// A stray byte is added to this, which gives a character at the end of the last private plane.
const STRAY_BASE: u32 = 0x10_ff00;

/// Files that users bring by mistake, by their first bytes.
const BINARY_KINDS: [(&[u8], &str); 2] = [
    (
        b"\xd0\xcf\x11\xe0",
        "this is a binary compound document, such as an OrCAD schematic, and not a Specctra design",
    ),
    (b"PK\x03\x04", "this is a zip archive; unpack it first"),
];

impl Text {
    /// `like` is the encoding of another file, whose names these bytes repeat.
    pub fn decode(bytes: &[u8], like: Option<Encoding>) -> Result<Self, ParseError> {
        let mut kinds = BINARY_KINDS.iter();
        if let Some((_, message)) = kinds.find(|(start, _)| bytes.starts_with(start)) {
            return Err(ParseError::whole_file(*message));
        }
        let wide = match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(false),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(true),
            _ => None,
        };
        let (mut content, encoding) = match (wide, std::str::from_utf8(bytes)) {
            (Some(big_endian), _) => {
                let content = from_utf16(bytes, big_endian);
                let marked = content.starts_with(BYTE_ORDER_MARK);
                (content, Encoding::Utf16 { marked, big_endian })
            }
            (None, Ok(content)) => {
                let marked = content.starts_with(BYTE_ORDER_MARK);
                (content.to_owned(), Encoding::Utf8 { marked })
            }
            (None, Err(_)) => match likeliest(bytes, like) {
                latin1 @ Encoding::Latin1 { .. } => (from_latin1(bytes), latin1),
                other => (from_mostly_utf8(bytes), other),
            },
        };
        // DOS editors end a file with a control character, and some tools pad it with zeros.
        content.truncate(content.trim_end_matches(['\u{1a}', '\0']).len());
        content.drain(..content.len() - content.trim_start_matches(BYTE_ORDER_MARK).len());
        if content.contains('\0') {
            return Err(ParseError::whole_file(
                "this is a binary file, and not text",
            ));
        }
        if content.trim().is_empty() {
            return Err(ParseError::whole_file("the file is empty"));
        }
        limits::check_lines(&content)?;
        Ok(Self { content, encoding })
    }

    /// How the first line ends.
    pub fn line_end(&self) -> &str {
        let first = lines(&self.content).next().map(|line| line.end);
        first.filter(|end| !end.is_empty()).unwrap_or("\n")
    }
}

fn from_utf16(bytes: &[u8], big_endian: bool) -> String {
    let unit = if big_endian {
        u16::from_be_bytes
    } else {
        u16::from_le_bytes
    };
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    collected(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// What bytes that are not all UTF-8 are read as. One stray byte in a title must not change every
/// other name, which another file may refer to.
fn likeliest(bytes: &[u8], like: Option<Encoding>) -> Encoding {
    let marked = bytes.starts_with(MARK_IN_UTF8);
    let (mut letters, mut strays) = (0, 0);
    for chunk in without_mark(bytes).utf8_chunks() {
        letters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    match like {
        Some(Encoding::MostlyUtf8 { .. }) => Encoding::MostlyUtf8 { marked },
        Some(Encoding::Latin1 { .. }) => Encoding::Latin1 { marked },
        _ if strays > letters => Encoding::Latin1 { marked },
        _ => Encoding::MostlyUtf8 { marked },
    }
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(MARK_IN_UTF8).unwrap_or(bytes)
}

fn from_latin1(bytes: &[u8]) -> String {
    collected(without_mark(bytes).iter().copied().map(char::from))
}

fn from_mostly_utf8(bytes: &[u8]) -> String {
    let stray = |&byte: &u8| char::from_u32(STRAY_BASE + u32::from(byte));
    collected(bytes.utf8_chunks().flat_map(|chunk| {
        chunk
            .valid()
            .chars()
            .chain(chunk.invalid().iter().filter_map(stray))
    }))
}

fn stray_byte(c: char) -> Option<u8> {
    u32::from(c).checked_sub(STRAY_BASE)?.try_into().ok()
}

/// Whether `name` has stray bytes, or the control characters that other code pages give.
pub(super) fn is_garbled(name: &str) -> bool {
    name.chars()
        .any(|c| stray_byte(c).is_some() || c.is_control() && !c.is_ascii())
}

/// Whether `bytes` hold nothing but spaces and byte order marks, in any encoding.
pub(super) fn is_blank(bytes: &[u8]) -> bool {
    let marks = b"\xef\xbb\xbf\xfe\xff\0\x1a";
    bytes
        .iter()
        .all(|byte| byte.is_ascii_whitespace() || marks.contains(byte))
}

/// Measures first, since a string that doubles as it grows may take twice the memory.
fn collected(chars: impl Iterator<Item = char> + Clone) -> String {
    let mut content = String::with_capacity(chars.clone().map(char::len_utf8).sum());
    content.extend(chars);
    content
}

impl Encoding {
    /// The nearest encoding that other programs can be relied on to read.
    pub fn plain(self) -> Self {
        match self {
            Self::Latin1 { .. } => Self::Latin1 { marked: false },
            Self::MostlyUtf8 { .. } => Self::MostlyUtf8 { marked: false },
            _ => Self::Utf8 { marked: false },
        }
    }

    pub fn encode(self, content: &str) -> Vec<u8> {
        let with_mark = |marked: bool| {
            let mark = marked.then_some(BYTE_ORDER_MARK);
            mark.into_iter().chain(content.chars()).collect::<String>()
        };
        match self {
            Self::Utf8 { marked } => with_mark(marked).into_bytes(),
            Self::Utf16 { marked, big_endian } => {
                let bytes = if big_endian {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                with_mark(marked).encode_utf16().flat_map(bytes).collect()
            }
            Self::MostlyUtf8 { marked } => {
                let mut bytes = Vec::with_capacity(content.len());
                for c in with_mark(marked).chars() {
                    match stray_byte(c) {
                        Some(byte) => bytes.push(byte),
                        None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
                bytes
            }
            Self::Latin1 { marked } => {
                let mark = MARK_IN_UTF8.iter().copied().filter(|_| marked);
                mark.chain(content.chars().map(|c| u8::try_from(c).unwrap_or(b'?')))
                    .collect()
            }
        }
    }
}
