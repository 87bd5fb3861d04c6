//! The eight ways in which a cell, a pin or a via can be turned and mirrored.

use super::tokens::Token;
use crate::design::LayerRect;
use crate::geometry::{Point, Rect};

/// An orientation, stored as the directions of the turned x and y axes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Orientation {
    x_axis: Point,
    y_axis: Point,
}

impl Orientation {
    pub const NORTH: Self = Self {
        x_axis: Point::new(1, 0),
        y_axis: Point::new(0, 1),
    };

    pub fn named(token: Token) -> Option<Self> {
        let axes = match &*token.key() {
            "N" => [(1, 0), (0, 1)],
            "W" => [(0, 1), (-1, 0)],
            "S" => [(-1, 0), (0, -1)],
            "E" => [(0, -1), (1, 0)],
            "FN" => [(-1, 0), (0, 1)],
            "FW" => [(0, 1), (1, 0)],
            "FS" => [(1, 0), (0, -1)],
            "FE" => [(0, -1), (-1, 0)],
            _ => return None,
        };
        let [x_axis, y_axis] = axes.map(|(x, y)| Point::new(x, y));
        Some(Self { x_axis, y_axis })
    }

    pub fn turn(self, rect: Rect) -> Rect {
        let turn = |point: Point| self.x_axis * point.x + self.y_axis * point.y;
        Rect::new(turn(rect.min), turn(rect.max))
    }

    /// Turns `rects`, and then moves their origin to `to`.
    pub fn place(self, rects: &[LayerRect], to: Point) -> impl Iterator<Item = LayerRect> {
        let place = move |&(mask, rect): &LayerRect| (mask, self.turn(rect).shifted(to));
        rects.iter().map(place)
    }
}
