//! The router keeps each kind of constraint where it applies, and `check` judges it.

use serde_json::Value;

use super::json;
use super::ten::*;

/// Net `a` from left to right, with a keepout on the outer layers in between.
fn through_the_inside() -> String {
    let wall = r#"(layers "F.Cu" "B.Cu") (keepout (tracks not_allowed))"#;
    pads("a", &["3 10", "27 10"]) + &zone([14.0, 0.0, 16.0, 20.0], wall)
}

#[track_caller]
fn assert_widths_by_layer(routed: &Routed, outer: f64, inner: f64) {
    let tracks = routed.tracks();
    assert!(tracks.iter().any(|track| track.layer.starts_with("In")));
    for track in tracks {
        let expected = if track.layer.starts_with("In") {
            inner
        } else {
            outer
        };
        assert_eq!(track.width, expected, "{track:?}");
    }
}

#[test]
fn each_layer_has_its_own_width() {
    let rules =
        "(rule o (layer outer) (constraint track_width (min 0.34mm) (opt 0.35mm) (max 0.36mm)))
        (rule i (layer inner) (constraint track_width (min 0.14mm) (opt 0.15mm) (max 0.16mm)))";
    assert_widths_by_layer(
        &board(through_the_inside()).rules(rules).route(""),
        0.35,
        0.15,
    );
    assert_eq!(
        board(track_on("In1.Cu", "a", "5 5", "9 5"))
            .rules(rules)
            .faults(),
        "width"
    );
}

#[test]
fn a_tuning_profile_gives_the_width_on_each_layer() {
    let entries = [
        ("F.Cu", 400_000),
        ("In1.Cu", 120_000),
        ("In2.Cu", 120_000),
        ("B.Cu", 400_000),
    ];
    let entries = entries.map(|(layer, width)| json!({"signal_layer": layer, "width": width}));
    let project = |severity| {
        json!({
            "board": {"design_settings": {"rule_severities": {"tuning_profile_track_geometries": severity}}},
            "net_settings": {"classes": [{"name": "Default", "tuning_profile": "z50"}]},
            "tuning_profiles": {"tuning_profiles_impedance_geometric": [{"profile_name": "z50", "type": 0, "layer_entries": entries}]},
        })
    };
    assert_widths_by_layer(
        &board(through_the_inside())
            .project(project("error"))
            .route(""),
        0.4,
        0.12,
    );
    for (severity, expected) in [("error", "width"), ("ignore", "")] {
        assert_eq!(
            board(track("a", "5 5", "9 5"))
                .project(project(severity))
                .faults(),
            expected
        );
    }
}

#[test]
fn a_clearance_for_the_outer_layers_leaves_the_inner_ones_free() {
    let row = (0..8).map(|index| {
        part(
            "J1",
            &format!("15 {}", 0.55 + 2.7 * f64::from(index)),
            &pin("b", ""),
        )
    });
    let items = pads("a", &["3 10", "27 10"]) + &String::from_iter(row);
    let folder = board(items)
        .rules("(rule o (layer outer) (constraint clearance (min 0.3mm)))")
        .folder();
    assert_eq!(
        folder.json("route x.kicad_pcb --nets a --no-neck", 0)["vias"],
        2
    );
    folder.run("route x.kicad_pcb --nets a --no-neck --layers F.Cu,B.Cu", 1);
}

#[test]
fn a_track_is_split_where_it_enters_an_area() {
    let items = pads("a", &["3 10", "27 10"]) + &area("hot", [10.0, 0.0, 20.0, 20.0]);
    let rules = rule("A.intersectsArea('hot')", "track_width (min 0.8mm)");
    let tracks = board(items).rules(rules).route("").tracks();
    assert!(tracks.len() >= 3, "{tracks:?}");
    for track in tracks {
        let is_inside = track.ends.iter().all(|[x, _]| (9.5..20.5).contains(x));
        assert_eq!(track.width, if is_inside { 0.8 } else { 0.25 }, "{track:?}");
    }
}

#[test]
fn a_clearance_of_an_area_binds_only_the_part_in_it() {
    // The track must pass close to the first two pads, and far from the third.
    let gate = part("B1", "6 4.6", &pad("b", "(size 1 10)"))
        + &part("B2", "6 15.4", &pad("c", "(size 1 10)"));
    let items = pads("a", &["3 10", "27 10"])
        + &gate
        + &pads("d", &["18 11"])
        + &area("hot", [12.0, 0.0, 24.0, 20.0]);
    let rules = rule("A.intersectsArea('hot')", "clearance (min 1.5mm)");
    let tracks = board(items).rules(rules).route("--layers F.Cu").tracks();
    assert!(
        tracks.iter().any(|track| track.ends[0][1] < 8.9),
        "{tracks:?}"
    );
}

/// A ball grid of 0.65 mm pitch, whose middle ball is on net `a`.
fn ball_grid(size: i32) -> String {
    let ball = |index: i32| {
        let [x, y] = [index % size, index / size].map(|place| 0.65 * f64::from(place - size / 2));
        let net = if index == size * size / 2 { "a" } else { "" };
        pad(net, &format!("(at {x} {y}) (size 0.3 0.3)")).replace("rect", "circle")
    };
    let half = 0.325 * f64::from(size) + 0.3;
    let courtyard = format!(
        r#"(fp_rect (start -{half} -{half}) (end {half} {half}) (layer "F.CrtYd") (stroke (width 0.05)) (fill no))"#
    );
    part(
        "U1",
        "10 10",
        &(String::from_iter((0..size * size).map(ball)) + &courtyard),
    ) + &pads("a", &["25 10"])
}

#[test]
fn fine_rules_under_a_ball_grid_let_a_ball_out() {
    let fine = |sizes: &str| {
        format!(
            "(rule fine (condition \"A.intersectsCourtyard('U1')\") (constraint clearance (min 0.1mm)) {sizes})"
        )
    };
    board(ball_grid(3)).folder().run("route x.kicad_pcb", 1);
    // Without an optimum the track is a neck, which here is longer than necks may be elsewhere.
    for (size, width) in [(3, "(min 0.1mm) (opt 0.1mm)"), (11, "(min 0.1mm)")] {
        let rules = fine(&format!("(constraint track_width {width})"));
        let tracks = board(ball_grid(size))
            .rules(rules)
            .route("--layers F.Cu")
            .tracks();
        assert!(tracks.iter().any(|track| track.width == 0.1));
        let mut outside = tracks
            .iter()
            .filter(|track| track.ends.iter().any(|[x, _]| *x > 16.0));
        assert!(outside.all(|track| track.width == 0.25), "{tracks:?}");
    }
    let small_vias =
        fine("(constraint via_diameter (opt 0.35mm)) (constraint hole_size (opt 0.15mm))");
    // The second via must lie beyond this, and so outside the courtyard.
    let wall = ban("tracks", "F.Cu", [13.0, 0.0, 15.0, 20.0]);
    let routed = board(ball_grid(7) + &wall)
        .settings(json!({"min_hole_clearance": 0.1}), json!({}))
        .rules(small_vias)
        .route("--no-neck");
    let mut sizes = Vec::from_iter(routed.vias().iter().map(|via| via.width));
    sizes.sort_by(f64::total_cmp);
    assert_eq!(sizes, [0.35, 0.6]);
}

#[test]
fn a_ban_holds_only_in_its_area() {
    let ends = pads("a", &["3 10"]) + &part("P2", "12 10", &pad("a", "(layers \"B.Cu\")"));
    let items = ends + &area("flex", [0.0, 0.0, 20.0, 20.0]);
    let rules = rule("A.intersectsArea('flex')", "disallow via");
    let vias = board(&items).rules(&rules).route("").vias();
    assert!(
        matches!(&vias[..], [via] if via.ends[0][0] > 20.3),
        "{vias:?}"
    );
    assert_eq!(
        board(items + &via("a", "20.2 5", "")).rules(rules).faults(),
        "disallowed"
    );
}

#[test]
fn a_hole_clearance_holds_only_for_the_items_that_match() {
    let items = via("b", "15 9", "") + &track("a", "5 10", "25 10");
    for (net, expected) in [("b", "clearance"), ("HV", "")] {
        let rules = rule(&format!("A.NetName == '{net}'"), "hole_clearance (min 2mm)");
        assert_eq!(board(&items).rules(rules).faults(), expected);
    }
}

#[test]
fn vias_are_judged_by_their_sizes_and_their_number() {
    let vias = via("a", "5 5", "") + &via("a", "9 5", "");
    for (constraint, expected) in [
        ("via_diameter (min 0.6mm)", ""),
        ("via_diameter (min 0.7mm)", "via-size"),
        ("hole_size (max 0.25mm)", "via-size"),
        ("annular_width (min 0.16mm)", "via-size"),
        ("via_count (max 2)", ""),
        ("via_count (max 1)", "via-count"),
        ("disallow hole", "disallowed"),
        ("disallow micro_via", ""),
        ("assertion \"A.Hole > 0.3mm\"", "disallowed"),
    ] {
        assert_eq!(
            board(&vias)
                .rules(rule("A.Type == 'Via'", constraint))
                .faults(),
            expected,
            "{constraint}"
        );
    }
    let only_a_warning = board(&vias).settings(
        json!({"min_via_diameter": 0.7}),
        json!({"via_diameter": "warning"}),
    );
    assert_eq!(only_a_warning.faults(), "");
}

#[test]
fn a_net_gets_no_more_vias_than_it_may_have() {
    let limited =
        |most| board(through_the_inside()).rules(rule("", &format!("via_count (max {most})")));
    assert_eq!(limited(2).route("").vias().len(), 2);
    assert_eq!(limited(1).folder().json("route x.kicad_pcb", 1)["vias"], 0);
}

#[test]
fn tracks_meet_at_no_sharper_angle_than_the_rule_allows() {
    let rules = rule("", "track_angle (min 135)");
    let first = track("a", "5 5", "10 5");
    for (other, expected) in [
        (track("a", "10 5", "12 7"), ""),
        (track("a", "10 5", "10 7"), "angle"),
        (track("a", "7 5", "9 7"), "angle"),
        (track("a", "10 5", "10 7") + &pads("a", &["10 5"]), ""),
    ] {
        assert_eq!(
            board(first.clone() + &other).rules(&rules).faults(),
            expected,
            "{other}"
        );
    }
    board(pads("a", &["3 10", "27 10", "15 14", "15 3", "9 17"]))
        .rules(rules)
        .route("--layers F.Cu");
}

#[test]
fn no_track_is_narrower_than_the_least_connection() {
    let with = |items: &str, severity| {
        board(items).settings(
            json!({"min_connection": 0.3}),
            json!({"connection_width": severity}),
        )
    };
    let ends = pads("a", &["5 5", "9 5"]);
    assert_eq!(
        with(&ends, "warning").route("").report["smallest"]["track_mm"],
        0.3
    );
    let thin = ends + &track("a", "5 5", "9 5");
    assert_eq!(
        [
            with(&thin, "error").faults(),
            with(&thin, "warning").faults()
        ],
        ["width", ""]
    );
}

#[test]
fn a_physical_clearance_holds_within_a_net_and_against_silkscreen() {
    let rules = rule(
        "A.Type == 'Via' && B.Type != 'Track'",
        "physical_clearance (min 1mm)",
    );
    let silk = r#"(gr_line (start 4 6) (end 6 6) (layer "F.SilkS") (stroke (width 0.1)))"#;
    assert_eq!(
        board(via("a", "5 5", "") + &pads("a", &["6.5 5"]))
            .rules(&rules)
            .faults(),
        "clearance"
    );
    assert_eq!(
        board(via("a", "5 5", "") + silk).rules(&rules).faults(),
        "keepout"
    );
    let ends = pads("a", &["5 10"]) + &part("P2", "5 10", &pad("a", "(layers \"B.Cu\")"));
    let [x, y] = board(ends).rules(rules).route("").vias()[0].ends[0];
    assert!((x - 5.0).hypot(y - 10.0) >= 1.8);
}

#[test]
fn creepage_is_kept_as_a_clearance_and_named_if_a_pour_breaks_it() {
    let rules = rule("A.NetName == 'HV'", "creepage (min 2mm)");
    let items = pads("a", &["3 10", "27 10"]) + &pads("HV", &["15 11"]);
    let tracks = board(&items).rules(&rules).route("--layers F.Cu").tracks();
    assert!(
        tracks.iter().any(|track| track.ends[0][1] < 8.4),
        "{tracks:?}"
    );
    let poured = board(items + &pads("HV", &["15 14"]) + &pour("F.Cu", "")).rules(rules);
    assert_eq!(poured.check()["rules_not_obeyed"], Value::from(["r"]));
}

#[test]
fn a_pair_leaves_pads_that_are_closer_than_its_clearance() {
    let pair = |x| {
        part(
            "J1",
            &format!("{x} 10"),
            &(pad("D_P", "(size 1 0.2)") + &pad("D_N", "(at 0 0.35) (size 1 0.2)")),
        )
    };
    let class =
        json!({"name": "Default", "clearance": 0.4, "track_width": 0.2, "diff_pair_gap": 0.15});
    board(pair(3) + &pair(27))
        .project(json!({"net_settings": {"classes": [class]}}))
        .route("");
}

#[test]
fn a_neck_may_be_as_narrow_as_its_pad() {
    // Half of 1 mm does not fit between the neighbours, but the pad's own 0.3 mm does.
    let fine = |net, x| pad(net, &format!("(at {x} 0) (size 0.3 1.5)"));
    let row = part(
        "U1",
        "15 10",
        &(fine("b", -0.5) + &fine("a", 0.0) + &fine("c", 0.5)),
    );
    let wide = board(row + &pads("a", &["15 16"]))
        .rules(rule("A.NetName == 'a'", "track_width (opt 1mm)"));
    let routed = wide.route("");
    assert_eq!(routed.report["smallest"]["track_mm"], 0.3);
    assert!(routed.tracks().iter().any(|track| track.width == 1.0));
    wide.folder().run("route x.kicad_pcb --min-width 0.8mm", 1);
}

#[test]
fn tracks_that_lie_on_each_other_beyond_a_pad_meet_at_no_angle() {
    let faults = |to| {
        let items = pads("a", &["5 10"]) + &track("a", "5 10", "8 10") + &track("a", "5 10", to);
        board(items)
            .rules(rule("", "track_angle (min 135)"))
            .faults()
    };
    assert_eq!(["12 10", "5 14"].map(faults), ["angle", ""]);
}

#[test]
fn a_zone_is_in_an_area_that_it_meets_on_another_layer() {
    let not_obeyed = |layers: &str| {
        let ground = pour("B.Cu", "").replace("(layer \"B.Cu\")", layers);
        let top = area("top", [1.0, 1.0, 5.0, 5.0]).replace("*.Cu", "F.Cu");
        let rules = r#"(rule r (layer B.Cu) (condition "A.insideArea('top')") (constraint clearance (min 1mm)))"#;
        let items = pads("a", &["9 9", "12 9"]) + &ground + &top;
        board(items).rules(rules).check()["rules_not_obeyed"].to_string()
    };
    assert_eq!(
        ["(layers F.Cu B.Cu)", "(layer B.Cu)"].map(not_obeyed),
        [r#"["r"]"#, "[]"]
    );
}
