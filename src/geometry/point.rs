//! Points and vectors with integer coordinates.

use std::ops::{Add, Mul, Sub};

use super::units::{Nm, round_to, to_mm};

/// A point of the plane, with Y up. In a design the unit is the nanometre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Point {
    /// Distance to the right of the origin.
    pub x: i64,
    /// Distance above the origin.
    pub y: i64,
}

impl Point {
    /// The point at `x`, `y`.
    #[inline]
    pub const fn new(x: i64, y: i64) -> Self {
        Self { x, y }
    }

    #[inline]
    pub(crate) fn rounded(x: f64, y: f64) -> Self {
        // The same as `round`, which is a call into a library on most processors.
        let round = |value: f64| (value + 0.5f64.next_down().copysign(value)) as Nm;
        Self::new(round(x), round(y))
    }

    /// The nearest point whose coordinates are multiples of `step`.
    #[inline]
    pub(crate) fn snapped(self, step: Nm) -> Self {
        Self::new(round_to(self.x, step), round_to(self.y, step))
    }

    #[inline]
    pub(crate) fn transposed(self) -> Self {
        Self::new(self.y, self.x)
    }

    #[inline]
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x as f64 * other.x as f64 + self.y as f64 * other.y as f64
    }

    #[inline]
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x as f64 * other.y as f64 - self.y as f64 * other.x as f64
    }

    #[inline]
    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The length of the shortest way along this vector at multiples of 45°.
    #[inline]
    pub(crate) fn octilinear_length(self) -> f64 {
        let [x, y] = [self.x, self.y].map(|side| side.abs() as f64);
        x.max(y) + (std::f64::consts::SQRT_2 - 1.0) * x.min(y)
    }

    #[inline]
    pub(crate) fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    #[inline]
    pub(crate) fn rectilinear_distance(self, other: Self) -> u64 {
        self.x.abs_diff(other.x) + self.y.abs_diff(other.y)
    }

    /// The point at `fraction` of the way from this point to `other`.
    #[inline]
    pub(crate) fn towards(self, other: Self, fraction: f64) -> Self {
        let step = other - self;
        self + Self::rounded(step.x as f64 * fraction, step.y as f64 * fraction)
    }

    #[inline]
    pub(crate) fn in_mm(self) -> [f64; 2] {
        [to_mm(self.x as f64), to_mm(self.y as f64)]
    }
}

impl Add for Point {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<i64> for Point {
    type Output = Self;
    #[inline]
    fn mul(self, factor: i64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
