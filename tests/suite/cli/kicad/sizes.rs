//! Tracks and vias step down to smaller sizes, but only where they must and may.

use super::ten::{Board, ban, board, pad_below, pads};
use super::*;
use crate::common::{BLINKER, SENSOR};

/// A project whose default class has tracks of 0.5 mm and vias of 1.2/0.6 mm.
fn offering(settings: Value) -> Value {
    let class = |name: &str, width: f64| json!({"name": name, "clearance": 0.1, "track_width": width, "via_diameter": 1.2, "via_drill": 0.6});
    json!({
        "board": {"design_settings": settings},
        "net_settings": {
            "classes": [class("Default", 0.5), class("Power", 0.6)],
            "netclass_patterns": [{"netclass": "Power", "pattern": "VCC"}],
        },
    })
}

fn tracks_of(listed: &[f64], least: f64) -> Value {
    offering(json!({"track_widths": listed, "rules": {"min_track_width": least}}))
}

/// `listed` are diameters and drills. The minimums are far below what any maker offers.
fn vias_of(listed: &[[f64; 2]]) -> Value {
    let listed = listed
        .iter()
        .map(|[diameter, drill]| json!({"diameter": diameter, "drill": drill}));
    let rules = json!({"min_via_diameter": 0.1, "min_through_hole_diameter": 0.05, "min_via_annular_width": 0.02});
    offering(json!({"via_dimensions": Vec::from_iter(listed), "rules": rules}))
}

/// `net` must pass a slit of `gap`, too far from its pads for a neck. The net `free` has room.
/// The slit's middle is on the grid, since a track is widened only where it lies.
fn slit_for(net: &str, gap: f64) -> String {
    [
        pads(net, &["3 12", "27 12"]),
        pads("free", &["3 3", "10 3"]),
        ban("tracks", "*.Cu", [14.0, 0.0, 16.0, 12.0 - gap / 2.0]),
        ban("tracks", "*.Cu", [14.0, 12.0 + gap / 2.0, 16.0, 20.0]),
    ]
    .concat()
}

fn slit(gap: f64, project: Value) -> Board {
    board(slit_for("a", gap)).project(project)
}

/// A net must change sides, and vias are banned outside a square with this `side`.
fn window(side: f64, project: Value) -> Board {
    let half = side / 2.0;
    let bans = [
        [0.0, 0.0, 15.0 - half, 20.0],
        [15.0 + half, 0.0, 30.0, 20.0],
        [0.0, 0.0, 30.0, 10.0 - half],
        [0.0, 10.0 + half, 30.0, 20.0],
    ];
    let bans = bans.map(|corners| ban("vias", "*.Cu", corners)).concat();
    board(pads("a", &["10 10"]) + &pad_below("a", "20 10") + &bans).project(project)
}

#[track_caller]
fn assert_one_is_open(board: &Board, options: &str) {
    let args = format!("route x.kicad_pcb {options}");
    assert_eq!(board.folder().json(args.trim(), 1)["unrouted"], 1, "{args}");
}

#[test]
fn a_track_takes_the_widest_listed_width_that_fits_and_then_the_minimum() {
    for (gap, expected) in [(1.0, 0.5), (0.48, 0.35), (0.33, 0.25), (0.23, 0.12)] {
        let routed = slit(gap, tracks_of(&[0.0, 0.25, 0.35], 0.12)).route("");
        assert_eq!(routed.report["smallest"]["track_mm"], expected, "{gap}");
        let tracks = routed.tracks();
        let mut with_room = tracks.iter().filter(|track| track.net == "free");
        assert!(with_room.all(|track| track.width == 0.5), "{tracks:?}");
    }
}

#[test]
fn a_track_is_narrow_only_near_the_place_that_needs_it() {
    let tracks = slit(0.48, tracks_of(&[0.35], 0.12)).route("").tracks();
    let narrow = tracks.iter().filter(|track| track.width < 0.5);
    let length: f64 = narrow
        .map(|track| (track.ends[0][0] - track.ends[1][0]).abs())
        .sum();
    assert!((2.0..8.0).contains(&length), "{tracks:?}");
}

#[test]
fn a_track_is_below_a_tenth_of_a_millimetre_only_if_that_is_listed() {
    let narrowest = |board: Board| board.route("").report["smallest"]["track_mm"].clone();
    assert_eq!(narrowest(slit(0.2, tracks_of(&[], 0.02))), 0.1);
    assert_one_is_open(&slit(0.098, tracks_of(&[], 0.02)), "");
    assert_eq!(narrowest(slit(0.098, tracks_of(&[0.04], 0.02))), 0.04);
}

#[test]
fn a_width_that_was_chosen_does_not_step_down() {
    let project = || tracks_of(&[0.25], 0.12);
    slit(0.4, project()).route("");
    for option in [
        "--keep-sizes",
        "--no-neck",
        "--width 0.45",
        "--min-width 0.42",
    ] {
        assert_one_is_open(&slit(0.4, project()), option);
    }
    let wider_class = slit_for("VCC", 0.4);
    let pair = slit_for("D+", 0.4) + &pads("D-", &["3 17", "10 17"]);
    for items in [wider_class, pair] {
        assert_one_is_open(&board(items).project(project()), "");
    }
}

#[test]
fn a_via_takes_the_largest_listed_size_that_fits_and_then_the_minimum() {
    for (side, via, drill) in [
        (2.0, 1.2, 0.6),
        (1.15, 0.9, 0.4),
        (0.85, 0.6, 0.3),
        (0.55, 0.35, 0.2),
    ] {
        let board = window(side, vias_of(&[[0.0, 0.0], [0.6, 0.3], [0.9, 0.4]]));
        let summary = board.folder().run("route x.kicad_pcb --strict", 0).0;
        let line = format!("smallest track 0.5 mm, via {via} mm, drill {drill} mm\n");
        assert!(summary.contains(&line), "{side}: {summary}");
    }
    assert_one_is_open(&window(1.15, vias_of(&[[0.6, 0.3]])), "--keep-sizes");
}

#[test]
fn a_drill_is_below_a_fifth_of_a_millimetre_only_if_that_is_listed() {
    assert_one_is_open(&window(0.34, vias_of(&[])), "");
    let routed = window(0.34, vias_of(&[[0.2, 0.1]])).route("");
    assert_eq!(routed.report["smallest"]["drill_mm"], 0.1);
}

#[test]
fn a_board_that_finishes_with_its_sizes_is_the_same_without_keep_sizes() {
    // The slit would be a short cut for a narrower track.
    let items = slit_for("a", 0.4).replace(" 20)", " 18)");
    let detour = board(items).project(tracks_of(&[0.25], 0.12));
    let regulator = folder(REGULATOR).and("x.kicad_pro", REGULATOR_PROJECT);
    for folder in [detour.folder(), regulator] {
        folder.run("route x.kicad_pcb --keep-sizes -o kept.kicad_pcb", 0);
        assert_eq!(routed(&folder), folder.read("kept.kicad_pcb"));
    }
}

#[test]
fn the_first_given_via_that_fits_replaces_those_of_the_project() {
    let given = "--via 1/0.5 --via 0.5mm/0.25mm";
    for (side, expected) in [(2.0, 1.0), (0.9, 0.5)] {
        let report = window(side, vias_of(&[[0.6, 0.3]])).route(given).report;
        assert_eq!(report["smallest"]["via_mm"], expected);
        assert_eq!(report["options"]["vias"], json!(["1/0.5", "0.5/0.25"]));
    }
    assert_one_is_open(&window(0.9, vias_of(&[[0.6, 0.3]])), "--via 1/0.5");
}

#[test]
fn a_session_defines_the_given_via() {
    let folder = Folder::with("x.dsn", SENSOR);
    let route = folder.json("route x.dsn --via 0.7/0.35 --via-cost 0.5", 0);
    assert!(folder.read("x.ses").contains("_700:350_um"));
    let check = folder.json("check x.dsn x.ses", 0);
    assert_eq!(check["smallest"]["via_mm"], 0.7);
    assert_eq!(check["vias"], route["vias"]);
}

#[test]
fn a_via_that_cannot_be_used_is_refused() {
    let folder = folder(REGULATOR)
        .and("x.kicad_pro", REGULATOR_PROJECT)
        .and("x.loom", BLINKER);
    for (args, cause) in [
        ("x.kicad_pcb --via 0.4/0.2", "allow no via of 0.4/0.2 mm"),
        (
            "x.kicad_pcb --via 0.8/0.4 --via 0.55/0.45",
            "allow no via of 0.55/0.45 mm",
        ),
        ("x.kicad_pcb --via 0.6", "is no DIAMETER/DRILL"),
        ("x.kicad_pcb --via 0.3/0.6", "less than the via"),
        ("x.kicad_pcb --via 0.6/0", "more than zero"),
        ("x.kicad_pcb --via 0.6/1ell", "unknown unit"),
        ("x.loom --via 0.6/0.3", "one via for each class"),
    ] {
        let log = folder.run(&format!("route {args}"), 2).1;
        assert!(log.contains(cause), "{args}: {log}");
    }
    assert_eq!(folder.files(), ["x.kicad_pcb", "x.kicad_pro", "x.loom"]);
}
