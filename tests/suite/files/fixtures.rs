//! Files of release 0.1.0. Every later release must open and match them, so never renew them.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::cli::folder::Folder;

fn fixtures() -> Folder {
    let folder = Folder(tempfile::TempDir::new().unwrap());
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let files = fs::read_dir(source).unwrap().map(Result::unwrap);
    files.fold(folder, |folder, file| {
        folder.and(
            file.file_name().to_str().unwrap(),
            fs::read(file.path()).unwrap(),
        )
    })
}

/// Keys may be added. Each old key must be there with its old value or, if it is one of `free`,
/// with a value of its old type.
#[track_caller]
fn matches(old: &Value, new: &Value, free: &[&str], is_free: bool, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let place = format!("{place}.{key}");
                let new = new.get(key).unwrap_or_else(|| panic!("{place} is gone"));
                matches(
                    old,
                    new,
                    free,
                    is_free || free.contains(&key.as_str()),
                    &place,
                );
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert!(is_free || old.len() == new.len(), "{place}: {new:?}");
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                matches(old, new, free, is_free, &format!("{place}[{index}]"));
            }
        }
        _ if is_free => {
            let kinds = [old, new].map(std::mem::discriminant);
            assert_eq!(kinds[0], kinds[1], "{place}: {new}");
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn reports_keep_their_keys_and_meanings() {
    let folder = fixtures();
    // Free are times, wording, and what a better algorithm may change.
    let routing = "length_mm necked_mm vias bends expansions best at reason suggestion";
    let searching = "prepare_seconds search_seconds expansions bends";
    let path = "path walls.map --from 0,0 --to 5,3";
    for (report, args, exit, free) in [
        ("info", "info routed.loom", 0, ""),
        ("check", "check routed.loom", 0, ""),
        ("check-faulty", "check faulty.loom", 1, "reason"),
        ("route", "route faulty.loom --redo", 1, routing),
        (
            "compare",
            "compare faulty.loom --redo --orders input,longest",
            1,
            routing,
        ),
        ("path", &format!("{path} --router lee"), 0, searching),
        (
            "path-routers",
            &format!("{path} --routers lee,hadlock"),
            0,
            searching,
        ),
        (
            "steiner",
            "steiner pins.txt --method exact",
            0,
            "segments bends junctions",
        ),
    ] {
        let old = serde_json::from_str(&folder.read(&format!("{report}.json"))).unwrap();
        let free = Vec::from_iter(free.split(' ').chain(["seconds"]));
        matches(&old, &folder.json(args, exit), &free, false, report);
    }
}

#[test]
fn a_routed_file_needs_no_more_routing() {
    let folder = fixtures();
    let (written, _) = folder.run("route routed.loom -o -", 0);
    assert_eq!(written, folder.read("routed.loom"));
}
