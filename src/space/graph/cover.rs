//! Approximates any shape by rectangles, the only obstacles that the connection graph supports.

use crate::geometry::{Nm, Point, Rect, Shape, round_up_to};

/// The smallest rectangle with corners on multiples of `snap` that contains the given one.
pub(crate) fn outwards(Rect { min, max }: Rect, snap: Nm) -> Rect {
    let up = |point: Point| Point::new(round_up_to(point.x, snap), round_up_to(point.y, snap));
    Rect::new(up(min * -1) * -1, up(max))
}

/// The maximum number of rectangles in the staircase that approximates one slanted side.
const MAX_STEPS: f64 = 64.0;

/// Rectangles with corners on multiples of `snap` that keep paths `reach` away from `shape`. They
/// cover the grown shape's outline, but not always its interior.
pub(crate) fn cover(shape: &Shape, reach: Nm, snap: Nm) -> Vec<Rect> {
    let (bounds, grown) = (shape.bounds(), shape.radius + reach);
    let is_near = |corner: &Point| -shape.depth(*corner) <= (shape.radius + 2 * reach) as f64;
    if bounds.corners().iter().all(is_near) && shape.depth(bounds.centre()) >= 0.0 {
        return vec![outwards(bounds.grown(reach), snap)];
    }
    let steps = shape.edges().flat_map(|side| {
        let short_side = side.bounds().short_side() as f64;
        let count = (short_side / (2 * grown) as f64)
            .ceil()
            .clamp(1.0, MAX_STEPS);
        let at = move |step: usize| side.a.towards(side.b, step as f64 / count);
        (0..count as usize)
            .map(move |step| outwards(Rect::new(at(step), at(step + 1)).grown(grown), snap))
    });
    steps.collect()
}
