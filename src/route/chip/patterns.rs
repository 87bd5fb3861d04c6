//! Shares pin access between cells. Instances of one macro that lie alike on the tracks have the same
//! stubs, except where metal from outside the cell is in the way.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHasher};

use super::die::Die;
use super::pin_access::{FEW_NODES, PinAccess};
use super::stub::Stub;
use crate::design::{Instance, Mask, MetalRect, Owner, PadId};
use crate::geometry::{Point, Rect};
use crate::route::job::Port;

/// The stubs of one pin, in the instance at `origin`.
struct Pattern {
    origin: Point,
    stubs: Vec<Stub>,
    /// For each mask on which they add metal or cuts, the box round those.
    bounds: Vec<(Mask, Rect)>,
}

/// The patterns of one master, by their pins and a hash of the tracks round those.
type MasterPatterns = FxHashMap<(u32, u64), Arc<Pattern>>;

pub(super) struct Patterns(Vec<Mutex<MasterPatterns>>);

impl Patterns {
    pub fn new(die: &Die) -> Self {
        Self(
            die.process
                .cells
                .masters
                .iter()
                .map(|_| Mutex::default())
                .collect(),
        )
    }

    /// A few good stubs of `port`. They do not depend on which instance has made the pattern.
    pub fn stubs(&self, pins: PinAccess, port: &Port) -> Vec<Stub> {
        self.shared_stubs(pins, port)
            .unwrap_or_else(|| pins.stubs(port))
    }

    /// `None` if the port is no whole pin of a cell, or if its pattern does not suit it.
    fn shared_stubs(&self, pins: PinAccess, port: &Port) -> Option<Vec<Stub>> {
        let (die, pad) = (pins.die, port.pad?);
        let &(number, pin) = die.process.cells.pads.get(pad.index())?;
        let (instance, shapes) = die.process.cells.pin(number, pin);
        let area = port.shape.bounds();
        if !shapes
            .rects
            .iter()
            .all(|(mask, rect)| mask.is_cut() || area.encloses(rect.shifted(instance.at)))
            || !die.bounds.encloses(area)
        {
            return None;
        }
        let key = (pin, tracks_hash(pins, port, instance));
        let patterns = || {
            self.0[instance.master]
                .lock()
                .expect("no thread panics while it holds the lock")
        };
        let known = patterns().get(&key).cloned();
        let pattern = known.unwrap_or_else(|| {
            let pattern = Arc::new(Pattern::new(pins, port, (number, pad), instance.at));
            patterns().insert(key, Arc::clone(&pattern));
            pattern
        });
        let by = instance.at - pattern.origin;
        let mut foreign = Vec::new();
        for &(mask, bounds) in &pattern.bounds {
            let area = bounds
                .shifted(by)
                .grown(die.fixed.reach(mask, die.via_reach(mask)));
            die.fixed
                .near_except((mask, area), Some(number), |metal| foreign.push(*metal));
        }
        let is_clear = |stub: &Stub| {
            foreign.is_empty()
                || !stub
                    .pieces(die)
                    .flat_map(|piece| die.rects(&piece))
                    .any(|rect| {
                        let (own, rules) =
                            (MetalRect::draft(pins.net, rect), die.process.rules(rect.0));
                        foreign.iter().any(|other| {
                            other.mask == own.mask
                                && (own.broken_spacing(other, rules).is_some()
                                    || rules.are_end_on(own.rect, other.rect))
                        })
                    })
        };
        let stubs = pattern
            .stubs
            .iter()
            .filter_map(|stub| stub.shifted(die, by));
        let stubs = Vec::from_iter(stubs.filter(|stub| {
            is_clear(stub) && pins.occupancy.is_open(&die.tracks, stub.node, pins.net)
        }));
        (stubs.len() == pattern.stubs.len() || stubs.len() > FEW_NODES).then_some(stubs)
    }
}

impl Pattern {
    /// Sees only the metal of the pin's own instance, and takes its other pins for other nets'.
    fn new(pins: PinAccess, port: &Port, (instance, pad): (u32, PadId), origin: Point) -> Self {
        let (die, metal) = (pins.die, pins.metal_of(port));
        let mut around = pins.metal_around(&metal);
        around.retain(|metal| match metal.owner {
            Owner::Cell(other) | Owner::CellPin(other, _) => other == instance,
            Owner::Pad(pad) => die
                .process
                .cells
                .pads
                .get(pad.index())
                .is_some_and(|other| other.0 == instance),
            _ => false,
        });
        around
            .iter_mut()
            .filter(|metal| metal.owner != Owner::Pad(pad))
            .for_each(|metal| metal.net = None);
        let (stubs, mut bounds) = (
            pins.search(&metal, around, &|_| true),
            Vec::<(Mask, Rect)>::new(),
        );
        for stub in &stubs {
            for piece in stub.pieces(die) {
                for (mask, rect) in die
                    .rects(&piece)
                    .filter(|shape| stub.widens_pin || shape.0 != Mask::metal(stub.contact().1))
                {
                    match bounds.iter_mut().find(|known| known.0 == mask) {
                        Some(known) => known.1 = known.1.union(rect),
                        None => bounds.push((mask, rect)),
                    }
                }
            }
        }
        Self {
            origin,
            stubs,
            bounds,
        }
    }
}

/// A hash of where the nodes round `port` lie in its cell.
fn tracks_hash(pins: PinAccess, port: &Port, instance: &Instance) -> u64 {
    let mut hasher = FxHasher::default();
    (instance.at - instance.at.snapped(pins.job.snap())).hash(&mut hasher);
    port.layers.hash(&mut hasher);
    let (low, high) = (port.layers.iter().next(), port.layers.iter().last());
    let layers =
        low.map_or(0, |low| low.index().saturating_sub(1))..high.map_or(0, |high| high.index() + 2);
    for layer in pins
        .die
        .tracks
        .layers
        .iter()
        .take(layers.end)
        .skip(layers.start)
    {
        let (Rect { min, max }, origin) = (
            layer.oriented(port.shape.bounds()),
            layer.oriented_point(instance.at),
        );
        for (ruler, [low, high], origin) in [
            (&layer.stops, [min.x, max.x], origin.x),
            (&layer.tracks, [min.y, max.y], origin.y),
        ] {
            let marks = &ruler.marks[ruler.around(low, high)];
            marks.len().hash(&mut hasher);
            marks
                .iter()
                .for_each(|mark| (mark - origin).hash(&mut hasher));
        }
    }
    hasher.finish()
}
