//! Shortens new wires where they end in a copper drawing or an old wire. KiCad takes a last segment
//! that lies wholly in one of these for a loose end.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::{Design, LayerSet, NetId, Origin, Wire};
use crate::geometry::{BoxIndex, Point, Rect, Segment, Shape};

/// A drawing's shape, or a segment of an old wire.
struct Target {
    layers: LayerSet,
    shape: Shape,
    is_drawing: bool,
}

pub(super) fn trim_covered_ends(design: &mut Design) {
    let targets = targets(design);
    let mut by_net = FxHashMap::<_, Vec<&mut Wire>>::default();
    for wire in &mut design.wiring.wires {
        if wire.origin == Origin::New && targets.contains_key(&wire.net) {
            by_net.entry(wire.net).or_default().push(wire);
        }
    }
    let vias = FxHashSet::from_iter(design.wiring.vias.iter().map(|via| via.at));
    for (net, wires) in by_net {
        let kept = kept_points(&wires, &targets[&net], &vias);
        for (wire, kept) in wires.into_iter().zip(kept) {
            wire.points.truncate(kept.end);
            wire.points.drain(..kept.start);
        }
    }
    design.wiring.wires.retain(|wire| wire.points.len() > 1);
}

/// The points that stay of each of the new `wires` of one net.
fn kept_points(
    wires: &[&mut Wire],
    targets: &[Target],
    vias: &FxHashSet<Point>,
) -> Vec<Range<usize>> {
    let target_boxes: BoxIndex = targets.iter().map(|target| target.shape.bounds()).collect();
    let lines = wires.iter().enumerate().flat_map(|(index, wire)| {
        (Segment::along(&wire.points).enumerate()).map(move |(first, line)| (index, first, line))
    });
    let lines = Vec::from_iter(lines);
    let line_boxes: BoxIndex = lines.iter().map(|(.., line)| line.bounds()).collect();
    let mut kept = Vec::from_iter(wires.iter().map(|wire| 0..wire.points.len()));
    // A wire that is gone may leave the end of another loose.
    let mut is_trimmed = true;
    while std::mem::take(&mut is_trimmed) {
        for (index, wire) in wires.iter().enumerate() {
            for is_last in [true, false] {
                let (before, tip) = match (is_last, &wire.points[kept[index].clone()]) {
                    (true, &[.., before, tip]) | (false, &[tip, before, ..]) => (before, tip),
                    _ => continue,
                };
                let covers = |target: usize| {
                    targets[target].covers(wire, before) && targets[target].covers(wire, tip)
                };
                let joins = |line: usize| {
                    let (other, first, line) = lines[line];
                    other != index
                        && wires[other].layer == wire.layer
                        && kept[other].start <= first
                        && first + 1 < kept[other].end
                        && line.distance_to(tip) < 1.0
                };
                let near = Rect::at(tip).grown(wire.width / 2 + 1);
                if target_boxes.near(near).any(covers)
                    && !vias.contains(&tip)
                    && !line_boxes.near(near).any(joins)
                {
                    kept[index].end -= usize::from(is_last);
                    kept[index].start += usize::from(!is_last);
                    is_trimmed = true;
                }
            }
        }
    }
    kept
}

fn targets(design: &Design) -> FxHashMap<Option<NetId>, Vec<Target>> {
    let mut targets = FxHashMap::<_, Vec<_>>::default();
    for drawing in design.pads.iter().filter(|pad| pad.is_drawing) {
        let shapes = drawing.copper.iter().cloned();
        targets
            .entry(drawing.net)
            .or_default()
            .extend(shapes.map(|(layers, shape)| Target {
                layers,
                shape,
                is_drawing: true,
            }));
    }
    for wire in design
        .wiring
        .wires
        .iter()
        .filter(|wire| wire.origin != Origin::New)
    {
        targets
            .entry(wire.net)
            .or_default()
            .extend(wire.segments().map(|line| Target {
                layers: LayerSet::only(wire.layer),
                shape: Shape::stroke(line, wire.width),
                is_drawing: false,
            }));
    }
    targets
}

impl Target {
    /// Whether `wire` would be joined to it by an end at `point`. It need only touch a drawing.
    fn covers(&self, wire: &Wire, point: Point) -> bool {
        let reach = if self.is_drawing { wire.width / 2 } else { 0 };
        self.layers.contains(wire.layer) && self.shape.depth(point) > -reach as f64
    }
}
