//! The legs of a junction, and the cheapest legal way to lead them all to its new position.

use std::cell::OnceCell;

use super::optimizer::NetOptimizer;
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Direction, Point, corners_of, dogleg};

/// A chain that ends at a junction.
pub(super) struct Leg {
    pub chain: usize,
    /// Its points from the junction outwards, with a few extra ones on the first segment.
    pub points: Vec<Point>,
    /// The indices of the points from which the leg may be drawn anew. Each comes with the cost of
    /// the part beyond it, which stays.
    pub anchors: Vec<(usize, f64)>,
}

/// One way to lead a leg to the junction's new position: from an anchor, round one corner.
pub(super) struct Approach {
    cost: f64,
    pub points: Vec<Point>,
    anchor: usize,
    corner: Point,
    is_legal: OnceCell<bool>,
}

impl NetOptimizer<'_> {
    /// `chain` as a leg of the junction `at`, if exactly one of its ends is there.
    pub fn leg(&self, chain: usize, at: Point) -> Option<Leg> {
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
            for distance in [2 * self.spec.pitch, width] {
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
        Some(Leg {
            chain,
            points,
            anchors,
        })
    }

    /// The cost of `leg` if it ran through `points`, without that of the joint at the junction.
    pub fn leg_cost(&self, leg: &Leg, points: &[Point]) -> f64 {
        let far = match *points {
            [.., next, end] => self.joint_cost(leg.chain, end, next),
            _ => 0.0,
        };
        self.shape_cost(leg.chain, points) + far
    }

    /// The cost of the angles between wires that leave `at` on these layers, in these directions.
    pub fn angles_cost(&self, at: Point, directions: &[(LayerId, Point)]) -> f64 {
        let pairs = directions
            .iter()
            .enumerate()
            .flat_map(|(index, a)| directions[..index].iter().map(move |b| (a, b)));
        pairs
            .filter(|(a, b)| a.0 == b.0)
            .map(|(a, b)| self.angle_cost((at, a.0), a.1, b.1))
            .sum()
    }

    /// The ways to lead `leg` to the point `to`, cheapest first.
    pub fn approaches(&self, leg: &Leg, to: Point) -> Vec<Approach> {
        let mut approaches: Vec<Approach> = Vec::new();
        for &(anchor, _) in &leg.anchors {
            for corner in dogleg(
                to,
                leg.points[anchor],
                self.layout.job.method.allows_diagonals,
            ) {
                let points = corners_of(
                    [to, corner]
                        .into_iter()
                        .chain(leg.points[anchor..].iter().copied()),
                );
                if approaches.iter().all(|known| known.points != points) {
                    let cost = self.leg_cost(leg, &points);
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

/// A branch-and-bound search for the cheapest legal approaches, one for each leg.
pub(super) struct ApproachSearch {
    /// The cost of the best result so far.
    pub to_beat: f64,
    /// For each leg, the index of its approach in that result.
    pub best: Option<Vec<usize>>,
    /// The approaches that are being tried for the first few legs.
    pub picks: Vec<usize>,
}

impl ApproachSearch {
    /// Tries each approach of the next leg. `cost` is that of the picks so far.
    pub fn choose(
        &mut self,
        optimizer: &NetOptimizer,
        options: &[(&Leg, Vec<Approach>)],
        to: Point,
        cost: f64,
    ) {
        let Some((leg, approaches)) = options.get(self.picks.len()) else {
            let picked = options
                .iter()
                .zip(&self.picks)
                .map(|((leg, approaches), &pick)| (leg.chain, &approaches[pick].points));
            let mut directions: Vec<_> = picked
                .filter_map(|(chain, points)| {
                    Some((optimizer.chains[chain].layer, *points.get(1)? - to))
                })
                .collect();
            // A leg that has shrunk to nothing brings the wires at its far end to the junction.
            let moved = |chain: &usize| options.iter().any(|(leg, _)| leg.chain == *chain);
            for layer in options
                .iter()
                .map(|(leg, _)| optimizer.chains[leg.chain].layer)
                .collect::<LayerSet>()
                .iter()
            {
                let others = optimizer
                    .ends
                    .get(&(to, layer))
                    .into_iter()
                    .flatten()
                    .filter(|chain| !moved(chain));
                directions.extend(others.filter_map(|&other| {
                    Some((layer, optimizer.chains[other].direction_from(to)?))
                }));
            }
            let cost = cost + optimizer.angles_cost(to, &directions);
            if cost < self.to_beat {
                (self.to_beat, self.best) = (cost, Some(self.picks.clone()));
            }
            return;
        };
        let rest: f64 = options[self.picks.len() + 1..]
            .iter()
            .map(|(_, approaches)| approaches[0].cost)
            .sum();
        for (pick, approach) in approaches.iter().enumerate() {
            if cost + approach.cost + rest >= self.to_beat {
                break;
            }
            let new = [to, approach.corner, leg.points[approach.anchor]];
            if *approach.is_legal.get_or_init(|| {
                optimizer.is_legal(leg.chain, &new, &leg.points[..=approach.anchor])
            }) {
                self.picks.push(pick);
                self.choose(optimizer, options, to, cost + approach.cost);
                self.picks.pop();
            }
        }
    }
}
