//! Tells the design's own wiring, which a session repeats, from what is new in it.

use rustc_hash::FxHashMap;

use super::Notes;
use crate::design::{Design, LayerSet, NetId, Origin, Via, Wire};
use crate::geometry::{Nm, Point};

/// A wire or via, as exactly as a session can give it.
#[derive(PartialEq, Eq, Hash)]
struct Imprint {
    net: Option<NetId>,
    layers: LayerSet,
    points: Vec<Point>,
    /// The width, in steps of the resolution.
    steps: Nm,
}

/// In steps, the nearest first. A router that keeps half widths may be off by one.
const WIDTH_ROUNDINGS: [Nm; 3] = [0, -1, 1];

impl Imprint {
    fn new(net: Option<NetId>, layers: LayerSet, points: &[Point], width: Nm, step: Nm) -> Self {
        Self {
            net,
            layers,
            points: points.iter().map(|point| point.snapped(step)).collect(),
            steps: (width + step / 2) / step,
        }
    }

    fn of_wire(wire: &Wire, step: Nm) -> Self {
        let layers = LayerSet::only(wire.layer);
        Self::new(wire.net, layers, &wire.points, wire.width, step)
    }

    fn of_via(via: &Via, design: &Design) -> Self {
        let (kind, step) = (&design.via_types[via.kind], design.resolution);
        Self::new(via.net, kind.layers, &[via.at], 2 * kind.radius(), step)
    }
}

/// What the design has of one imprint. It may stack several copies.
#[derive(Default)]
struct Copies {
    /// The locked ones whose repeat is yet to come. `fix` wiring need have none.
    awaited: usize,
    has_unlocked: bool,
}

struct OldWiring(FxHashMap<Imprint, Copies>);

impl OldWiring {
    fn of(input: &Design, notes: &Notes) -> Self {
        let wires = input.wiring.wires.iter();
        let wires = wires.map(|wire| (wire.origin, Imprint::of_wire(wire, input.resolution)));
        let vias = input.wiring.vias.iter();
        let vias = vias.map(|via| (via.origin, Imprint::of_via(via, input)));
        let mut all: FxHashMap<_, Copies> = FxHashMap::default();
        for (origin, imprint) in wires.chain(vias) {
            let copies = all.entry(imprint).or_default();
            copies.awaited += usize::from(origin.is_locked() && !notes.is_fixed(origin));
            copies.has_unlocked |= !origin.is_locked();
        }
        Self(all)
    }

    /// Where an item of the session comes from, or nothing if it repeats a locked one.
    fn origin_of(&mut self, mut imprint: Imprint) -> Option<Origin> {
        let steps = imprint.steps;
        for rounding in WIDTH_ROUNDINGS {
            imprint.steps = steps + rounding;
            if let Some(copies) = self.0.get_mut(&imprint) {
                let is_unlocked = copies.awaited == 0 && copies.has_unlocked;
                copies.awaited = copies.awaited.saturating_sub(1);
                return is_unlocked.then_some(Origin::Input {
                    mark: 0,
                    locked: false,
                });
            }
        }
        Some(Origin::New)
    }
}

/// `design` holds the locked wiring of `input` and the session's. Repeats of the locked wiring are
/// dropped, and those of the unlocked no longer count as new.
pub(super) fn recognise_repeats(design: &mut Design, input: &Design, notes: &Notes) {
    let mut old = OldWiring::of(input, notes);
    let mut keep = |imprint, origin: &mut Origin| {
        origin.is_locked() || old.origin_of(imprint).map(|from| *origin = from).is_some()
    };
    let mut wiring = std::mem::take(&mut design.wiring);
    let (wires, vias) = (&mut wiring.wires, &mut wiring.vias);
    wires.retain_mut(|wire| keep(Imprint::of_wire(wire, design.resolution), &mut wire.origin));
    vias.retain_mut(|via| keep(Imprint::of_via(via, design), &mut via.origin));
    design.wiring = wiring;
}
