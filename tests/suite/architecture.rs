//! Modules depend one way, as `docs/architecture.md` draws them.

use std::fs;
use std::path::{Path, PathBuf};

/// A module may use only those in later rows.
const ROWS: [&[&str]; 11] = [
    &["cli"],
    &["report"],
    &["formats", "render"],
    &["compare"],
    &["route", "path"],
    &["steiner"],
    &["check"],
    &["space", "fill"],
    &["search"],
    &["design"],
    &["geometry", "choice"],
];

fn row_of(module: &str) -> Option<usize> {
    ROWS.iter().position(|row| row.contains(&module))
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The paths in `code` that `module` may not use. Only `crate::module` is let through, so that
/// neither a re-export, a group nor `super` can hide a use.
fn offences(module: &str, depth: usize, code: &str) -> Vec<String> {
    let to_root = "super::".repeat(depth);
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let used = lines.flat_map(|line| {
        line.split("crate::")
            .skip(1)
            .chain(line.split(&to_root).skip(1))
    });
    let names = used.map(|rest| {
        rest.split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .unwrap()
    });
    names
        .filter(|&name| name != module && row_of(name) <= row_of(module))
        .map(String::from)
        .collect()
}

#[test]
fn modules_use_only_those_below_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for path in sources(&root)
        .into_iter()
        .filter(|path| !path.ends_with("lib.rs") && !path.ends_with("main.rs"))
    {
        let steps: Vec<_> = path.strip_prefix(&root).unwrap().iter().collect();
        let module = steps[0].to_str().unwrap();
        assert!(
            row_of(module).is_some(),
            "{module} has no place in the order"
        );
        let depth = steps.len() - usize::from(path.ends_with("mod.rs"));
        assert_eq!(
            offences(module, depth, &fs::read_to_string(&path).unwrap()),
            [""; 0],
            "{path:?}"
        );
    }
}

#[test]
fn a_use_against_the_order_is_noticed() {
    let code = "use crate::design::Pad;\nuse crate::route::route;\nuse crate::Options;\nuse super::super::render;";
    assert_eq!(offences("check", 2, code), ["route", "Options", "render"]);
    assert_eq!(offences("formats", 2, "use crate::render::x;"), ["render"]);
}
