//! The shape that rectangles form together: its outline, its holes and its wide parts.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::point::Point;
use super::rect::Rect;
use super::rectilinear::slabs;
use super::ring::ring_edges;
use super::units::Nm;

/// The corners of each border of the union of `rects`, with the union on the left. So an outline runs
/// counter-clockwise, and a hole clockwise.
pub(crate) fn borders(rects: &[Rect]) -> Vec<Vec<Point>> {
    let origin = rects.first().map_or(Point::default(), |rect| rect.min);
    let mut overlay = Overlay::<i32>::new(4 * rects.len());
    for rect in rects {
        let corners = rect.corners().map(|corner| corner - origin);
        let corners = corners.map(|corner| IntPoint::new(corner.x as i32, corner.y as i32));
        overlay.add_contour(&corners, ShapeType::Subject);
    }
    let parts = overlay.overlay(OverlayRule::Subject, FillRule::NonZero);
    let corner = |point: IntPoint<i32>| origin + Point::new(point.x.into(), point.y.into());
    let rings = parts.into_iter().flatten();
    rings
        .map(|ring| ring.into_iter().map(corner).collect())
        .collect()
}

/// The area within a border from [`borders`]. That of a hole is negative.
pub(crate) fn signed_area(border: &[Point]) -> i64 {
    let sides = ring_edges(border);
    sides
        .map(|side| (side.a.x - border[0].x) * (side.b.y - side.a.y))
        .sum()
}

/// The area and the perimeter of the union of `rects`.
pub(crate) fn union_size(rects: &[Rect]) -> (i64, Nm) {
    let slabs = slabs(rects);
    let (mut area, mut perimeter, mut before): (_, _, &[Rect]) = (0, 0, &[]);
    for column in slabs.chunk_by(|a, b| a.min.x == b.min.x) {
        for slab in column {
            let touching = before.iter().filter(|other| other.meets(*slab));
            let shared: Nm = touching.map(|other| other.between(*slab).height()).sum();
            area += slab.area();
            perimeter += 2 * (slab.width() + slab.height() - shared);
        }
        before = column;
    }
    (area, perimeter)
}

/// Whether the union of `rects`, which is one piece, runs round a hole.
pub(crate) fn has_loop(rects: &[Rect]) -> bool {
    let slabs = slabs(rects);
    let columns = || slabs.chunk_by(|a, b| a.min.x == b.min.x);
    let neighbours = columns().zip(columns().skip(1));
    let joints = neighbours.map(|(left, right)| {
        left.iter()
            .map(|a| right.iter().filter(|b| a.meets(**b)).count())
            .sum::<usize>()
    });
    // Without a loop, the slabs form a tree.
    joints.sum::<usize>() >= slabs.len()
}

/// The largest rectangles within the union of `rects` whose sides are both longer than `width`.
pub(crate) fn wide_rects(rects: &[Rect], width: Nm) -> Vec<Rect> {
    let mut slabs = slabs(rects);
    slabs.retain(|slab| slab.height() > width);
    // Each rectangle that reaches the right side of the last column.
    let (mut found, mut open) = (Vec::new(), Vec::<Rect>::new());
    for column in slabs.chunk_by(|a, b| a.min.x == b.min.x) {
        let mut next = column.to_vec();
        for rect in open {
            for slab in column.iter().filter(|slab| rect.meets(**slab)) {
                let shared = rect.between(*slab);
                let longer = Rect::new(
                    Point::new(rect.min.x, shared.min.y),
                    Point::new(slab.max.x, shared.max.y),
                );
                next.extend((longer.height() > width).then_some(longer));
            }
            found.extend((!next.iter().any(|longer| longer.encloses(rect))).then_some(rect));
        }
        next.sort_unstable_by_key(|rect| (rect.min.y, rect.max.y, rect.min.x));
        next.dedup_by_key(|rect| (rect.min.y, rect.max.y));
        open = next;
    }
    found.append(&mut open);
    found.retain(|rect| rect.width() > width);
    found
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    const SIDE: Nm = 10;

    fn rects() -> impl Strategy<Value = Vec<Rect>> {
        let rect = [0..6i64, 0..6, 1..5, 1..5]
            .prop_map(|[x, y, dx, dy]| Rect::new(Point::new(x, y), Point::new(x + dx, y + dy)));
        vec(rect, 1..8)
    }

    fn cells(rect: Rect) -> impl Iterator<Item = Point> + Clone {
        (rect.min.x..rect.max.x)
            .flat_map(move |x| (rect.min.y..rect.max.y).map(move |y| Point::new(x, y)))
    }

    fn is_set(rects: &[Rect], cell: Point) -> bool {
        rects
            .iter()
            .any(|rect| rect.encloses(Rect::new(cell, cell + Point::new(1, 1))))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn sizes_agree_with_a_count_of_cells(rects in rects()) {
            let set = cells(Rect::default().grown(SIDE)).filter(|&cell| is_set(&rects, cell));
            let steps = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, y)| Point::new(x, y));
            let beside = set.clone().flat_map(|cell| steps.map(|step| cell + step));
            let (area, perimeter) = (set.count() as i64, beside.filter(|&cell| !is_set(&rects, cell)).count() as Nm);
            prop_assert_eq!(union_size(&rects), (area, perimeter));
            prop_assert_eq!(borders(&rects).iter().map(|border| signed_area(border)).sum::<i64>(), area);
        }

        #[test]
        fn wide_rectangles_agree_with_a_trial_of_all(rects in rects(), width in 0..4i64) {
            let corners = cells(Rect::new(Point::default(), Point::new(SIDE, SIDE)));
            let all = corners.clone().flat_map(|a| corners.clone().map(move |b| Rect::new(a, b)));
            let inside = Vec::from_iter(all.filter(|rect| rect.short_side() > width && cells(*rect).all(|cell| is_set(&rects, cell))));
            let is_largest = |rect: &&Rect| !inside.iter().any(|other| other != *rect && other.encloses(**rect));
            let mut expected = Vec::from_iter(inside.iter().filter(is_largest).copied());
            expected.sort_unstable();
            expected.dedup();
            let mut found = wide_rects(&rects, width);
            found.sort_unstable();
            prop_assert_eq!(found, expected);
        }
    }
}
