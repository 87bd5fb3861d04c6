//! Mends antenna faults with jumpers.
//!
//! A gate that bears too much metal of some layer gets a fence, which its net may cross only on a higher
//! layer. The long wire is then not joined to the gate until that layer is made. The search finds the
//! jumper, and negotiation makes room for it as for any other wire.

use crate::check::chip::AntennaFault;
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Nm, Rect};
use crate::route::chip::die::Die;
use crate::route::job::NetSpec;
use crate::space::tracks::{Fence, Restrictions};

/// A fence stands this many pitches of the jumper's layer from its pin, which is room to climb. A net that
/// stays in conflict tries the next distance, since its jumper may have no room where it is.
const FENCE_PITCHES: [Nm; 6] = [6, 12, 3, 9, 18, 5];
/// It keeps each for so many turns, and then gives its jumpers up. Legal metal comes first.
const TURNS_PER_DISTANCE: usize = 12;
/// It is this many pitches of the layer below thick, so that no patch bridges it.
const THICKNESS_PITCHES: Nm = 2;

/// Removes the fences of a net that has had them for long enough. Returns whether it should try new ones.
pub(super) fn renew(restrictions: &mut Restrictions, turns: usize) -> bool {
    if restrictions.fences.is_empty() || !turns.is_multiple_of(TURNS_PER_DISTANCE) {
        return true;
    }
    lift(restrictions);
    turns / TURNS_PER_DISTANCE < FENCE_PITCHES.len()
}

pub(super) fn lift(restrictions: &mut Restrictions) {
    restrictions.fences.clear();
    restrictions.dear_layers = LayerSet::default();
}

/// Adds what may end the lowest of `faults`. False if nothing is left to try.
pub(super) fn restrict(
    restrictions: &mut Restrictions,
    die: &Die,
    spec: &NetSpec,
    faults: &[AntennaFault],
    turns: usize,
) -> bool {
    let (layers, mask) = (die.tracks.wire_layers(), faults[0].mask);
    let (Some(lowest), Some(highest)) = (layers.iter().next(), layers.iter().last()) else {
        return false;
    };
    if lowest == highest {
        return false;
    }
    let before = (restrictions.fences.clone(), restrictions.dear_layers);
    // Nothing lies above the highest layer, so there the wire itself must get shorter.
    if mask.layer() >= highest {
        restrictions.dear_layers = LayerSet::only(highest);
    }
    let top = mask
        .layer()
        .clamp(lowest, LayerId::new(highest.index() - 1));
    let pitch = |layer: usize| die.tracks.layers[layer].pitch().max(die.tracks.pitch);
    let pitches = FENCE_PITCHES[turns / TURNS_PER_DISTANCE % FENCE_PITCHES.len()];
    let thickness = THICKNESS_PITCHES * pitch(top.index());
    for fault in faults.iter().take_while(|fault| fault.mask == mask) {
        let Some(pin) = spec
            .pads()
            .find(|port| port.pad == Some(fault.pad))
            .map(|port| port.shape.bounds())
        else {
            continue;
        };
        let known = restrictions
            .fences
            .iter()
            .position(|fence| fence.inner.encloses(pin));
        // A fence that was high enough has too much metal within it.
        let is_too_wide = known.is_some_and(|index| {
            restrictions.fences[index].top >= mask.layer()
                && before.0.contains(&restrictions.fences[index])
        });
        let inner = pin.grown(pitches * pitch(top.index() + 1) / if is_too_wide { 3 } else { 1 });
        let mut fence = Fence {
            inner,
            outer: inner.grown(thickness),
            top,
        };
        if let Some(old) = known
            .filter(|_| is_too_wide)
            .map(|index| restrictions.fences.remove(index))
        {
            fence.top = old.top;
        }
        add(&mut restrictions.fences, fence, spec, die.tracks.pitch);
    }
    restrictions.fences.sort_by_key(|fence| fence.inner);
    before != (restrictions.fences.clone(), restrictions.dear_layers)
}

/// Adds `fence`, grown round the net's pins and the other fences that it would run through.
fn add(fences: &mut Vec<Fence>, mut fence: Fence, spec: &NetSpec, pitch: Nm) {
    let thickness = fence.outer.max.x - fence.inner.max.x;
    loop {
        let mut pins = spec
            .ports
            .iter()
            .map(|port| port.shape.bounds().grown(2 * pitch));
        let cut: Rect = if let Some(index) = fences
            .iter()
            .position(|other| other.outer.meets(fence.outer))
        {
            let other = fences.remove(index);
            fence.top = fence.top.max(other.top);
            other.inner
        } else if let Some(pin) =
            pins.find(|&pin| pin.meets(fence.outer) && !fence.inner.encloses(pin))
        {
            pin
        } else {
            return fences.push(fence);
        };
        fence.inner = fence.inner.union(cut);
        fence.outer = fence.inner.grown(thickness);
    }
}
