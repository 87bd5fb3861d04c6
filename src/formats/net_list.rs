//! A list of nets, one a line.

use std::path::Path;

use super::text::lines;
use super::{Flaw, ReadError, open};
use crate::design::Design;

impl Design {
    /// Reads a file with a net's name, or a glob, on each line, for [`Options::first`](crate::Options::first).
    /// A line that begins with `#` is a comment, unless a net has that name.
    pub fn open_net_list(&self, path: impl AsRef<Path>) -> Result<Vec<String>, ReadError> {
        open(path.as_ref(), |content| {
            let mut patterns = Vec::new();
            for line in lines(content) {
                let flaw = |message| Flaw::at(line.start..line.start + line.text.len(), message);
                let text = line.text.trim();
                let unquoted = text
                    .strip_prefix('"')
                    .and_then(|rest| rest.strip_suffix('"'));
                let spellings = [Some(line.text), Some(text), unquoted]
                    .into_iter()
                    .flatten();
                let name = spellings
                    .into_iter()
                    .find(|&name| self.nets.iter().any(|net| net.name == name));
                if name.is_none() && (text.is_empty() || text.starts_with('#')) {
                    continue;
                }
                let pattern = name.or(unquoted).unwrap_or(text);
                if self.nets_matching(pattern).map_err(flaw)?.is_empty() {
                    let near = self
                        .nets
                        .iter()
                        .find(|net| net.name.eq_ignore_ascii_case(pattern));
                    let Some(net) = near else {
                        return Err(flaw(format!(
                            "no net matches `{pattern}`; the list has one net a line"
                        )));
                    };
                    patterns.push(net.name.clone());
                } else {
                    patterns.push(pattern.to_owned());
                }
            }
            Ok(patterns)
        })
    }
}
