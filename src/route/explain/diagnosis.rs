//! Routes each open net once more, as if it could push the others aside. If the net still fails,
//! fixed obstacles wall it off. If not, the nets that it overlaps are its blockers.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::design::{Body, NetId};
use crate::geometry::{Nm, Point, Segment};
use crate::route::copper::{NetPiece, Piece, RouteTree};
use crate::route::cost::budget::DIAGNOSIS_EXPANSIONS;
use crate::route::cost::congestion::BLOCKER_PRESENT_COST;
use crate::route::layout::Layout;
use crate::route::net::{NetParams, Reachability};
use crate::route::state::State;

pub(crate) struct Diagnoses {
    of_nets: FxHashMap<NetId, Diagnosis>,
    /// For each net, where it was still in conflict when negotiation ended, and with which net.
    contests: FxHashMap<NetId, Vec<(Point, NetId)>>,
}

/// What the overlapping route of one net has shown.
struct Diagnosis {
    /// The cluster of each terminal with the overlapping route.
    clusters: Vec<usize>,
    reachability: Option<Reachability>,
    overlaps: Vec<Overlap>,
}

/// A piece of a overlapping route that collides with other nets.
struct Overlap {
    piece: Piece,
    blockers: BTreeSet<NetId>,
    /// The cluster of each terminal without this piece.
    clusters: Vec<usize>,
}

/// What keeps two terminals apart.
pub(super) enum Obstruction {
    /// Fixed obstacles.
    Walls,
    /// Other nets. The first of them is in the way `at` this point.
    Nets {
        blockers: Vec<NetId>,
        at: Point,
    },
    Unknown,
}

/// Changes no copper, and does not count towards the run's effort. `lost` are the conflicts that
/// negotiation did not end.
pub(crate) fn diagnose(state: &mut State, lost: &[[NetPiece; 2]]) -> Diagnoses {
    let (mut diagnoses, mut spent) = (FxHashMap::default(), 0);
    for &net in &state.job().order {
        if state.can_connect_more(net) && spent <= DIAGNOSIS_EXPANSIONS && !state.should_stop() {
            let (diagnosis, expansions) = state.uncounted(|state| Diagnosis::new(state, net));
            diagnoses.insert(net, diagnosis);
            spent += expansions;
        }
    }
    let mut contests = FxHashMap::<_, Vec<_>>::default();
    for [(net, piece), (other, other_piece)] in lost.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
        let at = piece.segment().bridge(other_piece.segment()).a;
        contests
            .entry(net)
            .or_default()
            .extend((other != net).then_some((at, other)));
    }
    Diagnoses {
        of_nets: diagnoses,
        contests,
    }
}

impl Diagnosis {
    fn new(state: &mut State, net: NetId) -> Self {
        let params = NetParams::overlapping(BLOCKER_PRESENT_COST);
        let result = state.route_net(net, state.layout().tree(net).clone(), params);
        let (layout, terminals) = (state.layout(), state.job().spec(net).terminals.len());
        let overlap = |&piece: &Piece| {
            let body = layout.body(net, &piece);
            let blockers = BTreeSet::from_iter(layout.collisions(&body).map(|(other, _)| other));
            (!blockers.is_empty()).then(|| {
                let mut rest = RouteTree::clone(&result.tree);
                rest.pieces.retain(|other| *other != piece);
                Overlap {
                    piece,
                    blockers,
                    clusters: rest.clusters(terminals).of_terminal,
                }
            })
        };
        Self {
            clusters: result.tree.clusters(terminals).of_terminal,
            overlaps: result.tree.pieces.iter().filter_map(overlap).collect(),
            reachability: result.reachability,
        }
    }
}

impl Diagnoses {
    /// The place nearest to `line` at which `net` lost a conflict, and the nets that it met, the nearest first.
    pub(super) fn contest(&self, net: NetId, line: Segment) -> Option<(Point, Vec<NetId>)> {
        let mut contests = self.contests.get(&net)?.clone();
        contests.sort_by_key(|&(at, _)| line.distance_to(at) as Nm);
        Some((
            contests.first()?.0,
            contests.iter().map(|contest| contest.1).collect(),
        ))
    }

    /// What keeps the terminals `a` and `b` of `net` apart.
    pub(super) fn obstruction(&self, state: &State, net: NetId, [a, b]: [usize; 2]) -> Obstruction {
        let diagnosis = self.of_nets.get(&net);
        let reachability = diagnosis.and_then(|diagnosis| diagnosis.reachability.as_ref());
        if reachability
            .unwrap_or(state.reachability(net))
            .separates(a, b)
        {
            return Obstruction::Walls;
        }
        let joined = diagnosis.filter(|diagnosis| diagnosis.clusters[a] == diagnosis.clusters[b]);
        let overlaps = joined.iter().flat_map(|diagnosis| &diagnosis.overlaps);
        let on_the_way = Vec::from_iter(overlaps.filter(|o| o.clusters[a] != o.clusters[b]));
        let blockers = Vec::from_iter(on_the_way.iter().flat_map(|o| o.blockers.iter().copied()));
        let Some(first) = on_the_way.first() else {
            return Obstruction::Unknown;
        };
        let body = state.layout().body(net, &first.piece);
        Obstruction::Nets {
            at: meeting_point(state.layout(), &body, blockers[0]),
            blockers,
        }
    }
}

/// Where `body` comes nearest to the copper of `blocker`, which the polish may have moved since.
fn meeting_point(layout: &Layout, body: &Body, blocker: NetId) -> Point {
    let pieces = layout.tree(blocker).pieces.iter();
    let others = pieces.map(|piece| layout.body(blocker, piece));
    let nearest = others.min_by_key(|other| {
        (
            !other.layers.meets(body.layers),
            body.shape.gap(&other.shape) as Nm,
        )
    });
    nearest.map_or(body.shape.inner_point(), |other| {
        body.shape.meeting_point(&other.shape)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::testing::{A, B, NO_WAY_ROUND, board, state};

    #[test]
    fn the_net_in_the_way_is_named_and_no_copper_changes() {
        let board = board(NO_WAY_ROUND);
        let mut state = state(&board);
        state.complete_net(A, NetParams::LEGAL);
        let expansions = state.expansions();
        let diagnoses = diagnose(&mut state, &[]);
        let obstruction = diagnoses.obstruction(&state, B, [0, 1]);
        assert!(matches!(obstruction, Obstruction::Nets { blockers, .. } if blockers == [A]));
        assert!(state.layout().tree(B).pieces.is_empty());
        assert_eq!(state.expansions(), expansions);
    }
}
