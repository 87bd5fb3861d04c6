//! The JSON keys, the settings file and the stored `.loom` files of format 2.
//!
//! The release wrote the files in `reports/`.

use crate::releases::program::{Records, fixtures};

const RECORDS: Records = Records("v0_2_0");

// The keys whose values may change: wording, and what a better algorithm may improve.
const WORDING: &str = "version reason warnings items";
const ROUTING: &str = "length_mm necked_mm narrowest_mm vias bends smallest";
const TUNING: &str = "coupled skew_mm shortest_mm longest_mm";
const FAILURES: &str = "at blockers gap suggestion advice";

#[test]
fn check_keeps_its_keys() {
    RECORDS.assert_report("check-pair", "check pair-routed.loom", 0, &[WORDING]);
}

#[test]
fn route_keeps_its_keys_and_defaults() {
    let variable_keys = [
        WORDING,
        ROUTING,
        TUNING,
        FAILURES,
        "ratio removed_mm added_mm",
    ];
    for (name, args, exit) in [
        ("route-tables", "pair.loom --settings tables.toml", 0),
        ("route-plane", "plane.kicad_pcb", 0),
        (
            "route-antenna",
            "chip.def --lef antenna.lef --guides chip.guide",
            0,
        ),
        ("route-old-fault", "faulty.loom", 1),
        ("route-repair", "faulty.loom --repair --skip shut", 0),
        (
            "route-options",
            "plane.kicad_pcb --router korn --overpull 2 --layers F.Cu,B.Cu \
             --no-neck=one --min-width 0.2 --width 0.3 --clearance 0.3 --edge-clearance 0.5 --via-cost 1 \
             --pairs * --max-skew 0.2 --supplies GND --stitch none --via 0.6/0.3 --via-kinds through \
             --via-in-pad=U1 --nets one --skip GND",
            0,
        ),
    ] {
        RECORDS.assert_report(name, &format!("route {args}"), exit, &variable_keys);
    }
}

#[test]
fn a_routed_file_needs_no_more_routing() {
    let folder = fixtures();
    let (written, _) = folder.run("route pair-routed.loom -o -", 0);
    assert_eq!(written, folder.read("pair-routed.loom"));
}
