//! Chooses the few elements of a net that a search heads for.

use crate::design::LayerSet;
use crate::geometry::{Nm, Rect, Segment};
use crate::route::connect::Element;
use crate::route::copper::Piece;
use crate::space::{MAX_TARGETS, Target};

/// An element of a net, with its position and its cluster.
#[derive(Clone, Copy)]
pub(super) struct Located {
    pub element: Element,
    pub cluster: usize,
    pub segment: Segment,
    pub layers: LayerSet,
}

impl Located {
    pub fn piece(self) -> Option<Piece> {
        match self.element {
            Element::Piece(piece) => Some(piece),
            _ => None,
        }
    }
}

/// An element to head for, and the nearest element to start from.
#[derive(Clone, Copy)]
struct Pairing<'a> {
    /// The distance between the two, plus the cost of a via if they need one.
    distance: Nm,
    source: &'a Located,
    target: &'a Located,
}

/// The few elements of `to` that are nearest to `from`, and the shortest line between the two sets.
/// `None` if either is empty.
pub(super) fn nearest_targets(
    from: &[Located],
    to: &[Located],
    via_cost: Nm,
) -> Option<(Vec<Target>, Segment)> {
    // The distance from the box round all sources is a lower bound, which spares most exact ones.
    let sources = Rect::around(from.iter().flat_map(|e| [e.segment.a, e.segment.b]));
    let lower_bound = |target: &Located| sources.distance(target.segment.bounds()) as Nm;
    let mut candidates = Vec::from_iter(to.iter().map(|target| (lower_bound(target), target)));
    candidates.sort_by_key(|(at_least, _)| *at_least);

    let mut nearest: Vec<Pairing> = Vec::new();
    for &(at_least, target) in &candidates {
        if nearest.len() == MAX_TARGETS && at_least >= nearest[MAX_TARGETS - 1].distance {
            break;
        }
        let pairings = from.iter().map(|s| Pairing::new(s, target, via_cost));
        let best = pairings.min_by_key(|pairing| pairing.distance)?;
        let index = nearest.partition_point(|known| known.distance <= best.distance);
        nearest.insert(index, best);
        nearest.truncate(MAX_TARGETS);
    }
    let first = *nearest.first()?;

    // A farther element on another layer can be the cheapest, since it may save a via.
    let known = nearest.iter().take(MAX_TARGETS - 1);
    let mut layers = known.fold(LayerSet::default(), |all, p| all.or(p.target.layers));
    let reach = first.distance + 2 * via_cost;
    for &(_, target) in candidates.iter().take_while(|c| c.0 < reach) {
        if !target.layers.without(layers).is_empty() {
            layers = layers.or(target.layers);
            nearest.push(Pairing { target, ..first });
        }
    }
    Some((nearest.iter().map(Pairing::target).collect(), first.line()))
}

impl<'a> Pairing<'a> {
    fn new(source: &'a Located, target: &'a Located, via_cost: Nm) -> Self {
        let needs_via = !source.layers.meets(target.layers);
        let distance = source.segment.distance(target.segment) as Nm;
        Self {
            distance: distance + Nm::from(needs_via) * via_cost,
            source,
            target,
        }
    }

    fn line(&self) -> Segment {
        self.source.segment.bridge(self.target.segment)
    }

    fn target(&self) -> Target {
        let bounds = self.target.segment.bounds();
        // Most of the box round a diagonal wire is not on the wire, so its nearest point is used.
        let is_diagonal = bounds.short_side() > 0;
        Target {
            area: if is_diagonal {
                Rect::at(self.line().b)
            } else {
                bounds
            },
            layers: self.target.layers,
        }
    }
}
