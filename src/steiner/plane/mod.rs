//! Pins among rectangular obstacles in the plane.

mod arrangement;
mod rays;
mod reach;
mod simplest;

use super::methods::{self, Effort, admit};
use super::{Steiner, SteinerTree, distinct, walled_off};
use crate::choice::OptionsError;
use crate::geometry::{Point, Rect};
use crate::space::Geometry;
use arrangement::Arrangement;
use rays::Field;

/// Pins to be joined, and obstacles that no wire may enter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SteinerInstance {
    /// At most 20,000. No coordinate is further than 10⁹ from zero.
    pub pins: Vec<Point>,
    /// At most 200,000. They are open: they may overlap, and a wire may run along their sides.
    pub obstacles: Vec<Rect>,
}

impl SteinerInstance {
    /// Far above the published instances, which have up to 1,000 pins and 10,000 obstacles.
    pub(crate) const MAX_PINS: usize = 20_000;
    pub(crate) const MAX_OBSTACLES: usize = 200_000;
    pub(crate) const FARTHEST: i64 = 1_000_000_000;

    /// An instance of these pins and obstacles.
    pub fn new(pins: Vec<Point>, obstacles: Vec<Rect>) -> Self {
        Self { pins, obstacles }
    }

    pub(crate) fn bounds(&self) -> Rect {
        let corners = self.obstacles.iter().flat_map(|rect| [rect.min, rect.max]);
        Rect::around(corners.chain(self.pins.iter().copied()))
    }

    /// The place in `pins` of one that lies inside an obstacle.
    pub(crate) fn buried_pin(&self) -> Option<usize> {
        let field = Field::new(self, Geometry::Rectilinear);
        self.pins.iter().position(|&pin| !field.is_free(pin))
    }

    fn vet(&self) -> Result<(), OptionsError> {
        let fault =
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
        Err(OptionsError(fault))
    }
}

/// Joins the pins of an instance, in geometry 2 or 4. All corners are at whole coordinates.
///
/// ```
/// use netloom::{Geometry, Point, Rect, Steiner, SteinerInstance, steiner_tree};
///
/// let pins = vec![Point::new(0, 5), Point::new(10, 5), Point::new(5, 0)];
/// let wall = Rect::new(Point::new(4, 3), Point::new(6, 9));
/// let instance = SteinerInstance::new(pins, vec![wall]);
/// assert_eq!(steiner_tree(&instance, Steiner::Auto, Geometry::Rectilinear)?.length, 17.0);
/// # Ok::<(), netloom::OptionsError>(())
/// ```
pub fn steiner_tree(
    instance: &SteinerInstance,
    method: Steiner,
    geometry: Geometry,
) -> Result<SteinerTree, OptionsError> {
    if geometry.directions() > Geometry::Octilinear.directions() {
        return Err(OptionsError(format!(
            "a tree among obstacles is in geometry 2 or 4, not {geometry}"
        )));
    }
    instance.vet()?;
    let instance = SteinerInstance::new(distinct(&instance.pins), instance.obstacles.clone());
    solve(&instance, method, geometry, Effort::Full)
}

/// Where a quick tree over `points` forks, away from them. The points need not be within the limits.
pub(crate) fn forks(points: &[Point], method: Steiner, geometry: Geometry) -> Vec<Point> {
    let instance = SteinerInstance::new(distinct(points), Vec::new());
    let mut forks =
        solve(&instance, method, geometry, Effort::Light).map_or(Vec::new(), |tree| tree.junctions);
    forks.retain(|fork| !points.contains(fork));
    forks
}

fn solve(
    instance: &SteinerInstance,
    method: Steiner,
    geometry: Geometry,
    effort: Effort,
) -> Result<SteinerTree, OptionsError> {
    if instance.pins.len() < 2 {
        let spanning_length = (method == Steiner::Mst).then_some(0.0);
        return Ok(SteinerTree {
            spanning_length,
            ..SteinerTree::default()
        });
    } else if (method, geometry) == (Steiner::Mst, Geometry::Rectilinear) {
        return simplest::simplest_spanning_tree(instance);
    }
    let field = Field::new(instance, geometry);
    let arrangement = if method == Steiner::Exact {
        admit(instance.pins.len(), 0)?;
        let (lines, is_complete) = field.all_lines();
        if !is_complete && effort == Effort::Full {
            log::warn!(
                "in so wide a field, the 45° tree is the shortest on the lines through pins and corners; one off them may be shorter"
            );
        }
        Arrangement::new(lines, &instance.pins)?.connected(instance)?
    } else if method == Steiner::Auto
        && effort == Effort::Full
        && instance.pins.len() + instance.obstacles.len() <= FEW
    {
        Arrangement::new(field.all_lines().0, &instance.pins)?.connected(instance)?
    } else {
        sparse_arrangement(&field, instance)?
    };
    let joined = methods::join(&arrangement.network, &arrangement.terminals, method, effort)?;
    Ok(joined.tree(|edge| arrangement.ends(edge), |[a, b]| a.distance(*b)))
}

/// With so few pins and obstacles, all lines are cheap.
const FEW: usize = 24;
/// Lines are tried at these multiples of their first length, before they are drawn whole.
const REACH_SCALES: [i64; 3] = [1, 2, 8];

/// Lines only as long as a pin's neighbours are far, and longer ones if those do not join the pins.
fn sparse_arrangement(
    field: &Field,
    instance: &SteinerInstance,
) -> Result<Arrangement, OptionsError> {
    let whole = || Arrangement::new(field.lines_through_corners(), &instance.pins);
    if instance.pins.len() + instance.obstacles.len() <= FEW {
        return whole()?.connected(instance);
    }
    let (reaches, mut walled) = (reach::reaches(&instance.pins), None);
    for scale in REACH_SCALES {
        let seeds = instance
            .pins
            .iter()
            .zip(&reaches)
            .map(|(&pin, reach)| (pin, scale * reach));
        match Arrangement::new(field.lines_within_reach(seeds), &instance.pins)
            .map(|lines| lines.connected(instance))
        {
            Ok(Ok(arrangement)) => return Ok(arrangement),
            Ok(Err(error)) => walled = Some(error),
            Err(too_large) => return Err(walled.unwrap_or(too_large)),
        }
    }
    whole()
        .map_err(|too_large| walled.unwrap_or(too_large))?
        .connected(instance)
}

impl Arrangement {
    fn connected(self, instance: &SteinerInstance) -> Result<Self, OptionsError> {
        match self.network.stray(&self.terminals) {
            Some(stray) => Err(walled_off(instance.pins[0], instance.pins[stray])),
            None => Ok(self),
        }
    }
}
