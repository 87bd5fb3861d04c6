//! Moves vias and forks to where their wires are shortest and straightest.

use super::arm::{Arm, Choice};
use super::draft::Draft;
use crate::design::{Body, LayerId, LayerSet};
use crate::geometry::{Direction, Nm, Point, corners_of};
use crate::route::chain::Chain;
use crate::route::piece::Piece;

/// The places that are tried in earnest for one junction, best first.
const TRIES: usize = 24;
/// An acute corner is worth a longer look. Angles that cost more bends than this hold one.
const ACUTE_BENDS: f64 = 10.0;
const TRIES_IF_ACUTE: usize = 16 * TRIES;
/// The choices of approaches multiply with each arm.
const MAX_ARMS: usize = 4;
/// What a diagonal adds to a straight step: √2 − 1, rounded down so that estimates stay low.
const SLANT: f64 = 0.414;

struct Junction {
    at: Point,
    /// Its place among the draft's vias.
    via: Option<usize>,
    /// The layer on which it lies on a terminal. If it moves, a new wire leads back there.
    tie: Option<LayerId>,
    arms: Vec<Arm>,
}

impl Draft<'_> {
    /// Says whether any has moved. The draft then no longer knows all its joints.
    pub fn move_junctions(&mut self, should_stop: &dyn Fn() -> bool) -> bool {
        let mut places: Vec<(Point, LayerSet, Option<usize>)> = Vec::new();
        let mut forks = self.ends.clone();
        for (place, via) in self.vias.iter().enumerate() {
            via.ends().for_each(|spot| drop(forks.remove(&spot)));
            places.push((via.segment().a, via.layers(), Some(place)));
        }
        let forks = forks.into_iter().filter(|(_, chains)| chains.len() > 1);
        places.extend(forks.map(|((at, layer), _)| (at, LayerSet::only(layer), None)));
        places.sort_unstable();
        let mut has_moved = false;
        for (at, layers, via) in places.into_iter().take_while(|_| !should_stop()) {
            if let Some(junction) = self.junction(at, layers, via) {
                has_moved |= self.relocate(&junction);
            }
        }
        has_moved
    }

    fn junction(&self, at: Point, layers: LayerSet, via: Option<usize>) -> Option<Junction> {
        let chains = layers
            .iter()
            .filter_map(|layer| self.ends.get(&(at, layer)))
            .flatten();
        let arms: Vec<Arm> = chains
            .map(|&chain| self.arm(chain, at))
            .collect::<Option<_>>()?;
        let tie = layers
            .iter()
            .find(|&layer| self.ties.contains_key(&(at, layer)));
        // Another junction may have moved here, with a via of its own.
        let vias = self
            .vias
            .iter()
            .filter(|other| other.segment().a == at)
            .count();
        let is_sound = vias == usize::from(via.is_some()) && (tie.is_none() || via.is_none());
        (is_sound && (2..=MAX_ARMS).contains(&arms.len())).then_some(Junction {
            at,
            via,
            tie,
            arms,
        })
    }

    /// Where straight lines from two of the anchors meet, each with the least that it can cost.
    fn candidates(&self, junction: &Junction, goal: f64) -> Vec<(f64, Point)> {
        let has_diagonals = self.layout.job.method.allows_diagonals;
        let lines = || {
            Direction::all()
                .take(Direction::STEPS.len() / 2)
                .filter(move |way| has_diagonals || !way.is_diagonal())
                .map(Direction::step)
        };
        let sources =
            |arm: &Arm| Vec::from_iter(arm.anchors.iter().map(|anchor| arm.points[anchor.0]));
        let mut groups: Vec<Vec<Point>> = junction.arms.iter().map(sources).collect();
        groups.extend(junction.tie.map(|_| vec![junction.at]));
        let mut places: Vec<Point> = groups.concat();
        for (place, group) in groups.iter().enumerate() {
            for (&a, &b) in group
                .iter()
                .flat_map(|a| groups[..place].iter().flatten().map(move |b| (a, b)))
            {
                for (u, v) in lines()
                    .flat_map(|u| lines().map(move |v| (u, v)))
                    .filter(|(u, v)| u != v)
                {
                    places.push(a + u * ((b - a).cross(v) / u.cross(v)) as Nm);
                }
            }
        }
        let span = |a: Point, b: Point| {
            let (x, y) = ((a.x - b.x).abs() as f64, (a.y - b.y).abs() as f64);
            match has_diagonals {
                true => {
                    x.max(y)
                        + SLANT * x.min(y)
                        + if x * y * (x - y) == 0.0 {
                            0.0
                        } else {
                            self.bend
                        }
                }
                false => x + y,
            }
        };
        let least = |place: Point| {
            let of_arm = |arm: &Arm| {
                let costs = arm
                    .anchors
                    .iter()
                    .map(|&(anchor, kept)| kept + span(place, arm.points[anchor]));
                costs.fold(f64::INFINITY, f64::min)
            };
            junction.arms.iter().map(of_arm).sum::<f64>()
                + junction.tie.map_or(0.0, |_| span(place, junction.at))
        };
        let priced = places.into_iter().map(|place| (least(place), place));
        let mut priced: Vec<_> = priced
            .filter(|&(cost, place)| cost < goal && place != junction.at)
            .collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        priced.dedup();
        priced
    }

    fn via_fits(&self, via: usize, to: Point) -> bool {
        let (layout, job) = (self.layout, self.layout.job);
        let Some(kind) = self.plan.via else {
            return false;
        };
        let [old, new] =
            [self.vias[via], Piece::via(to, kind)].map(|piece| job.body(self.net, &piece));
        // Solder mask must stay between a via and a pad.
        let crowds_pad = |body: &Body| {
            self.plan
                .pads()
                .any(|site| body.shape.closer_than(&site.shape, self.plan.mask_gap()))
        };
        let mut others = self
            .vias
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != via);
        layout.admits(&new)
            && (!layout.is_in_margin(&new) || layout.is_in_margin(&old))
            && !crowds_pad(&new)
            && others.all(|(_, other)| {
                other.segment().a != to && !layout.clash(&new, &job.body(self.net, other))
            })
    }

    fn relocate(&mut self, junction: &Junction) -> bool {
        let Junction {
            at,
            via,
            tie,
            ref arms,
        } = *junction;
        let layer = |arm: &Arm| self.chains[arm.chain].layer;
        let ways: Vec<_> = arms
            .iter()
            .map(|arm| (layer(arm), arm.points[1] - at))
            .collect();
        let costs = arms
            .iter()
            .map(|arm| self.arm_cost(arm, &corners_of(arm.points.iter().copied())));
        let angles = self.angles_cost(at, &ways);
        let mut search = Choice {
            goal: costs.sum::<f64>() + angles - self.least_gain(),
            best: None,
            picks: Vec::new(),
        };
        let mut best = None;
        let tries = if angles > ACUTE_BENDS * self.bend {
            TRIES_IF_ACUTE
        } else {
            TRIES
        };
        for (least, to) in self
            .candidates(junction, search.goal)
            .into_iter()
            .take(tries)
        {
            if least >= search.goal {
                break;
            }
            if !self.is_on_grid(to) || via.is_some_and(|via| !self.via_fits(via, to)) {
                continue;
            }
            let stub = tie.map(|_| Arm {
                chain: arms[0].chain,
                points: vec![at],
                anchors: vec![(0, 0.0)],
            });
            let all = arms.iter().chain(&stub);
            let options: Vec<_> = all.map(|arm| (arm, self.approaches(arm, to))).collect();
            search.choose(self, &options, to, 0.0);
            if let Some(picks) = search.best.take() {
                let picked = options
                    .iter()
                    .zip(picks)
                    .map(|((_, ways), pick)| ways[pick].points.clone());
                best = Some((to, picked.collect::<Vec<_>>()));
            }
        }
        let Some((to, shapes)) = best else {
            return false;
        };
        for (place, points) in shapes.into_iter().enumerate() {
            match arms.get(place) {
                Some(arm) => self.chains[arm.chain].points = points,
                None => self.chains.push(Chain {
                    points,
                    ..self.chains[arms[0].chain]
                }),
            }
        }
        if let Some((via, kind)) = via.zip(self.plan.via) {
            self.vias[via] = Piece::via(to, kind);
        }
        // Whatever lies at the new place has gained arms, and must stay until the next sweep.
        for layer in self.layout.job.design.all_layers().iter() {
            self.ends.remove(&(to, layer));
        }
        true
    }
}
