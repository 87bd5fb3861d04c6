//! Chooses the lines that a tree among obstacles may use, and runs a method on their network.

use super::arrangement::Arrangement;
use super::instance::SteinerInstance;
use super::rays::Field;
use super::reach::reaches;
use super::simplest::simplest_spanning_tree;
use crate::choice::OptionsError;
use crate::geometry::Point;
use crate::space::Geometry;
use crate::steiner::methods::{Effort, Steiner, admit, join};
use crate::steiner::terminals::distinct;
use crate::steiner::tree::SteinerTree;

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
        return simplest_spanning_tree(instance);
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
        Arrangement::new(lines, &instance.pins)?.connected(&instance.pins)?
    } else if method == Steiner::Auto
        && effort == Effort::Full
        && instance.pins.len() + instance.obstacles.len() <= FEW
    {
        Arrangement::new(field.all_lines().0, &instance.pins)?.connected(&instance.pins)?
    } else {
        sparse_arrangement(&field, instance)?
    };
    let joined = join(&arrangement.network, &arrangement.terminals, method, effort)?;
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
        return whole()?.connected(&instance.pins);
    }
    let (reaches, mut walled) = (reaches(&instance.pins), None);
    for scale in REACH_SCALES {
        let seeds = instance
            .pins
            .iter()
            .zip(&reaches)
            .map(|(&pin, reach)| (pin, scale * reach));
        match Arrangement::new(field.lines_within_reach(seeds), &instance.pins)
            .map(|lines| lines.connected(&instance.pins))
        {
            Ok(Ok(arrangement)) => return Ok(arrangement),
            Ok(Err(error)) => walled = Some(error),
            Err(too_large) => return Err(walled.unwrap_or(too_large)),
        }
    }
    whole()
        .map_err(|too_large| walled.unwrap_or(too_large))?
        .connected(&instance.pins)
}
