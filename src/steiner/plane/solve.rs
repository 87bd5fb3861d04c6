//! Chooses the lines that a tree among obstacles may use, and runs a method on their network.

use super::arrangement::Arrangement;
use super::instance::SteinerInstance;
use super::rays::LineGenerator;
use super::reach::reaches;
use super::simplest::simplest_spanning_tree;
use crate::choice::OptionsError;
use crate::space::Geometry;
use crate::steiner::methods::{Effort, Steiner, check_exact_size, join};
use crate::steiner::terminals::distinct;
use crate::steiner::tree::SteinerTree;

/// Joins the pins of an instance, in geometry 2 or 4. All corners have integer coordinates.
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
    instance.validate()?;
    let instance = SteinerInstance::new(distinct(&instance.pins), instance.obstacles.clone());
    solve(&instance, method, geometry, Effort::Full)
}

pub(super) fn solve(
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
    let generator = LineGenerator::new(instance, geometry);
    let arrangement = if method == Steiner::Exact {
        check_exact_size(instance.pins.len(), 0)?;
        let (lines, is_complete) = generator.all_lines();
        if !is_complete && effort == Effort::Full {
            log::warn!(
                "in so wide a field, the 45° tree is the shortest on the lines through pins and corners; one off them may be shorter"
            );
        }
        Arrangement::new(lines, &instance.pins)?.connected(&instance.pins)?
    } else if method == Steiner::Auto
        && effort == Effort::Full
        && instance.pins.len() + instance.obstacles.len() <= MAX_SMALL_INSTANCE
    {
        Arrangement::new(generator.all_lines().0, &instance.pins)?.connected(&instance.pins)?
    } else {
        sparse_arrangement(&generator, instance)?
    };
    let joined = join(&arrangement.network, &arrangement.terminals, method, effort)?;
    Ok(joined.tree(|edge| arrangement.ends(edge), |[a, b]| a.distance(*b)))
}

/// Up to this many pins and obstacles, it is cheap to draw all lines at full length.
const MAX_SMALL_INSTANCE: usize = 24;
/// Lines are tried at these multiples of their initial reach, and then at full length.
const REACH_SCALES: [i64; 3] = [1, 2, 8];

/// An arrangement whose lines reach only as far as each pin's neighbours. If these do not connect
/// the pins, longer lines are tried.
fn sparse_arrangement(
    generator: &LineGenerator,
    instance: &SteinerInstance,
) -> Result<Arrangement, OptionsError> {
    let full_length = || Arrangement::new(generator.lines_through_corners(), &instance.pins);
    if instance.pins.len() + instance.obstacles.len() <= MAX_SMALL_INSTANCE {
        return full_length()?.connected(&instance.pins);
    }
    let (reaches, mut unreachable) = (reaches(&instance.pins), None);
    for scale in REACH_SCALES {
        let seeds = instance
            .pins
            .iter()
            .zip(&reaches)
            .map(|(&pin, reach)| (pin, scale * reach));
        match Arrangement::new(generator.lines_within_reach(seeds), &instance.pins)
            .map(|lines| lines.connected(&instance.pins))
        {
            Ok(Ok(arrangement)) => return Ok(arrangement),
            Ok(Err(error)) => unreachable = Some(error),
            Err(too_large) => return Err(unreachable.unwrap_or(too_large)),
        }
    }
    full_length()
        .map_err(|too_large| unreachable.unwrap_or(too_large))?
        .connected(&instance.pins)
}
