//! Which of a net's parts a search heads for.

use super::finder::Element;
use crate::design::LayerSet;
use crate::geometry::{Nm, Rect, Segment};
use crate::space::MAX_TARGETS;

/// An element with its part, and where it lies.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub element: Element,
    pub part: usize,
    pub segment: Segment,
    pub layers: LayerSet,
}

/// The few members of `to` that are nearest to `from`, and the shortest line between the two.
pub(super) fn aims(
    from: &[Member],
    to: &[Member],
    via_cost: Nm,
) -> Option<(Vec<(Rect, LayerSet)>, Segment)> {
    let around = Rect::around(
        from.iter()
            .flat_map(|member| [member.segment.a, member.segment.b]),
    );
    let mut bounds: Vec<(Nm, &Member)> = to
        .iter()
        .map(|member| (around.distance(member.segment.bounds()) as Nm, member))
        .collect();
    bounds.sort_by_key(|(distance, _)| *distance);
    let mut nearest: Vec<(Nm, &Member, &Member)> = Vec::new();
    for &(at_least, target) in &bounds {
        if nearest.len() == MAX_TARGETS && at_least >= nearest[MAX_TARGETS - 1].0 {
            break;
        }
        let distance = |source: &Member| {
            let via = if source.layers.meets(target.layers) {
                0
            } else {
                via_cost
            };
            source.segment.distance(target.segment) as Nm + via
        };
        let (distance, source) = from
            .iter()
            .map(|source| (distance(source), source))
            .min_by_key(|pair| pair.0)?;
        nearest.insert(
            nearest.partition_point(|known| known.0 <= distance),
            (distance, source, target),
        );
        nearest.truncate(MAX_TARGETS);
    }
    // A farther target can be the cheapest, if it saves a via.
    let mut reached = nearest
        .iter()
        .take(MAX_TARGETS - 1)
        .fold(LayerSet::default(), |all, known| all.or(known.2.layers));
    let reach = nearest.first()?.0 + 2 * via_cost;
    for &(distance, target) in bounds.iter().take_while(|bound| bound.0 < reach) {
        if reached.or(target.layers) != reached {
            reached = reached.or(target.layers);
            nearest.push((distance, nearest[0].1, target));
        }
    }
    let aim = |&(_, source, target): &(Nm, &Member, &Member)| {
        // The box round a slanted wire holds much that is not on it.
        let bounds = target.segment.bounds();
        let is_slanted = bounds.width() > 0 && bounds.height() > 0;
        (
            if is_slanted {
                Rect::at(source.segment.bridge(target.segment).b)
            } else {
                bounds
            },
            target.layers,
        )
    };
    let (_, source, target) = nearest.first()?;
    Some((
        nearest.iter().map(aim).collect(),
        source.segment.bridge(target.segment),
    ))
}
