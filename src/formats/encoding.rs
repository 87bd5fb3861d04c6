//! Bytes to text and back. A byte order mark names the encoding, and a file without one is UTF-8 if
//! it can be. UTF-16 without a mark and Latin-1 are read too, since earlier releases read them.
//!
//! Bytes that are not UTF-8 must be written back unchanged. So a byte can be *escaped*: stored in
//! the text as a private-use character, which is written as that byte again.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// UTF-8 or UTF-16.
    Unicode(&'static encoding_rs::Encoding),
    /// UTF-8 with a few invalid bytes, which are escaped.
    MixedUtf8,
    /// Latin-1 with stand-ins for 85 and A0. Those are spaces there, but letters in other code pages.
    CodePage,
    Latin1,
}

/// The character that escapes the byte 0.
const ESCAPE_BASE: u32 = 0x10_ff00;
/// Unassigned characters that take two bytes, as Latin-1 letters do. Escapes take four, which could
/// make the text of a large file too large for the memory.
const STAND_IN_85: char = '\u{378}';
const STAND_IN_A0: char = '\u{379}';

impl Encoding {
    /// The encoding of a file, and the length of its byte order mark.
    pub fn of(bytes: &[u8]) -> (Self, usize) {
        // UTF-16 needs no mark: every format begins with ASCII, which has a zero byte there.
        let unmarked = match bytes {
            [1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, ..] => UTF_16BE,
            _ => UTF_8,
        };
        let (unicode, bom_length) = encoding_rs::Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
        if unicode != UTF_8 || str::from_utf8(bytes).is_ok() {
            return (Self::Unicode(unicode), bom_length);
        }
        // One bad byte must not change the other names of a UTF-8 file, since rules refer to them.
        let (mut valid, mut invalid) = (0, 0);
        for chunk in bytes[bom_length..].utf8_chunks() {
            valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            invalid += chunk.invalid().len();
        }
        match invalid > valid {
            true if has_space_as_letter(bytes) => (Self::CodePage, bom_length),
            true => (Self::Latin1, bom_length),
            false => (Self::MixedUtf8, bom_length),
        }
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        let mut text = String::new();
        match self {
            Self::Unicode(unicode) => {
                // A tool may have appended one byte, such as a line end, to a UTF-16 file.
                let odd = if unicode == UTF_8 { 0 } else { bytes.len() % 2 };
                let whole_units = &bytes[..bytes.len() - odd];
                text = unicode.decode_without_bom_handling(whole_units).0.into();
            }
            Self::MixedUtf8 => {
                text.reserve_exact(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    for c in chunk.valid().chars() {
                        match unescape(c) {
                            // The file's own private character must not turn into one byte.
                            Some(_) => text.extend(c.to_string().bytes().map(escape)),
                            None => text.push(c),
                        }
                    }
                    text.extend(chunk.invalid().iter().copied().map(escape));
                }
            }
            Self::CodePage | Self::Latin1 => text.extend(bytes.iter().map(|&byte| match byte {
                0x85 if self == Self::CodePage => STAND_IN_85,
                0xa0 if self == Self::CodePage => STAND_IN_A0,
                _ => byte.into(),
            })),
        }
        text.shrink_to_fit();
        text
    }

    /// The inverse of [`decode`](Self::decode). Of these, `encoding_rs` can write only UTF-8.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let (units, chars) = (text.encode_utf16(), text.chars());
        match self {
            Self::Unicode(le) if le == UTF_16LE => units.flat_map(u16::to_le_bytes).collect(),
            Self::Unicode(be) if be == UTF_16BE => units.flat_map(u16::to_be_bytes).collect(),
            Self::Unicode(_) => text.into(),
            Self::MixedUtf8 => chars.fold(Vec::new(), |mut bytes, c| {
                match unescape(c) {
                    Some(byte) => bytes.push(byte),
                    None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                }
                bytes
            }),
            // A design may be named after its file, whose name can have any character.
            Self::CodePage | Self::Latin1 => chars
                .map(|c| match c {
                    STAND_IN_85 => 0x85,
                    STAND_IN_A0 => 0xa0,
                    _ => c.try_into().unwrap_or(b'?'),
                })
                .collect(),
        }
    }
}

/// Whether the file has an 85, or an A0 that ends a word or stands among other non-ASCII letters.
/// Any other A0 is a no-break space, and taking it for a letter could hide a keyword.
fn has_space_as_letter(bytes: &[u8]) -> bool {
    let is_letter = |&byte: &u8| byte > 0x7f && byte != 0xa0;
    let mut words = bytes.split(u8::is_ascii_whitespace);
    bytes.contains(&0x85)
        || words.any(|word| {
            matches!(word, [.., b'0'..=b'z', 0xa0])
                || word.contains(&0xa0) && word.iter().any(is_letter)
        })
}

fn escape(byte: u8) -> char {
    char::from_u32(ESCAPE_BASE + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn unescape(c: char) -> Option<u8> {
    u32::from(c).checked_sub(ESCAPE_BASE)?.try_into().ok()
}

pub(super) fn is_escaped(c: char) -> bool {
    unescape(c).is_some() || [STAND_IN_85, STAND_IN_A0].contains(&c)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Random bytes alone would hardly ever be mostly UTF-8.
    fn bytes_and_characters() -> impl Strategy<Value = Vec<u8>> {
        let characters = prop_oneof![any::<char>(), prop::char::range('\u{10ff00}', char::MAX)];
        let piece = prop_oneof![
            any::<u8>().prop_map(|byte| vec![byte]),
            characters.prop_map(|c| c.to_string().into_bytes()),
        ];
        prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat())
    }

    fn round_trip(file: &[u8]) -> Vec<u8> {
        let (encoding, bom_length) = Encoding::of(file);
        let (bom, body) = file.split_at(bom_length);
        [bom, &encoding.encode(&encoding.decode(body))].concat()
    }

    #[test]
    fn the_text_of_a_code_page_file_is_at_most_twice_its_size() {
        let file = b"\xfc\x85\xa0";
        assert_eq!(Encoding::of(file).0, Encoding::CodePage);
        assert_eq!(Encoding::CodePage.decode(file).len(), 2 * file.len());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn any_bytes_are_written_back_unchanged(
            bom in prop::sample::select(&["", "\u{feff}"][..]),
            bytes in bytes_and_characters(),
        ) {
            // With two ASCII characters first, the bytes cannot be taken for UTF-16.
            let file = [bom.as_bytes(), b"# ", &bytes].concat();
            prop_assert_eq!(round_trip(&file), file);
        }

        #[test]
        fn any_utf16_text_is_read_and_written_back(
            bom in prop::sample::select(&["", "\u{feff}"][..]),
            characters in prop::collection::vec(any::<char>(), 0..12),
        ) {
            let text = format!("#{}", String::from_iter(characters));
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let units = bom.encode_utf16().chain(text.encode_utf16());
                let file: Vec<u8> = units.flat_map(to_bytes).collect();
                let (encoding, bom_length) = Encoding::of(&file);
                prop_assert_eq!(&encoding.decode(&file[bom_length..]), &text);
                prop_assert_eq!(round_trip(&file), file);
            }
        }
    }
}
