//! SVG pictures of designs.

use crate::common::*;
use netloom::{RenderOptions, check, render_svg};

fn picture(text: &str, layers: &[&str]) -> String {
    let (document, mut options) = (read(text), RenderOptions::default());
    options.layers = layers.iter().map(|&layer| layer.to_owned()).collect();
    render_svg(document.design(), &check(document.design()), &options).unwrap()
}

/// How many elements are directly in the group `id`, if there is such a group.
fn count(svg: &str, id: &str) -> Option<usize> {
    let xml = roxmltree::Document::parse(svg).unwrap();
    let group = xml
        .descendants()
        .find(|node| node.attribute("id") == Some(id))?;
    Some(group.children().filter(|node| node.is_element()).count())
}

const BOARD: &str = "board 20 10\nfootprint F\npad 1 at 0,0 circle 2 drill 1\npad 2 at 3,0 rect 1 1\nbody 8 3\nend\n\
    component J1 F at 5,5\nobstacle circle 17,8 2\nnet a J1.1 15,2@bottom\nnet b J1.2 15,5\n\
    wire a top 0.25 5,5 5,2 12,2\nvia a 12,2\nwire a bottom 0.25 12,2 15,2\nwire b top 0.25 8,5 8,1\n";

#[test]
fn each_kind_of_thing_has_its_group() {
    let svg = picture(BOARD, &[]);
    let ids = [
        "outline",
        "obstacles",
        "layer-0",
        "layer-1",
        "pads",
        "vias",
        "names",
        "air-wires",
        "violations",
    ];
    assert_eq!(
        ids.map(|id| count(&svg, id).unwrap()),
        [1, 1, 4, 2, 2, 2, 1, 1, 1]
    );
    insta::assert_snapshot!(svg);
}

#[test]
fn layers_can_be_left_out() {
    let svg = picture(BOARD, &["bottom"]);
    assert_eq!(
        (count(&svg, "layer-0"), count(&svg, "layer-1")),
        (None, Some(2))
    );
}

#[test]
fn names_stay_text() {
    let svg = picture(
        &BOARD
            .replace("J1", "</text><b>&\u{1}")
            .replace("top", "x\"<y")
            .replace("board 20 10", "board 20 10\nlayers x\"<y bottom"),
        &[],
    );
    let xml = roxmltree::Document::parse(&svg).unwrap();
    assert!(xml.descendants().all(|node| !node.has_tag_name("b")));
    assert!(xml.descendants().any(|node| {
        node.text()
            .is_some_and(|text| text.trim() == "</text><b>&\u{fffd}")
    }));
    assert!(
        xml.descendants()
            .any(|node| node.attribute("data-layer") == Some("x\"<y"))
    );
}

#[test]
fn the_graph_runs_round_the_obstacles() {
    let document =
        read("board 10 10\nlayers top\nrules width 0.4 clearance 0.3\nobstacle rect 4,4 6,6");
    let mut options = RenderOptions::default();
    options.show_graph = true;
    let svg = render_svg(document.design(), &check(document.design()), &options).unwrap();
    // A line runs 0.5 mm from each side of the obstacle and of the board.
    // The picture's margin adds 0.25 mm to each coordinate.
    assert_eq!(count(&svg, "graph"), Some(8));
    assert!(
        svg.contains("M0.75 3.75L9.75 3.75") && svg.contains("M6.75 9.75L6.75 0.75"),
        "{svg}"
    );
}

#[test]
fn a_picture_marks_and_explains_each_failure() {
    let (result, _) = routed(
        "board 20 10\nnet a 2,5 18,5\nobstacle rect 9,0 11,4.7\nobstacle rect 9,5.3 11,10",
        &Default::default(),
    );
    let svg = render_svg(&result.design, &result.verdict, &RenderOptions::default()).unwrap();
    // A failure is drawn as a ring, a line across the gap and a number.
    assert_eq!(count(&svg, "failures"), Some(3));
    assert!(
        svg.split("id=\"notes\"")
            .nth(1)
            .unwrap()
            .contains("needs 0.65 mm")
    );
}
