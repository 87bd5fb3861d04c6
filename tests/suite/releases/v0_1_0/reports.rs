//! The JSON keys, the CSV columns and the stored `.loom` files.
//!
//! The release wrote the files in `reports/`. Together they hold each key with a value that is not
//! null, each cause of a failure, each kind of violation and each format.

use netloom::{Document, Info, check};
use serde_json::Value;

use crate::releases::program::{Records, assert_report_matches, fixtures};

const RECORDS: Records = Records("v0_1_0");

// The keys whose values may change: wording, and what a better algorithm may improve.
const WORDING: &str = "reason warnings items";
const ROUTING: &str = "length_mm necked_mm vias bends expansions best at reason suggestion";
const FAILURES: &str = "warnings blockers between";
/// Either of two crossing nets may be the one that stays open.
const OPEN_NET: &str = "nets net from to ends gap";
const SEARCHING: &str = "prepare_seconds search_seconds expansions bends";
const TREE: &str = "segments bends junctions";

#[test]
fn info_keeps_its_keys() {
    RECORDS.assert_report("info", "info routed.loom", 0, &[]);
    RECORDS.assert_report("info-dsn", "info board.dsn", 0, &[WORDING]);
    RECORDS.assert_report("info-kicad", "info board.kicad_pcb", 0, &[WORDING]);
    let chip = "info chip.def --lef process.lef --lef cells.lef";
    RECORDS.assert_report("info-def", chip, 0, &[WORDING]);
}

#[test]
fn check_keeps_its_keys() {
    RECORDS.assert_report("check", "check routed.loom", 0, &[]);
    RECORDS.assert_report("check-faulty", "check faulty.loom", 1, &["reason"]);
    RECORDS.assert_report("check-session", "check board.dsn faulty.ses", 1, &[WORDING]);
    let chip = "check faulty.def --lef process.lef";
    RECORDS.assert_report("check-chip", chip, 1, &[WORDING]);
}

#[test]
fn route_keeps_its_keys() {
    RECORDS.assert_report("route", "route faulty.loom --redo", 1, &[ROUTING]);
    let chip = "route chip.def --lef process.lef --lef cells.lef";
    RECORDS.assert_report("route-chip", chip, 0, &[ROUTING]);
    for (name, args) in [
        ("route-trapped", "route trapped.loom --layers top"),
        (
            "route-no-path",
            "route trapped.loom --nets layer --router ui-route",
        ),
        ("route-stopped", "route crowded.loom --time-limit 0"),
    ] {
        RECORDS.assert_report(name, args, 1, &[ROUTING, FAILURES]);
    }
    RECORDS.assert_report(
        "route-crowded",
        "route crowded.loom",
        1,
        &[ROUTING, FAILURES, OPEN_NET],
    );
}

#[test]
fn compare_keeps_its_keys() {
    let two_orders = "compare faulty.loom --redo --orders input,longest";
    RECORDS.assert_report("compare", two_orders, 1, &[ROUTING]);
    RECORDS.assert_report(
        "compare-warnings",
        "compare board.dsn --orders input",
        0,
        &[ROUTING, WORDING],
    );
    let stopped =
        "compare crowded.loom --orders @first.nets --routers lee --seeds 7 --time-limit 0";
    RECORDS.assert_report("compare-stopped", stopped, 1, &[ROUTING, FAILURES]);
}

#[test]
fn path_keeps_its_keys() {
    for (name, flags) in [
        ("path", "--from 0,0 --to 5,3 --router lee"),
        ("path-routers", "--from 0,0 --to 5,3 --routers lee,hadlock"),
        (
            "path-scen",
            "--scen walls.scen --router dijkstra --space grid --weights walls.weights",
        ),
        (
            "path-ops",
            "--ops walls.ops --router dijkstra --space graph",
        ),
    ] {
        RECORDS.assert_report(name, &format!("path walls.map {flags}"), 0, &[SEARCHING]);
    }
}

#[test]
fn steiner_keeps_its_keys() {
    RECORDS.assert_report("steiner", "steiner pins.txt --method exact", 0, &[TREE]);
    RECORDS.assert_report(
        "steiner-mst",
        "steiner pins.txt --method mst",
        0,
        &[TREE, "length"],
    );
}

#[test]
fn the_library_serialises_with_the_keys_of_the_reports() {
    let folder = fixtures();
    let open = |name| Document::open(folder.0.path().join(name)).unwrap();
    for (name, value) in [
        (
            "info",
            serde_json::to_value(Info::new(&open("routed.loom"))),
        ),
        (
            "check-faulty",
            serde_json::to_value(check(open("faulty.loom").design())),
        ),
    ] {
        let mut report = RECORDS.json(name);
        let is_header = |key: &str| matches!(key, "format_version" | "seconds");
        report
            .as_object_mut()
            .unwrap()
            .retain(|key, _| !is_header(key));
        assert_report_matches(name, &report, &value.unwrap(), &["reason"]);
    }
}

/// The names of the columns, and the rows as JSON objects.
fn parse_csv(text: &str) -> (Vec<String>, Value) {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let columns = Vec::from_iter(reader.headers().unwrap().iter().map(String::from));
    let typed = |cell: &str| serde_json::from_str(cell).unwrap_or_else(|_| Value::from(cell));
    let rows = reader
        .records()
        .map(|row| Value::from_iter(columns.iter().zip(row.unwrap().iter().map(typed))));
    let rows = rows.collect();
    (columns, rows)
}

#[test]
fn csv_columns_keep_their_order_and_types() {
    let args = "compare faulty.loom --redo --orders input,longest --csv -";
    let (old_columns, old_rows) = parse_csv(&RECORDS.text("compare.csv"));
    let (columns, rows) = parse_csv(&fixtures().run(args, 1).0);
    assert!(columns.starts_with(&old_columns), "{columns:?}");
    let variable_keys = Vec::from_iter(ROUTING.split(' ').chain(["seconds"]));
    assert_report_matches("compare.csv", &old_rows, &rows, &variable_keys);
}

#[test]
fn a_routed_file_needs_no_more_routing() {
    let folder = fixtures();
    let (written, _) = folder.run("route routed.loom -o -", 0);
    assert_eq!(written, folder.read("routed.loom"));
}
