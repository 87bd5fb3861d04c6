//! Finds the exposed pad under a part such as a QFN. It is the one surface pad that takes vias: they
//! carry its heat away, and the pins round it often leave no other way out.

use crate::design::Pad;
use crate::geometry::{MM, Nm, Rect};

/// A smaller pad would lose too much of its solder to a via.
const MIN_SIDE: Nm = MM;
/// It has at least this many pins round it, and is at least this many times as large as most are.
const MIN_PINS: usize = 4;
const MIN_AREA_RATIO: f64 = 4.0;

/// Lets the exposed pads among the `pads` of one footprint take vias.
pub(super) fn mark_exposed_pads(pads: &mut [Pad]) {
    let area = |pad: &Pad| {
        let shapes = pad.copper.iter().map(|(_, shape)| shape.bounds());
        let bounds = Rect::around(shapes.flat_map(|bounds| bounds.corners()));
        bounds.width() as f64 * bounds.height() as f64
    };
    let surface = || pads.iter().filter(|pad| pad.is_surface);
    let mut areas = Vec::from_iter(surface().map(area));
    if areas.len() <= MIN_PINS {
        return;
    }
    areas.sort_by(f64::total_cmp);
    let least = MIN_AREA_RATIO * areas[areas.len() / 2];
    let pins = Rect::around(surface().filter(|pad| area(pad) < least).map(|pad| pad.at));
    for pad in pads.iter_mut().filter(|pad| pad.is_surface) {
        let is_wide = (pad.copper.iter()).any(|(_, shape)| shape.narrow_side() >= MIN_SIDE);
        pad.is_exposed =
            is_wide && area(pad) >= least && pins.grown(-MIN_SIDE / 2).contains(pad.at);
        pad.takes_vias |= pad.is_exposed;
    }
}
