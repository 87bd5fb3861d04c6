//! Vias between pads and their planes, and vias in pads.

use super::ten::{Item, ban, board, pad, pad_below, pads, part, plane};

/// How far `via` is from a point, along the axis on which it is farther.
fn offset(via: &Item, [x, y]: [f64; 2]) -> f64 {
    let at = via.ends[0];
    (at[0] - x).abs().max((at[1] - y).abs())
}

#[test]
fn each_pad_of_a_plane_has_its_own_via_close_by() {
    // One via and short tracks would be cheaper for pads so near to each other.
    let places = [10.0, 11.5, 13.0, 14.5].map(|x| [x, 10.0]);
    let ground = places.map(|[x, y]| pads("GND", &[&format!("{x} {y}")]));
    let routed = board(ground.concat() + &plane("GND", "In1.Cu")).route("");
    let (vias, tracks) = (routed.vias(), routed.tracks());
    assert_eq!((vias.len(), tracks.len()), (4, 4), "{vias:?} {tracks:?}");
    for place in places {
        let is_beside = |via: &Item| (0.8..1.2).contains(&offset(via, place));
        assert!(vias.iter().any(is_beside), "{place:?} {vias:?}");
    }
}

#[test]
fn an_exposed_pad_gets_an_array_of_vias_and_a_plain_large_pad_none() {
    let vias_in_the_pad = |pins: &[&str]| {
        let pins = pins
            .iter()
            .map(|at| pad("", &format!("(at {at}) (size 0.4 0.4)")));
        let contents = String::from_iter(pins) + &pad("GND", "(size 4 4)");
        let items =
            part("U1", "15 10", &contents) + &pads("GND", &["3 3"]) + &plane("GND", "In1.Cu");
        let vias = board(items).route("").vias();
        let within = |reach| {
            let is_within = |via: &&Item| offset(via, [15.0, 10.0]) <= reach;
            vias.iter().filter(is_within).count()
        };
        assert_eq!(within(1.7), within(2.3), "a via is on the rim: {vias:?}");
        within(1.7)
    };
    let round_it = [
        "-3 -1", "-3 1", "3 -1", "3 1", "-1 -3", "1 -3", "-1 3", "1 3",
    ];
    assert_eq!(vias_in_the_pad(&round_it), 9);
    assert_eq!(vias_in_the_pad(&[]), 0);
}

#[test]
fn vias_lie_in_the_pads_of_the_chosen_parts_only() {
    // A fence leaves no room for a via beside these pads.
    let trapped = |name: &str, net: &str, y: f64| {
        [
            part(name, &format!("5 {y}"), &pad(net, "")),
            ban("tracks", "F.Cu", [3.0, y - 2.0, 4.4, y + 2.0]),
            ban("tracks", "F.Cu", [5.6, y - 2.0, 7.0, y + 2.0]),
            ban("tracks", "F.Cu", [3.0, y - 2.0, 7.0, y - 0.6]),
            ban("tracks", "F.Cu", [3.0, y + 0.6, 7.0, y + 2.0]),
            pad_below(net, &format!("25 {y}")),
        ]
        .concat()
    };
    let folder = board(trapped("U1", "a", 5.0) + &trapped("C1", "b", 15.0)).folder();
    for (option, open) in [
        ("", "a b"),
        (" --via-in-pad=U*", "b"),
        (" --via-in-pad=C1", "a"),
        (" --via-in-pad=U*,C?", ""),
        (" --via-in-pad", ""),
    ] {
        let report = folder.json_of_any_result(&format!("route x.kicad_pcb{option}"));
        let failures = report["failures"].as_array().unwrap().iter();
        let nets = Vec::from_iter(failures.map(|failure| failure["net"].as_str().unwrap()));
        assert_eq!(nets.join(" "), open, "{option}");
    }
    folder.run("check x.routed.kicad_pcb", 0);
    let log = folder.run("route x.kicad_pcb --via-in-pad=Q*", 1).1;
    assert!(log.contains("no part matches `Q*`"), "{log}");
    folder.run("route x.kicad_pcb --via-in-pad=[", 2);
}

#[test]
fn a_named_outer_plane_gets_no_stub() {
    let items = [
        plane("VCC", "F.Cu"),
        plane("GND", "In1.Cu"),
        pads("VCC", &["20 10", "25 10"]),
        pads("GND", &["5 10", "10 10"]),
    ];
    let folder = board(items.concat()).folder();
    let report = folder.json("route x.kicad_pcb --planes F.Cu,In1.Cu", 1);
    assert_eq!(report["planes"][0]["foreign_track_mm"], 0.0);
}

#[test]
fn the_stubs_of_a_ball_grid_keep_to_right_angles_if_asked() {
    let ball = |i: i32| {
        let (x, y) = (1.2 * f64::from(i % 3), 1.2 * f64::from(i / 3));
        pad("GND", &format!("(at {x} {y}) (size 0.3 0.3)"))
    };
    let board =
        board(part("U1", "10 10", &String::from_iter((0..9).map(ball))) + &plane("GND", "In1.Cu"));
    let has_slant = |options| {
        let tracks = board.route(options).tracks();
        tracks
            .iter()
            .any(|Item { ends: [a, b], .. }| a[0] != b[0] && a[1] != b[1])
    };
    assert!(has_slant(""));
    assert!(!has_slant("--angles 90"));
}
