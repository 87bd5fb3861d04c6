//! Subtracts rings from an outline.
//!
//! Most clearances in a plane lie apart from the others. Each group of overlapping rings is therefore
//! clipped by itself, in parallel, and a lone convex ring needs no clipping at all. The result is
//! that of one clip of everything.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::geometry::{Area, BoxIndex, Nm, Point, Rect, ring_edges};

/// The clipper counts in this many nanometres, so that the largest design fits its 31 bits.
const UNIT: Nm = 250;
const MAX_UNITS: Nm = (1 << 30) - 1;
/// Rings whose boxes are twice this far apart cannot meet, however their crossings are rounded.
const MARGIN: Nm = 8 * UNIT;

/// Above this, the clipper finds crossings faster with its grid than with the tree that it would choose.
const MANY_SIDES: usize = 2_000;

type Ring = Vec<Point>;
/// An outer border, and then its holes.
type Part = Vec<Ring>;

/// What is left of `outline` without the points that the `cuts` wind round, from left to right.
pub(super) fn difference(outline: &[Point], mut cuts: Vec<Ring>) -> Vec<Area> {
    let outline = Vec::from_iter(outline.iter().copied().map(rounded));
    for ring in &mut cuts {
        ring.iter_mut()
            .for_each(|corner| *corner = rounded(*corner));
    }
    let (at_border, inner) = groups(&outline, cuts);
    let (mut parts, inner) = rayon::join(
        || clip(&outline, &at_border),
        || inner.into_par_iter().map(Gaps::new).collect::<Vec<_>>(),
    );
    let whole = Finder::new(&parts);
    let mut placed = Vec::new();
    for gaps in inner {
        // No inner group crosses a border, so one corner tells on which side it lies.
        let corner = gaps.holes.first().map(|hole| hole[0]);
        if let Some(owner) = corner.and_then(|corner| whole.around(corner, |_| true)) {
            let own = parts.len()..parts.len() + gaps.enclosed.len();
            placed.push((gaps.holes, owner, own));
            parts.extend(gaps.enclosed);
        }
    }
    let first_enclosed = whole.areas.len();
    let enclosed = Finder::new(&parts[first_enclosed..]);
    for (holes, owner, own) in placed {
        for hole in holes {
            let nearer = enclosed.around(hole[0], |part| !own.contains(&(first_enclosed + part)));
            parts[nearer.map_or(owner, |part| first_enclosed + part)].push(hole);
        }
    }
    parts.sort_by_cached_key(|part| part[0].iter().min().copied());
    let area = |mut part: Part| {
        part[1..].sort_by_cached_key(|hole| hole.iter().min().copied());
        Area::new(part)
    };
    parts.into_par_iter().map(area).collect()
}

/// Sorts the rings into those that are linked to the outline's sides by overlapping boxes, and
/// the groups that the others form.
fn groups(outline: &[Point], rings: Vec<Ring>) -> (Vec<Ring>, Vec<Vec<Ring>>) {
    let border = rings.len();
    let of_rings = rings.iter().map(|ring| Rect::around(ring.iter().copied()));
    let of_sides = ring_edges(outline).map(|side| (side.bounds(), border));
    let all = of_rings.zip(0..).chain(of_sides);
    let mut boxes = Vec::from_iter(all.map(|(bounds, ring)| (bounds.grown(MARGIN), ring)));
    boxes.sort_unstable_by_key(|(bounds, _)| bounds.min.x);
    let mut linked = UnionFind::new(border + 1);
    for (index, &(bounds, ring)) in boxes.iter().enumerate() {
        let ahead = boxes[index + 1..].iter();
        for &(other_bounds, other) in ahead.take_while(|(other, _)| other.min.x <= bounds.max.x) {
            if bounds.meets(other_bounds) {
                linked.union(ring, other);
            }
        }
    }
    let mut groups = vec![Vec::new(); border + 1];
    for (index, ring) in rings.into_iter().enumerate() {
        groups[linked.find_mut(index)].push(ring);
    }
    let at_border = std::mem::take(&mut groups[linked.find_mut(border)]);
    groups.retain(|group| !group.is_empty());
    (at_border, groups)
}

/// What one group of rings does to an endless plane.
struct Gaps {
    holes: Vec<Ring>,
    /// The parts that lie within those holes.
    enclosed: Vec<Part>,
}

impl Gaps {
    fn new(mut rings: Vec<Ring>) -> Self {
        if let [ring] = &mut rings[..]
            && is_strictly_convex(ring)
        {
            // The clipper's holes run clockwise from their least corner.
            ring.reverse();
            let least = (0..ring.len()).min_by_key(|&index| ring[index]);
            ring.rotate_left(least.unwrap_or(0));
            return Self {
                holes: rings,
                enclosed: Vec::new(),
            };
        }
        let frame = Rect::around(rings.iter().flatten().copied()).grown(MARGIN);
        let mut parts = clip(&frame.corners(), &rings).into_iter();
        Self {
            holes: parts.next().into_iter().flatten().skip(1).collect(),
            enclosed: parts.collect(),
        }
    }
}

/// Whether `ring` turns left at every corner, and goes round only once.
fn is_strictly_convex(ring: &[Point]) -> bool {
    let mut bends = ring_edges(ring).zip(ring.iter().cycle().skip(2));
    let mut leftmost = 0;
    let turns_left = bends.all(|(side, &next)| {
        leftmost += usize::from(side.b < side.a && side.b < next);
        (side.b - side.a).cross(next - side.b) > 0.0
    });
    turns_left && leftmost == 1
}

/// Finds the part that a point lies in.
struct Finder {
    areas: Vec<Area>,
    boxes: BoxIndex,
}

impl Finder {
    fn new(parts: &[Part]) -> Self {
        let areas = Vec::from_iter(parts.iter().cloned().map(Area::new));
        let boxes = areas.iter().map(|area| area.bounds).collect();
        Self { areas, boxes }
    }

    /// The innermost of the parts that contain `point` and are allowed.
    fn around(&self, point: Point, is_allowed: impl Fn(usize) -> bool) -> Option<usize> {
        let near = self.boxes.near(Rect::at(point));
        near.filter(|&part| is_allowed(part) && self.areas[part].contains(point))
            .min_by_key(|&part| self.areas[part].bounds.width())
    }
}

fn rounded(point: Point) -> Point {
    in_nm(&in_units(&point))
}

fn in_units(point: &Point) -> IntPoint<i32> {
    let units = |value: Nm| (value / UNIT).clamp(-MAX_UNITS, MAX_UNITS) as i32;
    IntPoint::new(units(point.x), units(point.y))
}

fn in_nm(point: &IntPoint<i32>) -> Point {
    Point::new(point.x.into(), point.y.into()) * UNIT
}

fn clip(outline: &[Point], cuts: &[Ring]) -> Vec<Part> {
    let sides = outline.len() + cuts.iter().map(Vec::len).sum::<usize>();
    let mut clipper = Overlay::<i32>::new(sides);
    if sides > MANY_SIDES {
        clipper.solver = Solver::FRAG;
    }
    clipper.add_path_iter(outline.iter().map(in_units), ShapeType::Subject);
    for ring in cuts {
        clipper.add_path_iter(ring.iter().map(in_units), ShapeType::Clip);
    }
    let ring = |ring: Vec<IntPoint<i32>>| Vec::from_iter(ring.iter().map(in_nm));
    let parts = clipper.overlay(OverlayRule::Difference, FillRule::NonZero);
    (parts.into_iter())
        .map(|part| part.into_iter().map(ring).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::fill::cover::Cover;
    use crate::geometry::{MM, Segment, Shape};

    #[track_caller]
    fn assert_same_as_one_clip(shapes: &[Shape]) -> usize {
        let outline = [(0, 0), (40, 0), (40, 30), (30, 30), (30, 40), (0, 40)];
        let outline = outline.map(|(x, y)| Point::new(x, y) * MM);
        let mut cover = Cover::new(15_000);
        shapes.iter().for_each(|shape| cover.add(shape));
        let cuts = cover.rings();
        let mut expected = clip(&outline, &cuts);
        for part in &mut expected {
            part[1..].sort_by_key(|hole| hole.iter().min().copied());
        }
        let areas = difference(&outline, cuts);
        assert!(
            areas
                .iter()
                .map(Area::rings)
                .eq(expected.iter().map(Vec::as_slice))
        );
        areas.len()
    }

    #[test]
    fn clipping_by_groups_equals_one_clip() {
        let mut random = ChaCha8Rng::seed_from_u64(3);
        for case in 0..40 {
            let shapes = Vec::from_iter((0..4 * case).map(|index| {
                let mut point = |range: std::ops::Range<Nm>| {
                    Point::new(
                        random.random_range(range.clone()),
                        random.random_range(range),
                    )
                };
                let (start, way) = (point(-2 * MM..42 * MM), point(-4 * MM..4 * MM));
                Shape::stroke(Segment::new(start, start + way * (index % 2)), MM)
            }));
            assert_same_as_one_clip(&shapes);
        }
    }

    #[test]
    fn a_group_within_another_belongs_to_the_part_between_them() {
        let centre = Point::new(15 * MM, 15 * MM);
        let mut shapes = vec![Shape::circle(centre, MM)];
        for size in [3, 6, 9] {
            let corners = Rect::at(centre).grown(size * MM).corners();
            shapes.extend(ring_edges(&corners).map(|side| Shape::stroke(side, MM)));
        }
        assert_eq!(assert_same_as_one_clip(&shapes), 4);
    }
}
