//! Copper pours: areas that the CAD tool floods with one net, round all else.

use super::{LayerId, NetId};
use crate::geometry::{Nm, Point};

/// What is known before the flooding. `fill` finds what it covers.
#[derive(Clone, Debug)]
pub(crate) struct Pour {
    pub net: Option<NetId>,
    /// If not, as with a hatched one, it connects nothing and only takes room from other pours.
    pub is_relied_on: bool,
    pub layer: LayerId,
    /// A ring, by the even-odd rule.
    pub outline: Vec<Point>,
    /// Of two that overlap, the higher gets the room.
    pub priority: i64,
    pub clearance: Nm,
    /// Copper that would be thinner is left out.
    pub least_thickness: Nm,
    pub surface_joint: Joint,
    pub through_joint: Joint,
    /// The gap round a pad with a thermal relief, and the width of the spokes across it.
    pub thermal_gap: Nm,
    pub spoke_width: Nm,
    /// A pad with fewer spokes does not count as joined.
    pub least_spokes: usize,
}

impl Pour {
    /// With the widest of the settings that KiCad has had as its defaults.
    pub fn usual(net: Option<NetId>, layer: LayerId, outline: Vec<Point>) -> Self {
        const TEN_MIL: Nm = 254_000;
        Self {
            net,
            is_relied_on: true,
            layer,
            outline,
            priority: 0,
            clearance: 2 * TEN_MIL,
            least_thickness: TEN_MIL,
            surface_joint: Joint::Thermal,
            through_joint: Joint::Thermal,
            thermal_gap: 2 * TEN_MIL,
            spoke_width: 2 * TEN_MIL,
            least_spokes: 1,
        }
    }
}

/// How a pour meets a pad of its own net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joint {
    Solid,
    Thermal,
    Apart,
}

/// What a pad says about pours, in place of their own settings.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Relief {
    pub joint: Option<Joint>,
    pub thermal_gap: Option<Nm>,
    pub spoke_width: Option<Nm>,
    /// The direction of one of the four spokes. `None` follows the pad's shape.
    pub degrees: Option<f64>,
    /// Pours keep away from the hull of its shapes.
    pub is_hull: bool,
}
