//! A folder of files in which the real program is run.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, content: &str) -> Self {
        Self::empty().and(name, content)
    }

    /// Copies the files in the project's folder `source` to the subfolder `target`.
    pub fn and_copies(self, source: &str, target: &str) -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(source);
        let target = self.0.path().join(target);
        fs::create_dir_all(&target).unwrap();
        for entry in fs::read_dir(source).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), target.join(entry.file_name())).unwrap();
            }
        }
        self
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netloom"));
        command
            .args(args.split(' '))
            .current_dir(&self.0)
            .env_remove("RUST_LOG");
        command
    }

    /// Runs the program, checks its exit status, and returns standard output and standard error.
    #[track_caller]
    pub fn run(&self, args: &str, exit: i32) -> (String, String) {
        let Output {
            status,
            stdout,
            stderr,
        } = self.command(args).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(exit), "{args}\n{stdout}{stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub fn json(&self, args: &str, exit: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{args} --json -"), exit).0).unwrap()
    }

    /// The report of a run, whether or not its result is clean.
    #[track_caller]
    pub fn json_of_any_result(&self, args: &str) -> Value {
        let output = self.command(&format!("{args} --json -")).output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{args}\n{log}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let names = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> = names.collect();
        names.sort();
        names
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

pub fn keys(object: &Value) -> String {
    Vec::from_iter(object.as_object().unwrap().keys().cloned()).join(" ")
}
