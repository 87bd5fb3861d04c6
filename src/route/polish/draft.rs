//! One net's wires while they are being changed: what a shape costs, and whether it is legal.

use rustc_hash::FxHashMap;

use super::looks::{self, Outlet};
use crate::design::{Body, NECK_REACH, NetId};
use crate::geometry::{Nm, Point, Segment};
use crate::route::chain::{Chain, chains};
use crate::route::job::{Plan, Site};
use crate::route::layout::Layout;
use crate::route::piece::{Piece, Spot};
use crate::route::tree::Tree;
use crate::space::NECK_FACTOR;

pub(super) struct Draft<'a> {
    pub layout: &'a Layout<'a>,
    pub net: NetId,
    pub plan: &'a Plan,
    pub ties: &'a FxHashMap<Spot, usize>,
    pub chains: Vec<Chain>,
    pub vias: Vec<Piece>,
    /// The chains that ended at each spot when the draft was made.
    pub ends: FxHashMap<Spot, Vec<usize>>,
    outlets: FxHashMap<Spot, Outlet<'a>>,
    /// The length of wire that one bend is worth.
    pub bend: f64,
}

impl<'a> Draft<'a> {
    pub fn new(layout: &'a Layout<'a>, net: NetId, tree: &'a Tree) -> Self {
        let (plan, chains) = (layout.job.plan(net), chains(tree));
        let mut ends: FxHashMap<Spot, Vec<usize>> = FxHashMap::default();
        for (place, chain) in chains.iter().enumerate() {
            for end in chain.ends() {
                ends.entry((end, chain.layer)).or_default().push(place);
            }
        }
        let outlets = plan.pads().flat_map(|site| {
            site.layers
                .iter()
                .map(move |layer| ((site.at, layer), site))
        });
        let outlets = outlets.filter(|(spot, _)| ends.contains_key(spot));
        Self {
            layout,
            net,
            plan,
            ties: &tree.ties,
            vias: tree.pieces.iter().copied().filter(Piece::is_via).collect(),
            outlets: outlets
                .map(|(spot, site)| (spot, Outlet::new(site)))
                .collect(),
            chains,
            ends,
            bend: plan.bend() as f64,
        }
    }

    pub fn into_tree(mut self) -> Tree {
        self.vias.extend(self.chains.iter().flat_map(Chain::pieces));
        Tree {
            pieces: self.vias,
            ties: self.ties.clone(),
            joins: 0,
        }
    }

    pub fn least_gain(&self) -> f64 {
        self.bend * looks::NEGLIGIBLE
    }

    /// What one unit of length costs in `chain`.
    pub fn rate(&self, chain: usize) -> f64 {
        if self.chains[chain].width < self.plan.width {
            NECK_FACTOR.into()
        } else {
            1.0
        }
    }

    /// The cost of `chain` if it ran through `points`, as a length, but for its joints.
    pub fn shape_cost(&self, chain: usize, points: &[Point]) -> f64 {
        let Chain { layer, width, .. } = self.chains[chain];
        let mut price: f64 = points
            .windows(3)
            .map(|p| looks::turn(p[1] - p[0], p[2] - p[1]))
            .sum();
        let outlets =
            [points[0], points[points.len() - 1]].map(|end| self.outlets.get(&(end, layer)));
        let mut length = 0.0;
        for (place, segment) in Segment::along(points).enumerate() {
            let is_on_pad = place == 0 && outlets[0].is_some()
                || place + 2 == points.len() && outlets[1].is_some();
            length += segment.length();
            if segment.length() < width as f64 && !is_on_pad {
                price += looks::JOG;
            }
        }
        price += outlets[0].map_or(0.0, |pad| pad.price(points.iter().copied(), width));
        price += outlets[1].map_or(0.0, |pad| pad.price(points.iter().rev().copied(), width));
        length * self.rate(chain) + price * self.bend
    }

    /// The cost of the angle between two wires that leave `spot` along `a` and `b`.
    pub fn angle_cost(&self, spot: Spot, a: Point, b: Point) -> f64 {
        let price = match looks::turn(a * -1, b) {
            // A pad hides a corner, but not a wire that runs twice.
            looks::ACUTE if a.cross(b) != 0.0 && self.outlets.contains_key(&spot) => {
                looks::HIDDEN_ACUTE
            }
            looks::ACUTE => looks::ACUTE,
            _ => 0.0,
        };
        price * self.bend
    }

    /// The cost of the angles between `chain`, if it left `end` towards `next`, and the others there.
    pub fn joint_cost(&self, chain: usize, end: Point, next: Point) -> f64 {
        let spot = (end, self.chains[chain].layer);
        let others = self
            .ends
            .get(&spot)
            .into_iter()
            .flatten()
            .filter(|&&other| other != chain);
        let ways = others.filter_map(|&other| self.chains[other].way_from(end));
        ways.map(|way| self.angle_cost(spot, next - end, way)).sum()
    }

    /// The cost of `chain` if it ran through `points`, with both its joints.
    pub fn cost(&self, chain: usize, points: &[Point]) -> f64 {
        let joints = match *points {
            [a, b, ..] => {
                self.joint_cost(chain, a, b)
                    + self.joint_cost(chain, points[points.len() - 1], points[points.len() - 2])
            }
            _ => 0.0,
        };
        self.shape_cost(chain, points) + joints
    }

    /// If `points` leave a pad at a slant, the places at its rim by which they should.
    pub fn doors(&self, chain: usize, points: &[Point]) -> Vec<Point> {
        let Chain { layer, width, .. } = self.chains[chain];
        let pad = self.outlets.get(&(points[0], layer));
        let pad = pad.filter(|pad| pad.price(points.iter().copied(), width) > 0.0);
        pad.map_or_else(Vec::new, |pad| {
            pad.doors(
                self.layout.job.snap(),
                self.layout.job.method.allows_diagonals,
            )
        })
    }

    pub fn is_on_grid(&self, point: Point) -> bool {
        point == point.snapped(self.layout.job.snap())
    }

    /// Whether `chain` may run through `new` in place of `old`.
    pub fn admits(&self, chain: usize, new: &[Point], old: &[Point]) -> bool {
        let Chain { layer, width, .. } = self.chains[chain];
        let bodies = |points| {
            Segment::along(points).map(|segment| Body::wire(Some(self.net), layer, segment, width))
        };
        let is_in_margin = |points| bodies(points).any(|body| self.layout.is_in_margin(&body));
        new.iter()
            .all(|point| self.is_on_grid(*point) || old.contains(point))
            && bodies(new).all(|body| self.layout.admits(&body))
            && (width == self.plan.width
                || Segment::along(new).all(|segment| self.may_neck(segment)))
            && (!is_in_margin(new) || is_in_margin(old))
    }

    fn may_neck(&self, segment: Segment) -> bool {
        let near = |end: Point, site: &Site| (-site.shape.depth(end) as Nm) < NECK_REACH;
        self.plan.pads().any(|site| {
            site.shape.bounds().grown(NECK_REACH).contains(segment.a)
                && near(segment.a, site)
                && near(segment.b, site)
        })
    }
}
