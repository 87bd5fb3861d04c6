//! The wires that meet at a junction, and the cheapest legal way for all to follow it to a new place.

use std::cell::OnceCell;

use super::draft::Draft;
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Direction, Point, corners_of, dogleg};

/// A chain that ends at a junction.
pub(super) struct Arm {
    pub chain: usize,
    /// From the junction outwards, with extra points on the first piece.
    pub points: Vec<Point>,
    /// The places in `points` from which it may be drawn anew, each with the cost of what stays.
    pub anchors: Vec<(usize, f64)>,
}

/// One way to bring an arm to the junction's new place.
pub(super) struct Approach {
    cost: f64,
    pub points: Vec<Point>,
    anchor: usize,
    corner: Point,
    is_legal: OnceCell<bool>,
}

impl Draft<'_> {
    pub fn arm(&self, chain: usize, at: Point) -> Option<Arm> {
        let (mut points, width) = (self.chains[chain].points.clone(), self.chains[chain].width);
        if points[0] != at {
            points.reverse();
        }
        if points[0] != at || points[points.len() - 1] == at {
            return None;
        }
        let mut corners = 2;
        if let Some(direction) = Direction::of(points[1] - at) {
            let snap = self.layout.job.snap();
            for distance in [2 * self.plan.pitch, width] {
                let step = direction.step() * (distance / snap * snap);
                if step != Point::default() && step.length() < at.distance(points[1]) {
                    points.insert(1, at + step);
                    corners += 1;
                }
            }
        }
        let kept =
            |anchor: usize| self.shape_cost(chain, &corners_of(points[anchor..].iter().copied()));
        let anchors = (1..points.len().min(corners + 1))
            .map(|anchor| (anchor, kept(anchor)))
            .collect();
        Some(Arm {
            chain,
            points,
            anchors,
        })
    }

    /// The cost of `arm` if it ran through `points`, but for the joint at their start.
    pub fn arm_cost(&self, arm: &Arm, points: &[Point]) -> f64 {
        let far = match *points {
            [.., next, end] => self.joint_cost(arm.chain, end, next),
            _ => 0.0,
        };
        self.shape_cost(arm.chain, points) + far
    }

    /// The cost of the angles between `ways`, which leave `at` on their layers.
    pub fn angles_cost(&self, at: Point, ways: &[(LayerId, Point)]) -> f64 {
        let pairs = ways
            .iter()
            .enumerate()
            .flat_map(|(place, a)| ways[..place].iter().map(move |b| (a, b)));
        pairs
            .filter(|(a, b)| a.0 == b.0)
            .map(|(a, b)| self.angle_cost((at, a.0), a.1, b.1))
            .sum()
    }

    pub fn approaches(&self, arm: &Arm, to: Point) -> Vec<Approach> {
        let mut approaches: Vec<Approach> = Vec::new();
        for &(anchor, _) in &arm.anchors {
            for corner in dogleg(
                to,
                arm.points[anchor],
                self.layout.job.method.allows_diagonals,
            ) {
                let points = corners_of(
                    [to, corner]
                        .into_iter()
                        .chain(arm.points[anchor..].iter().copied()),
                );
                if approaches.iter().all(|known| known.points != points) {
                    let cost = self.arm_cost(arm, &points);
                    approaches.push(Approach {
                        cost,
                        points,
                        anchor,
                        corner,
                        is_legal: OnceCell::new(),
                    });
                }
            }
        }
        approaches.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        approaches
    }
}

/// The search for the cheapest legal approaches, one for each arm.
pub(super) struct Choice {
    pub goal: f64,
    pub best: Option<Vec<usize>>,
    pub picks: Vec<usize>,
}

impl Choice {
    pub fn choose(
        &mut self,
        draft: &Draft,
        options: &[(&Arm, Vec<Approach>)],
        to: Point,
        cost: f64,
    ) {
        let Some((arm, approaches)) = options.get(self.picks.len()) else {
            let picked = options
                .iter()
                .zip(&self.picks)
                .map(|((arm, ways), &pick)| (arm.chain, &ways[pick].points));
            let mut ways: Vec<_> = picked
                .filter_map(|(chain, points)| {
                    Some((draft.chains[chain].layer, *points.get(1)? - to))
                })
                .collect();
            // An arm that has shrunk to nothing brings the wires at its far end to the junction.
            let moved = |chain: &usize| options.iter().any(|(arm, _)| arm.chain == *chain);
            for layer in options
                .iter()
                .map(|(arm, _)| draft.chains[arm.chain].layer)
                .collect::<LayerSet>()
                .iter()
            {
                let others = draft
                    .ends
                    .get(&(to, layer))
                    .into_iter()
                    .flatten()
                    .filter(|chain| !moved(chain));
                ways.extend(
                    others.filter_map(|&other| Some((layer, draft.chains[other].way_from(to)?))),
                );
            }
            let cost = cost + draft.angles_cost(to, &ways);
            if cost < self.goal {
                (self.goal, self.best) = (cost, Some(self.picks.clone()));
            }
            return;
        };
        let rest: f64 = options[self.picks.len() + 1..]
            .iter()
            .map(|(_, ways)| ways[0].cost)
            .sum();
        for (pick, way) in approaches.iter().enumerate() {
            if cost + way.cost + rest >= self.goal {
                break;
            }
            let new = [to, way.corner, arm.points[way.anchor]];
            if *way
                .is_legal
                .get_or_init(|| draft.admits(arm.chain, &new, &arm.points[..=way.anchor]))
            {
                self.picks.push(pick);
                self.choose(draft, options, to, cost + way.cost);
                self.picks.pop();
            }
        }
    }
}
