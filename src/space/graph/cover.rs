//! Any shape as rectangles, which are all that G_C knows.

use crate::geometry::{Nm, Point, Rect, Shape, round_up_to};

/// The least rectangle on multiples of `snap` that holds this one.
pub(crate) fn outwards(Rect { min, max }: Rect, snap: Nm) -> Rect {
    let up = |point: Point| Point::new(round_up_to(point.x, snap), round_up_to(point.y, snap));
    Rect::new(up(min * -1) * -1, up(max))
}

/// The most steps in the staircase that stands in for one slanted side.
const MAX_STEPS: f64 = 64.0;

/// Rectangles on multiples of `snap` that hold everything within `reach` of `shape`, or at least
/// fence it in.
pub(crate) fn cover(shape: &Shape, reach: Nm, snap: Nm) -> Vec<Rect> {
    let (bounds, grown) = (shape.bounds(), shape.radius + reach);
    let is_near = |corner: &Point| -shape.depth(*corner) <= (shape.radius + 2 * reach) as f64;
    if bounds.corners().iter().all(is_near) && shape.depth(bounds.centre()) >= 0.0 {
        return vec![outwards(bounds.grown(reach), snap)];
    }
    let steps = shape.edges().flat_map(|side| {
        let slant = side.bounds().short_side() as f64;
        let count = (slant / (2 * grown) as f64).ceil().clamp(1.0, MAX_STEPS);
        let at = move |step: usize| side.a.towards(side.b, step as f64 / count);
        (0..count as usize)
            .map(move |step| outwards(Rect::new(at(step), at(step + 1)).grown(grown), snap))
    });
    steps.collect()
}
