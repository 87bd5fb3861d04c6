//! The options of a search on a map, and the check that they fit together.

use crate::choice::OptionsError;
use crate::search::{Router, Space, overpull};
use crate::space::{Geometry, Map};

/// How to search a map. Start from [`PathOptions::default`] and set what differs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PathOptions {
    /// The search algorithm. The default is the fastest one that finds shortest paths.
    pub router: Router,
    /// The graph that the search runs on.
    pub space: Space,
    /// The directions that a path may take.
    pub geometry: Geometry,
    /// Korn's weight on the remaining distance, from 1 to 100. `None` means 1.5.
    pub overpull: Option<f64>,
}

/// The options, with the default space and overpull filled in.
#[derive(Clone, Copy, Debug)]
pub(super) struct ResolvedOptions {
    pub router: Router,
    pub space: Space,
    pub geometry: Geometry,
    pub overpull: f64,
}

impl PathOptions {
    /// Fails if the router does not support the space, the geometry or the map's weights.
    pub(super) fn resolve(&self, map: &Map) -> Result<ResolvedOptions, OptionsError> {
        let Self {
            router, geometry, ..
        } = *self;
        let needs_grid = geometry != Geometry::Rectilinear || map.weights().is_some();
        let space = match self.space {
            Space::Auto if needs_grid => Space::Grid,
            chosen => router.space(chosen)?,
        };
        let weighs_steps = router.weighs_steps() && space == Space::Grid;
        let (supports_geometry, alternatives) = match geometry {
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
        if !supports_geometry {
            return Err(OptionsError(format!(
                "router {router} on space {space} does not work in geometry {geometry}; use {alternatives}"
            )));
        }
        if map.weights().is_some() && !weighs_steps {
            return Err(OptionsError(format!(
                "router {router} on space {space} knows no weights; use auto, jan, or dijkstra, astar or korn on space grid"
            )));
        }
        Ok(ResolvedOptions {
            router,
            space,
            geometry,
            overpull: overpull(router, self.overpull)?,
        })
    }
}
