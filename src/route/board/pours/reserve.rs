//! Finds the room that new wires must leave to a pour, where the router cannot mend what they have
//! done to it: they have starved a thermal relief, or cut the pour of a net that is not routed.

use std::cell::OnceCell;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::skeleton::way_through;
use crate::check::{Island, islands_with};
use crate::design::{
    Body, BodyIndex, Design, LayerSet, NetId, Obstacle, ObstacleKind, Owner, PadId,
};
use crate::fill::{FillRegion, Thermal, fill_regions, starved_thermals, thermals};
use crate::geometry::{MM, Nm, Segment, Shape};

/// Room is kept this much wider than the fill needs, since the fill errs on the small side.
const SPARE: Nm = MM / 20;

/// A design with its fill.
struct Filled<'a> {
    design: &'a Design,
    index: BodyIndex,
    fill: Vec<FillRegion>,
    islands: OnceCell<Vec<Vec<Island>>>,
    thermals: OnceCell<Vec<Thermal>>,
}

impl<'a> Filled<'a> {
    fn new(design: &'a Design) -> Self {
        let index = BodyIndex::new(design);
        let fill = fill_regions(design, &index);
        Self {
            islands: OnceCell::new(),
            thermals: OnceCell::new(),
            design,
            index,
            fill,
        }
    }

    fn islands(&self, net: NetId) -> &[Island] {
        let find = || islands_with(self.design, &self.index, &self.fill);
        &self.islands.get_or_init(find)[net.index()]
    }

    fn thermal(&self, pad: PadId, pour: usize) -> Option<&Thermal> {
        let find = || thermals(self.design, &self.index, &self.fill);
        Thermal::find(self.thermals.get_or_init(find), pad, pour)
    }
}

/// The obstacles that would undo the harm which the new wiring of `routed` does to its pours.
pub(crate) fn reservations(routed: &Design, is_chosen: impl Fn(NetId) -> bool) -> Vec<Obstacle> {
    let after = Filled::new(routed);
    let mut open = routed
        .net_ids()
        .filter(|&net| !is_chosen(net) && routed.has_pour(net) && after.islands(net).len() > 1)
        .peekable();
    let starved = starved_thermals(routed, &after.index, &after.fill);
    if open.peek().is_none() && starved.is_empty() {
        return Vec::new();
    }
    let input = routed.without_new_wiring();
    let before = Filled::new(&input);
    let mut lines = Vec::from_iter(
        starved
            .iter()
            .flat_map(|thermal| spokes_to_keep(&before, thermal)),
    );
    for net in open.filter(|&net| after.islands(net).len() > before.islands(net).len()) {
        lines.extend(ways_to_keep(&before, &after, net));
    }
    lines
        .into_iter()
        .map(|(pour, line)| obstacle(routed, pour, line))
        .collect()
}

/// The spokes that a starved relief still has, and one that it has lost. Each comes with its pour.
fn spokes_to_keep(before: &Filled, now: &Thermal) -> Vec<(usize, Segment)> {
    let Some(old) = before
        .thermal(now.pad, now.pour)
        .filter(|old| !now.was_starved(old))
    else {
        return Vec::new();
    };
    let is_lost = |spoke: &&Segment| {
        now.spokes
            .iter()
            .all(|kept| kept.distance_to(spoke.b) > SPARE as f64)
    };
    let lines = now.spokes.iter().chain(old.spokes.iter().find(is_lost));
    lines.map(|&line| (now.pour, line)).collect()
}

/// The lines through the old fill of `net` that would join its islands again.
fn ways_to_keep(before: &Filled, after: &Filled, net: NetId) -> Vec<(usize, Segment)> {
    let islands = after.islands(net);
    let island_of: FxHashMap<usize, usize> = islands
        .iter()
        .enumerate()
        .flat_map(|(number, island)| island.bodies.iter().map(move |&body| (body, number)))
        .collect();
    // Copper that is in no island any more gets a number of its own.
    let number_of = |old: &Body| {
        let mut near = after.index.near(old.shape.bounds());
        let (body, _) = near.find(|(_, body)| {
            body.net == old.net && body.shape == old.shape && body.layers.meets(old.layers)
        })?;
        Some(
            island_of
                .get(&body)
                .copied()
                .unwrap_or(islands.len() + body),
        )
    };
    let (mut joined, mut lines) = (
        UnionFind::new(islands.len() + after.index.bodies.len()),
        Vec::new(),
    );
    for region in before.fill.iter().filter(|region| region.net == net) {
        let touching = before
            .index
            .near(region.bounds)
            .filter(|(_, body)| region.touches(before.design, body));
        let mut contacts = Vec::from_iter(touching.filter_map(|(_, body)| {
            Some((number_of(body)?, contact(before, after, region, body)?))
        }));
        contacts.sort_unstable();
        let left = (after.fill.iter())
            .filter(|now| now.pour == region.pour && now.core.bounds.meets(region.core.bounds));
        let left = Vec::from_iter(left);
        let remains = |point| left.iter().any(|now| now.core.contains(point));
        // The contacts of one island are neighbours in the list, and most islands have many.
        let mut numbers = Vec::from_iter(contacts.iter().map(|&(number, _)| number));
        numbers.dedup();
        for &(number, start) in &contacts {
            if numbers.iter().all(|&other| joined.equiv(number, other)) {
                break;
            }
            let others = Vec::from_iter(
                contacts
                    .iter()
                    .filter(|(other, _)| !joined.equiv(number, *other)),
            );
            let goals = Vec::from_iter(others.iter().map(|(_, line)| line.b));
            if !goals.is_empty()
                && let Some((way, goal)) = way_through(region, start.b, &goals, remains)
            {
                joined.union(number, others[goal].0);
                lines.extend(
                    Segment::along(&way)
                        .chain([start, others[goal].1])
                        .map(|line| (region.pour, line)),
                );
            }
        }
    }
    lines
}

/// A line from `body` into `region`, which touches it.
fn contact(before: &Filled, after: &Filled, region: &FillRegion, body: &Body) -> Option<Segment> {
    let Owner::Pad(pad) = body.owner else {
        let ends = body.shape.edges().flat_map(|line| [line.a, line.b]);
        return ends.max_by_key(|&end| region.covers(end)).map(Segment::at);
    };
    // A spoke that is still there costs no wire its place.
    let reliefs = [after, before].map(|filled| filled.thermal(pad, region.pour));
    let mut spokes = reliefs
        .into_iter()
        .flatten()
        .flat_map(|thermal| thermal.spokes.iter().copied());
    let centre = body.shape.inner_point();
    Some(
        spokes
            .find(|spoke| region.covers(spoke.b))
            .unwrap_or(Segment::at(centre)),
    )
}

fn obstacle(design: &Design, pour_index: usize, line: Segment) -> Obstacle {
    let (pour, body, rules) = (
        &design.pours[pour_index],
        design.pour_body(pour_index),
        design.rules(),
    );
    let neighbour = Body::wire(None, pour.layer, line, 0);
    let shape = Shape::stroke(line, pour.min_thickness + 2 * SPARE);
    Obstacle {
        clearance: rules.fill_clearance(&body, &neighbour).unwrap_or(0),
        open_to: Vec::from_iter(pour.net),
        ..Obstacle::new(
            ObstacleKind::Reserved,
            format!("the {}", design.describe(&body)),
            shape,
            LayerSet::only(pour.layer),
        )
    }
}
