//! Compares the connection graph with breadth-first search on the full grid.

use std::collections::{HashMap, VecDeque};

use netloom::{ConnectionGraph, Point, Rect};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIDE: i64 = 30;

fn bounds() -> Rect {
    Rect::new(Point::new(0, 0), Point::new(SIDE, SIDE))
}

fn random_point(random: &mut ChaCha8Rng) -> Point {
    Point::new(random.random_range(0..=SIDE), random.random_range(0..=SIDE))
}

/// Obstacles may overlap, touch, reach past the graph's bounds, or have no area.
fn random_obstacle(random: &mut ChaCha8Rng) -> Rect {
    let corner = random_point(random) - Point::new(3, 3);
    let size = Point::new(random.random_range(0..14), random.random_range(0..14));
    Rect::new(corner, corner + size)
}

/// Whether the step from `a` to its neighbour `b` stays in bounds and outside all obstacles.
fn is_free(a: Point, b: Point, obstacles: &[Rect]) -> bool {
    let (x, y) = (a.x + b.x, a.y + b.y);
    let holds = |r: &Rect| 2 * r.min.x < x && x < 2 * r.max.x && 2 * r.min.y < y && y < 2 * r.max.y;
    (0..=SIDE).contains(&b.x) && (0..=SIDE).contains(&b.y) && !obstacles.iter().any(holds)
}

fn breadth_first(from: Point, to: Point, obstacles: &[Rect]) -> Option<i64> {
    let mut steps = HashMap::from([(from, 0)]);
    let mut wave = VecDeque::from([from]);
    while let Some(point) = wave.pop_front().filter(|_| is_free(from, from, obstacles)) {
        if point == to {
            return Some(steps[&point]);
        }
        for (x, y) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
            let next = point + Point::new(x, y);
            if !steps.contains_key(&next) && is_free(point, next, obstacles) {
                steps.insert(next, steps[&point] + 1);
                wave.push_back(next);
            }
        }
    }
    None
}

/// The length of the graph's shortest path. Panics if any step of that path is blocked.
fn length(graph: &mut ConnectionGraph, from: Point, to: Point, obstacles: &[Rect]) -> Option<i64> {
    let corners = graph.shortest_path(from, to)?;
    let (mut at, mut length) = (from, 0);
    for corner in corners {
        let step = Point::new((corner.x - at.x).signum(), (corner.y - at.y).signum());
        assert!(step.x == 0 || step.y == 0);
        while at != corner {
            assert!(is_free(at, at + step, obstacles));
            (at, length) = (at + step, length + 1);
        }
    }
    assert_eq!(at, to);
    Some(length)
}

#[test]
fn paths_are_as_short_as_on_the_full_grid() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut detours, mut failures) = (0, 0);
    for _ in 0..300 {
        let count = random.random_range(0..25);
        let obstacles: Vec<Rect> = (0..count).map(|_| random_obstacle(&mut random)).collect();
        let mut graph = ConnectionGraph::new(bounds(), &obstacles, &[]);
        for _ in 0..8 {
            let (from, to) = (random_point(&mut random), random_point(&mut random));
            let expected = breadth_first(from, to, &obstacles);
            assert_eq!(
                length(&mut graph, from, to, &obstacles),
                expected,
                "{from:?} {to:?} {obstacles:?}"
            );
            detours += usize::from(expected > Some((from.x - to.x).abs() + (from.y - to.y).abs()));
            failures += usize::from(expected.is_none());
        }
    }
    assert!(detours > 100 && failures > 100, "the cases are too easy");
}

#[test]
fn a_locally_updated_graph_equals_a_rebuilt_one() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..30 {
        let mut obstacles: Vec<Rect> = (0..8).map(|_| random_obstacle(&mut random)).collect();
        let terminals = [random_point(&mut random), random_point(&mut random)];
        let mut updated = ConnectionGraph::new(bounds(), &obstacles, &terminals);
        for _ in 0..40 {
            if obstacles.is_empty() || random.random_bool(0.55) {
                obstacles.push(random_obstacle(&mut random));
                updated.block(obstacles[obstacles.len() - 1]);
            } else {
                updated.unblock(obstacles.swap_remove(random.random_range(0..obstacles.len())));
            }
            let mut rebuilt = ConnectionGraph::new(bounds(), &obstacles, &terminals);
            assert_eq!(updated.node_count(), rebuilt.node_count());
            assert_eq!(updated.edge_count(), rebuilt.edge_count());
            let (from, to) = (random_point(&mut random), random_point(&mut random));
            assert_eq!(
                length(&mut updated, from, to, &obstacles),
                length(&mut rebuilt, from, to, &obstacles)
            );
        }
    }
}

#[test]
fn scaling_all_coordinates_does_not_change_the_graph() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let obstacles: Vec<Rect> = (0..12).map(|_| random_obstacle(&mut random)).collect();
    let size = |scale: i64| {
        let scaled = |rect: &Rect| Rect::new(rect.min * scale, rect.max * scale);
        let graph = ConnectionGraph::new(
            scaled(&bounds()),
            &Vec::from_iter(obstacles.iter().map(scaled)),
            &[],
        );
        (graph.node_count(), graph.edge_count())
    };
    assert!(size(1).0 > 50);
    assert_eq!(size(1), size(1_000_000_000));
}
