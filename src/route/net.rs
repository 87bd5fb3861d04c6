//! The net router: joins the parts of one net, smallest first, each to the nearest other part.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::aims::{Member, aims};
use super::chip::mend;
use super::finder::{Element, Finder, Outcome, Path, Request, Rivals, Scratch};
use super::layout::Layout;
use super::piece::Piece;
use super::tree::Tree;
use crate::design::NetId;
use crate::geometry::{Nm, Segment};
use crate::steiner::Steiner;

/// How a net is to be routed.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub rivals: Rivals,
    /// How far a search may stray at first, in pitches of the net's wires.
    pub leeway: Nm,
    /// No connection may cost more than a wire of this length. Most such trees are dropped, so to
    /// [`mend`] one is left to the caller.
    pub limit: Option<Nm>,
    /// In place of the plan's.
    pub via_cost: Option<Nm>,
    /// No further connection is begun after this many expansions, those for forks aside.
    pub effort: u64,
    /// Whether a net without copper heads for its planned forks first, whatever the options say.
    pub follows_plan: bool,
}

impl Terms {
    /// Round all other nets.
    pub const LEGAL: Self = Self {
        rivals: Rivals::Barred,
        leeway: USUAL_LEEWAY,
        limit: None,
        via_cost: None,
        effort: u64::MAX,
        follows_plan: false,
    };

    pub fn priced(factor: f64) -> Self {
        Self {
            rivals: Rivals::Priced(factor),
            ..Self::LEGAL
        }
    }
}

/// A tree with as many of its parts joined as could be.
pub(super) struct Grown {
    pub tree: Arc<Tree>,
    /// Whether each connection that it lacks has been tried.
    pub is_final: bool,
    /// The part of each terminal, if only fixed things can have kept them apart.
    pub regions: Option<Vec<usize>>,
}

/// Reads the layout and changes nothing, so its result can be kept or dropped.
pub(super) struct NetRouter<'a> {
    pub layout: &'a Layout<'a>,
    pub finder: &'a dyn Finder,
    pub net: NetId,
    pub terms: Terms,
    /// For each terminal, a number. Terminals whose numbers differ are known to be walled apart.
    pub regions: Option<&'a [usize]>,
    pub should_stop: &'a dyn Fn() -> bool,
}

/// The work round one search, as expansions for each member of the net.
const EFFORT_PER_MEMBER: u64 = 3;
/// Wide wires need no more leeway than wires of this pitch, since the parts are no farther apart.
const WIDEST_PITCH: Nm = 600_000;
/// Room to pass a few pads, and more for a long connection, which meets more on its way.
const USUAL_LEEWAY: Nm = 16;
const LEEWAY_PER_LENGTH: f64 = 0.3;
/// A confined search starts again, so its window grows fast.
const WINDOW_GROWTH: Nm = 4;

/// How many parts a net keeps at best, given the region of each terminal.
pub(super) fn region_count(regions: Option<&[usize]>) -> usize {
    regions.map_or(1, |regions| regions.iter().collect::<BTreeSet<_>>().len())
}

impl NetRouter<'_> {
    pub fn connect(&self, mut tree: Tree, scratch: &mut Scratch) -> Grown {
        let terminals = self.layout.job.plan(self.net).terminals.len();
        let steiner = self.layout.job.method.steiner;
        tree.pieces.retain(|piece| !piece.is_patch());
        let is_planned =
            self.terms.follows_plan || matches!(steiner, Steiner::Torricelli | Steiner::Exact);
        if is_planned && tree.pieces.is_empty() {
            self.reach_for_forks(&mut tree, scratch);
        }
        // Wires to forks are pruned if no connection follows, and the next task would begin alike.
        let most_expansions = scratch.expansions.saturating_add(self.terms.effort);
        // Terminals whose part has been searched from in vain.
        let mut is_stuck = vec![false; terminals];
        let fewest_parts = region_count(self.regions);
        let (mut parts, mut is_final) = (tree.parts(terminals), true);
        while parts.count > 1 {
            // A part that is stuck would be searched from again in the next task.
            let is_tired = scratch.expansions > most_expansions && !is_stuck.contains(&true);
            // With nothing left to join, another task would tear the net up and end here again.
            if (is_tired && parts.count > fewest_parts) || (self.should_stop)() {
                is_final = false;
                break;
            }
            let mut members = self.members(&tree, &parts.of_terminal, &parts.of_piece);
            scratch.expansions += EFFORT_PER_MEMBER * members.len() as u64;
            let mut sizes = vec![0; terminals + tree.pieces.len()];
            members.iter().for_each(|member| sizes[member.part] += 1);
            let mut regions = vec![None; sizes.len()];
            for terminal in (0..terminals).filter(|&terminal| !is_stuck[terminal]) {
                regions[parts.of_terminal[terminal]] =
                    Some(self.regions.map_or(0, |regions| regions[terminal]));
            }
            let candidates = parts
                .of_terminal
                .iter()
                .filter(|&&part| regions[part].is_some());
            let Some(&source) = candidates.min_by_key(|&&part| {
                if steiner == Steiner::Grow {
                    0
                } else {
                    sizes[part]
                }
            }) else {
                break;
            };
            members.retain(|member| regions[member.part] == regions[source]);
            if steiner == Steiner::Mst {
                members.retain(|member| matches!(member.element, Element::Site(_)));
            }
            let (from, to): (Vec<Member>, Vec<Member>) =
                members.iter().partition(|member| member.part == source);
            let joined = self
                .join(&from, &to, scratch)
                .filter(|path| self.is_acceptable(path, &tree))
                .map(|path| {
                    let mut joined = tree.clone();
                    joined.ties.extend(path.ties);
                    joined.graft(path.pieces);
                    (joined.parts(terminals), joined)
                });
            match joined {
                Some(joined) if joined.0.count < parts.count => (parts, tree) = joined,
                // With a limit, a tree that stays open is of no use.
                _ if self.terms.limit.is_some() && self.regions.is_none() => break,
                _ => (0..terminals)
                    .filter(|&t| parts.of_terminal[t] == source)
                    .for_each(|t| is_stuck[t] = true),
            }
        }
        tree.prune();
        if self.terms.limit.is_none() {
            mend(self.layout, self.net, &mut tree, self.terms.rivals);
        }
        let is_final = is_final && !(self.should_stop)();
        let is_proof =
            is_final && self.terms.rivals != Rivals::Barred && self.terms.limit.is_none();
        Grown {
            tree: tree.sealed(terminals),
            is_final,
            regions: is_proof.then_some(parts.of_terminal),
        }
    }

    /// Draws a wire to each planned fork from whatever of the net is nearest. The connections that
    /// follow find those wires nearer than the pads, and what they leave unused is pruned.
    fn reach_for_forks(&self, tree: &mut Tree, scratch: &mut Scratch) {
        let plan = self.layout.job.plan(self.net);
        let mut forks = self.layout.job.forks(self.net).to_vec();
        while !forks.is_empty() && !(self.should_stop)() {
            let members = self.members(
                tree,
                &vec![0; plan.terminals.len()],
                &vec![0; tree.pieces.len()],
            );
            scratch.expansions += EFFORT_PER_MEMBER * members.len() as u64;
            let gap = |fork| {
                members
                    .iter()
                    .map(|member| member.segment.distance_to(fork) as Nm)
                    .min()
                    .unwrap_or(0)
            };
            let Some((gap, place)) = forks.iter().map(|&fork| gap(fork)).zip(0..).min() else {
                break;
            };
            let at = forks.swap_remove(place);
            let fork = Member {
                element: Element::Fork(at),
                part: 0,
                segment: Segment::at(at),
                layers: plan.layers,
            };
            // A fork that is hard to reach is not worth it.
            let terms = Terms {
                limit: Some(2 * gap + 2 * plan.pitch),
                ..self.terms
            };
            let router = NetRouter { terms, ..*self };
            if gap > 2 * plan.pitch
                && let Some(path) = router
                    .join(&members, &[fork], scratch)
                    .filter(|path| self.is_acceptable(path, tree))
            {
                tree.ties.extend(path.ties);
                tree.graft(path.pieces);
            }
        }
    }

    fn members(&self, tree: &Tree, of_terminal: &[usize], of_piece: &[usize]) -> Vec<Member> {
        let sites = self.layout.job.plan(self.net).sites.iter().enumerate();
        let sites = sites.filter(|(site, _)| self.finder.has_exit(self.layout, self.net, *site));
        let sites = sites.map(|(place, site)| Member {
            element: Element::Site(place),
            part: of_terminal[site.terminal],
            segment: Segment::at(site.at),
            layers: site.layers,
        });
        let pieces = tree
            .pieces
            .iter()
            .zip(of_piece)
            .map(|(piece, &part)| Member {
                element: Element::Piece(*piece),
                part,
                segment: piece.segment(),
                layers: piece.layers(),
            });
        sites.chain(pieces).collect()
    }

    /// A path from `from` to any of `to`, in a window that grows until there is one.
    fn join(&self, from: &[Member], to: &[Member], scratch: &mut Scratch) -> Option<Path> {
        let (job, plan) = (self.layout.job, self.layout.job.plan(self.net));
        let via_cost = self.terms.via_cost.unwrap_or(plan.via_cost);
        let (ahead, span) = aims(from, to, via_cost)?;
        let near = |member: &&Member| {
            member
                .segment
                .bounds()
                .meets(span.bounds().grown(plan.pitch))
        };
        let (behind, _) = aims(
            &to.iter().filter(near).copied().collect::<Vec<_>>(),
            from,
            via_cost,
        )?;
        let mut margin = self.terms.leeway * plan.pitch.min(WIDEST_PITCH)
            + (span.length() * LEEWAY_PER_LENGTH) as Nm;
        loop {
            let window = span.bounds().grown(margin);
            let within = |members: &[Member]| -> Vec<Element> {
                let inside = members
                    .iter()
                    .filter(|member| member.segment.bounds().meets(window));
                inside.map(|member| member.element).collect()
            };
            let (from_here, to_here) = (within(from), within(to));
            let request = Request {
                net: self.net,
                from: &from_here,
                to: &to_here,
                aims: [&ahead, &behind],
                is_whole: [from_here.len() == from.len(), to_here.len() == to.len()],
                via_cost,
                window,
                rivals: self.terms.rivals,
                limit: self.terms.limit,
                should_stop: self.should_stop,
            };
            match self.finder.find(self.layout, &request, scratch) {
                Outcome::Found(path) => return Some(path),
                Outcome::Blocked => return None,
                _ if window.encloses(job.design.bounds())
                    || self.terms.limit.is_some()
                    || (self.should_stop)() =>
                {
                    return None;
                }
                _ => margin *= WINDOW_GROWTH,
            }
        }
    }

    /// A space only approximates, so exact geometry must agree before a path counts.
    fn is_acceptable(&self, path: &Path, tree: &Tree) -> bool {
        let body = |piece: &Piece| self.layout.job.body(self.net, piece);
        if self.layout.job.chip.is_some() {
            // Mending judges the whole tree.
            return true;
        }
        let crowds_own_via = |via: &Piece| {
            let mut others = tree
                .pieces
                .iter()
                .chain(&path.pieces)
                .filter(|other| other.is_via() && *other != via);
            via.is_via() && others.any(|other| self.layout.clash(&body(via), &body(other)))
        };
        let is_ok = path.pieces.iter().all(|piece| match self.terms.rivals {
            Rivals::Barred => self.layout.admits(&body(piece)) && !crowds_own_via(piece),
            Rivals::Priced(_) => self.layout.fits(&body(piece)),
        });
        if !is_ok {
            log::trace!(
                "exact geometry refuses a path of {}",
                self.layout.job.design.nets[self.net].name
            );
        }
        is_ok
    }
}
