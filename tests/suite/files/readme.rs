//! The README's commands work as they are printed.

use std::path::Path;

use crate::cli::folder::Folder;
use crate::common::SENSOR;

const README: &str = include_str!("../../../README.md");

/// Contents for the files that the README expects the user to have.
const STAND_INS: [(&str, &str); 1] = [("board.dsn", SENSOR)];

/// Commands that build or test the project. Running this test has already shown that they work.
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
    let folder = Folder::empty().and_copies("designs", "designs");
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
fn the_links_lead_to_files() {
    let targets = README.split("](").skip(1);
    let paths = targets.map(|rest| rest.split([')', '#']).next().unwrap());
    let local_paths = Vec::from_iter(paths.filter(|path| !path.starts_with("https://")));
    assert!(!local_paths.is_empty());
    for path in local_paths {
        assert!(
            Path::new(env!("CARGO_MANIFEST_DIR")).join(path).exists(),
            "{path}"
        );
    }
}
