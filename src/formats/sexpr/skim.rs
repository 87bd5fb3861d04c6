//! Passes over a KiCad list without storing it, which is many times as fast as parsing it.

/// Finds the length of the list that `text` begins with. Calls `visit` with the keyword and each
/// word of the lists directly within it, without their quotes.
///
/// Gives `None` if `visit` returns false, or for anything unusual or faulty. Those are left to the
/// parser.
pub(in crate::formats) fn skim(
    text: &str,
    mut visit: impl FnMut(&str, &str) -> bool,
) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut at, mut depth, mut keyword) = (0, 0_usize, None);
    loop {
        let start = at;
        at += 1;
        let word = match *bytes.get(start)? {
            b' ' | b'\t' | b'\n' | b'\r' => continue,
            b'(' => {
                depth += 1;
                keyword = keyword.filter(|_| depth > 2);
                continue;
            }
            b')' => {
                depth = depth.checked_sub(1)?;
                match depth {
                    0 => return Some(at),
                    _ => continue,
                }
            }
            b'#' if begins_line(&text[..start]) => {
                at = find(bytes, at, |byte| matches!(byte, b'\n' | b'\r'))?;
                continue;
            }
            b'"' => {
                at = closing_quote(bytes, at)? + 1;
                start + 1..at - 1
            }
            // This may be a space that only the parser knows.
            byte if !byte.is_ascii_graphic() && text[start..].starts_with(char::is_whitespace) => {
                return None;
            }
            _ => {
                at = find(bytes, at, ends_word)?;
                start..at
            }
        };
        match keyword {
            _ if depth != 2 => {}
            None => keyword = Some(&text[word]),
            Some(keyword) => visit(keyword, &text[word]).then_some(())?,
        }
    }
}

/// Whether `byte` ends a word that has no quotes.
pub(super) fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'(' | b')')
}

fn begins_line(before: &str) -> bool {
    before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
}

fn find(bytes: &[u8], from: usize, wanted: impl Fn(u8) -> bool) -> Option<usize> {
    Some(from + bytes[from..].iter().position(|&byte| wanted(byte))?)
}

fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at),
            b'\n' | b'\r' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formats::sexpr::parse_kicad_series;

    #[test]
    fn only_the_words_of_the_direct_lists_are_visited() {
        let (list, mut seen) = ("(a b (c \"d)\" (e f) g)\n# )\n(h i))", Vec::new());
        let length = skim(&format!("{list} (j k)"), |keyword, word| {
            seen.push(format!("{keyword}={word}"));
            true
        });
        assert_eq!(length, Some(list.len()));
        assert_eq!(seen, ["c=d)", "c=g", "h=i"]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(5000))]

        #[test]
        fn a_list_ends_where_the_parser_ends_it(
            letters in prop::collection::vec(
                prop::sample::select(Vec::from_iter("(())\"\"\\# \n\u{b}\u{a0}aµ".chars())),
                0..16,
            ),
        ) {
            let text = format!("({})", String::from_iter(letters));
            if let Some(length) = skim(&text, |_, _| true) {
                let lists = parse_kicad_series(&text[..length]).unwrap();
                prop_assert_eq!(&lists[0].span, &(0..length));
            }
        }
    }
}
