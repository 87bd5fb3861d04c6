//! Splits text into lines, whichever line ends it uses.

pub(super) struct Line<'a> {
    /// Its offset in the whole text.
    pub start: usize,
    pub text: &'a str,
    pub end: &'a str,
}

/// Splits at LF, CRLF and CR.
pub(super) fn lines(content: &str) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (next, &content[next..]);
        let (text, after) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        let end = &after[..after.len().min(1) + usize::from(after.starts_with("\r\n"))];
        next += text.len() + end.len();
        (!rest.is_empty()).then_some(Line { start, text, end })
    })
}

/// `content` from its first word that is not in a `#` comment.
pub(super) fn after_comments(content: &str) -> &str {
    let mut rest = content.trim_start();
    while rest.starts_with('#') {
        rest = rest
            .trim_start_matches(|c| c != '\n' && c != '\r')
            .trim_start();
    }
    rest
}
