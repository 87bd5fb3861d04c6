//! Sessions as CAD tools need them, and as other routers write them.

use super::base::*;

/// With the second part on the back, so that each net needs a via.
fn two_sided(edits: &[(&str, &str)]) -> String {
    edited(&[&[("25 10 front", "25 10 back")], edits].concat())
}

#[test]
fn a_session_has_all_that_importers_need_and_no_more() {
    let expected = "\
(session base
  (base_design base)
  (routes
    (resolution mm 1000)
    (library_out
    )
    (network_out
      (net one
        (wire (path Top 200 5000 12000 25000 12000))
      )
      (net two
        (wire (path Top 200 5000 8000 25000 8000))
      )
    )
  )
)
";
    assert_eq!(session(BASE), expected);
}

#[test]
fn lengths_count_in_the_designs_resolution() {
    for (head, resolution, path) in [
        (
            "(resolution um 10) (unit mm)",
            "um 10",
            "2000 50000 120000 250000 120000",
        ),
        ("(resolution MM 100)", "mm 100", "20 500 1200 2500 1200"),
        ("(resolution mm 1)", "mm 1", "0.2 5 12 25 12"),
        (
            "(resolution cm 1000) (unit mm)",
            "cm 1000",
            "20 500 1200 2500 1200",
        ),
        (
            "(unit mm)",
            "mm 100000",
            "20000 500000 1200000 2500000 1200000",
        ),
        (
            "(resolution inch 1000)",
            "inch 1000",
            "200 5000 12000 25000 12000",
        ),
        (
            "",
            "inch 2540000",
            "508000 12700000 30480000 63500000 30480000",
        ),
    ] {
        let text = session(&edited(&[("(resolution mm 1000)", head)]));
        assert!(
            text.contains(&format!("(resolution {resolution})")),
            "{text}"
        );
        assert!(text.contains(&format!("(path Top {path})")), "{text}");
    }
}

#[test]
fn each_via_is_defined_by_a_circle_on_each_of_its_layers() {
    let text = session(&two_sided(&[("Via", "\"Via[0-1]_600:300_um\"")]));
    let padstack = "(padstack \"Via[0-1]_600:300_um\"
        (shape (circle Top 600 0 0))
        (shape (circle Bottom 600 0 0))
        (attach off)";
    assert!(text.contains(padstack), "{text}");
    assert_eq!(text.matches("(via \"Via[0-1]_600:300_um\" ").count(), 2);
}

#[test]
fn a_blind_via_keeps_its_span() {
    let design = edited(&[
        ("(layer Bottom", "(layer Inner (type signal)) (layer Bottom"),
        (
            "(library",
            "(library (padstack Blind (shape (circle Top 0.4)) (shape (circle Inner 0.4)))",
        ),
        ("(wiring", "(wiring (via Blind 15 16 (net one))"),
    ]);
    let text = session(&design);
    assert!(text.contains("(circle Inner 400 0 0)") && !text.contains("Bottom"));
}

#[test]
fn names_are_the_designs_and_quoted_only_where_they_must_be() {
    for name in [
        "/Sheet/CLK",
        "+3V3",
        "-5V",
        "$1N23",
        "Сеть",
        "1#Top",
        "\"a b\"",
        "\"Net-(R1-Pad2)\"",
        "\"a-b\"",
        "\"#1\"",
        "\"~{RST}\"",
        "\"50%\"",
    ] {
        for (old, place) in [("one", "(net "), ("Top", "(path "), ("Via", "(via ")] {
            let text = session(&two_sided(&[(&format!(" {old}"), &format!(" {name}"))]));
            let mut uses = text.split(place).skip(1);
            let is_spelt = |rest: &str| {
                rest.strip_prefix(name)
                    .is_some_and(|rest| rest.starts_with([' ', '\n']))
            };
            assert!(uses.any(is_spelt), "{name}: {text}");
        }
    }
    assert!(session(&edited(&[("net one", "net \"one\"")])).contains("(net one\n"));
    assert!(session(&two_sided(&[("Via", "0")])).contains("(via \"0\" "));
}

#[test]
fn old_wiring_keeps_its_net_even_if_the_network_lacks_it() {
    let design = adding(BASE, "wiring", "(wire (path Top 0.2 5 16 9 16) (net lost))");
    let kept = "(net lost\n        (wire (path Top 200 5000 16000 9000 16000))";
    assert!(session(&design).contains(kept));
    assert!(info(&design).warnings[0].contains("net lost has copper"));
}

/// In another resolution than the design's, and with all that Freerouting adds.
const FOREIGN: &str = r#"(session "base.ses" (base_design "base.dsn")
  (placement (resolution um 1) (component Pair (place A 5000 10000 front 0)))
  (was_is)
  (routes (resolution um 10) (parser (host_cad "a tool") (host_version ))
    (library_out (padstack "Other" (shape (circle Top 8000 0 0)) (shape (circle Bottom 8000 0 0))))
    (network_out
      (net "one" (wire (path "Top" 2000 50000 120000 250000 120000) (type protect)))
      (net two (via "Other" 150000 80000) (wire (path Top 2000 50000 80000 250000 80000))))))"#;

#[test]
fn another_routers_session_is_read() {
    let verdict = with_session(BASE, FOREIGN).unwrap();
    assert!(
        verdict.is_clean() && verdict.warnings.is_empty(),
        "{verdict:?}"
    );
    assert_eq!((verdict.length_mm, verdict.vias), (40.0, 1));
}

#[test]
fn a_session_that_moves_a_part_gets_a_warning() {
    let verdict = with_session(BASE, &FOREIGN.replace("A 5000", "A 6000")).unwrap();
    assert!(verdict.warnings[0].contains("moves part A"));
}

#[test]
fn a_session_replaces_unlocked_wiring_and_does_not_double_locked() {
    let old = |kind| format!("(wire (path Top 0.2 5 12 25 12) (net one) (type {kind}))");
    let empty = "(session s (routes (resolution um 10) (network_out)))";
    for (kind, left) in [("route", 0.0), ("protect", 20.0), ("fix", 20.0)] {
        let design = adding(BASE, "wiring", &old(kind));
        let lengths = [empty, FOREIGN].map(|text| with_session(&design, text).unwrap().length_mm);
        assert_eq!(lengths, [left, 40.0], "{kind}");
    }
}

#[test]
fn wiring_that_a_design_stacks_is_read_back_as_often() {
    const KINDS: [&str; 3] = ["route", "protect", "fix"];
    for kinds in KINDS.into_iter().flat_map(|a| KINDS.map(|b| [a, b])) {
        let stack = kinds.map(|kind| {
            let owner = format!("(net one) (type {kind})");
            format!("(wire (path Top 0.2 5 12 25 12) {owner}) (via Via 15 12 {owner})")
        });
        let design = adding(BASE, "wiring", &stack.join(" "));
        let verdict = with_session(&design, &session(&design)).unwrap();
        assert_eq!((verdict.length_mm, verdict.vias), (60.0, 2), "{kinds:?}");
    }
}

#[test]
fn copper_of_another_size_in_the_place_of_old_wiring_is_checked() {
    let large = "(padstack Large (shape (circle Top 80000)) (shape (circle Bottom 80000)))";
    for kind in ["route", "protect", "fix"] {
        let owner = format!("(net one) (type {kind})");
        let old = format!("(wire (path Top 0.2 5 12 25 12) {owner}) (via Via 15 12 {owner})");
        let design = adding(BASE, "wiring", &old);
        let wider = FOREIGN.replace("\"Top\" 2000", "Top 80000");
        let larger = FOREIGN
            .replace("(library_out", &format!("(library_out {large}"))
            .replace("(net \"one\"", "(net one (via Large 150000 120000)");
        for changed in [wider, larger] {
            let verdict = with_session(&design, &changed).unwrap();
            assert!(verdict.violations > 0, "{kind}: {changed}");
        }
        let rounded = FOREIGN.replace("\"Top\" 2000", "Top 2010");
        let verdict = with_session(&design, &rounded).unwrap();
        assert_eq!((verdict.violations, verdict.length_mm), (0, 40.0), "{kind}");
    }
}

#[test]
fn a_coarser_session_may_round_the_width_of_old_wiring() {
    let fine = edited(&[("mm 1000", "mm 1000000"), ("width 0.2", "width 0.1524")]);
    let coarse = "(session s (routes (resolution um 1) (network_out
        (net one (wire (path Top 152 5000 12000 25000 12000))))))";
    for kind in ["route", "protect", "fix"] {
        let old = format!("(wire (path Top 0.1524 5 12 25 12) (net one) (type {kind}))");
        let verdict = with_session(&adding(&fine, "wiring", &old), coarse).unwrap();
        assert_eq!((verdict.violations, verdict.length_mm), (0, 20.0), "{kind}");
    }
}

#[test]
fn more_copies_than_the_design_has_are_new() {
    let twice = FOREIGN.replace(
        "(net \"one\"",
        "(net one (via Via 150000 120000 150000 120000)",
    );
    for kind in ["route", "protect", "fix"] {
        let old = format!("(via Via 15 12 (net one) (type {kind}))");
        let verdict = with_session(&adding(BASE, "wiring", &old), &twice).unwrap();
        assert_eq!((verdict.violations, verdict.vias), (1, 3), "{kind}");
    }
}

#[test]
fn a_session_that_resizes_a_via_gets_a_warning() {
    let resized = FOREIGN.replace("Other", "Via");
    let warnings = |text: &str| with_session(BASE, text).unwrap().warnings;
    assert!(warnings(&resized)[0].contains("resizes via `Via`"));
    assert!(warnings(&resized.replace("8000 0 0", "6000 0 0")).is_empty());
}

#[test]
fn a_session_that_would_not_import_is_refused_at_its_line() {
    for (old, new, line, cause) in [
        ("\"one\"", "ONE", 7, "no net `ONE`"),
        ("\"Top\"", "F.Cu", 7, "unknown layer `F.Cu`"),
        ("(resolution um 10)", "", 4, "lacks a resolution"),
        (
            "150000 80000",
            "150000,5 80000",
            8,
            "write decimals with a point",
        ),
    ] {
        let error = with_session(BASE, &FOREIGN.replace(old, new)).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
        assert_eq!(error.excerpt.unwrap().line, line);
    }
}

#[test]
fn a_session_repeats_every_point_of_the_designs_wires_beside_a_plane() {
    let design = adding(
        &two_sided(&[]),
        "structure",
        "(plane one (rect Top 0 0 2 2))",
    );
    let wires =
        "(wire (path Top 0.2 5 12 5 14 5 16) (net one)) (wire (path Top 0.2 5 12 5 12) (net one))";
    let session = session(&adding(&design, "wiring", wires));
    for points in ["5000 12000 5000 14000 5000 16000", "5000 12000 5000 12000"] {
        assert!(
            session.contains(&format!("(path Top 200 {points})")),
            "{session}"
        );
    }
}

#[test]
fn a_design_may_begin_with_a_comment() {
    assert_eq!(session(&format!("# it's \"mine\n{BASE}")), session(BASE));
}
