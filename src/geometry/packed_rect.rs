//! A rectangle in half the memory, for a chip's millions of them.

use super::point::Point;
use super::rect::Rect;

/// Its coordinates must lie within two metres of the origin, as those of any chip do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PackedRect([i32; 4]);

impl PackedRect {
    #[inline]
    pub fn new(Rect { min, max }: Rect) -> Self {
        Self([min.x as i32, min.y as i32, max.x as i32, max.y as i32])
    }

    #[inline]
    pub fn unpacked(self) -> Rect {
        let [left, bottom, right, top] = self.0;
        Rect {
            min: Point::new(left.into(), bottom.into()),
            max: Point::new(right.into(), top.into()),
        }
    }

    /// Like [`Rect::meets`], without a branch.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        let (a, b) = (self.0, other.0);
        (a[0] <= b[2]) & (b[0] <= a[2]) & (a[1] <= b[3]) & (b[1] <= a[3])
    }
}
