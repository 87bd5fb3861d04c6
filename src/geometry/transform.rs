//! Placement transforms.

use super::point::Point;

/// A transform that negates x if `mirrored`, then rotates counter-clockwise, then adds `offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transform {
    pub offset: Point,
    pub degrees: f64,
    pub mirrored: bool,
}

impl Transform {
    pub const IDENTITY: Self = Self::shift(Point::new(0, 0));

    pub const fn shift(offset: Point) -> Self {
        Self {
            offset,
            degrees: 0.0,
            mirrored: false,
        }
    }

    pub fn apply(&self, point: Point) -> Point {
        let x = if self.mirrored { -point.x } else { point.x };
        if self.degrees == 0.0 {
            return self.offset + Point::new(x, point.y);
        }
        let (x, y) = (x as f64, point.y as f64);
        let (sin, cos) = self.degrees.rem_euclid(360.0).to_radians().sin_cos();
        self.offset + Point::rounded(x * cos - y * sin, x * sin + y * cos)
    }
}
