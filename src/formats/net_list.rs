//! A list of nets, one a line.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{ParseError, ReadError};
use super::limits::{check_name, check_words, over};
use super::lines::lines;
use super::source::open;
use crate::design::Design;

/// Each is tried on every net. Names cost nothing, and have no such limit.
const MAX_GLOBS: usize = 1_000;

impl Design {
    /// Reads a file with a net's name, or a glob, on each line, for
    /// [`Options::first`](crate::Options::first). A line that begins with `#` is a comment, unless
    /// a net has that name.
    pub fn open_net_list(&self, path: impl AsRef<Path>) -> Result<Vec<String>, ReadError> {
        open(path.as_ref(), |content| self.read_net_list(content))
    }

    fn read_net_list(&self, content: &str) -> Result<Vec<String>, ParseError> {
        check_words(content)?;
        let names = || self.nets.iter().map(|net| net.name.as_str());
        let exact: FxHashSet<&str> = names().collect();
        let folded = names().rev().map(|name| (name.to_lowercase(), name));
        let folded: FxHashMap<String, &str> = folded.collect();
        let (mut patterns, mut globs) = (Vec::new(), 0);
        for line in lines(content) {
            let error = |message| ParseError::at(line.start..line.start + line.text.len(), message);
            let text = line.text.trim();
            let unquoted = text
                .strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'));
            let pattern = unquoted.unwrap_or(text);
            let mut spellings = [line.text, text, pattern].into_iter();
            let in_any_case = || folded.get(&pattern.to_lowercase()).copied();
            if text.is_empty() {
                continue;
            } else if let Some(name) = spellings.find(|name| exact.contains(name)) {
                patterns.push(name.to_owned());
            } else if text.starts_with('#') {
                continue;
            } else if let Some(name) = in_any_case() {
                patterns.push(name.to_owned());
            } else {
                globs += 1;
                check_name(pattern).map_err(error)?;
                if globs > MAX_GLOBS {
                    return Err(error(over(MAX_GLOBS, "globs")));
                } else if self.nets_matching(pattern).map_err(error)?.is_empty() {
                    return Err(error(format!(
                        "no net matches `{pattern}`; the list has one net a line"
                    )));
                }
                patterns.push(pattern.to_owned());
            }
        }
        Ok(patterns)
    }
}
