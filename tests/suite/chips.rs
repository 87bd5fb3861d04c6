//! Chips from LEF and DEF: what is read, which rules are checked, and what is routed.

use std::fmt::Write;

use netloom::{
    Cause, Document, Options, ReadError, RenderOptions, Ripup, Routed, Router, Verdict,
    ViolationKind, check, render_html, render_svg, route,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::options;

pub const CELLS: &str = include_str!("../../designs/cells.lef");
pub const COUNTER: &str = include_str!("../../designs/counter.def");

pub fn try_read(def: &str, lefs: &[&str]) -> Result<Document, ReadError> {
    let lefs = Vec::from_iter(lefs.iter().map(|lef| ("x.lef", lef.as_bytes())));
    Document::parse_with_lefs("x.def", def, &lefs)
}

#[track_caller]
pub fn read(def: &str, lef: &str) -> Document {
    try_read(def, &[lef]).unwrap_or_else(|error| panic!("{error}"))
}

/// Routes a chip, and returns the result and its file. The file must check with the same totals.
#[track_caller]
pub fn routed(def: &str, lef: &str, options: &Options) -> (Routed, String) {
    let document = read(def, lef);
    let routed = route(document.design(), options).unwrap();
    let file = String::from_utf8(document.write(&routed.design)).unwrap();
    let (again, first) = (check(read(&file, lef).design()), &routed.verdict);
    assert_eq!(again.findings, []);
    assert_eq!(
        crate::common::without_advice(&first.warnings),
        again.warnings
    );
    if options.nets.is_empty() {
        assert_eq!((again.unrouted, again.vias), (first.unrouted, first.vias));
        assert_eq!(again.length_mm, first.length_mm);
    }
    (routed, file)
}

/// A die of 20 µm with these sections in it.
pub fn die(sections: &str) -> String {
    format!(
        "VERSION 5.8 ;\nDESIGN x ;\nUNITS DISTANCE MICRONS 1000 ;\n\
         DIEAREA ( 0 0 ) ( 20000 20000 ) ;\n{sections}\nEND DESIGN\n"
    )
}

pub fn pin(name: &str, net: &str, layer: &str, x: i32, y: i32) -> String {
    format!(
        "- {name} + NET {net} + LAYER {layer} ( -150 -150 ) ( 150 150 ) + FIXED ( {x} {y} ) N ;\n"
    )
}

/// A die with one net from left to right. `options` is appended to the net's statement.
pub fn two_pins(sections: &str, options: &str) -> String {
    let pins = pin("a", "n", "m3", 1000, 5000) + &pin("b", "n", "m3", 19000, 5000);
    die(&format!(
        "PINS 2 ;\n{pins}END PINS\n{sections}\nNETS 1 ;\n- n ( PIN a ) ( PIN b ) {options} ;\nEND NETS"
    ))
}

/// A chip with full rows of random cells. A nearby cell drives each input.
pub fn random_chip(seed: u64, rows: i32) -> String {
    let kinds: [(&str, i32, &[&str]); 5] = [
        ("INV", 3, &["Y", "A"]),
        ("NAND2", 4, &["Y", "A", "B"]),
        ("NOR2", 4, &["Y", "A", "B"]),
        ("XOR2", 7, &["Y", "A", "B"]),
        ("DFF", 13, &["Q", "D", "CK"]),
    ];
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut cells, mut placed, side) = (String::new(), Vec::new(), 3600 * rows);
    for (row, y) in (0..rows).map(|row| (row as usize, 3600 * row)) {
        let mut x = 0;
        while let (kind, sites, pins) = kinds[random.random_range(0..kinds.len())]
            && x + 400 * sites <= side
        {
            let orientation = [["N", "FN"], ["FS", "S"]][row % 2][random.random_range(0..2)];
            writeln!(
                cells,
                "- c{} {kind} + PLACED ( {x} {y} ) {orientation} ;",
                placed.len()
            )
            .unwrap();
            placed.push((x, y, pins));
            x += 400 * sites;
        }
    }
    let drivers = placed.iter().enumerate();
    let mut nets =
        Vec::from_iter(drivers.map(|(n, cell)| format!("- n{n} ( c{n} {} )", cell.2[0])));
    for (number, &(x, y, pins)) in placed.iter().enumerate() {
        let is_near = |&n: &usize| (placed[n].0 - x).abs() + (placed[n].1 - y).abs() < 12_000;
        let mut near = Vec::from_iter((0..placed.len()).filter(is_near));
        near.shuffle(&mut random);
        for (pin, driver) in pins[1..].iter().zip(near) {
            write!(nets[driver], " ( c{number} {pin} )").unwrap();
        }
    }
    let nets = nets.join(" ;\n");
    die(&format!(
        "COMPONENTS 0 ;\n{cells}END COMPONENTS\nNETS 0 ;\n{nets} ;\nEND NETS"
    ))
    .replace("20000 20000", &format!("{side} {side}"))
}

#[test]
fn the_counter_is_routed_and_its_file_is_kept() {
    let (routed, file) = routed(COUNTER, CELLS, &Options::default());
    let verdict = &routed.verdict;
    assert!(verdict.is_clean() && verdict.warnings.is_empty());
    assert_eq!(verdict.connections, 89);
    assert!(verdict.length_mm < 0.6 && verdict.vias < 240, "{verdict:?}");
    let (before, _) = COUNTER.split_once("\nNETS").unwrap();
    assert!(file.starts_with(before) && file.contains("RECT ( 0 0"));
    let mut words = file.split_whitespace();
    assert!(
        COUNTER
            .split_whitespace()
            .all(|word| words.any(|other| other == word))
    );
}

#[test]
fn dense_chips_are_routed_the_same_on_any_number_of_threads() {
    for seed in 0..3 {
        let chip = random_chip(seed, 9);
        let [one, four] =
            [1, 4].map(|threads| routed(&chip, CELLS, &options(|o| o.threads = threads)));
        assert!(one.0.verdict.is_clean(), "{:?}", one.0.verdict.failures);
        assert!(one.0.verdict.connections > 150 && one.1 == four.1);
    }
}

#[test]
fn every_search_and_rip_up_method_gives_legal_metal() {
    for name in Router::NAMES.iter().filter(|&&name| name != "ui-route") {
        for ripup in [None, Some(Ripup::None)] {
            let options = options(|o| (o.router, o.ripup) = (name.parse().unwrap(), ripup));
            let verdict = routed(COUNTER, CELLS, &options).0.verdict;
            assert!(verdict.unrouted < 15, "{name}: {}", verdict.unrouted);
        }
    }
}

#[test]
fn too_few_layers_leave_nets_open_but_legal() {
    let options = options(|o| o.layers = vec!["m2".into()]);
    let (routed, file) = routed(COUNTER, CELLS, &options);
    assert!(routed.verdict.unrouted > 0 && routed.verdict.unrouted < routed.verdict.connections);
    assert!(!file.contains("NEW m3") && !file.contains("via23"));
}

#[test]
fn pins_follow_all_eight_orientations() {
    let lef = CELLS.replace(
        "END LIBRARY",
        "MACRO M ORIGIN 1 0.5 ; SIZE 4 BY 2 ; PIN P PORT LAYER m1 ; RECT -0.2 -0.2 0.2 0.2 ; END END P END M",
    );
    for (orientation, x, y) in [
        ("N", 1000, 500),
        ("S", 3000, 1500),
        ("W", 1500, 1000),
        ("E", 500, 3000),
        ("FN", 3000, 500),
        ("FS", 1000, 1500),
        ("FW", 500, 1000),
        ("FE", 1500, 3000),
    ] {
        let def = die(&format!(
            "COMPONENTS 1 ; - c M + FIXED ( 8000 9000 ) {orientation} ; END COMPONENTS\nPINS 1 ;\n{}END PINS\n\
             NETS 1 ; - n ( c P ) ( PIN a ) ; END NETS",
            pin("a", "n", "m4", 1234, 2345)
        ));
        let document = read(&def, &lef);
        let (_, pins) = document.design().net_pins().next().unwrap();
        assert_eq!(
            (pins[0].x - 8000, pins[0].y - 9000),
            (x, y),
            "{orientation}"
        );
        assert!(routed(&def, &lef, &Options::default()).0.verdict.is_clean());
    }
}

pub fn kinds(verdict: &Verdict) -> Vec<ViolationKind> {
    verdict
        .findings
        .iter()
        .map(|finding| finding.kind)
        .collect()
}

#[test]
fn each_rule_holds_exactly_from_its_limit() {
    use ViolationKind::*;
    // `@` is replaced by the last legal value, and then by the first illegal one.
    let line = "m1 ( 1000 1000 ) ( 5000 * )";
    let wide = "m1 ( 1000 1000 ) RECT ( 0 -900 4000 70 )";
    for (kind, own, other, [legal, illegal]) in [
        (Clearance, line, "m1 ( 1000 @ ) ( 5000 * )", [1280, 1275]),
        (Clearance, wide, "m1 ( 1000 @ ) ( 5000 * )", [1440, 1435]),
        (Clearance, wide, "m1 ( @ 1300 ) ( 9000 * )", [4070, 4065]),
        (
            Short,
            "m1 ( 1000 1000 ) ( * @ )",
            "m1 ( 500 3000 ) ( 5000 * )",
            [2000, 3000],
        ),
        (LineEnd, line, "m1 ( @ 500 ) ( * 3000 )", [5320, 5315]),
        (
            Notch,
            "m1 ( 1000 1000 ) ( 5000 * ) ( * @ ) ( 1000 * )",
            "",
            [1280, 1275],
        ),
        (Area, "m1 ( 1000 1000 ) ( @ * )", "", [1290, 1285]),
        (
            Width,
            "m1 ( 1000 1000 ) RECT ( 0 0 4000 @ )",
            "",
            [140, 135],
        ),
        (Grid, "m1 ( 1000 1000 ) ( @ * )", "", [2005, 2004]),
        (Edge, "m1 ( 1000 1000 ) ( @ * )", "", [20000, 20005]),
    ] {
        for (value, found) in [(legal, &[][..]), (illegal, &[kind])] {
            let other = if other.is_empty() {
                "m4 ( 1000 9000 ) ( 5000 * )"
            } else {
                other
            };
            let nets = format!("NETS 2 ; - a + ROUTED {own} ; - b + ROUTED {other} ; END NETS");
            let def = die(&nets.replace('@', &value.to_string()));
            let mut kinds = kinds(&check(read(&def, CELLS).design()));
            kinds.dedup();
            assert_eq!(kinds, found, "{own}, {other} at {value}");
        }
    }
}

#[test]
fn wires_avoid_every_kind_of_fixed_shape() {
    let straight = "+ ROUTED m3 ( 1000 5000 ) ( 19000 * )";
    let special =
        |wiring: &str| format!("SPECIALNETS 1 ; - VDD {wiring} + USE POWER ; END SPECIALNETS");
    for fixed in [
        "BLOCKAGES 2 ; - PLACEMENT RECT ( 0 0 ) ( 9 9 ) ; - LAYER m3 + PUSHDOWN RECT ( 9000 4000 ) ( 9500 6000 ) ; END BLOCKAGES".into(),
        "BLOCKAGES 1 ; - LAYER m3 POLYGON ( 9000 4000 ) ( 9900 * ) ( * 4400 ) ( 9400 * ) ( * 6000 ) ( 9000 * ) ; END BLOCKAGES".into(),
        "FILLS 1 ; - LAYER m3 + MASK 1 RECT ( 9000 4000 ) ( 9500 6000 ) ; END FILLS".into(),
        special("+ ROUTED m3 500 + SHAPE STRIPE + MASK 1 ( 9000 4000 ) ( * 6000 )"),
        special("+ ROUTED m2 0 ( 9000 1000 ) via23 DO 1 BY 3 STEP 0 2000"),
        special("+ RECT m3 ( 9000 4000 ) ( 9500 6000 )"),
        special("+ FIXED + SHAPE RING + VIA via34 E ( 9000 5000 )"),
        "VIAS 1 ; - big + VIARULE r + CUTSIZE 140 140 + LAYERS m3 v3 m4 + CUTSPACING 160 160 \
         + ENCLOSURE 50 50 50 50 + ROWCOL 5 1 ; END VIAS\n".to_owned()
            + &special("+ ROUTED m4 300 ( 9000 4300 ) big"),
    ] {
        assert_eq!(check(read(&two_pins(&fixed, straight), CELLS).design()).violations, 1, "{fixed}");
        let verdict = routed(&two_pins(&fixed, ""), CELLS, &Options::default()).0.verdict;
        assert!(verdict.is_clean(), "{fixed}");
    }
    let notched = "( 0 0 ) ( 9000 0 ) ( 9000 12000 ) ( 11000 12000 ) ( 11000 0 ) ( 20000 0 ) ( 20000 20000 ) ( 0 20000 )";
    let def = two_pins("", "").replace("( 0 0 ) ( 20000 20000 )", notched);
    let verdict = routed(&def, CELLS, &Options::default()).0.verdict;
    assert!(verdict.is_clean() && verdict.length_mm > 0.032);
}

#[test]
fn existing_wiring_is_joined_or_replaced() {
    let detour = "m3 ( 1000 5000 ) ( * 15000 ) ( 15000 * )";
    let def = two_pins("", &format!("+ ROUTED {detour} + USE SIGNAL"));
    let (kept, file) = routed(&def, CELLS, &Options::default());
    assert!(kept.verdict.is_clean() && file.contains(detour));
    let redo = options(|o| o.redo = true);
    let (redone, file) = routed(&def, CELLS, &redo);
    assert!(!file.contains(detour) && file.contains("( PIN b ) + USE SIGNAL"));
    assert_eq!(redone.verdict.length_mm, 0.018);
    assert!(
        routed(&def.replace("ROUTED", "FIXED"), CELLS, &redo)
            .1
            .contains(detour)
    );

    let first = routed(COUNTER, CELLS, &options(|o| o.nets = vec!["count*".into()])).1;
    let (rest, all) = routed(&first, CELLS, &Options::default());
    assert!(rest.verdict.is_clean());
    assert_eq!(routed(&all, CELLS, &Options::default()).1, all);
}

#[test]
fn a_tied_input_is_joined_to_the_power_grid() {
    let def = COUNTER.replace("( PIN enable ) ( sum0 B )", "( PIN enable )");
    let def = def.replace("END NETS", "- VDD ( sum0 B ) ;\nEND NETS");
    let (routed, file) = routed(&def, CELLS, &Options::default());
    assert!(routed.verdict.is_clean() && file.contains("- VDD ( sum0 B )\n  + ROUTED"));
}

#[test]
fn a_covered_pin_is_reported_with_its_blockage() {
    let cover = |layer| format!("- LAYER {layer} RECT ( 500 4500 ) ( 1500 5500 ) ;");
    let fixed = format!("BLOCKAGES 1 ; {} END BLOCKAGES", cover("m3"));
    let verdict = routed(&two_pins(&fixed, ""), CELLS, &Options::default())
        .0
        .verdict;
    let failure = &verdict.failures[0];
    assert_eq!(
        (failure.cause, &failure.blockers[..]),
        (Cause::NoExit, &["a blockage".to_owned()][..])
    );
    assert!(
        failure.to_string().contains("at 0.00100,0.00500"),
        "{failure}"
    );
}

#[test]
fn rules_that_are_not_obeyed_are_named() {
    let rules = "MINSTEP 0.1 ; PROPERTY LEF58_SPACING \"SPACING 1 ; END m4\" ; PROTRUSIONWIDTH 1 LENGTH 1 WIDTH 1 ; \
        ACCURRENTDENSITY PEAK FREQUENCY 1 ; WIDTH 5 ; TABLEENTRIES 2 ; RESISTANCE RPERSQ 1 ;";
    let lef = CELLS.replace("END m4", &format!("{rules}\nEND m4"));
    let verdict = routed(&two_pins("", "+ SHIELDNET VSS"), &lef, &Options::default())
        .0
        .verdict;
    assert_eq!(
        verdict.rules_not_obeyed,
        [
            "LEF58_SPACING",
            "PROTRUSIONWIDTH",
            "SHIELDNET",
            "ACCURRENTDENSITY"
        ]
    );
    assert_eq!(
        verdict.warnings,
        [
            "read and not obeyed: LEF58_SPACING (m4), PROTRUSIONWIDTH (m4), SHIELDNET (net n); \
          ACCURRENTDENSITY, which signal wires seldom break"
        ]
    );
    assert!(verdict.is_clean() && !verdict.is_strictly_clean());
}

#[test]
fn line_ends_case_and_spacing_do_not_change_the_result() {
    let totals = |def: &str, lefs: &[&str]| {
        let verdict = route(try_read(def, lefs).unwrap().design(), &Options::default())
            .unwrap()
            .verdict;
        (verdict.unrouted, verdict.vias, verdict.length_mm)
    };
    let expected = totals(COUNTER, &[CELLS]);
    assert_eq!(expected.0, 0);
    let changes: [fn(&str) -> String; 4] = [
        |text| text.replace('\n', "\r\n\r\n"),
        |text| format!("\u{feff}{}", text.replace('\n', "\r")),
        str::to_lowercase,
        |text| {
            text.replace(" ;", ";")
                .replace("( ", "(")
                .replace(" )", ")")
        },
    ];
    for change in changes {
        assert_eq!(totals(&change(COUNTER), &[&change(CELLS)]), expected);
    }
    let (process, cells) = CELLS.split_at(CELLS.find("MACRO").unwrap());
    assert_eq!(totals(COUNTER, &[cells, process]), expected);
}

#[test]
fn an_old_def_version_is_raised_only_if_a_rect_patch_needs_it() {
    let old = |def: &str| routed(&def.replace("5.8", "5.6"), CELLS, &Options::default()).1;
    assert!(
        old(COUNTER).contains("VERSION 5.8 ;") && old(&two_pins("", "")).contains("VERSION 5.6 ;")
    );
}

#[test]
fn bad_input_is_named_with_its_file_and_line() {
    for (file, old, new, cause) in [
        (
            "x.def",
            "sum3 XOR2",
            "sum3 XOR9",
            "no LEF file defines the macro `XOR9`",
        ),
        (
            "x.def",
            "LAYER m4 ;",
            "LAYER m9 ;",
            "no LEF file defines the layer `m9`",
        ),
        (
            "x.def",
            "ff2 DFF + PLACED",
            "ff2 DFF + UNPLACED",
            "`ff2` is not placed",
        ),
        (
            "x.def",
            "( ff2 CK )",
            "( ff2 CLK )",
            "`ff2` has no pin `CLK`",
        ),
        (
            "x.def",
            "( ff2 CK )",
            "( ff9 CK )",
            "there is no component `ff9`",
        ),
        (
            "x.def",
            "( inv7 A )",
            "( ff2 CK )",
            "already on the net clock",
        ),
        (
            "x.def",
            ") rail_via",
            ") post",
            "the via `post` is not defined",
        ),
        (
            "x.def",
            "DIEAREA ( 0 0 )",
            "DIEAREA ( 0 1e30 )",
            "beyond the limit of 100 mm",
        ),
        (
            "x.def",
            "X 600 DO 33",
            "X 600 DO 999999999",
            "over the limit of 100000",
        ),
        (
            "x.lef",
            "OBS LAYER m1",
            "OBS LAYER m0",
            "no LEF file defines the layer `m0`",
        ),
        (
            "x.lef",
            "WIDTH 0.3 ;",
            "WIDTH 0,3 ;",
            "write decimals with a point",
        ),
        (
            "x.lef",
            "RECT 1.6 0.6 2 3 ;",
            "RECT ITERATE 0 0 1 1 DO 1000 BY 9999 STEP 1 1 ;",
            "over the limit",
        ),
    ] {
        let text = if file == "x.def" { COUNTER } else { CELLS };
        let line = text[..text.find(old).unwrap()].lines().count().max(1);
        let [def, lef] =
            [COUNTER, CELLS].map(|each| each.replacen(old, new, usize::from(each == text)));
        let error = try_read(&def, &[&lef]).unwrap_err();
        assert!(
            error.file == file && error.message.contains(cause),
            "{error}"
        );
        assert!(
            (line..=line + 1).contains(&error.excerpt.unwrap().line),
            "{cause}"
        );
    }
}

#[test]
fn a_small_file_cannot_describe_too_many_rectangles() {
    let arrays = "NEW m1 300 ( 0 0 ) v DO 1000 BY 1000 STEP 1 1\n".repeat(18);
    let empty_vias = format!(
        "VIAS 1 ;\n- v ;\nEND VIAS\nSPECIALNETS 1 ;\n- p + ROUTED m1 300 ( 0 0 ) ( 9 0 )\n{arrays};\nEND SPECIALNETS"
    );
    // The comb's teeth slant and end at different heights, so each becomes many rectangles.
    let tooth = |n: i32| format!("( {} 0 ) ( {} {} ) ", 9000 * n, 9000 * n + 4000, 500 + n);
    let comb = format!("+ POLYGON m1 {}\n", String::from_iter((0..999).map(tooth)));
    let combs = format!("VIAS 1 ;\n- v {};\nEND VIAS", comb.repeat(99));
    for (sections, limit) in [
        (empty_vias, "12000000 rectangles in nets"),
        (combs, "3000000 rectangles"),
    ] {
        let def = die(&sections);
        let error = try_read(&def, &[CELLS]).unwrap_err();
        assert!(error.message.contains(limit), "{error}");
        // The reader stops at the limit, long before the statement's end.
        assert!(error.excerpt.unwrap().line < def.lines().count() - 4);
    }
}

#[test]
fn counts_and_names_have_limits() {
    let numbered = |pattern: &str, count: usize| {
        String::from_iter((0..count).map(|number| pattern.replace('#', &number.to_string())))
    };
    let section = |name, pattern, count| {
        die(&format!(
            "{name} 1 ;\n{}END {name}",
            numbered(pattern, count)
        ))
    };
    let lef = |more: &str| CELLS.replace("END LIBRARY", more);
    let large = lef(
        "MACRO BIG SIZE 1 BY 1 ; OBS LAYER m1 ; RECT ITERATE 0 0 1 1 DO 100 BY 100 STEP 2 2 ; END END BIG",
    );
    let macros = lef(&numbered("MACRO m# SIZE 1 BY 1 ; END m#\n", 100_001));
    for (def, lef, limit) in [
        (
            section("COMPONENTS", "- c# BIG + PLACED ( 0 0 ) N ;\n", 10_001),
            &large[..],
            "100000000 rectangles in placed cells",
        ),
        (section("PINS", "- p# ;\n", 250_001), CELLS, "250000 pins"),
        (
            section("NETS", "- n# ;\n", 1_000_001),
            CELLS,
            "1000000 nets",
        ),
        (
            section("NETS", &format!("- {} ;", "n".repeat(2_001)), 1),
            CELLS,
            "2000 bytes",
        ),
        (die(""), &macros, "100000 macros"),
    ] {
        let error = try_read(&def, &[lef]).unwrap_err();
        assert!(
            error.message.contains(limit) && error.excerpt.is_some(),
            "{error}"
        );
    }
}

#[test]
fn a_syntax_error_never_hides_a_rule() {
    let layer = |rules: &str| format!("LAYER m1 TYPE ROUTING ; WIDTH 0.1 ;\n{rules}\nEND m1");
    let shapes =
        |shapes: &str| layer("") + &format!(" MACRO x SIZE 1 BY 1 ; OBS {shapes} END END x");
    for (def, lef, cause) in [
        (
            die("").replace("DESIGN x ;", "DESIGN x"),
            layer(""),
            "lacks its `;`",
        ),
        (
            die(""),
            layer("PITCH 1 ; WIDTH 0.1 SPACING 0.9 ;"),
            "expected `;`",
        ),
        (die(""), layer("THICKNESS 1 SPACING 0.9 ;"), "lacks its `;`"),
        (
            die(""),
            layer("SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 AREA 1 ;"),
            "expected `;`",
        ),
        (
            die(""),
            layer("SPACINGTABLE PARALLELRUNLENGTH 0 0,5 WIDTH 0 1 1 ;"),
            "with a point",
        ),
        (
            die(""),
            layer("SPACING 1 ENDOFLINE 1 WITHIN 1 AREA 5 ;"),
            "lacks its `;`",
        ),
        (die(""), layer("MAXWIDTH 5 SPACING 1 ;"), "lacks its `;`"),
        (die(""), shapes("LAYER m1 RECT 0 0 1 1 ;"), "lacks its `;`"),
        (
            die(""),
            shapes("LAYER m1 ; POLYGON 0 0 0,5 0 1 1 ;"),
            "with a point",
        ),
    ] {
        let error = try_read(&def, &[&lef]).unwrap_err();
        assert!(error.message.contains(cause), "{lef}\n{error}");
    }
}

#[test]
fn a_keyword_may_begin_a_continuation_line_of_a_statement() {
    let cut = "LAYER x TYPE CUT ; SPACING 1 SAMENET\nAREA 1 ; ARRAYSPACING CUTSPACING 1 ARRAYCUTS 3\nSPACING 1 ; END x";
    let lef = CELLS.replace("END LIBRARY", &format!("USEMINSPACING\nOBS ON ; {cut}"));
    let def = two_pins("HISTORY placed by a script,\npins first ;", "");
    assert_eq!(check(read(&def, &lef).design()).connections, 1);
}

#[test]
fn tracks_much_closer_than_a_wire_is_wide_are_thinned() {
    let tracks = "TRACKS X 0 DO 20000 STEP 1 LAYER m2 ;\nTRACKS Y 0 DO 20000 STEP 1 LAYER m3 ;";
    assert!(
        routed(&two_pins(tracks, ""), CELLS, &Options::default())
            .0
            .verdict
            .is_clean()
    );
}

#[test]
fn a_wire_wider_than_the_die_leaves_its_net_open() {
    let lef = "LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 40000 ; WIDTH 20000 ; SPACING 20000 ; END m1";
    let pins = pin("a", "n", "m1", 1000, 5000) + &pin("b", "n", "m1", 19000, 5000);
    let def = die(&format!(
        "PINS 2 ;\n{pins}END PINS\nNETS 1 ;\n- n ( PIN a ) ( PIN b ) ;\nEND NETS"
    ));
    let routed = route(read(&def, lef).design(), &Options::default()).unwrap();
    assert_eq!((routed.verdict.unrouted, routed.verdict.vias), (1, 0));
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let start = COUNTER.find("DESIGN").unwrap();
    for end in (start..COUNTER.len() - 2).step_by(13) {
        let error = try_read(&COUNTER[..end], &[CELLS]).unwrap_err();
        assert!(
            error.message.contains("cut off") && error.excerpt.is_some(),
            "{error}"
        );
    }
    for end in (0..CELLS.find("END DFF").unwrap()).step_by(13) {
        assert!(try_read(COUNTER, &[&CELLS[..end]]).is_err(), "{end}");
    }
}

#[test]
fn no_change_of_one_word_causes_a_panic_or_illegal_metal() {
    let odd = [
        "0", "-1", "1", "0.001", "99999", "1e99", "*", ";", "END", "(", "", "m1", "v1",
    ];
    let (mut random, chip, mut read) = (ChaCha8Rng::seed_from_u64(3), random_chip(2, 2), 0);
    for round in 0..300 {
        let mut texts = [chip.as_str(), CELLS].map(|text| Vec::from_iter(text.split(' ')));
        let index = random.random_range(0..texts[round % 2].len());
        texts[round % 2][index] = odd[random.random_range(0..odd.len())];
        if let Ok(document) = try_read(&texts[0].join(" "), &[&texts[1].join(" ")])
            && let Ok(routed) = route(
                document.design(),
                &options(|o| o.ripup = (round % 4 < 2).then_some(Ripup::None)),
            )
        {
            assert_eq!(routed.verdict.violations, 0);
            read += 1;
        }
    }
    assert!(read > 30);
}

#[test]
fn pictures_keep_names_as_text_and_stay_small_with_many_cells() {
    let (routed, _) = routed(
        &COUNTER.replace("clear", "</svg>&"),
        CELLS,
        &Options::default(),
    );
    let svg = render_svg(&routed.design, &routed.verdict, &RenderOptions::default()).unwrap();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        picture
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.trim() == "</svg>&"))
    );

    let cell = |n| {
        format!(
            "- c{n} DFF + PLACED ( {} {} ) N ;\n",
            n % 60 * 5200,
            n / 60 * 3600
        )
    };
    let cells: String = (0..3600).map(cell).collect();
    let def = die(&format!("COMPONENTS 3600 ;\n{cells}END COMPONENTS")).replace("20000", "320000");
    let document = read(&def, CELLS);
    for draw in [render_svg, render_html] {
        let picture = draw(
            document.design(),
            &check(document.design()),
            &RenderOptions::default(),
        );
        assert!(picture.unwrap().len() < 200 * 3600);
    }
}
