//! Blind, buried and micro vias.

use super::ten::{Board, ban, board, pad_below, pads, via};
use super::*;
use crate::common::{BLINKER, SENSOR};

const FINE_BGA: &str = include_str!("../../../../designs/fine-bga.kicad_pcb");
const FINE_BGA_PROJECT: &str = include_str!("../../../../designs/fine-bga.kicad_pro");

/// The kind and the layers of each via in a file of KiCad 10's, sorted.
fn vias(text: &str) -> Vec<String> {
    let describe = |via: &str| {
        let kind = via.lines().next().unwrap();
        let layers = via.split_once("(layers").unwrap().1;
        let both = format!("{kind}{}", layers.split_once(')').unwrap().0);
        both.trim().replace('"', "")
    };
    let mut vias = Vec::from_iter(text.split("\t(via").skip(1).map(describe));
    vias.sort();
    vias
}

/// A net must pass under a wall on the top, and no via may reach the two lower layers.
fn underpass(more: &str) -> Board {
    let wall = ban("tracks", "F.Cu", [14.0, 0.0, 16.0, 20.0]);
    let floor = ban("vias", "In2.Cu B.Cu", [0.0, 0.0, 30.0, 20.0]);
    board(pads("a", &["10 10", "20 10"]) + &wall + &floor + more)
}

#[test]
fn blind_and_micro_vias_are_used_only_if_asked_for() {
    underpass("").folder().run("route x.kicad_pcb", 1);
    for (kind, diameter) in [("blind", 0.6), ("micro", 0.3)] {
        let routed = underpass("").route(&format!("--via-kinds through,{kind}"));
        assert_eq!(vias(&routed.text), vec![format!("{kind} F.Cu In1.Cu"); 2]);
        assert_eq!(routed.report["smallest"]["via_mm"], diameter);
    }
}

#[test]
fn a_kind_that_the_board_has_needs_no_asking() {
    let old = via("b", "3 3", r#"blind (layers "F.Cu" "In1.Cu")"#);
    let board = underpass(&old);
    assert_eq!(vias(&board.route("").text), ["blind F.Cu In1.Cu"; 2]);
    board
        .folder()
        .run("route x.kicad_pcb --via-kinds through", 1);
}

#[test]
fn a_buried_via_joins_two_microvias() {
    let board = board(pads("a", &["10 10"]) + &pad_below("a", "20 10"));
    assert_eq!(
        vias(&board.route("--via-kinds micro,buried").text),
        [
            "buried In1.Cu In2.Cu",
            "micro F.Cu In1.Cu",
            "micro In2.Cu B.Cu"
        ]
    );
    board.folder().run("route x.kicad_pcb --via-kinds micro", 1);
}

#[test]
fn older_formats_call_a_buried_via_blind() {
    let folder = folder(include_str!("../../../data/both-sides.kicad_pcb"));
    folder.run("route x.kicad_pcb --via-kinds micro,buried", 0);
    let text = folder.read("x.routed.kicad_pcb");
    let counts = ["(via micro", "(via blind", "buried"].map(|word| text.matches(word).count());
    assert_eq!(counts, [2, 1, 0], "{text}");
}

#[test]
fn as_in_kicad_holes_keep_apart_only_if_their_vias_share_a_layer() {
    let above = via("a", "10 10", r#"blind (layers "F.Cu" "In1.Cu")"#);
    for (top, faults) in [("In2.Cu", ""), ("In1.Cu", "hole")] {
        let below = via("a", "10.4 10", &format!(r#"blind (layers "{top}" "B.Cu")"#));
        assert_eq!(board(above.clone() + &below).faults(), faults);
    }
}

#[test]
fn a_kind_that_the_format_lacks_is_refused() {
    let folder = Folder::with("x.loom", BLINKER).and("x.dsn", SENSOR);
    for (args, cause) in [
        ("x.loom --via-kinds blind", "one via for each class"),
        ("x.dsn --via-kinds micro", "knows no microvias"),
        ("x.dsn --via-kinds buried", "has none of these kinds"),
        ("x.dsn --via-kinds laser", "through, blind, buried, micro"),
    ] {
        let log = folder.run(&format!("route {args}"), 2).1;
        assert!(log.contains(cause), "{args}: {log}");
    }
}

#[test]
fn the_fine_ball_grid_needs_partial_vias_in_its_pads() {
    let folder = folder(FINE_BGA).and("x.kicad_pro", FINE_BGA_PROJECT);
    folder.run("route x.kicad_pcb", 1);
    let options = "--via-kinds through,blind,buried,micro --via-in-pad --strict";
    let report = folder.json(&format!("route x.kicad_pcb {options}"), 0);
    assert_eq!(report["planes"][0]["foreign_track_mm"], 0.0);
    folder.run("check x.routed.kicad_pcb --strict", 0);
}
