//! What a thread does with one net. It changes only that net's state, and says how the field must follow.

use super::access::Access;
use super::connect::{Connector, Searcher};
use super::field::{Change, Field, Shape};
use super::improve::Appraiser;

use super::links::{Link, peel, prune, straighten};
use super::net::NetState;
use super::route::{Builder, Route};
use crate::check::chip::AntennaFault;
use crate::design::{LayerSet, NetId};
use crate::geometry::{Nm, Rect};
use crate::route::chip::die::Die;
use crate::route::chip::patterns::Patterns;
use crate::route::chip::pin_access::PinAccess;
use crate::route::cost::congestion::detailed::grown_history_cost;
use crate::route::cost::moves::tracks::GUIDED_WRONG_WAY_FACTOR;
use crate::route::job::Job;
use crate::route::observer::Observer;
use crate::search::Cost;
use crate::space::STEP;
use crate::space::tracks::{GuideMask, TrackPrices};

/// A net gives up its whole branches once in this many turns. Otherwise it gives up only the links within
/// about this many pitches of those in conflict.
const WHOLE_BRANCH_PERIOD: usize = 3;
const STRETCH_PITCHES: Nm = 8;
/// A window reaches this many pitches beyond the two ends, and so many more for each of the first turns.
const PADDING_PITCHES: Nm = 8;
const PADDING_PER_TURN: Nm = 4;
const MAX_GROWING_TURNS: Nm = 24;
/// A net keeps to its guide for so many turns, and to the guide's layers for so many.
const GUIDED_TURNS: Nm = 12;
const LAYERED_TURNS: Nm = 2;
/// After this many turns of a net and this many conflicts at a node, its pins there get every legal stub.
const CONGESTED_TURNS: usize = 4;
const CONGESTED_HISTORY: Cost = 6;
/// A large net tries this many links' worth of branches at once, since each trial looks at all its links.
const LINKS_PER_TRIAL: usize = 200;

#[derive(Default)]
pub(super) struct Scratch {
    pub searcher: Searcher,
    guide: GuideMask,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub job: &'a Job,
    pub die: &'a Die,
    pub field: &'a Field<'a>,
    pub observer: &'a dyn Observer,
    pub prices: TrackPrices,
    pub net: NetId,
}

impl Task<'_> {
    fn pins(&self) -> PinAccess<'_> {
        PinAccess {
            job: self.job,
            die: self.die,
            occupancy: &self.field.occupancy,
            net: self.net,
            is_exhaustive: false,
        }
    }

    /// Finds the net's stubs, and reserves the cheapest of each pin.
    pub fn prepare(&self, state: &mut NetState, patterns: &Patterns) -> Change {
        let (die, net, is_chosen) = (self.die, self.net, self.job.spec(self.net).is_chosen);
        state.access = Access::new(self.pins(), patterns);
        state.restrictions = die.restrictions(net).cloned().unwrap_or_default();
        let mut shapes = Vec::new();
        for port in &state.access.ports {
            let stubs = state.access.stubs[port.stubs()]
                .iter()
                .map(|stub| stub.stub);
            let above = stubs.filter(|stub| die.tracks.locate(stub.node).0 > 0);
            let Some(stub) = above.min_by_key(|stub| stub.cost) else {
                continue;
            };
            // A later run cannot move this one's wires, so it needs a way up as well.
            let (at, layer) = die.tracks.point(stub.node);
            let way_up = die
                .via(net, at, layer)
                .filter(|_| !is_chosen && stub.has_via());
            for piece in stub.pieces(die).chain(way_up) {
                shapes.extend(die.metal(net, &piece).map(|metal| Shape::new(&metal)));
            }
        }
        shapes.sort_unstable();
        if is_chosen {
            state.reserved.clone_from(&shapes);
            return Change {
                net,
                removed: Vec::new(),
                added: Vec::new(),
                reserved: [Vec::new(), shapes],
            };
        }
        let route = Route::of_shapes(shapes.into_iter());
        self.replace(state, route, &[]).0
    }

    /// Gives up the room that is kept for a later run of this net, where that is in conflict.
    pub fn give_way(&self, state: &mut NetState) -> Change {
        let (suspects, _) = self.trouble(state);
        let kept = state
            .route
            .shapes
            .iter()
            .map(|shape| shape.0)
            .filter(|shape| suspects.binary_search(shape).is_err());
        let route = Route::of_shapes(kept);
        self.replace(state, route, &[]).0
    }

    /// Routes the net for the first time, or again where it is in trouble.
    pub fn reroute(&self, state: &mut NetState, scratch: &mut Scratch) -> Option<Change> {
        let (suspects, doomed) = self.trouble(state);
        if state.turns > 0 && doomed.is_empty() {
            return None;
        }
        self.learn(state, &suspects, &doomed);
        let mut links = without(&state.route.links, &doomed);
        let is_whole = state.turns.is_multiple_of(WHOLE_BRANCH_PERIOD);
        peel(
            &mut links,
            &self.die.tracks,
            if is_whole {
                Nm::MAX
            } else {
                (STRETCH_PITCHES + state.turns as Nm / 2) * self.die.tracks.pitch
            },
        );
        state
            .jumpers
            .begin_turn(&mut state.restrictions, state.turns);
        let route = self.complete(state, links, scratch);
        state.turns += 1;
        Some(self.replace(state, route, &suspects).0)
    }

    /// Removes the branches that are in trouble.
    pub fn rip_up(&self, state: &mut NetState) -> Option<Change> {
        let (suspects, doomed) = self.trouble(state);
        if doomed.is_empty() {
            return None;
        }
        let mut links = without(&state.route.links, &doomed);
        prune(&mut links, &self.die.tracks);
        // It is at least that open. Only the core needs the true count.
        let (route, _) = self.build(state, links, state.route.open + 1);
        Some(self.replace(state, route, &suspects).0)
    }

    /// Reroutes the branches that could be cheaper by `min_excess`, round all other nets. Also returns the old route.
    pub fn improve(
        &self,
        state: &mut NetState,
        scratch: &mut Scratch,
        min_excess: Nm,
    ) -> Option<(Change, Route)> {
        let (tracks, old) = (&self.die.tracks, &state.route);
        let appraiser = Appraiser {
            die: self.die,
            spec: self.job.spec(self.net),
            access: &state.access,
        };
        let total = |links: &[Link]| links.iter().map(|&link| appraiser.cost(link)).sum::<Nm>();
        let dear = appraiser.dear_branches(&old.links, min_excess);
        if dear.is_empty() || old.open > 0 {
            return None;
        }
        let (mut best, mut least) = (old.links.clone(), total(&old.links));
        let connector = self.connector(state, &mut scratch.guide, &|| false);
        for trial in dear.chunks(1 + best.len() / LINKS_PER_TRIAL) {
            let mut links =
                Vec::from_iter(best.iter().copied().filter(|link| !trial.contains(link)));
            if links.len() == best.len() || self.observer.should_stop() {
                continue;
            }
            prune(&mut links, tracks);
            // The limit is on the weighted estimate.
            let limit = (tracks.cost_of(least - total(&links)) / STEP + 1)
                .saturating_mul(self.prices.weight + 2);
            let open = Connector {
                limit: Some(limit),
                ..connector
            }
            .connect(&mut links, &mut scratch.searcher);
            if open == 0 && total(&links) < least {
                (least, best) = (total(&links), links);
            }
        }
        if best == old.links {
            return None;
        }
        let (route, antennas) = self.build(state, best, 0);
        let is_legal =
            route.faults.is_empty() && (antennas.is_empty() || state.jumpers.needs_diode);
        let is_legal = is_legal
            && !old
                .change_to(&route, self.net, &[])
                .added
                .iter()
                .any(|shape| self.field.collides(&shape.metal(self.net)));
        is_legal.then(|| self.replace(state, route, &[]))
    }

    /// Makes `route` the net's. Returns the change and the old route.
    pub fn replace(
        &self,
        state: &mut NetState,
        route: Route,
        suspects: &[Shape],
    ) -> (Change, Route) {
        let mut change = state.route.change_to(&route, self.net, suspects);
        change.reserved[0] = std::mem::take(&mut state.reserved);
        (change, std::mem::replace(&mut state.route, route))
    }

    /// Takes the net's suspects. Returns those that are still in conflict, and the links that must go.
    fn trouble(&self, state: &mut NetState) -> (Vec<Shape>, Vec<usize>) {
        let mut suspects = Vec::from_iter(
            std::mem::take(&mut state.suspects)
                .into_iter()
                .map(|(shape, _)| shape),
        );
        suspects.sort_unstable();
        suspects.dedup();
        suspects.retain(|&shape| {
            state.route.links_of(shape).next().is_some()
                && self.field.collides(&shape.metal(self.net))
        });
        let mut doomed = Vec::from_iter(
            suspects
                .iter()
                .flat_map(|&shape| state.route.links_of(shape)),
        );
        doomed.extend(state.route.faults.iter().map(|fault| fault.0));
        doomed.sort_unstable();
        doomed.dedup();
        (suspects, doomed)
    }

    /// Blames the stubs in conflict, and gives more stubs to the pins near which conflicts do not end.
    fn learn(&self, state: &mut NetState, suspects: &[Shape], doomed: &[usize]) {
        let tracks = &self.die.tracks;
        for stub in doomed
            .iter()
            .filter_map(|&link| state.route.links[link].stub())
            .filter(|_| state.turns > 1)
        {
            state.access.blame(stub);
        }
        if state.turns < CONGESTED_TURNS {
            return;
        }
        let mut places = Vec::from_iter(state.route.faults.iter().map(|&(_, _, at)| Rect::at(at)));
        for shape in suspects {
            self.field.collisions(&shape.metal(self.net), |_, other| {
                let place = shape.rect.unpacked().between(other.rect.unpacked());
                let node = tracks.layer(shape.mask.layer()).node_near(place.centre());
                places.extend(
                    node.is_none_or(|node| self.field.occupancy.history(node) >= CONGESTED_HISTORY)
                        .then_some(place),
                );
            });
        }
        for (index, port) in self.job.spec(self.net).ports.iter().enumerate() {
            if places
                .iter()
                .any(|place| place.grown(3 * tracks.pitch).meets(port.shape.bounds()))
            {
                state.access.exhaust(self.pins(), index);
            }
        }
    }

    /// The route that joins all terminals from `links` on, with the jumpers that it needs.
    fn complete(&self, state: &mut NetState, mut links: Vec<Link>, scratch: &mut Scratch) -> Route {
        let (tracks, should_stop) = (&self.die.tracks, || self.observer.should_stop());

        loop {
            let open = self
                .connector(state, &mut scratch.guide, &should_stop)
                .connect(&mut links, &mut scratch.searcher);
            prune(&mut links, tracks);
            if open > 0 && !state.restrictions.fences.is_empty() && !should_stop() {
                state.jumpers.give_up(&mut state.restrictions);
                continue;
            }
            let (route, antennas) = self.build(state, links, open);
            if antennas.is_empty() || state.jumpers.needs_diode || open > 0 {
                return route;
            }
            let (dear, restrictions) = (state.restrictions.dear_layers, &mut state.restrictions);
            state.jumpers.restrict(
                restrictions,
                (self.die, self.job.spec(self.net)),
                &antennas,
                state.turns,
            );
            if state.jumpers.needs_diode {
                return route;
            }
            let newly_dear = restrictions.dear_layers.without(dear);
            links = route.links;
            links.retain(|link| {
                let (line, layers) = link.place(tracks);
                !restrictions.bars(layers, line) && !layers.meets(newly_dear)
            });
            prune(&mut links, tracks);
        }
    }

    fn build(
        &self,
        state: &NetState,
        mut links: Vec<Link>,
        open: usize,
    ) -> (Route, Vec<AntennaFault>) {
        straighten(&mut links, &self.die.tracks);
        Builder {
            die: self.die,
            net: self.net,
            access: &state.access,
        }
        .route(self.field, self.job.design.resolution, links, open)
    }

    /// A net strays farther from its shortest way, and from its guide, with each turn.
    fn connector<'s>(
        &'s self,
        state: &'s NetState,
        mask: &'s mut GuideMask,
        should_stop: &'s dyn Fn() -> bool,
    ) -> Connector<'s> {
        let (tracks, turns) = (&self.die.tracks, state.turns as Nm);
        let is_guided =
            !state.guide.is_empty() && turns < GUIDED_TURNS && state.restrictions.fences.is_empty();
        let guide = is_guided.then(|| {
            let margin = turns * tracks.pitch;
            let areas = state.guide.iter().flat_map(|&(layer, area)| {
                let layers = layer
                    .filter(|_| turns < LAYERED_TURNS)
                    .map_or(tracks.wire_layers(), LayerSet::only);
                layers.iter().map(move |layer| (layer, area.grown(margin)))
            });
            mask.set(tracks, areas);
            &*mask
        });
        Connector {
            die: self.die,
            field: self.field,
            net: self.net,
            spec: self.job.spec(self.net),
            access: &state.access,
            restrictions: &state.restrictions,
            guide,
            prices: TrackPrices {
                wrong_way_factor: if state.guide.is_empty() {
                    self.prices.wrong_way_factor
                } else {
                    GUIDED_WRONG_WAY_FACTOR
                },
                history_cost: grown_history_cost(self.prices.history_cost, state.turns),
                ..self.prices
            },
            padding: (PADDING_PITCHES + PADDING_PER_TURN * turns.min(MAX_GROWING_TURNS))
                * tracks.pitch,
            limit: None,
            should_stop,
        }
    }
}

/// `links` without those whose indices are among the sorted `doomed`.
fn without(links: &[Link], doomed: &[usize]) -> Vec<Link> {
    let kept = links
        .iter()
        .enumerate()
        .filter(|(index, _)| doomed.binary_search(index).is_err());
    kept.map(|(_, link)| *link).collect()
}
