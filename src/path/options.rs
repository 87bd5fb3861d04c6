//! What users choose about a search, and whether it fits together.

use crate::choice::OptionsError;
use crate::search::{Router, Space, overpull};
use crate::space::{Geometry, Map};

/// How to search a map. Start from [`PathOptions::default`] and set what differs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PathOptions {
    /// The search. The default is exact, and the quickest that is.
    pub router: Router,
    /// What it walks on.
    pub space: Space,
    /// The directions that a path may take.
    pub geometry: Geometry,
    /// Korn's weight on the distance left, from 1 to 100. `None` is 1.5.
    pub overpull: Option<f64>,
}

/// The options, with nothing left to a default.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub router: Router,
    pub space: Space,
    pub geometry: Geometry,
    pub overpull: f64,
}

impl PathOptions {
    pub(super) fn plan(&self, map: &Map) -> Result<Plan, OptionsError> {
        let Self {
            router, geometry, ..
        } = *self;
        let needs_grid = geometry != Geometry::Rectilinear || map.weights().is_some();
        let space = match self.space {
            Space::Auto if needs_grid => Space::Grid,
            chosen => router.space(chosen)?,
        };
        let weighs_steps = router.weighs_steps() && space == Space::Grid;
        let (knows_geometry, others) = match geometry {
            Geometry::Rectilinear => (true, ""),
            Geometry::Octilinear => (
                weighs_steps,
                "auto, jan, or dijkstra, astar or korn on space grid",
            ),
            _ => (
                weighs_steps && matches!(router, Router::Auto | Router::Jan),
                "auto or jan on space grid",
            ),
        };
        if !knows_geometry {
            return Err(OptionsError(format!(
                "router {router} on space {space} does not work in geometry {geometry}; use {others}"
            )));
        }
        if map.weights().is_some() && !weighs_steps {
            return Err(OptionsError(format!(
                "router {router} on space {space} knows no weights; use auto, jan, or dijkstra, astar or korn on space grid"
            )));
        }
        Ok(Plan {
            router,
            space,
            geometry,
            overpull: overpull(router, self.overpull)?,
        })
    }
}
