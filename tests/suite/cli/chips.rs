//! The commands on a chip.

use super::folder::{Folder, keys};
use crate::chips::{CELLS, COUNTER, two_pins};

fn folder() -> Folder {
    Folder::with("x.def", COUNTER).and("x.lef", CELLS)
}

#[test]
fn every_command_takes_a_chip() {
    let folder = folder();
    let info = folder.json("info x.def --lef x.lef", 0);
    assert_eq!(
        (&info["format"], &info["components"]),
        (&"def".into(), &48.into())
    );
    assert_eq!(info["connections"], 89);
    assert_eq!(folder.json("check x.def --lef x.lef", 1)["unrouted"], 89);
    let (out, log) = folder.run("route x.def --lef x.lef --svg x.svg --html x.html", 0);
    assert!(
        out.contains("89 of 89 connections routed") && log.is_empty(),
        "{out}{log}"
    );
    folder.run("check x.routed.def --lef x.lef", 0);
    let (picture, _) = folder.run("render x.routed.def --lef x.lef --layers m2 -o -", 0);
    assert!(picture.contains("data-layer=\"m2\"") && !picture.contains("data-layer=\"m3\""));
    let compared = folder.json(
        "compare x.def --lef x.lef --orders shortest,longest -o best.def",
        0,
    );
    assert_eq!(compared["runs"].as_array().unwrap().len(), 2);
    folder.run("check best.def --lef x.lef", 0);
}

#[test]
fn gzipped_files_are_read_and_written() {
    let folder = folder();
    folder.run("route x.def --lef x.lef --nets clock -o y.def.gz", 0);
    let zipped = std::fs::read(folder.0.path().join("y.def.gz")).unwrap();
    assert_eq!(zipped[..2], [0x1f, 0x8b]);
    folder.run("route y.def.gz --lef x.lef", 0);
    assert!(folder.read("y.routed.def").contains("+ ROUTED"));
    let folder = folder.and("cut.def.gz", &zipped[..zipped.len() / 2]);
    assert!(
        folder
            .run("info cut.def.gz --lef x.lef", 2)
            .1
            .contains("cut off")
    );
}

#[test]
fn bad_input_or_usage_is_refused_and_nothing_is_written() {
    let folder = folder().and("bad.def", COUNTER.replace(" NOR2 ", " NOR3 "));
    let folder = folder.and("x.loom", "board 9 9\n");
    let line = 1 + COUNTER
        .lines()
        .position(|line| line.contains(" NOR2 "))
        .unwrap();
    for (args, cause) in [
        ("route bad.def --lef x.lef", &*format!("bad.def:{line}:")),
        ("route x.def", "name each with --lef"),
        ("route x.lef", "this is a LEF file"),
        ("route x.lef --lef x.def", "this is a DEF file"),
        ("route x.def --lef y.lef", "y.lef: cannot be read"),
        ("route x.loom --lef x.lef", "takes no LEF file"),
        ("route x.def --lef x.lef --svg x.lef", "x.lef"),
        ("route x.def --lef x.lef -o x.lef", "it is an input"),
        ("route x.def --lef x.lef --width 1um", "from the LEF file"),
        ("route x.def --lef x.lef --angles 45", "no 45° angles"),
        ("route x.def --lef x.lef --space graph", "use space grid"),
        (
            "route x.def --lef x.lef --router ui-route",
            "cannot route a chip",
        ),
        (
            "render x.def --lef x.lef --show-graph -o x.svg",
            "no connection graph",
        ),
    ] {
        let (_, log) = folder.run(args, 2);
        assert!(log.contains(cause), "{args}: {log}");
    }
    assert_eq!(folder.files(), ["bad.def", "x.def", "x.lef", "x.loom"]);
}

/// A DEF of two connected inverters, with `units` database units to the micrometre.
fn pair(units: u32, more: &str) -> String {
    let [right, top, near, far] = [80, 60, 12, 52].map(|tenths| tenths * units / 10);
    format!(
        "DESIGN t ;\nUNITS DISTANCE MICRONS {units} ;\nDIEAREA ( 0 0 ) ( {right} {top} ) ;
        COMPONENTS 2 ;\n- a INV + PLACED ( {near} {near} ) N ;\n- b INV + PLACED ( {far} {near} ) N ;
        END COMPONENTS\n{more}\nNETS 1 ;\n- n ( a A ) ( b Y ) ;\nEND NETS\nEND DESIGN\n"
    )
}

#[test]
fn widths_that_are_odd_in_the_files_units_are_routed() {
    for (units, width, area) in [(2000, "0.135", "0.06"), (100, "0.15", "0.2")] {
        let cells = CELLS
            .replace("WIDTH 0.14 ;", &format!("WIDTH {width} ;"))
            .replace("AREA 0.06", &format!("AREA {area}"));
        assert_ne!(cells, CELLS);
        let folder = Folder::with("x.def", &pair(units, "")).and("x.lef", cells);
        folder.run("route x.def --lef x.lef", 0);
        folder.run("check x.routed.def --lef x.lef", 0);
    }
}

#[test]
fn ignored_rules_and_pins_get_warnings() {
    let pin = |name, x| {
        format!("- {name} + NET x + LAYER m2 ( -70 -300 ) ( 70 200 ) + PLACED ( {x} 5800 ) N ;\n")
    };
    let pins = format!("PINS 2 ;\n{}{}END PINS", pin("p", 3000), pin("q", 7000));
    let cells = CELLS
        .replace(
            "END v1",
            "SPACING 0.2 SAMENET ; PROPERTY mine 1 LEF58_SPACING \"SPACING 1 ;\" ;\nEND v1",
        )
        .replace(
            "END LIBRARY",
            "LAYER m2 TYPE ROUTING ; WIDTH 0.14 ; SPACING 0.5 ; END m2",
        )
        .replace("RECT -0.07 -0.07 0.07 0.07", "RECT -0.072 -0.07 0.07 0.07");
    let report = Folder::with("x.def", &pair(1000, &pins))
        .and("x.lef", cells)
        .json("route x.def --lef x.lef", 0);
    assert_eq!(report["connections"], 1);
    for cause in [
        "not in NETS (x)",
        "SPACING SAMENET (v1)",
        "LEF58_SPACING",
        "stricter LAYER (m2)",
        "MANUFACTURINGGRID",
    ] {
        assert!(report["warnings"].to_string().contains(cause), "{report}");
    }
}

#[test]
fn nets_follow_a_guide_file() {
    let guides = "n\n(\n0 4000 2000 18000 m3\n0 4000 2000 18000 m2\n0 16000 20000 18000 m3\n18000 4000 20000 18000 m2\n18000 4000 20000 6000 m3\n)\n";
    let folder = Folder::with("x.def", &two_pins("", ""))
        .and("x.lef", CELLS)
        .and("x.guide", guides);
    let length = |options: &str| {
        folder.json(&format!("route x.def --lef x.lef{options}"), 0)["length_mm"]
            .as_f64()
            .unwrap()
    };
    assert!(length("") < 0.019 && length(" --guides x.guide") > 0.035);
    let folder = folder.and("x.netloom.toml", "guides = 'x.guide'\n");
    let report = folder.json("route x.def --lef x.lef", 0);
    assert!(
        report["length_mm"].as_f64().unwrap() > 0.035 && report["options"]["guides"].is_string()
    );
    // A guide that leaves a pin out only costs time.
    let folder = folder.and("part.guide", "n\n(\n0 0 3000 9000 m3\n)\n");
    folder.run("route x.def --lef x.lef --guides part.guide", 0);
    for (text, cause) in [
        ("\nq\n(\n)", "no net `q`"),
        ("n (\n0 0 1 1 m9\n)", "unknown layer `m9`"),
        ("n (\n0 0 1 m3\n)", "expected a number"),
    ] {
        let folder = Folder::with("x.def", &two_pins("", ""))
            .and("x.lef", CELLS)
            .and("bad.guide", text);
        let (_, log) = folder.run("route x.def --lef x.lef --guides bad.guide", 2);
        assert!(log.contains("bad.guide:2") && log.contains(cause), "{log}");
    }
    assert!(
        folder
            .run("route x.def --lef x.lef -o x.guide", 2)
            .1
            .contains("x.guide")
    );
    assert!(
        folder
            .run("route x.def --lef x.lef --router lee", 2)
            .1
            .contains("guides work only")
    );
}

#[test]
fn a_net_over_an_antenna_ratio_is_reported_and_fails_only_a_strict_run() {
    let lef = CELLS
        .replacen("PIN A\n", "PIN A\nANTENNAGATEAREA 0.1 ;\n", 1)
        .replace("END m1\n", "ANTENNAAREARATIO 0.01 ;\nEND m1\n");
    let folder = folder().and("x.lef", lef);
    let (out, _) = folder.run("route x.def --lef x.lef", 0);
    assert!(
        out.contains("needs a diode") && out.contains("nets over an antenna ratio"),
        "{out}"
    );
    let report = folder.json("check x.routed.def --lef x.lef --strict", 1);
    assert_eq!(keys(&report["antenna"][0]), "layer limit net pin ratio");
}

#[test]
fn too_many_tracks_are_refused_with_the_name_of_the_file() {
    let folder = folder().and(
        "huge.def",
        two_pins("", "").replace("20000 20000", "9000000 9000000"),
    );
    let (_, log) = folder.run("route huge.def --lef x.lef", 2);
    assert!(
        log.contains("huge.def") && log.contains("500000000 crossings"),
        "{log}"
    );
}
