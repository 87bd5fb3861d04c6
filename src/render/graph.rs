//! The lines of G_C, as a wire of the default class sees it among the pads, obstacles and edges.

use std::collections::BTreeMap;

use crate::design::{Body, Design, LayerSet, Owner};
use crate::geometry::{Point, Rect, Segment};
use crate::space::graph::{cover, free_lines, outwards};

/// Each line, with those of `layers` that have it.
pub(super) fn graph_lines(design: &Design, layers: LayerSet) -> BTreeMap<Segment, LayerSet> {
    if design.process.is_some() {
        return BTreeMap::new();
    }
    let (bodies, width) = (design.bodies(), design.rules().widths(None).preferred);
    let field = design
        .bounds()
        .grown(-design.rules().edge_clearance(None) - width / 2);
    let field = outwards(field.grown(1 - design.snap()), design.snap());
    let mut lines: BTreeMap<Segment, LayerSet> = BTreeMap::new();
    for layer in layers.and(design.rules().wire_layers(None)).iter() {
        let wire = Body::wire(None, layer, Segment::at(Point::default()), width);
        let fixed = bodies.iter().filter(|body| {
            body.layers.contains(layer) && !matches!(body.owner, Owner::Wire(_) | Owner::Via(_))
        });
        let boxes = |body: &Body| {
            Some(cover(
                &body.shape,
                design.rules().clearance(&wire, body)? + width / 2,
                design.snap(),
            ))
        };
        let obstacles: Vec<Rect> = fixed.filter_map(boxes).flatten().collect();
        for line in free_lines(field, &obstacles)
            .filter(|line| design.is_on_board(line.a.towards(line.b, 0.5)))
        {
            let known = lines.entry(line).or_default();
            *known = known.or(LayerSet::only(layer));
        }
    }
    lines
}
