//! Routes each open net once more, as if it could push the others aside, to see who is in its way.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::design::NetId;
use crate::geometry::{Nm, Point};
use crate::route::engine::Engine;
use crate::route::net::Terms;
use crate::route::piece::Piece;
use crate::route::ripup::PRICE_OF_A_BLOCKER;
use crate::route::tree::Tree;

/// No further net is probed after this many expansions: about a second.
const MAX_EXPANSIONS: u64 = 10_000_000;

pub(in crate::route) struct Probes(FxHashMap<NetId, Probe>);

struct Probe {
    /// The part of each terminal, with the probe's copper.
    parts: Vec<usize>,
    /// The part of each terminal, if only fixed things can have kept them apart.
    regions: Option<Vec<usize>>,
    /// For each piece that runs into another net: those nets, the piece, and the part of each
    /// terminal without it.
    clashes: Vec<(BTreeSet<NetId>, Piece, Vec<usize>)>,
}

pub(super) enum Finding {
    Walled,
    /// With the nets in the way, and the first place at which one is.
    Crowded(Vec<NetId>, Point),
    Unknown,
}

impl Probes {
    /// The engine's finder must know all of its copper. Its count of effort stays as it is.
    pub fn new(engine: &mut Engine) -> Self {
        let (job, before, mut probes) =
            (engine.layout.job, engine.expansions, FxHashMap::default());
        for &net in &job.order {
            if !engine.is_worth_routing(net)
                || engine.should_stop()
                || engine.expansions - before > MAX_EXPANSIONS
            {
                continue;
            }
            let grown = engine.connect(
                net,
                engine.layout.tree(net).clone(),
                Terms::priced(PRICE_OF_A_BLOCKER),
            );
            let parts_of = |tree: &Tree| tree.parts(job.plan(net).terminals.len()).of_terminal;
            let mut clashes = Vec::new();
            for piece in &grown.tree.pieces {
                let rivals = BTreeSet::from_iter(
                    engine
                        .layout
                        .rivals(&job.body(net, piece))
                        .map(|rival| rival.0),
                );
                if !rivals.is_empty() {
                    let mut rest = Tree::clone(&grown.tree);
                    rest.pieces.retain(|other| other != piece);
                    clashes.push((rivals, *piece, parts_of(&rest)));
                }
            }
            probes.insert(
                net,
                Probe {
                    parts: parts_of(&grown.tree),
                    regions: grown.regions,
                    clashes,
                },
            );
        }
        engine.expansions = before;
        Self(probes)
    }

    /// What keeps two terminals of `net` apart.
    pub(super) fn finding(&self, engine: &Engine, net: NetId, [a, b]: [usize; 2]) -> Finding {
        let (probe, parts) = (self.0.get(&net), |parts: &Vec<usize>| parts[a] != parts[b]);
        let regions = probe
            .and_then(|probe| probe.regions.as_ref())
            .or(engine.regions()[net.index()].as_ref());
        if regions.is_some_and(parts) {
            return Finding::Walled;
        }
        let joined = probe.filter(|probe| !parts(&probe.parts));
        let clashes = joined
            .into_iter()
            .flat_map(|probe| &probe.clashes)
            .filter(|clash| parts(&clash.2));
        let clashes =
            clashes.flat_map(|(rivals, piece, _)| rivals.iter().map(move |rival| (*rival, piece)));
        match clashes.clone().next() {
            Some((rival, piece)) => {
                // Polishing has moved the rival since the probe.
                let job = engine.layout.job;
                let own = job.body(net, piece);
                let others = engine
                    .layout
                    .tree(rival)
                    .pieces
                    .iter()
                    .map(|other| job.body(rival, other));
                let nearest = others.min_by_key(|other| {
                    (
                        !other.layers.meets(own.layers),
                        own.shape.gap(&other.shape) as Nm,
                    )
                });
                let at = nearest.map_or(own.shape.inner_point(), |other| {
                    own.shape.meeting_point(&other.shape)
                });
                Finding::Crowded(clashes.map(|clash| clash.0).collect(), at)
            }
            None => Finding::Unknown,
        }
    }
}
