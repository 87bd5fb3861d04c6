//! Runs the program on the fixtures, and compares what it does with a release's records.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::cli::folder::Folder;

/// A fresh copy of `tests/fixtures`.
pub fn fixtures() -> Folder {
    Folder::empty().and_copies("tests/fixtures", "")
}

/// Runs each command line of a `commands.txt`, whose first lines explain its syntax.
pub fn assert_commands_work(list: &str) {
    let is_command = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let lines = Vec::from_iter(list.lines().filter(is_command));
    assert!(!lines.is_empty());
    for line in lines {
        let (command, outputs) = line.split_once(" -> ").unwrap_or((line, ""));
        let (exit, pattern) = command.split_once(' ').unwrap();
        for args in expand_alternatives(pattern) {
            assert_command_works(&args, exit.parse().unwrap(), outputs);
        }
    }
}

/// Turns `a b|c` into `a b` and `a c`.
fn expand_alternatives(pattern: &str) -> Vec<String> {
    let Some((first_word, rest)) = pattern.split_once(' ') else {
        return pattern.split('|').map(String::from).collect();
    };
    let tails = expand_alternatives(rest);
    let heads = first_word.split('|');
    heads
        .flat_map(|head| tails.iter().map(move |tail| format!("{head} {tail}")))
        .collect()
}

fn assert_command_works(args: &str, exit: i32, outputs: &str) {
    const BAD_USAGE: i32 = 2;
    let folder = fixtures();
    let inputs = folder.files();
    let (stdout, stderr) = folder.run(args, exit);
    for name in outputs.split_whitespace() {
        let is_written = match name {
            "-" => !stdout.is_empty(),
            _ => fs::metadata(folder.0.path().join(name)).is_ok_and(|file| file.len() > 0),
        };
        assert!(is_written, "`{args}` did not write {name}");
    }
    if exit == BAD_USAGE {
        assert_eq!(folder.files(), inputs, "{args}");
        assert!(!stderr.is_empty(), "`{args}` gave no reason");
    }
}

/// The files in the `reports` of the release's folder that has this name.
pub struct Records(pub &'static str);

impl Records {
    pub fn text(&self, file: &str) -> String {
        let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/releases");
        fs::read_to_string(releases.join(self.0).join("reports").join(file)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{name}.json"))).unwrap()
    }

    /// The command still gives the report in `{name}.json`, except for times and for the values
    /// under `variable_keys`.
    #[track_caller]
    pub fn assert_report(&self, name: &str, args: &str, exit: i32, variable_keys: &[&str]) {
        let keys = variable_keys.iter().flat_map(|keys| keys.split(' '));
        let keys = Vec::from_iter(keys.chain(["seconds"]));
        assert_report_matches(name, &self.json(name), &fixtures().json(args, exit), &keys);
    }
}

/// A report may gain keys, but must have each recorded key with its recorded value.
/// The values under `variable_keys` may change, as long as they keep their types.
#[track_caller]
pub fn assert_report_matches(name: &str, recorded: &Value, new: &Value, variable_keys: &[&str]) {
    let mut differences = Differences {
        variable_keys,
        found: Vec::new(),
    };
    differences.compare(name, recorded, new, Strictness::Value);
    assert!(differences.found.is_empty(), "{:#?}", differences.found);
}

/// What two parts of a report must have in common.
#[derive(Clone, Copy, PartialEq)]
enum Strictness {
    Value,
    Type,
}

struct Differences<'a> {
    variable_keys: &'a [&'a str],
    found: Vec<String>,
}

impl Differences<'_> {
    fn compare(&mut self, path: &str, old: &Value, new: &Value, strictness: Strictness) {
        let is_kept = match (old, new) {
            (Value::Object(old), Value::Object(new)) => {
                for (key, old) in old {
                    let path = format!("{path}.{key}");
                    let is_variable = self.variable_keys.contains(&key.as_str());
                    let strictness = if is_variable {
                        Strictness::Type
                    } else {
                        strictness
                    };
                    match new.get(key) {
                        Some(new) => self.compare(&path, old, new, strictness),
                        None => self.found.push(format!("{path} is gone")),
                    }
                }
                true
            }
            (Value::Array(old), Value::Array(new)) => {
                for (index, (old, new)) in old.iter().zip(new).enumerate() {
                    self.compare(&format!("{path}[{index}]"), old, new, strictness);
                }
                // A list of messages may change its length, but an empty one would hide its type.
                let may_resize = strictness == Strictness::Type && old.iter().all(Value::is_string);
                old.len() == new.len() || may_resize && !new.is_empty()
            }
            _ if strictness == Strictness::Value => old == new,
            // Another report records the type that such a key has when it is not null.
            (Value::Null, _) => true,
            _ if old.is_u64() => new.is_u64(),
            _ => std::mem::discriminant(old) == std::mem::discriminant(new),
        };
        if !is_kept {
            self.found.push(format!("{path} was {old}, and is {new}"));
        }
    }
}
