//! A net's links with the metal that they make.

use super::access::Access;
use super::field::{Change, Field, Shape};
use super::links::{Joints, Link};
use crate::check::chip::{AntennaFault, antenna_faults};
use crate::design::{LayerId, LayerSet, Mask, MetalRect, NetId};
use crate::geometry::{Nm, Point, Rect, Segment};
use crate::route::chip::die::Die;
use crate::route::chip::patches::{Patcher, piece_of};
use crate::route::copper::{Patch, Piece, RouteTree};

#[derive(Default)]
pub(super) struct Route {
    pub links: Vec<Link>,
    patches: Vec<Patch>,
    /// The metal of the links and patches, each with the index of its link. Sorted.
    pub shapes: Vec<(Shape, u32)>,
    /// The links that break a rule which no patch mends, each with the place.
    pub faults: Vec<(usize, LayerId, Point)>,
    /// How many connections it lacks.
    pub open: usize,
}

/// What the metal of one net's links depends on.
#[derive(Clone, Copy)]
pub(super) struct Builder<'a> {
    pub die: &'a Die,
    pub net: NetId,
    pub access: &'a Access,
}

impl Builder<'_> {
    /// The route of `links`, with its patches, and its gates that are over an antenna ratio.
    pub fn route(
        &self,
        field: &Field,
        snap: Nm,
        links: Vec<Link>,
        open: usize,
    ) -> (Route, Vec<AntennaFault>) {
        let (die, net) = (self.die, self.net);
        let (pieces, link_of) = self.pieces(&links);
        let collides = |patch: Patch| {
            field.collides(&MetalRect::draft(
                net,
                (Mask::metal(patch.layer), patch.rect()),
            ))
        };
        let patched = Patcher {
            die,
            net,
            snap,
            collides: &collides,
        }
        .patch(&pieces);
        let bare = patched
            .rects
            .iter()
            .zip(&patched.is_covered)
            .filter(|(_, is_covered)| !**is_covered);
        let mut shapes = Vec::from_iter(
            bare.filter_map(|(metal, _)| Some((Shape::new(metal), link_of[piece_of(metal)?]))),
        );
        shapes.sort_unstable();
        let mut route = Route {
            links,
            shapes,
            open,
            ..Route::default()
        };
        for (piece, patch) in patched.patches {
            match patch.is_marker() {
                true => route
                    .faults
                    .push((link_of[piece] as usize, patch.layer, patch.at)),
                false => route.patches.push(patch),
            }
        }
        route.links.shrink_to_fit();
        route.shapes.shrink_to_fit();
        (
            route,
            antenna_faults(&die.process, &patched.rects, patched.polygons.as_ref()),
        )
    }

    /// The same route in the form that the router's core takes. It is not finalized.
    pub fn tree(&self, route: &Route) -> RouteTree {
        let (mut pieces, _) = self.pieces(&route.links);
        pieces.extend(route.patches.iter().copied().map(Piece::Patch));
        let contacts = route.links.iter().filter_map(|link| {
            Some((
                self.access.stubs[link.stub()?].stub.contact(),
                link.terminal()?,
            ))
        });
        RouteTree {
            pieces,
            contacts: contacts.collect(),
            ..RouteTree::default()
        }
    }

    /// The wires and vias of `links`, and the index of the link of each.
    fn pieces(&self, links: &[Link]) -> (Vec<Piece>, Vec<u32>) {
        let (mut pieces, mut link_of) = (
            Vec::with_capacity(2 * links.len()),
            Vec::with_capacity(2 * links.len()),
        );
        let mut spans = Vec::with_capacity(links.len());
        for (link, index) in links.iter().zip(0..) {
            let first = pieces.len();
            match link.stub() {
                Some(stub) => pieces.extend(self.access.stubs[stub].stub.pieces(self.die)),
                None => self.push_pieces(*link, &mut pieces),
            }
            link_of.resize(pieces.len(), index);
            spans.push(first..pieces.len());
        }
        // A stub and a wire that leave a node in one direction would lie on each other.
        let (mut joints, mut needless) = (None, Vec::new());
        for (index, link) in links
            .iter()
            .enumerate()
            .filter(|(_, link)| link.stub().is_some())
        {
            let (entry, layer) = self.die.tracks.point(link.nodes()[0]);
            let far_end = |piece: Piece| {
                let (on, Segment { a, b }) = piece.line()?;
                (on == layer
                    && piece == Piece::wire(on, a, b, self.die.process.width(on))
                    && (a == entry || b == entry))
                    .then(|| a + b - entry)
            };
            let Some(own) = spans[index]
                .clone()
                .last()
                .filter(|&own| far_end(pieces[own]).is_some())
            else {
                continue;
            };
            let joints = joints.get_or_insert_with(|| Joints::new(links));
            let others = joints
                .links_at(joints.of_link(index)[0])
                .filter(|&other| other != index);
            for other in others.clone().flat_map(|other| spans[other].clone()) {
                let (Some(own_end), Some(other_end)) =
                    (far_end(pieces[own]), far_end(pieces[other]))
                else {
                    continue;
                };
                let ((short, middle), (long, end)) =
                    match Rect::new(entry, other_end).contains(own_end) {
                        true => ((own, own_end), (other, other_end)),
                        false if Rect::new(entry, own_end).contains(other_end) => {
                            ((other, other_end), (own, own_end))
                        }
                        false => continue,
                    };
                pieces[long] = Piece::wire(layer, middle, end, self.die.process.width(layer));
                needless.extend((middle == end).then_some(long));
                needless.extend((others.clone().count() == 1).then_some(short));
            }
        }
        needless.sort_unstable();
        needless.dedup();
        for &piece in needless.iter().rev() {
            pieces.swap_remove(piece);
            link_of.swap_remove(piece);
        }
        (pieces, link_of)
    }

    /// Adds the via or the wire between two nodes. A non-default wire is cut where it becomes a taper.
    fn push_pieces(&self, link: Link, pieces: &mut Vec<Piece>) {
        let (die, [(a, layer), (b, other)]) = (
            self.die,
            link.nodes().map(|node| self.die.tracks.point(node)),
        );
        let wire = |a, b, profile: usize| {
            Piece::wire(
                layer,
                a,
                b,
                die.tracks.profiles[profile][layer.index()].width,
            )
        };
        if layer != other {
            return pieces.extend(die.via(self.net, a, layer));
        } else if die.restrictions(self.net).is_none() {
            return pieces.push(wire(a, b, 0));
        }
        let profile = |a, b| die.profile_at(self.net, LayerSet::only(layer), Rect::new(a, b));
        let (mut start, mut last) = (a, a);
        die.tracks.for_nodes_between(link.nodes(), |_, next| {
            let own = profile(last, next);
            if last != start && (profile(start, last) != own || profile(start, next) != own) {
                pieces.push(wire(start, last, profile(start, last)));
                start = last;
            }
            last = next;
        });
        pieces.push(wire(start, b, profile(start, b)));
    }
}

impl Route {
    /// The room that is kept for a net of a later run. It has no links, so nothing is written. `shapes` are sorted.
    pub fn of_shapes(shapes: impl Iterator<Item = Shape>) -> Self {
        Self {
            shapes: shapes.map(|shape| (shape, 0)).collect(),
            ..Self::default()
        }
    }

    /// The indices of the links that have `shape`.
    pub fn links_of(&self, shape: Shape) -> impl Iterator<Item = usize> {
        let from = self.shapes[self.shapes.partition_point(|other| other.0 < shape)..].iter();
        from.take_while(move |other| other.0 == shape)
            .map(|other| other.1 as usize)
    }

    /// What turns it into `new`. The sorted `suspects` are laid anew, so that their conflicts are found again.
    pub fn change_to(&self, new: &Self, net: NetId, suspects: &[Shape]) -> Change {
        let mut change = Change {
            net,
            removed: Vec::new(),
            added: Vec::new(),
            reserved: Default::default(),
        };
        let mut new = new.shapes.iter().map(|shape| shape.0).peekable();
        for &(old, _) in &self.shapes {
            change
                .added
                .extend(std::iter::from_fn(|| new.next_if(|&shape| shape < old)));
            if suspects.binary_search(&old).is_ok() || new.next_if_eq(&old).is_none() {
                change.removed.push(old);
            }
        }
        change.added.extend(new);
        change
    }
}
