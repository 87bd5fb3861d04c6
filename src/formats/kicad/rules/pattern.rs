//! The patterns that assign nets to classes.

use regex_lite::{Regex, RegexBuilder};
use wildmatch::WildMatch;

/// Matches a whole name, either as a wildcard or as a regular expression. In a wildcard only `*`
/// and `?` are special, since brackets and braces are common in net names.
pub(super) struct Pattern {
    wildcard: WildMatch,
    regex: Option<Regex>,
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        // KiCad reads a brace as a literal, unless it is a repeat count.
        let loose = || {
            compiled(&format!(
                "^(?:{})$",
                text.replace("\\{", "{")
                    .replace("\\}", "}")
                    .replace('{', "\\{")
                    .replace('}', "\\}")
            ))
        };
        Self {
            wildcard: WildMatch::new(text),
            regex: compiled(&format!("^(?:{text})$")).or_else(|_| loose()).ok(),
        }
    }

    pub fn matches(&self, name: &str) -> bool {
        self.wildcard.matches(name)
            || self
                .regex
                .as_ref()
                .is_some_and(|regex| regex.is_match(name))
    }
}

fn compiled(pattern: &str) -> Result<Regex, regex_lite::Error> {
    /// The size limit of a compiled pattern. Repeat counts could otherwise make it take megabytes.
    const MAX_BYTES: usize = 20_000;
    RegexBuilder::new(pattern).size_limit(MAX_BYTES).build()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_is_a_wildcard_or_a_regular_expression() {
        for (pattern, name, matches) in [
            ("+170V", "+170V", true),
            ("/?.*HV_{.*}", "/HV_{out}", true),
            ("D[0-3]", "D2", true),
            ("D[0-3]", "D[0-3]", true),
            ("A{2}", "AA", true),
            ("*_P?", "USB_P_P1", true),
            ("USB*", "/USB", false),
            ("GND", "GNDA", false),
            ("a*b*c", "abcb", false),
        ] {
            assert_eq!(
                Pattern::new(pattern).matches(name),
                matches,
                "{pattern} {name}"
            );
        }
    }
}
