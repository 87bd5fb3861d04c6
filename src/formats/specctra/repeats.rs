//! Finds which wires and vias of a session are copies of the design's own, and which are new.

use rustc_hash::FxHashMap;

use super::metadata::Metadata;
use crate::design::{Design, LayerSet, NetId, Origin, Via, ViaType, Wire};
use crate::geometry::{Nm, Point, round_to};

/// A wire or via, rounded to the session's resolution so that copies compare equal.
#[derive(PartialEq, Eq, Hash)]
struct RoundedItem {
    net: Option<NetId>,
    layers: LayerSet,
    points: Vec<Point>,
    /// The width or diameter, in steps.
    width: Nm,
}

/// The width differences to try, in steps. A router that stores half widths may be off by one.
const WIDTH_ROUNDINGS: [Nm; 3] = [0, -1, 1];

/// The steps, in nanometres, to which a session rounds positions and widths.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    pub place: Nm,
    pub width: Nm,
}

impl Steps {
    fn round(
        self,
        net: Option<NetId>,
        layers: LayerSet,
        points: &[Point],
        width: Nm,
    ) -> RoundedItem {
        RoundedItem {
            net,
            layers,
            points: points.iter().map(|at| at.snapped(self.place)).collect(),
            width: round_to(width, self.width) / self.width,
        }
    }

    fn wire(self, wire: &Wire) -> RoundedItem {
        self.round(
            wire.net,
            LayerSet::only(wire.layer),
            &wire.points,
            wire.width,
        )
    }

    fn via(self, via: &Via, kind: &ViaType) -> RoundedItem {
        self.round(via.net, kind.layers, &[via.at], 2 * kind.radius())
    }
}

/// The design's wires and vias that the session has not repeated yet. Several may have one key.
struct OldWiring(FxHashMap<RoundedItem, Vec<Origin>>);

impl OldWiring {
    fn of(input: &Design, metadata: &Metadata, steps: Steps) -> Self {
        let (wires, vias) = (input.wiring.wires.iter(), input.wiring.vias.iter());
        let wires = wires.map(|wire| (wire.origin, steps.wire(wire)));
        let vias = vias.map(|via| (via.origin, steps.via(via, &input.via_types[via.kind])));
        let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (origin, key) in wires.chain(vias) {
            all.entry(key).or_default().push(origin);
        }
        // Copies are taken from the end, so `fix` wiring, which sessions seldom repeat, goes first.
        for copies in all.values_mut() {
            copies.sort_by_key(|&origin| (!metadata.is_fixed(origin), origin.is_locked()));
        }
        Self(all)
    }

    fn take(&mut self, mut key: RoundedItem) -> Option<Origin> {
        let width = key.width;
        WIDTH_ROUNDINGS.into_iter().find_map(|rounding| {
            key.width = width + rounding;
            self.0.get_mut(&key)?.pop()
        })
    }

    /// Returns false if a session's item repeats locked wiring. If it repeats unlocked wiring, sets
    /// its `origin` to the input.
    fn recognise(&mut self, key: RoundedItem, origin: &mut Origin) -> bool {
        match self.take(key) {
            None => true,
            Some(old) if old.is_locked() => false,
            Some(_) => {
                // A mark is an offset in the design's file, which an item of the session does not
                // have.
                *origin = Origin::Input {
                    mark: 0,
                    locked: false,
                };
                true
            }
        }
    }
}

/// `design` has the locked wiring of `input` and the wiring of the session. This drops the
/// session's copies of locked wiring, and stops its copies of unlocked wiring from counting as new.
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
