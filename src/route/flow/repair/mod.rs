//! Mends a routed board after a change, and keeps all the wiring that it can.
//!
//! First the [`damage`] is removed. The first of the [`attempts`] then clears some room, has the router
//! [`reconnect`] what is open, and fits the new copper to the old. While [`trouble`] remains, further attempts
//! clear more room round it. The neighbours that were not in the way are [put back](patches).

mod attempts;
mod breaks;
mod changes;
mod clearing;
mod context;
mod damage;
mod dangling;
mod difference;
mod drawn;
mod joints;
mod outcome;
mod patches;
mod reconnect;
mod remarks;
mod retune;
mod room;
mod stage;
mod survey;
mod ties;
mod trouble;
mod widths;

pub(crate) use difference::difference;

use rustc_hash::FxHashSet;

use super::finish::Routed;
use crate::check::faults;
use crate::choice::OptionsError;
use crate::design::{BodyIndex, Design, Wiring};
use crate::fill::FillRegion;
use crate::route::observer::Observer;
use crate::route::options::Options;
use breaks::breaks;
use context::{Repair, Route};
use outcome::{Original, Outcome};
use survey::Survey;

pub(super) fn run(
    input: &Design,
    options: &Options,
    observer: &dyn Observer,
    route: Route,
) -> Result<Routed, OptionsError> {
    let (original, fill) = Original::new(input, options)?;
    let sound = undamaged(&original, &fill);
    let survey = Survey::new(&sound, &fill);
    let weak_joints = damage::weak_joints(&original.design, &sound, &survey);
    let mut repair = Repair {
        breaks: breaks(&sound, &survey, &original.is_chosen),
        original: &original,
        sound: &sound,
        options,
        route,
        observer,
        spent: Wiring::default(),
        tuned: FxHashSet::default(),
        expansions: 0,
    };
    let mut best = attempts::mend(&mut repair, &fill, &weak_joints)?;
    if best.verdict.unrouted > 0 && !observer.should_stop() {
        best = attempts::explained(&mut repair, best)?;
    }
    Ok(remarks::into_routed(
        with_stitching(&original, best),
        &repair,
    ))
}

/// The design without its illegal and dangling wiring.
fn undamaged(original: &Original, fill: &[FillRegion]) -> Design {
    let whole = original.editable(&original.design);
    let mut plain = whole.clone();
    damage::remove_faults(&mut plain, fill);
    let (mut tied, mut lost) = (
        plain.clone(),
        difference(&whole, &whole.wiring, &plain.wiring),
    );
    lost.vias.retain(|via| !original.is_lone(via));
    if original.allows_diagonals {
        ties::move_vias(&mut tied, &lost.vias, fill, 1);
        ties::redraw_wires(&mut tied, &lost.wires, fill);
        drawn::accept_old_widths(&mut tied, &original.design);
    }
    let [tied, plain] = [tied, plain].map(|mut work| {
        dangling::prune(&mut work, fill, &original.lone_vias);
        work
    });
    if tied.wiring == plain.wiring {
        return plain;
    }
    let mut smooth = tied;
    joints::smooth(&mut smooth, true);
    // A tie is tested for room, but not for the rules of angles and of the number of vias.
    let count = |work: &Design| faults(work, &BodyIndex::new(work), fill).len();
    if count(&smooth) <= count(&plain) {
        smooth
    } else {
        plain
    }
}

/// `best` with a stitching via near each that it has lost. They come last, so that they are in no wire's way.
fn with_stitching(original: &Original, best: Outcome) -> Outcome {
    let mut lost = difference(&best.design, &original.design.wiring, &best.design.wiring).vias;
    lost.retain(|via| original.is_lone(via));
    let mut work = original.editable(&best.design);
    if lost.is_empty() || !ties::move_vias(&mut work, &lost, &best.fill, 2) {
        return best;
    }
    let stitched = original.assess(&work).explained_by(&best.verdict);
    if stitched.is_legal && stitched.flaws() <= best.flaws() {
        stitched
    } else {
        best
    }
}
