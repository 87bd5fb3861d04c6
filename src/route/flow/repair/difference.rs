//! Compares two wirings by the copper that they cover, however their wires are split.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::{Body, Design, LayerId, NetId, Origin, Via, ViaTypeId, Wire, Wiring};
use crate::geometry::{Nm, Point, Segment};
use crate::route::copper::{Piece, RouteTree, chains};

/// Wires with the same key can cover each other.
type Key = (Option<NetId>, LayerId, Nm);

fn key(wire: &Wire) -> Key {
    (wire.net, wire.layer, wire.width)
}

/// The copper of some wiring.
pub(super) struct Cover {
    lines: FxHashMap<Key, Vec<Segment>>,
    exact: FxHashSet<(Key, Segment)>,
    vias: FxHashSet<(Option<NetId>, ViaTypeId, Point)>,
    /// A cut lies on the design's resolution, and so may miss its line by this much.
    tolerance: f64,
}

impl Cover {
    pub fn new(design: &Design, wiring: &Wiring) -> Self {
        let (mut lines, mut exact) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for wire in &wiring.wires {
            lines.entry(key(wire)).or_default().extend(wire.segments());
            exact.extend(wire.segments().map(|line| (key(wire), line)));
        }
        Self {
            lines,
            exact,
            vias: wiring
                .vias
                .iter()
                .map(|via| (via.net, via.kind, via.at))
                .collect(),
            tolerance: design.resolution as f64,
        }
    }

    pub fn has_via(&self, via: &Via) -> bool {
        self.vias.contains(&(via.net, via.kind, via.at))
    }

    /// The stretches of `wire` that are not covered, each as a straight wire.
    pub fn rest_of(&self, wire: &Wire) -> Vec<Wire> {
        let lines = wire
            .segments()
            .filter(|&line| !self.exact.contains(&(key(wire), line)));
        let others = self.lines.get(&key(wire)).map_or(&[][..], Vec::as_slice);
        let rest = lines.flat_map(|line| self.uncovered(line, others));
        rest.map(|line| wire.along(line)).collect()
    }

    fn uncovered(&self, line: Segment, others: &[Segment]) -> Vec<Segment> {
        let (way, length) = (line.b - line.a, line.length());
        if length <= self.tolerance {
            return vec![line];
        }
        let (area, along) = (line.bounds(), |at: Point| (at - line.a).dot(way) / length);
        let near = others
            .iter()
            .filter(|other| other.bounds().meets(area.grown(self.tolerance as Nm)));
        let overlaps = near.filter_map(|&other| {
            let [first, last] = match along(other.a) < along(other.b) {
                true => [other.a, other.b],
                false => [other.b, other.a],
            };
            let first = if along(first) > 0.0 { first } else { line.a };
            let last = if along(last) < length { last } else { line.b };
            let is_on_both = |at| line.distance_to(at).max(other.distance_to(at)) <= self.tolerance;
            (is_on_both(first) && is_on_both(last)).then_some([first, last])
        });
        let mut overlaps = Vec::from_iter(overlaps);
        overlaps.sort_by(|a, b| along(a[0]).total_cmp(&along(b[0])));
        let (mut rest, mut reached) = (Vec::new(), line.a);
        for [first, last] in overlaps.into_iter().chain([[line.b; 2]]) {
            if along(first) - along(reached) > 2.0 * self.tolerance {
                rest.push(Segment::new(reached, first));
            }
            if along(last) > along(reached) {
                reached = last;
            }
        }
        rest
    }
}

/// The copper of `wiring` that `other` does not have. All its wires are straight.
pub(crate) fn difference(design: &Design, wiring: &Wiring, other: &Wiring) -> Wiring {
    let cover = Cover::new(design, other);
    Wiring {
        wires: wiring
            .wires
            .iter()
            .flat_map(|wire| cover.rest_of(wire))
            .collect(),
        vias: wiring
            .vias
            .iter()
            .filter(|via| !cover.has_via(via))
            .cloned()
            .collect(),
        rect_wiring: Vec::new(),
    }
}

/// The copper of `work`, as those items of the `input` that it has in full, and as few others as will do.
pub(super) fn in_terms_of(input: &Wiring, work: &Design) -> Wiring {
    let (mut wiring, cover) = (input.clone(), Cover::new(work, &work.wiring));
    wiring.wires.retain(|wire| cover.rest_of(wire).is_empty());
    wiring.vias.retain(|via| cover.has_via(via));
    let mut rest = difference(work, &work.wiring, &wiring);
    // Rules judge a whole segment by the regions that it meets.
    if work.rulebook.regions.is_empty() {
        extend_remnants(&mut rest.wires);
    }
    wiring.vias.extend(rest.vias);
    let mut groups = BTreeMap::<_, Vec<&Wire>>::new();
    for wire in &rest.wires {
        groups
            .entry((wire.net, wire.origin.mark()))
            .or_default()
            .push(wire);
    }
    for wires in groups.into_values() {
        let pieces = wires
            .iter()
            .flat_map(|wire| Piece::along(wire.layer, &wire.points, wire.width));
        let mut tree = RouteTree {
            pieces: pieces.collect(),
            ..RouteTree::default()
        };
        // A wire keeps its corner at a via, since some CAD tools join them only there.
        let vias = wiring.vias.iter().filter(|via| via.net == wires[0].net);
        let spots = vias.flat_map(|via| work.all_layers().iter().map(|layer| ((via.at, layer), 0)));
        tree.contacts.extend(spots);
        wiring
            .wires
            .extend(chains(&tree).into_iter().map(|chain| Wire {
                layer: chain.layer,
                width: chain.width,
                points: chain.points,
                ..*wires[0]
            }));
    }
    wiring
}

/// Makes a new wire that continues a shortened one straight on a part of that.
fn extend_remnants(wires: &mut [Wire]) {
    let mut ends = FxHashMap::default();
    for wire in wires.iter().filter(|wire| wire.origin != Origin::New) {
        let [a, b] = wire.ends();
        ends.extend([(a, b), (b, a)].map(|(end, far)| ((key(wire), end), (far, wire.origin))));
    }
    for wire in wires.iter_mut().filter(|wire| wire.origin == Origin::New) {
        let [a, b] = wire.ends();
        let continued = [(a, b), (b, a)].into_iter().find_map(|(end, onward)| {
            let &(far, origin) = ends.get(&(key(wire), end))?;
            Segment::new(far, onward)
                .passes_through(end)
                .then_some(origin)
        });
        wire.origin = continued.unwrap_or(Origin::New);
    }
}

/// One body for each straight wire of `wiring`, and then one for each via.
pub(super) fn bodies_of(design: &Design, wiring: &Wiring) -> Vec<Body> {
    let wires = wiring.wires.iter().flat_map(Wire::bodies);
    let vias = wiring
        .vias
        .iter()
        .map(|via| design.via_body(via.net, via.kind, via.at));
    wires.chain(vias).collect()
}
