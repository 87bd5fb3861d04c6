//! Moves each junction, which is a via or a fork, to where its wires are shortest and straightest.

use super::leg::{ApproachSearch, Leg};
use super::optimizer::NetOptimizer;
use crate::design::{Body, LayerId, LayerSet};
use crate::geometry::{Direction, Nm, Point, corners_of};
use crate::route::copper::Chain;

/// How many positions are tested exactly for one junction, the most promising first.
const TRIES: usize = 24;
/// A junction whose angles cost more bends than this has an acute corner, and gets more tries.
const ACUTE_BENDS: f64 = 10.0;
const TRIES_IF_ACUTE: usize = 16 * TRIES;
/// The choices of approaches multiply with each leg.
const MAX_LEGS: usize = 4;
/// What a diagonal adds to a straight step: √2 − 1, rounded down so that estimates stay low.
const SLANT: f64 = 0.414;

struct Junction {
    at: Point,
    /// If it is a via, its index among the optimizer's vias.
    via: Option<usize>,
    /// If it lies on a terminal, the layer of that. When it moves, a new wire leads back there.
    contact: Option<LayerId>,
    legs: Vec<Leg>,
}

impl NetOptimizer<'_> {
    /// Returns whether any junction has moved. If so, `ends` is out of date.
    pub fn move_junctions(&mut self, should_stop: &dyn Fn() -> bool) -> bool {
        let mut places: Vec<(Point, LayerSet, Option<usize>)> = Vec::new();
        let mut forks = self.ends.clone();
        for (index, via) in self.vias.iter().enumerate() {
            via.ends().for_each(|spot| drop(forks.remove(&spot)));
            places.push((via.segment().a, via.layers(), Some(index)));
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
        let legs: Vec<Leg> = chains
            .map(|&chain| self.leg(chain, at))
            .collect::<Option<_>>()?;
        let contact = layers
            .iter()
            .find(|&layer| self.contacts.contains_key(&(at, layer)));
        // Another junction may have moved here, with a via of its own.
        let vias = self
            .vias
            .iter()
            .filter(|other| other.segment().a == at)
            .count();
        let is_sound = vias == usize::from(via.is_some()) && (contact.is_none() || via.is_none());
        (is_sound && (2..=MAX_LEGS).contains(&legs.len())).then_some(Junction {
            at,
            via,
            contact,
            legs,
        })
    }

    /// The points at which straight lines from two anchors meet, each after a lower bound of its
    /// cost. They come cheapest first, and all are below `to_beat`.
    fn candidates(&self, junction: &Junction, to_beat: f64) -> Vec<(f64, Point)> {
        let has_diagonals = self.layout.job.method.allows_diagonals;
        let lines = || {
            Direction::all()
                .take(Direction::STEPS.len() / 2)
                .filter(move |way| has_diagonals || !way.is_diagonal())
                .map(Direction::step)
        };
        let sources =
            |leg: &Leg| Vec::from_iter(leg.anchors.iter().map(|anchor| leg.points[anchor.0]));
        let mut groups: Vec<Vec<Point>> = junction.legs.iter().map(sources).collect();
        groups.extend(junction.contact.map(|_| vec![junction.at]));
        let mut places: Vec<Point> = groups.concat();
        for (index, group) in groups.iter().enumerate() {
            for (&a, &b) in group
                .iter()
                .flat_map(|a| groups[..index].iter().flatten().map(move |b| (a, b)))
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
        let lower_bound = |place: Point| {
            let of_leg = |leg: &Leg| {
                let costs = leg
                    .anchors
                    .iter()
                    .map(|&(anchor, kept)| kept + span(place, leg.points[anchor]));
                costs.fold(f64::INFINITY, f64::min)
            };
            junction.legs.iter().map(of_leg).sum::<f64>()
                + junction.contact.map_or(0.0, |_| span(place, junction.at))
        };
        let priced = places.into_iter().map(|place| (lower_bound(place), place));
        let mut priced: Vec<_> = priced
            .filter(|&(cost, place)| cost < to_beat && place != junction.at)
            .collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        priced.dedup();
        priced
    }

    fn via_fits(&self, via: usize, to: Point) -> bool {
        let layout = self.layout;

        let [old, new] = [self.vias[via], self.vias[via].moved_to(to)]
            .map(|piece| layout.body(self.net, &piece));
        // Solder mask must stay between a via and a pad.
        let crowds_pad = |body: &Body| {
            self.spec
                .pads()
                .any(|port| body.shape.closer_than(&port.shape, self.spec.mask_gap()))
        };
        let mut others = self
            .vias
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != via);
        layout.is_legal(&new)
            && (!layout.is_in_margin(&new) || layout.is_in_margin(&old))
            && !crowds_pad(&new)
            && others.all(|(_, other)| {
                other.segment().a != to && !layout.collides(&new, &layout.body(self.net, other))
            })
    }

    /// Moves `junction` to the best position for it. False if that is where it is.
    fn relocate(&mut self, junction: &Junction) -> bool {
        let Junction {
            at,
            via,
            contact,
            ref legs,
        } = *junction;
        let layer = |leg: &Leg| self.chains[leg.chain].layer;
        let ways: Vec<_> = legs
            .iter()
            .map(|leg| (layer(leg), leg.points[1] - at))
            .collect();
        let costs = legs
            .iter()
            .map(|leg| self.leg_cost(leg, &corners_of(leg.points.iter().copied())));
        let angles = self.angles_cost(at, &ways);
        let mut search = ApproachSearch {
            to_beat: costs.sum::<f64>() + angles - self.min_gain(),
            best: None,
            picks: Vec::new(),
        };
        let mut best = None;
        let tries = if angles > ACUTE_BENDS * self.bend {
            TRIES_IF_ACUTE
        } else {
            TRIES
        };
        for (lower_bound, to) in self
            .candidates(junction, search.to_beat)
            .into_iter()
            .take(tries)
        {
            if lower_bound >= search.to_beat {
                break;
            }
            if !self.is_on_grid(to) || via.is_some_and(|via| !self.via_fits(via, to)) {
                continue;
            }
            let stub = contact.map(|_| Leg {
                chain: legs[0].chain,
                points: vec![at],
                anchors: vec![(0, 0.0)],
            });
            let all = legs.iter().chain(&stub);
            let options: Vec<_> = all.map(|leg| (leg, self.approaches(leg, to))).collect();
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
        for (index, points) in shapes.into_iter().enumerate() {
            match legs.get(index) {
                Some(leg) => self.chains[leg.chain].points = points,
                None => self.chains.push(Chain {
                    points,
                    ..self.chains[legs[0].chain]
                }),
            }
        }
        if let Some(via) = via {
            self.vias[via] = self.vias[via].moved_to(to);
        }
        // Whatever lies at the new place has gained legs, and must stay until the next sweep.
        for layer in self.layout.job.design.all_layers().iter() {
            self.ends.remove(&(to, layer));
        }
        true
    }
}
