//! A file's text, with the encoding and line ends in which it is written back.

use super::encoding::Encoding;
use super::error::{ParseError, ReadError};
use super::lines::lines;

#[derive(Debug)]
pub(super) struct Text {
    pub file_name: String,
    pub content: String,
    pub encoding: Encoding,
    /// The byte order mark. Empty if the file has none.
    bom: Vec<u8>,
}

impl Text {
    /// `design` is the encoding of a design whose names this file repeats. It holds if neither
    /// file is Unicode, since a few names are too little to tell the encoding by.
    pub fn decode(file_name: &str, bytes: &[u8], design: Option<Encoding>) -> Self {
        let (own, bom_length) = Encoding::of(bytes);
        let encoding = match (own, design) {
            (Encoding::Unicode(_), _) | (_, None | Some(Encoding::Unicode(_))) => own,
            (_, Some(design)) => design,
        };
        let (bom, body) = bytes.split_at(bom_length);
        let mut content = encoding.decode(body);
        // DOS editors end a file with a control character, and some tools pad it with zeros.
        content.truncate(content.trim_end_matches(['\u{1a}', '\0']).len());
        // A tool may have added a byte order mark to a file that had one.
        content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
        Self {
            file_name: file_name.to_owned(),
            content,
            encoding,
            bom: bom.into(),
        }
    }

    /// `content` in this file's encoding, with its byte order mark.
    pub fn encode(&self, content: &str) -> Vec<u8> {
        [&self.bom[..], &self.encoding.encode(content)].concat()
    }

    /// `content` for other programs, few of which read UTF-16 or a byte order mark.
    pub fn encode_for_export(&self, content: String) -> Vec<u8> {
        match self.encoding {
            Encoding::Unicode(_) => content.into(),
            other => other.encode(&content),
        }
    }

    /// The line end of the first line, which new lines get too.
    pub fn line_end(&self) -> &str {
        let first = lines(&self.content).next().map(|line| line.end);
        first.filter(|end| !end.is_empty()).unwrap_or("\n")
    }

    /// Adds the file's name and the line at fault to `error`.
    pub fn locate(&self, error: ParseError) -> ReadError {
        error.in_file(&self.file_name, &self.content)
    }
}
