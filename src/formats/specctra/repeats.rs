//! Tells the design's own wiring, which a session repeats, from what is new in it.

use rustc_hash::FxHashMap;

use super::metadata::Metadata;
use crate::design::{Design, LayerSet, NetId, Origin, Via, ViaType, Wire};
use crate::geometry::{Nm, Point, round_to};

/// A wire or via, as exactly as a session can give it.
#[derive(PartialEq, Eq, Hash)]
struct Imprint {
    net: Option<NetId>,
    layers: LayerSet,
    points: Vec<Point>,
    /// In steps.
    width: Nm,
}

/// In steps, the nearest first. A router that keeps half widths may be off by one.
const WIDTH_ROUNDINGS: [Nm; 3] = [0, -1, 1];

/// To what a session rounds the design's wiring.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    pub place: Nm,
    pub width: Nm,
}

impl Steps {
    fn imprint(self, net: Option<NetId>, layers: LayerSet, points: &[Point], width: Nm) -> Imprint {
        Imprint {
            net,
            layers,
            points: points.iter().map(|at| at.snapped(self.place)).collect(),
            width: round_to(width, self.width) / self.width,
        }
    }

    fn wire(self, wire: &Wire) -> Imprint {
        self.imprint(
            wire.net,
            LayerSet::only(wire.layer),
            &wire.points,
            wire.width,
        )
    }

    fn via(self, via: &Via, kind: &ViaType) -> Imprint {
        self.imprint(via.net, kind.layers, &[via.at], 2 * kind.radius())
    }
}

/// The design's items that the session has not repeated yet. Several may share an imprint.
struct OldWiring(FxHashMap<Imprint, Vec<Origin>>);

impl OldWiring {
    fn of(input: &Design, metadata: &Metadata, steps: Steps) -> Self {
        let (wires, vias) = (input.wiring.wires.iter(), input.wiring.vias.iter());
        let wires = wires.map(|wire| (wire.origin, steps.wire(wire)));
        let vias = vias.map(|via| (via.origin, steps.via(via, &input.via_types[via.kind])));
        let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (origin, imprint) in wires.chain(vias) {
            all.entry(imprint).or_default().push(origin);
        }
        // They are taken from the end, and `fix` wiring is the least likely to be repeated.
        for copies in all.values_mut() {
            copies.sort_by_key(|&origin| (!metadata.is_fixed(origin), origin.is_locked()));
        }
        Self(all)
    }

    fn take(&mut self, mut imprint: Imprint) -> Option<Origin> {
        let width = imprint.width;
        WIDTH_ROUNDINGS.into_iter().find_map(|rounding| {
            imprint.width = width + rounding;
            self.0.get_mut(&imprint)?.pop()
        })
    }

    /// Corrects the origin of a session's item, and says whether to keep the item.
    fn recognise(&mut self, imprint: Imprint, origin: &mut Origin) -> bool {
        match self.take(imprint) {
            None => true,
            Some(old) if old.is_locked() => false,
            Some(_) => {
                // A mark means nothing outside the design's own file.
                *origin = Origin::Input {
                    mark: 0,
                    locked: false,
                };
                true
            }
        }
    }
}

/// `design` holds the locked wiring of `input` and the session's. Repeats of the locked wiring are
/// dropped, and those of the unlocked no longer count as new.
pub(super) fn recognise_repeats(
    design: &mut Design,
    input: &Design,
    metadata: &Metadata,
    steps: Steps,
) {
    let mut old = OldWiring::of(input, metadata, steps);
    let (wiring, kinds) = (&mut design.wiring, &design.via_types);
    wiring.wires.retain_mut(|wire| {
        wire.origin.is_locked() || old.recognise(steps.wire(wire), &mut wire.origin)
    });
    wiring.vias.retain_mut(|via| {
        via.origin.is_locked() || old.recognise(steps.via(via, &kinds[via.kind]), &mut via.origin)
    });
}
