//! The steps of a routing run, which the viewer replays.

use super::ids::{LayerId, NetId};
use crate::geometry::{Nm, Segment};

/// Each try at thinning merges this fraction more steps into one. That needs few tries, and loses
/// little more detail than it must.
const SPAN_GROWTH_DIVISOR: usize = 4;

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub steps: Vec<Step>,
    pub strokes: Vec<Stroke>,
}

/// One change to one net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub net: NetId,
    /// The pass, counted from 1. `None` for the polish after the last pass.
    pub pass: Option<usize>,
}

/// A straight wire or a via that was there for a while.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stroke {
    /// `None` for a via.
    pub layer: Option<LayerId>,
    pub segment: Segment,
    pub width: Nm,
    /// The step that laid it.
    pub laid: usize,
    /// The step that ripped it up, unless it is in the result.
    pub ripped: Option<usize>,
}

impl History {
    /// A shorter history. Steps are merged until at most `limit` strokes are laid and ripped up again.
    pub fn thinned(&self, limit: usize) -> Self {
        let lasts = |stroke: &Stroke, span: usize| {
            stroke
                .ripped
                .is_none_or(|ripped| ripped / span != stroke.laid / span)
        };
        let mut span = 1;
        while self
            .strokes
            .iter()
            .filter(|stroke| stroke.ripped.is_some() && lasts(stroke, span))
            .count()
            > limit
        {
            span += span.div_ceil(SPAN_GROWTH_DIVISOR);
        }
        let mut steps = Vec::new();
        let mut merged_into = Vec::new();
        for run in self.steps.chunks(span) {
            let first = steps.len();
            for step in run {
                let known = steps[first..]
                    .iter()
                    .position(|known: &Step| known.net == step.net);
                merged_into.push(known.map_or(steps.len(), |known| first + known));
                steps.extend(known.is_none().then_some(*step));
            }
        }
        let strokes = self.strokes.iter().filter(|stroke| lasts(stroke, span));
        let strokes = strokes.map(|&stroke| Stroke {
            laid: merged_into[stroke.laid],
            ripped: stroke.ripped.map(|step| merged_into[step]),
            ..stroke
        });
        Self {
            steps,
            strokes: strokes.collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;

    #[test]
    fn thinning_keeps_one_whole_route_for_each_net() {
        // Three nets take turns, and each step replaces its net's only stroke.
        let step = |number: usize| Step {
            net: NetId::new(number % 3),
            pass: Some(1),
        };
        let stroke = |laid| Stroke {
            layer: None,
            segment: Segment::at(Point::default()),
            width: 1,
            laid,
            ripped: Some(laid + 3).filter(|&step| step < 300),
        };
        let whole = History {
            steps: (0..300).map(step).collect(),
            strokes: (0..300).map(stroke).collect(),
        };
        assert_eq!(whole.thinned(297).steps, whole.steps);
        let thin = whole.thinned(40);
        assert!((20..=43).contains(&thin.strokes.len()));
        for now in 2..thin.steps.len() {
            let there = thin.strokes.iter().filter(|stroke| {
                stroke.laid <= now && stroke.ripped.is_none_or(|ripped| ripped > now)
            });
            let mut nets: Vec<usize> = there
                .map(|stroke| thin.steps[stroke.laid].net.index())
                .collect();
            nets.sort_unstable();
            assert_eq!(nets, [0, 1, 2]);
        }
    }
}
