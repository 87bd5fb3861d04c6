//! The README's commands work as they are printed.

use std::fs;
use std::path::Path;

use crate::cli::folder::Folder;
use crate::common::SENSOR;

const README: &str = include_str!("../../../README.md");

/// The files that the README calls the reader's own.
const STAND_INS: [(&str, &str); 1] = [("board.dsn", SENSOR)];

/// Commands that build or test the project, which is what has been done to get here.
const BUILDING: [&str; 3] = ["cargo test", "cargo install", "cargo build"];

fn commands() -> impl Iterator<Item = &'static str> {
    let blocks = README.split("```sh").skip(1);
    let lines = blocks.flat_map(|block| block.lines().take_while(|line| !line.contains("```")));
    let commands = lines.map(|line| line.split(" #").next().unwrap().trim());
    commands
        .filter(|line| !line.is_empty() && !BUILDING.iter().any(|start| line.starts_with(start)))
}

/// A folder with the samples, as in a checkout.
fn checkout() -> Folder {
    let mut folder = Folder(tempfile::TempDir::new().unwrap());
    fs::create_dir(folder.0.path().join("designs")).unwrap();
    let samples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("designs")).unwrap();
    for sample in samples
        .map(Result::unwrap)
        .filter(|sample| sample.path().is_file())
    {
        let name = format!("designs/{}", sample.file_name().display());
        folder = folder.and(&name, fs::read(sample.path()).unwrap());
    }
    STAND_INS
        .iter()
        .fold(folder, |folder, (name, content)| folder.and(name, content))
}

#[test]
fn the_commands_succeed_and_write_what_they_name() {
    let folder = checkout();
    assert!(commands().count() > 0);
    for command in commands() {
        let starts = ["netloom ", "cargo run --release -- "];
        let args = starts.iter().find_map(|start| command.strip_prefix(start));
        let args = args.unwrap_or_else(|| panic!("this test cannot run `{command}`"));
        folder.run(args, 0);
        let words: Vec<&str> = args.split(' ').collect();
        for pair in words.windows(2) {
            if ["-o", "--svg", "--html", "--json"].contains(&pair[0]) && pair[1] != "-" {
                assert!(!folder.read(pair[1]).is_empty(), "{command}");
            }
        }
    }
}

#[test]
fn its_links_lead_to_files() {
    let targets = README.split("](").skip(1);
    let paths = targets.map(|rest| rest.split([')', '#']).next().unwrap());
    for path in paths.filter(|path| !path.starts_with("https://")) {
        assert!(
            Path::new(env!("CARGO_MANIFEST_DIR")).join(path).exists(),
            "{path}"
        );
    }
}
