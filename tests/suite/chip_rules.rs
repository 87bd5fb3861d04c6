//! The rules of real processes: those on merged metal and on cuts, antenna ratios, and non-default rules.

use netloom::{Options, Ripup, Router, ViolationKind, check};

use crate::chips::{
    CELLS, COUNTER, die, kinds, pin, random_chip, read, routed, try_read, two_pins,
};
use crate::common::options;

/// The bundled library with `rules` added to each of `layers`.
fn with_rules(layers: &[&str], rules: &str) -> String {
    let add = |lef: String, layer: &&str| {
        lef.replace(
            &format!("END {layer}\n"),
            &format!("{rules}\nEND {layer}\n"),
        )
    };
    layers.iter().fold(CELLS.to_owned(), add)
}

/// A die with the wiring of two nets.
fn wired(sections: &str, own: &str, other: &str) -> String {
    let other = if other.is_empty() {
        "m4 ( 1000 19000 ) ( 5000 * )"
    } else {
        other
    };
    die(&format!(
        "{sections}\nNETS 2 ; - a + ROUTED {own} ; - b + ROUTED {other} ; END NETS"
    ))
}

#[test]
fn each_rule_holds_exactly_from_its_limit() {
    use ViolationKind::*;
    // `@` is replaced by the last legal value, and then by the first illegal one.
    let strips =
        "m2 ( 1000 1000 ) RECT ( 0 0 400 4000 ) NEW m2 ( 1400 1000 ) RECT ( 0 0 400 4000 )";
    let ring = "m2 ( 1000 1000 ) ( 1540 * ) ( * @ ) ( 1000 * ) ( * 1000 )";
    let via = "m2 ( 1000 1000 ) ( * 3000 ) via23 ( 3000 * )";
    let plate = "m2 ( 1000 1000 ) ( * 3000 ) via23 NEW m3 ( 1000 3000 ) RECT ( -500 -300 2000 @ )";
    let corner = "m2 ( 1000 1000 ) RECT ( 0 0 1000 1000 ) NEW m2 ( 1000 1000 ) RECT ( 0 0 @ 950 )";
    let notched = "m2 ( 1000 1000 ) RECT ( 0 0 1000 300 ) NEW m2 ( 1000 1000 ) RECT ( 0 0 300 1000 ) NEW m2 ( 1000 1000 ) RECT ( 0 0 350 @ )";
    let step = "m2 ( 1000 1000 ) RECT ( 0 0 1000 400 ) NEW m2 ( 1000 1000 ) RECT ( 0 0 500 @ )";
    let cuts = "m2 ( 1000 1000 ) RECT ( -500 -200 500 600 ) NEW m3 ( 1000 1000 ) RECT ( -500 -200 500 600 ) \
        NEW m2 ( 1000 1000 ) via23 NEW m2 ( 680 1000 ) via23 NEW m2 ( 1320 1000 ) via23 NEW m2 ( 1000 @ ) via23";
    for (kind, layer, rule, own, other, [legal, illegal]) in [
        (
            Clearance,
            "m2",
            "",
            strips,
            "m2 ( @ 1000 ) ( * 5000 )",
            [2170, 2165],
        ),
        (
            EnclosedArea,
            "m2",
            "MINENCLOSEDAREA 0.2 ;",
            ring,
            "",
            [1640, 1635],
        ),
        (
            Enclosure,
            "v2",
            "ENCLOSURE BELOW 0.02 0.@ ;",
            via,
            "",
            [50, 55],
        ),
        (
            MinCut,
            "m3",
            "MINIMUMCUT 2 WIDTH 0.6 ;",
            plate,
            "",
            [300, 305],
        ),
        (
            MinCut,
            "m3",
            "MINIMUMCUT 2 WIDTH 0.6 FROMBELOW ;",
            plate,
            "",
            [300, 305],
        ),
        (MinStep, "m2", "MINSTEP 0.1 ;", corner, "", [1100, 1095]),
        (
            MinStep,
            "m2",
            "MINSTEP 0.1 MAXEDGES 1 ;",
            corner,
            "",
            [1100, 1095],
        ),
        (
            MinStep,
            "m2",
            "MINSTEP 0.1 LENGTHSUM 0.12 ;",
            corner,
            "",
            [1070, 1075],
        ),
        (
            MinStep,
            "m2",
            "MINSTEP 0.1 INSIDECORNER ;",
            notched,
            "",
            [400, 395],
        ),
        (MinStep, "m2", "MINSTEP 0.1 STEP ;", step, "", [500, 495]),
        (
            Clearance,
            "v2",
            "SPACING 0.2 ADJACENTCUTS 3 WITHIN 0.25 ;",
            cuts,
            "",
            [1390, 1385],
        ),
    ] {
        for (value, found) in [(legal, &[][..]), (illegal, &[kind])] {
            let lef = with_rules(&[layer], &rule.replace('@', &format!("{value:03}")));
            let def = wired("", own, other).replace('@', &value.to_string());
            let mut kinds = kinds(&check(read(&def, &lef).design()));
            kinds.dedup();
            assert_eq!(kinds, found, "{rule} {own} at {value}");
        }
    }
    for (layer, rule, own) in [
        (
            "m3",
            "MINIMUMCUT 2 WIDTH 0.6 FROMABOVE ;",
            plate.replace('@', "305"),
        ),
        (
            "m2",
            "MINSTEP 0.1 INSIDECORNER ;",
            corner.replace('@', "1095"),
        ),
        ("m2", "MINSTEP 0.1 ;", step.replace('@', "495")),
    ] {
        let verdict = check(read(&wired("", &own, ""), &with_rules(&[layer], rule)).design());
        assert_eq!(verdict.findings, [], "{rule}");
    }
}

#[test]
fn an_obstruction_has_its_own_width_only_if_the_library_says_so() {
    let def = wired(
        "BLOCKAGES 1 ; - LAYER m2 RECT ( 0 0 ) ( 2000 9000 ) ; END BLOCKAGES",
        "m2 ( 2250 1000 ) ( * 5000 )",
        "",
    );
    for (setting, violations) in [("ON", 0), ("OFF", 1)] {
        let lef = CELLS.replace("END LIBRARY", &format!("USEMINSPACING OBS {setting} ;"));
        assert_eq!(check(read(&def, &lef).design()).violations, violations);
    }
}

#[test]
fn dense_chips_keep_every_rule_under_each_method() {
    let metals = ["m1", "m2", "m3"];
    for (layers, rule) in [
        (metals, "MINENCLOSEDAREA 0.3 ;"),
        (metals, "MINSTEP 0.05 MAXEDGES 1 ;"),
        (metals, "MINSTEP 0.03 STEP ;"),
        (metals, "SPACING 0.25 RANGE 0.245 9 ;"),
        (
            ["v1", "v2", "v3"],
            "SPACING 0.3 ADJACENTCUTS 2 WITHIN 0.3 ;",
        ),
    ] {
        let (chip, lef) = (random_chip(5, 8), with_rules(&layers, rule));
        let verdict = routed(&chip, &lef, &Options::default()).0.verdict;
        assert!(
            verdict.is_clean() && verdict.connections > 100,
            "{rule} {:?}",
            verdict.failures
        );
        let document = read(&chip, &lef);
        let other = netloom::route(document.design(), &options(|o| o.router = Router::Astar))
            .unwrap()
            .verdict;
        assert!(
            other.violations == 0 && other.unrouted < other.connections / 4,
            "{rule}"
        );
    }
}

#[test]
fn only_vias_with_enough_enclosure_are_used() {
    let bare = "VIA bare DEFAULT LAYER m2 ; RECT -0.07 -0.07 0.07 0.07 ; LAYER v2 ; RECT -0.07 -0.07 0.07 0.07 ; \
        LAYER m3 ; RECT -0.07 -0.07 0.07 0.07 ; END bare";
    for (rule, is_used) in [("", true), ("ENCLOSURE 0.02 0.05 ;", false)] {
        let lef = with_rules(&["v2"], rule).replace("END LIBRARY", bare);
        let (routed, file) = routed(COUNTER, &lef, &Options::default());
        assert!(routed.verdict.is_clean());
        assert_eq!(file.contains(") bare"), is_used);
    }
}

#[test]
fn a_wide_pin_gets_a_via_of_several_cuts() {
    let double = "VIA double LAYER m2 ; RECT -0.09 -0.27 0.09 0.27 ; LAYER v2 ; RECT -0.07 -0.22 0.07 -0.08 ; \
        RECT -0.07 0.08 0.07 0.22 ; LAYER m3 ; RECT -0.12 -0.24 0.12 0.24 ; END double";
    let lef = with_rules(&["m3"], "MINIMUMCUT 2 WIDTH 0.9 ;").replace("END LIBRARY", double);
    let def = two_pins("", "").replace(
        "( -150 -150 ) ( 150 150 ) + FIXED ( 1000 5000 )",
        "( -500 -500 ) ( 500 500 ) + FIXED ( 1000 5000 )",
    );
    let (routed, file) = routed(&def, &lef, &options(|o| o.layers = vec!["m2".into()]));
    assert!(routed.verdict.is_clean());
    assert_eq!(
        [") double", ") via23"].map(|via| file.matches(via).count()),
        [1, 1]
    );
}

#[test]
fn a_negative_offset_moves_the_tracks() {
    let lef = CELLS.replace("PITCH 0.4 ;", "PITCH 0.4 ; OFFSET -0.1 ;");
    let pins = pin("a", "n", "m3", 1100, 5100) + &pin("b", "n", "m3", 9100, 5100);
    let def = die(&format!(
        "PINS 2 ;\n{pins}END PINS\nNETS 1 ;\n- n ( PIN a ) ( PIN b ) ;\nEND NETS"
    ));
    assert!(
        routed(&def, &lef, &Options::default())
            .1
            .contains(" 5100 ) ( 9100 * ) ;")
    );
}

/// A library whose inverter has a gate of 0.1 µm² and diffusion of 0.2 µm², with `rules` on `layers`.
fn with_antennas(layers: &[&str], rules: &str) -> String {
    let lef = with_rules(layers, rules).replacen("PIN A\n", "PIN A\nANTENNAGATEAREA 0.1 ;\n", 1);
    lef.replacen("PIN Y\n", "PIN Y\nANTENNADIFFAREA 0.2 ;\n", 1)
}

/// A net from `driver` on the left to an inverter's gate on the right.
fn long_net(driver: &str, wiring: &str) -> String {
    let cells = "COMPONENTS 2 ; - d INV + PLACED ( 400 8000 ) N ; - g INV + PLACED ( 58000 8000 ) N ; END COMPONENTS";
    let pins = format!(
        "PINS 1 ; {} END PINS",
        pin(
            "a",
            if driver == "PIN a" { "n" } else { "other" },
            "m3",
            1000,
            3000
        )
    );
    die(&format!(
        "{cells}\n{pins}\nNETS 1 ; - n ( {driver} ) ( g A ) {wiring} ; END NETS"
    ))
    .replace("20000 20000", "60000 20000")
}

#[test]
fn antenna_ratios_are_those_of_the_reference() {
    // On m3 there are 57.04 µm × 0.14 µm, and two via pads.
    let wiring = "+ ROUTED m1 ( 1300 9800 ) via12 via23 NEW m3 ( 1300 9800 ) ( 58200 * ) NEW m1 ( 58200 9800 ) via12 via23";
    let (area, perimeter, below) = (
        57.14 * 0.14 + 2.0 * 0.24 * 0.04,
        2.0 * (57.14 + 0.18 + 0.04),
        0.18 * 0.24,
    );
    for (rules, expected) in [
        ("ANTENNAAREARATIO 50 ;", None),
        ("ANTENNADIFFAREARATIO 50 ;", Some((area / 0.1, 50.0))),
        ("ANTENNADIFFAREARATIO 81 ;", None),
        (
            "ANTENNADIFFAREARATIO PWL ( ( 0 10 ) ( 0.4 90 ) ) ;",
            Some((area / 0.1, 50.0)),
        ),
        (
            "ANTENNADIFFAREARATIO 10 ; ANTENNAGATEPLUSDIFF 2 ;",
            Some((area / 0.5, 10.0)),
        ),
        (
            "THICKNESS 0.5 ; ANTENNADIFFSIDEAREARATIO 400 ;",
            Some((perimeter * 0.5 / 0.1, 400.0)),
        ),
        (
            "ANTENNACUMDIFFAREARATIO 50 ;",
            Some(((area + below) / 0.1, 50.0)),
        ),
    ] {
        let verdict = check(
            read(
                &long_net("d Y", wiring),
                &with_antennas(&["m2", "m3"], rules),
            )
            .design(),
        );
        assert_eq!(
            verdict.antenna.len(),
            usize::from(expected.is_some()),
            "{rules}"
        );
        for (found, (ratio, limit)) in verdict.antenna.iter().zip(expected) {
            assert_eq!([&found.net, &found.layer, &found.pin], ["n", "m3", "g/A"]);
            assert!(
                (found.ratio - ratio).abs() < 1e-6 && (found.limit - limit).abs() < 1e-6,
                "{rules} {found:?} {ratio}"
            );
        }
    }
}

#[test]
fn a_jumper_mends_an_antenna_and_else_the_net_is_named() {
    let (def, lef) = (
        long_net("PIN a", ""),
        with_antennas(&["m1", "m2", "m3", "m4"], "ANTENNAAREARATIO 30 ;"),
    );
    let (mended, file) = routed(&def, &lef, &Options::default());
    assert!(
        mended.verdict.is_strictly_clean(),
        "{:?}",
        mended.verdict.antenna
    );
    assert!(check(read(&file, &lef).design()).antenna.is_empty());
    assert!(mended.verdict.vias > routed(&def, CELLS, &Options::default()).0.verdict.vias);
    let verdict = routed(
        &def,
        &with_antennas(&["m1", "m2", "m3", "m4"], "ANTENNAAREARATIO 0.1 ;"),
        &Options::default(),
    )
    .0
    .verdict;
    assert!(verdict.is_clean() && !verdict.is_strictly_clean());
    assert!(
        verdict.antenna[0]
            .to_string()
            .starts_with("net n needs a diode at g/A")
    );
}

const DOUBLE: &str = "VIA double LAYER m2 ; RECT -0.14 -0.27 0.14 0.27 ; LAYER v2 ; RECT -0.07 -0.22 0.07 -0.08 ; \
    RECT -0.07 0.08 0.07 0.22 ; LAYER m3 ; RECT -0.14 -0.24 0.14 0.24 ; END double";

/// A net from corner to corner with `rules` in the DEF, and another that would run right beside it.
fn with_clock(rules: &str) -> String {
    let pins = [
        ("a", "clock", 1000, 5000),
        ("b", "clock", 19000, 15000),
        ("c", "n", 4200, 5400),
        ("d", "n", 15000, 5400),
    ];
    let pins = String::from_iter(pins.map(|(name, net, x, y)| pin(name, net, "m3", x, y)));
    die(&format!(
        "{rules}\nPINS 4 ;\n{pins}END PINS\nNETS 2 ;\n- clock ( PIN a ) ( PIN b ) + NONDEFAULTRULE wide ;\n- n ( PIN c ) ( PIN d ) ;\nEND NETS"
    ))
}

#[test]
fn a_nondefault_rule_gives_widths_spacings_and_vias() {
    let in_def = |vias: &str| {
        format!(
            "NONDEFAULTRULES 1 ; - wide + HARDSPACING + LAYER m2 WIDTH 280 SPACING 400 + LAYER m3 WIDTH 280 SPACING 400 {vias} ; END NONDEFAULTRULES"
        )
    };
    let layer = |name: &str| format!("LAYER {name} WIDTH 0.28 ; SPACING 0.4 ; END {name}");
    let in_lef = format!(
        "NONDEFAULTRULE wide HARDSPACING ; {} {} {DOUBLE} END wide",
        layer("m2"),
        layer("m3")
    );
    for (rules, library) in [
        (in_def("+ VIA double"), DOUBLE),
        (in_def("+ MINCUTS v2 2"), DOUBLE),
        (String::new(), &in_lef),
    ] {
        for ripup in [None, Some(Ripup::Blockers)] {
            let options =
                options(|o| (o.ripup, o.layers) = (ripup, vec!["m2".into(), "m3".into()]));
            let (routed, file) = routed(
                &with_clock(&rules),
                &CELLS.replace("END LIBRARY", library),
                &options,
            );
            assert!(routed.verdict.is_strictly_clean(), "{:?}", routed.verdict);
            let clock = &file[file.find("- clock").unwrap()..file.find("- n (").unwrap()];
            // A path without `TAPER` has the rule's width.
            assert!(
                clock.contains(" m3 (") && clock.contains(" m2 (") && clock.contains(" TAPER ("),
                "{clock}"
            );
            assert!(
                clock
                    .lines()
                    .filter(|line| line.ends_with("via23"))
                    .all(|line| line.contains("TAPER")),
                "{clock}"
            );
        }
    }
}

#[test]
fn only_a_hard_spacing_is_checked() {
    for (hard, y, violations) in [
        ("+ HARDSPACING", 1610, 0),
        ("+ HARDSPACING", 1605, 1),
        ("", 1605, 0),
        ("", 1345, 1),
    ] {
        let rules = format!(
            "NONDEFAULTRULES 1 ; - wide {hard} + LAYER m3 WIDTH 280 SPACING 400 ; END NONDEFAULTRULES"
        );
        let def = wired(
            &rules,
            "m3 ( 1000 1000 ) ( 5000 * ) + NONDEFAULTRULE wide",
            &format!("m3 ( 1000 {y} ) ( 5000 * )"),
        );
        assert_eq!(
            check(read(&def, CELLS).design()).violations,
            violations,
            "{hard} {y}"
        );
    }
}

#[test]
fn a_bad_nondefault_rule_is_refused() {
    for (rule, cause) in [
        ("- wide + LAYER m3 WIDTH 100", "narrower than `m3` allows"),
        (
            "- wide + LAYER m3 WIDTH 280 + VIA none",
            "the via `none` is not defined",
        ),
        (
            "- other + LAYER m3 WIDTH 280",
            "the rule `wide` is not defined",
        ),
    ] {
        let error = try_read(
            &with_clock(&format!("NONDEFAULTRULES 1 ; {rule} ; END NONDEFAULTRULES")),
            &[CELLS],
        )
        .unwrap_err();
        assert!(
            error.message.contains(cause) && error.excerpt.is_some(),
            "{error}"
        );
    }
}

#[test]
fn a_later_run_keeps_the_soft_spacing_of_a_routed_net() {
    let rules = "NONDEFAULTRULES 1 ; - wide + LAYER m3 WIDTH 140 SPACING 600 ; END NONDEFAULTRULES";
    let wiring =
        "+ ROUTED m3 ( 1000 5000 ) ( * 4600 ) ( 19000 * ) ( * 15000 ) + NONDEFAULTRULE wide";
    let def = with_clock(rules)
        .replace("+ NONDEFAULTRULE wide", wiring)
        .replace("( 4200 5400 )", "( 5000 5800 )")
        .replace("( 15000 5400 )", "( 15000 5800 )");
    // The short way round this runs beside the clock.
    let def = def.replace(
        "\nNETS",
        "\nBLOCKAGES 1 ; - LAYER m3 RECT ( 9000 5250 ) ( 10000 9000 ) ; END BLOCKAGES\nNETS",
    );
    let (routed, file) = routed(&def, CELLS, &options(|o| o.layers = vec!["m3".into()]));
    assert!(routed.verdict.is_clean());
    let hard = check(read(&file.replace("- wide", "- wide + HARDSPACING"), CELLS).design());
    assert!(
        hard.findings
            .iter()
            .all(|finding| !finding.items.contains(&"wire of n".to_owned())),
        "{:?}",
        hard.findings
    );
}

#[test]
fn what_a_rule_or_a_pin_asks_in_vain_is_named() {
    let rules =
        "NONDEFAULTRULES 1 ; - wide + LAYER m3 WIDHT 280 + MINCUTS v2 9 ; END NONDEFAULTRULES";
    let pin = "PIN A\nANTENNAPARTIALMETALAREA 9 ; ANTENNAMODEL OXIDE2 ; ANTENNAGATEAREA 9 ;\n";
    let document = read(&with_clock(rules), &CELLS.replacen("PIN A\n", pin, 1));
    let verdict = netloom::route(document.design(), &Options::default())
        .unwrap()
        .verdict;
    assert_eq!(
        verdict.rules_not_obeyed,
        [
            "ANTENNAGATEAREA of another oxide",
            "ANTENNAPARTIALMETALAREA",
            "WIDHT of a NONDEFAULTRULE"
        ]
    );
    assert!(
        verdict
            .warnings
            .iter()
            .any(|warning| warning.starts_with("no VIA has enough cuts on v2"))
    );
}
