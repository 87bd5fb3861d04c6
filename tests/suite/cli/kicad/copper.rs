//! What is copper, what removes it, and what it connects.

use super::json;
use super::ten::*;

fn open(items: &str) -> u64 {
    board(items).check()["unrouted"].as_u64().unwrap()
}

#[test]
fn a_plated_pad_has_copper_on_every_layer() {
    let pin = part("J1", "15 10", &pin("b", "(layers \"F.Cu\")"));
    let passing = |y| pin.clone() + &track_on("B.Cu", "a", &format!("5 {y}"), &format!("25 {y}"));
    assert_eq!(
        [11.0, 11.3].map(|y| board(passing(y)).faults()),
        ["short", ""]
    );
}

#[test]
fn a_ring_is_only_on_the_layers_where_its_hole_is_joined() {
    let pin = part(
        "J1",
        "15 10",
        &pin("b", "(remove_unused_layers yes) (keep_end_layers yes)"),
    );
    let passing = |layer| pin.clone() + &track_on(layer, "a", "5 10.9", "25 10.9");
    assert_eq!(
        ["F.Cu", "In1.Cu"].map(|layer| board(passing(layer)).faults()),
        ["short", ""]
    );
    let joined = passing("In1.Cu") + &track_on("In1.Cu", "b", "15 10", "15 5");
    assert_eq!(board(joined).faults(), "short");
    // A track over the place of the ring joins nothing.
    let own = |to| {
        pin.clone()
            + &part("J2", "15 3", &super::ten::pin("b", ""))
            + &track_on("In1.Cu", "b", "15 3", to)
    };
    assert_eq!(["15 9.2", "15 9.6"].map(|to| open(&own(to))), [1, 0]);
}

#[test]
fn a_hole_is_not_joined_where_its_ring_would_short() {
    let items = part(
        "J1",
        "15 10",
        &pin("a", "(remove_unused_layers yes)").replace(" \"*.Mask\"", ""),
    ) + &pads("a", &["15 5"])
        + &track("b", "5 10.9", "25 10.9");
    let tracks = board(items).route("").tracks();
    let at_pin = Vec::from_iter(
        tracks
            .iter()
            .filter(|track| track.ends.contains(&[15.0, 10.0])),
    );
    assert!(
        matches!(at_pin[..], [track] if track.layer != "F.Cu"),
        "{tracks:?}"
    );
}

#[test]
fn a_wider_drill_removes_copper_on_the_layers_that_it_reaches() {
    let backdrilled = via(
        "b",
        "15 10",
        r#"(backdrill (size 1.6) (layers "B.Cu" "In2.Cu"))"#,
    );
    // The cone is 4 mm wide at the top, and 2.9 mm at the first inner layer.
    let sunk = part(
        "H1",
        "15 10",
        &pin(
            "b",
            "(front_post_machining countersink (size 4) (depth 1) (angle 90))",
        ),
    );
    for (item, layer, y, is_faulty) in [
        (&backdrilled, "B.Cu", 11.0, true),
        (&backdrilled, "In2.Cu", 11.0, true),
        (&backdrilled, "In1.Cu", 11.0, false),
        (&sunk, "F.Cu", 12.2, true),
        (&sunk, "In1.Cu", 11.6, true),
        (&sunk, "In1.Cu", 12.0, false),
        (&sunk, "In2.Cu", 11.4, false),
    ] {
        let passing = track_on(layer, "a", &format!("5 {y}"), &format!("25 {y}"));
        assert_eq!(
            !board(passing + item).faults().is_empty(),
            is_faulty,
            "{layer} {y}"
        );
    }
}

#[test]
fn a_via_keeps_a_millimetre_from_a_barcode() {
    let barcode =
        r#"(barcode (at 15 10) (layer "F.SilkS") (size 20 16) (text "1") (type qr) (hide yes))"#;
    let ends = pads("a", &["7 10"]) + &part("P2", "9 10", &pad("a", "(layers \"B.Cu\")"));
    let [x, y] = board(ends + barcode).route("").vias()[0].ends[0];
    assert!(x <= 3.7 || (y - 10.0).abs() >= 9.3, "{x} {y}");
}

#[test]
fn a_drawing_with_a_net_must_be_connected_and_a_footprints_zone_connects_nothing() {
    let drawing = r#"(gr_rect (start 14 3) (end 18 6) (layer "F.Cu") (fill yes) (stroke (width 0.1)) (net "a"))"#;
    let items = pads("a", &["3 10"]) + drawing;
    assert_eq!(open(&items), 1);
    let is_in_drawing = |&[x, y]: &[f64; 2]| (14.0..18.0).contains(&x) && (3.0..6.0).contains(&y);
    let tracks = board(items).route("").tracks();
    assert!(
        !tracks
            .iter()
            .any(|track| track.ends.iter().all(is_in_drawing)),
        "{tracks:?}"
    );

    let ground = pads("GND", &["3 10", "27 10"]);
    assert_eq!(open(&(ground.clone() + &pour("F.Cu", ""))), 0);
    assert_eq!(open(&(ground + &part("Z1", "0 0", &pour("F.Cu", "")))), 1);
}

#[test]
fn jumpers_join_pads_inside_their_part() {
    let two = |second: &str| pad("a", "") + &pad("a", "(at 5 0)").replacen('1', second, 1);
    for (contents, expected) in [
        (two("1"), 1),
        (two("1") + "(duplicate_pad_numbers_are_jumpers yes)", 0),
        (two("2") + "(duplicate_pad_numbers_are_jumpers yes)", 1),
        (two("2") + r#"(jumper_pad_groups ("1" "2"))"#, 0),
    ] {
        assert_eq!(
            board(part("JP1", "10 10", &contents)).check()["connections"],
            expected,
            "{contents}"
        );
    }
}

#[test]
fn pads_that_only_touch_are_connected_if_they_are_square() {
    let two = |pad: String| part("P1", "10 10", &pad) + &part("P2", "12 10", &pad);
    assert_eq!(open(&two(pin("a", ""))), 1);
    assert_eq!(open(&two(pad("a", "(size 2 2)"))), 0);
}

#[test]
fn a_net_tie_lets_only_its_own_nets_meet() {
    let tied = r#"(net_tie_pad_groups "1, 2")"#.to_owned() + &pad("load", "(size 3 3)");
    let nested = tied.clone() + &pad("sense", "(at 1.2 0) (size 0.6 0.6)").replacen('1', "2", 1);
    let items =
        part("NT1", "15 10", &nested) + &pads("load", &["3 10"]) + &pads("sense", &["27 10"]);
    assert_eq!(board(&items).route("").report["warnings"], json!([]));
    assert_eq!(
        board(items + &track("sense", "16.2 10", "10 5")).faults(),
        "short"
    );

    let bridge = r#"(fp_line (start 0 0) (end 6 0) (layer "F.Cu") (stroke (width 0.5)))"#;
    let others = pad("sense", "(at 6 0)").replacen('1', "2", 1)
        + &pad("other", "(at 3 5)").replacen('1', "3", 1);
    let tie = part("NT1", "10 10", &(tied + bridge + &others));
    let crossing = |net| board(tie.clone() + &track(net, "13 8", "13 12")).faults();
    assert_eq!(["sense", "other"].map(crossing), ["", "short"]);
}

#[test]
fn a_pads_clearance_of_zero_hides_that_of_its_footprint() {
    let near = |own| {
        part(
            "U1",
            "15 10",
            &format!("(clearance 0.05) {}", pad("b", own)),
        ) + &track("a", "5 10.7", "25 10.7")
    };
    assert_eq!(
        ["", "(clearance 0)"].map(|own| board(near(own)).faults()),
        ["", "clearance"]
    );
}

#[test]
fn wiring_that_reaches_no_pad_is_an_open_connection() {
    let items = pads("a", &["3 10"]) + &via("a", "20 10", "");
    let report = board(&items).check();
    assert_eq!(
        (&report["connections"], &report["failures"][0]["to"]),
        (&json!(1), &json!("the wiring at 20.00,10.00"))
    );
    assert_eq!(board(items).route("").tracks().len(), 1);
}

#[test]
fn only_an_exposed_pad_takes_a_via() {
    let pins = [
        "-1.6 0) (size 0.6 2.4",
        "1.6 0) (size 0.6 2.4",
        "0 -1.6) (size 2.4 0.6",
        "0 1.6) (size 2.4 0.6",
    ];
    let ring = String::from_iter(pins.map(|place| pad("", &format!("(at {place})"))));
    let with = |size| {
        let middle = pad("GND", &format!("(size {size} {size})"));
        let ground = part("G1", "4 17", &pin("GND", "")) + &pour("In1.Cu", "");
        board(part("U1", "15 10", &(ring.clone() + &middle)) + &ground)
    };
    let vias = with(2.5).route("").vias();
    let is_in_pad = |via: &Item| (via.ends[0][0] - 15.0).hypot(via.ends[0][1] - 10.0) < 1.25;
    assert!(!vias.is_empty() && vias.iter().all(is_in_pad), "{vias:?}");
    with(2.0).folder().run("route x.kicad_pcb", 1);
}

#[test]
fn no_last_segment_lies_wholly_in_an_old_track() {
    for step in 0..8 {
        let x = 15.0 + 0.03 * f64::from(step);
        let old =
            pads("a", &[&format!("{x} 3")]) + &track("a", &format!("{x} 3"), &format!("{x} 17"));
        let tracks = board(old + &pads("a", &["5 10.07"])).route("").tracks();
        let is_covered = |track: &Item| track.ends.iter().all(|end| (end[0] - x).abs() < 0.1);
        assert!(
            !tracks.is_empty() && !tracks.iter().any(is_covered),
            "{tracks:?}"
        );
    }
}
