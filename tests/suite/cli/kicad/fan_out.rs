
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
    let board = board(part("U1", "10 10", &String::from_iter((0..9).map(ball))) + &plane("GND", "In1.Cu"));
    let has_slant = |options| {
        let tracks = board.route(options).tracks();
        tracks.iter().any(|Item { ends: [a, b], .. }| a[0] != b[0] && a[1] != b[1])
    };
    assert!(has_slant(""));
    assert!(!has_slant("--angles 90"));
}
