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

    /// The steps from east to the diagonal or, if there is none, to the next axis; by angle.
    pub(super) fn fan(self) -> &'static [(i64, i64)] {
        match self {
            Self::Rectilinear => &[(1, 0), (0, 1)],
            Self::Octilinear => &[(1, 0), (1, 1)],
            Self::Eight => &[(1, 0), (2, 1), (1, 1)],
            Self::Sixteen => &[(1, 0), (3, 1), (2, 1), (3, 2), (1, 1)],
        }
    }

    /// The eight steps of the compass, whether it has them or not, and then its longer steps.
    pub(super) fn steps(self) -> Vec<Point> {
        let long = self.fan().iter().filter(|step| step.0 > 1);
        let mirrored = long.flat_map(|&(x, y)| [(x, y), (-x, y), (x, -y), (-x, -y)]);
        let turned = mirrored.flat_map(|(x, y)| [Point::new(x, y), Point::new(y, x)]);
        Direction::all()
            .map(Direction::step)
            .chain(turned)
            .collect()
    }
}

/// The cells that a step runs through, from its own on, each with its share of the step's length.
pub(crate) fn crossing(step: Point) -> impl Iterator<Item = (Point, f64)> {
    let (mut next, mut done) = (Some(Point::default()), 0.0);
    std::iter::from_fn(move || {
        let cell = next?;
        // Halves over small whole numbers: where the step meets a corner, the two are exactly equal.
        let leaves = |at: i64, of: i64| (at.abs() as f64 + 0.5) / of.abs() as f64;
        let (across, along) = (leaves(cell.x, step.x), leaves(cell.y, step.y));
        let until = across.min(along).min(1.0);
        let onwards = Point::new(
            i64::from(across == until) * step.x.signum(),
            i64::from(along == until) * step.y.signum(),
        );
        next = (cell != step).then_some(cell + onwards);
        Some((cell, until - std::mem::replace(&mut done, until)))
    })
}

/// Each shortest step of a polyline from the middle of one cell to that of another, and its start.
pub(crate) fn unit_steps(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners.windows(2).flat_map(|pair| {
        let way = pair[1] - pair[0];
        let (mut count, mut rest) = (way.x.abs(), way.y.abs());
        while rest > 0 {
            (count, rest) = (rest, count % rest);
        }
        let step = Point::new(way.x / count.max(1), way.y / count.max(1));
        (0..count).map(move |done| (pair[0] + step * done, step))
    })
}
