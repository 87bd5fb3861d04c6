//! Converts lengths and nets to the integers that the viewer's script reads.

use crate::design::NetId;
use crate::geometry::{Nm, Point, Segment};

/// Marks a missing number: no net, or the rip-up step of wiring that stays.
pub(super) const NONE: Nm = -1;

/// Converts nanometres to the scene's unit.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub unit: Nm,
}

impl Scale {
    pub fn length(self, length: Nm) -> Nm {
        (length + self.unit / 2).div_euclid(self.unit)
    }

    pub fn points(self, points: &[Point]) -> Vec<Nm> {
        points
            .iter()
            .flat_map(|point| [point.x, point.y])
            .map(|length| self.length(length))
            .collect()
    }

    /// A segment as x, y, dx and dy.
    pub fn line(self, Segment { a, b }: Segment) -> [Nm; 4] {
        let [x, y, far_x, far_y] = [a.x, a.y, b.x, b.y].map(|length| self.length(length));
        [x, y, far_x - x, far_y - y]
    }
}

pub(super) fn net_number(net: Option<NetId>) -> Nm {
    net.map_or(NONE, |net| net.index() as Nm)
}
