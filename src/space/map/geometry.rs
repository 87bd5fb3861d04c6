//! The steps that a path may take, and the cells that each runs through.

use crate::choice::choice;
use crate::geometry::{Direction, Point};

choice! {
    /// Jan's λ: a path may take 2λ directions.
    Geometry {
        /// λ = 2: along rows and columns.
        #[default]
        #[strum(serialize = "2")]
        #[serde(rename = "2")]
        Rectilinear,
        /// λ = 4: also at 45°. No step cuts the corner of a blocked cell.
        #[strum(serialize = "4")]
        #[serde(rename = "4")]
        Octilinear,
        /// λ = 8: also by knight's moves.
        #[strum(serialize = "8")]
        #[serde(rename = "8")]
        Eight,
        /// λ = 16: also by steps of 3 × 1 and 3 × 2 cells.
        #[strum(serialize = "16")]
        #[serde(rename = "16")]
        Sixteen,
    }
}

impl Geometry {
    pub(crate) fn directions(self) -> usize {
        match self {
            Self::Rectilinear => 4,
            Self::Octilinear => 8,
            Self::Eight => 16,
            Self::Sixteen => 32,
        }
    }

    /// The steps in order of angle, from east to the diagonal. In the rectilinear geometry, from
    /// east to north.
    pub(super) fn base_steps(self) -> &'static [(i64, i64)] {
        match self {
            Self::Rectilinear => &[(1, 0), (0, 1)],
            Self::Octilinear => &[(1, 0), (1, 1)],
            Self::Eight => &[(1, 0), (2, 1), (1, 1)],
            Self::Sixteen => &[(1, 0), (3, 1), (2, 1), (3, 2), (1, 1)],
        }
    }

    /// All eight compass steps, even in the rectilinear geometry, and then this geometry's longer
    /// steps.
    pub(super) fn steps(self) -> Vec<Point> {
        let long = self.base_steps().iter().filter(|step| step.0 > 1);
        let mirrored = long.flat_map(|&(x, y)| [(x, y), (-x, y), (x, -y), (-x, -y)]);
        let swapped = mirrored.flat_map(|(x, y)| [Point::new(x, y), Point::new(y, x)]);
        Direction::all()
            .map(Direction::step)
            .chain(swapped)
            .collect()
    }
}

/// The cells that a step runs through, as offsets from its first cell, each with the fraction of
/// the step's length that lies in it.
pub(crate) fn crossing(step: Point) -> impl Iterator<Item = (Point, f64)> {
    let (mut next, mut done) = (Some(Point::default()), 0.0);
    std::iter::from_fn(move || {
        let cell = next?;
        // Both quotients have small exact operands, so they are exactly equal where the step passes
        // through a cell's corner.
        let exit_at = |at: i64, of: i64| (at.abs() as f64 + 0.5) / of.abs() as f64;
        let (exit_x, exit_y) = (exit_at(cell.x, step.x), exit_at(cell.y, step.y));
        let until = exit_x.min(exit_y).min(1.0);
        let advance = Point::new(
            i64::from(exit_x == until) * step.x.signum(),
            i64::from(exit_y == until) * step.y.signum(),
        );
        next = (cell != step).then_some(cell + advance);
        Some((cell, until - std::mem::replace(&mut done, until)))
    })
}

/// Splits a polyline into the shortest steps that lead from one cell's centre to another's. Yields
/// the start and the vector of each.
pub(crate) fn unit_steps(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners.windows(2).flat_map(|pair| {
        let delta = pair[1] - pair[0];
        // Euclid's algorithm: the number of steps is the greatest common divisor.
        let (mut count, mut rest) = (delta.x.abs(), delta.y.abs());
        while rest > 0 {
            (count, rest) = (rest, count % rest);
        }
        let step = Point::new(delta.x / count.max(1), delta.y / count.max(1));
        (0..count).map(move |done| (pair[0] + step * done, step))
    })
}
