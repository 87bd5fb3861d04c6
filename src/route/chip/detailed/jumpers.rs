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

/// How often the fences may change in one turn, under one ceiling.
const TRIALS: usize = 6;
/// By how many layers the ceiling may come down.
const MAX_LOWERING: usize = 2;

/// How far one net has got with its antenna faults.
#[derive(Default)]
pub(super) struct Jumpers {
    /// How many of the highest layers it avoids. A wire there parts the gates from their driver's diffusion
    /// until it is made, so the net may do better without.
    lowering: usize,
    trials: usize,
    /// Whether nothing has helped, so that nothing is tried again.
    pub needs_diode: bool,
}

impl Jumpers {
    /// Begins a turn. Removes the fences of a net that has had them for long enough.
    pub fn begin_turn(&mut self, restrictions: &mut Restrictions, turns: usize) {
        self.trials = 0;
        if turns == FENCE_PITCHES.len() * TURNS_PER_DISTANCE && !restrictions.fences.is_empty() {
            self.give_up(restrictions);
        } else if turns.is_multiple_of(TURNS_PER_DISTANCE) {
            restrictions.fences.clear();
        }
    }

    pub fn give_up(&mut self, restrictions: &mut Restrictions) {
        restrictions.fences.clear();
        (restrictions.dear_layers, self.needs_diode) = (LayerSet::default(), true);
    }

    /// Changes `restrictions` so that they may end the lowest of `faults`, or gives up.
    pub fn restrict(
        &mut self,
        restrictions: &mut Restrictions,
        (die, spec): (&Die, &NetSpec),
        faults: &[AntennaFault],
        turns: usize,
    ) {
        let layers = Vec::from_iter(die.tracks.wire_layers().iter());
        let pitches = FENCE_PITCHES[turns / TURNS_PER_DISTANCE % FENCE_PITCHES.len()];
        self.trials += 1;
        if let [lowest, .., ceiling] = layers[..layers.len() - self.lowering]
            && self.trials <= TRIALS
            && add_fences(
                restrictions,
                (die, spec),
                faults,
                [lowest, ceiling],
                pitches,
            )
        {
            return;
        }
        if self.lowering == MAX_LOWERING || layers.len() < self.lowering + 3 {
            return self.give_up(restrictions);
        }
        (self.lowering, self.trials) = (self.lowering + 1, 0);
        restrictions.fences.clear();
        restrictions.dear_layers = layers.iter().copied().rev().take(self.lowering).collect();
    }
}

/// Fences in the gates of the lowest of `faults`, at so many `pitches`. False if that changes nothing.
fn add_fences(
    restrictions: &mut Restrictions,
    (die, spec): (&Die, &NetSpec),
    faults: &[AntennaFault],
    [lowest, ceiling]: [LayerId; 2],
    pitches: Nm,
) -> bool {
    let (mask, before) = (
        faults[0].mask,
        (restrictions.fences.clone(), restrictions.dear_layers),
    );
    // No jumper gets over the highest layer, so there the wire itself must get shorter.
    if mask.layer() >= ceiling {
        restrictions.dear_layers = restrictions.dear_layers.or(LayerSet::only(ceiling));
    }
    let top = mask
        .layer()
        .clamp(lowest, LayerId::new(ceiling.index() - 1));
    let pitch = |layer: usize| die.tracks.layers[layer].pitch().max(die.tracks.pitch);
    for fault in faults.iter().take_while(|fault| fault.mask == mask) {
        let Some(pin) = spec
            .pads()
            .find(|port| port.pad == Some(fault.pad))
            .map(|port| port.shape.bounds())
        else {
            continue;
        };
        // A fence that was high enough has too much metal within it.
        let is_too_wide = |fence: &Fence| fence.inner.encloses(pin) && fence.top >= mask.layer();
        let old = before.0.iter().copied().find(is_too_wide);
        restrictions.fences.retain(|fence| Some(*fence) != old);
        let inner = pin.grown(pitches * pitch(top.index() + 1) / if old.is_some() { 3 } else { 1 });
        let fence = Fence {
            inner,
            outer: inner.grown(THICKNESS_PITCHES * pitch(top.index())),
            top: old.map_or(top, |old| old.top),
        };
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
