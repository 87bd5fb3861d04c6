//! [`SteinerInstance`]: pins and obstacles, and the limits on them.

use super::obstacles::ObstacleIndex;
use crate::choice::OptionsError;
use crate::geometry::{Point, Rect};

/// Pins to be joined, and obstacles that no wire may enter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SteinerInstance {
    /// The points to join, at most 20,000. No coordinate is further than 10⁹ from zero.
    pub pins: Vec<Point>,
    /// At most 200,000 open rectangles. They may overlap, and a wire may run along their sides.
    pub obstacles: Vec<Rect>,
}

impl SteinerInstance {
    /// The limits are far above the published instances, which have up to 1,000 pins and 10,000
    /// obstacles.
    pub(crate) const MAX_PINS: usize = 20_000;
    pub(crate) const MAX_OBSTACLES: usize = 200_000;
    /// The maximum absolute value of a coordinate.
    pub(crate) const FARTHEST: i64 = 1_000_000_000;

    /// An instance of these pins and obstacles.
    pub fn new(pins: Vec<Point>, obstacles: Vec<Rect>) -> Self {
        Self { pins, obstacles }
    }

    pub(crate) fn bounds(&self) -> Rect {
        let corners = self.obstacles.iter().flat_map(|rect| [rect.min, rect.max]);
        Rect::around(corners.chain(self.pins.iter().copied()))
    }

    /// The index of a pin that lies inside an obstacle.
    pub(crate) fn buried_pin(&self) -> Option<usize> {
        let obstacles = ObstacleIndex::new(&self.obstacles);
        self.pins.iter().position(|&pin| !obstacles.is_free(pin))
    }

    pub(super) fn validate(&self) -> Result<(), OptionsError> {
        let message =
            if self.pins.len() > Self::MAX_PINS || self.obstacles.len() > Self::MAX_OBSTACLES {
                format!(
                    "the limits are {} pins and {} obstacles",
                    Self::MAX_PINS,
                    Self::MAX_OBSTACLES
                )
            } else if !Rect::default()
                .grown(Self::FARTHEST)
                .encloses(self.bounds())
            {
                format!(
                    "no coordinate may be further than {} from zero",
                    Self::FARTHEST
                )
            } else if let Some(Point { x, y }) = self.buried_pin().map(|pin| self.pins[pin]) {
                format!("pin {x},{y} lies inside an obstacle")
            } else {
                return Ok(());
            };
        Err(OptionsError(message))
    }
}
