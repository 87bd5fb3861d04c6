//! Random maps, and a plain Dijkstra's algorithm that gives the right answers on them.

use std::collections::HashMap;

use netloom::{Geometry, Map, Point};
use pathfinding::prelude::dijkstra_all;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub const GEOMETRIES: [Geometry; 4] = [
    Geometry::Rectilinear,
    Geometry::Octilinear,
    Geometry::Eight,
    Geometry::Sixteen,
];
/// The reference search needs integer costs, so it scales lengths by this factor.
const COST_SCALE: f64 = 1e9;

/// A map with a copy of its weights, which `Map` does not expose.
#[derive(Clone)]
pub struct TestMap {
    pub map: Map,
    weights: Vec<f64>,
}

/// A map from rows of `.` and `@`, separated by spaces.
pub fn map_text(rows: &str) -> String {
    let rows: Vec<&str> = rows.split(' ').collect();
    format!(
        "type octile\nheight {}\nwidth {}\nmap\n{}\n",
        rows.len(),
        rows[0].len(),
        rows.join("\n")
    )
}

pub fn map_of(rows: &str) -> Map {
    Map::parse("test", map_text(rows)).unwrap()
}

impl TestMap {
    /// A map of random size and density, whose obstacles are single cells or rectangles.
    pub fn random(max_width: i64, max_height: i64, random: &mut ChaCha8Rng) -> Self {
        let (width, height) = (
            random.random_range(1..=max_width),
            random.random_range(1..=max_height),
        );
        let map = Map::new(width as usize, height as usize).unwrap();
        let mut test_map = Self {
            map,
            weights: vec![1.0; (width * height) as usize],
        };
        let side = [1, 1, 3, 8][random.random_range(0..4)];
        for _ in 0..random.random_range(0..=width * height / (1 + side * side)) {
            let corner = test_map.cell(random);
            let [wide, tall] = [(); 2].map(|()| random.random_range(1..=side));
            for index in 0..wide * tall {
                test_map
                    .map
                    .set_free(corner + Point::new(index % wide, index / wide), false);
            }
        }
        test_map
    }

    pub fn weighted(mut self, random: &mut ChaCha8Rng) -> Self {
        let max_weight = [2.0, 9.0, 5000.0][random.random_range(0..3)];
        self.weights
            .fill_with(|| [1.0, random.random_range(0.3..max_weight)][random.random_range(0..2)]);
        self.map.set_weights(self.weights.clone()).unwrap();
        self
    }

    pub fn cell(&self, random: &mut ChaCha8Rng) -> Point {
        let [x, y] =
            [self.map.width(), self.map.height()].map(|end| random.random_range(0..end as i64));
        Point::new(x, y)
    }

    /// The cost of a straight segment, or `None` if it touches a blocked cell, even at a corner.
    pub fn cost(&self, from: Point, to: Point) -> Option<f64> {
        let within = |at: i64, start: i64, end: i64| {
            let [a, b] =
                [-0.5, 0.5].map(|side| ((at - start) as f64 + side) / (end - start) as f64);
            (a.min(b), a.max(b))
        };
        let mut cost = 0.0;
        for y in from.y.min(to.y)..=from.y.max(to.y) {
            for x in from.x.min(to.x)..=from.x.max(to.x) {
                let (across, along) = (within(x, from.x, to.x), within(y, from.y, to.y));
                let share = across.1.min(along.1).min(1.0) - across.0.max(along.0).max(0.0);
                if share >= 0.0 {
                    self.map.is_free(Point::new(x, y)).then_some(())?;
                    cost += share * self.weights[y as usize * self.map.width() + x as usize];
                }
            }
        }
        Some(cost * distance(from, to))
    }

    /// The cost of each cell that can be reached.
    pub fn distances(&self, from: Point, geometry: Geometry) -> HashMap<Point, f64> {
        let steps = steps(geometry);
        let successors = |&at: &Point| {
            let priced = |&step| Some((at + step, (self.cost(at, at + step)? * COST_SCALE) as u64));
            steps.iter().filter_map(priced).collect::<Vec<_>>()
        };
        let reached = dijkstra_all(&from, successors)
            .into_iter()
            .map(|(at, (_, cost))| (at, cost as f64 / COST_SCALE));
        reached
            .chain(self.map.is_free(from).then_some((from, 0.0)))
            .collect()
    }

    /// The fewest bends that any shortest rectilinear path has.
    pub fn fewest_bends(&self, from: Point, to: Point) -> Option<usize> {
        const STEP: usize = 1 << 16;
        let successors = |&(at, heading): &(Point, Option<Point>)| {
            let free = steps(Geometry::Rectilinear)
                .into_iter()
                .filter(move |&step| self.map.is_free(at + step));
            free.map(move |step| {
                (
                    (at + step, Some(step)),
                    STEP + usize::from(heading.is_some_and(|last| last != step)),
                )
            })
        };
        pathfinding::prelude::dijkstra(&(from, None), successors, |state| state.0 == to)
            .map(|found| found.1 % STEP)
    }
}

pub fn steps(geometry: Geometry) -> Vec<Point> {
    let count = [1, 2, 3, 5][GEOMETRIES
        .iter()
        .position(|&known| known == geometry)
        .unwrap()];
    let fan = &[(1, 0), (1, 1), (2, 1), (3, 1), (3, 2)][..count];
    let all = (0..49).map(|index| Point::new(index % 7 - 3, index / 7 - 3));
    all.filter(|step| {
        fan.contains(&(
            step.x.abs().max(step.y.abs()),
            step.x.abs().min(step.y.abs()),
        ))
    })
    .collect()
}

/// Whether a segment runs in one of the geometry's directions.
pub fn is_in_geometry(geometry: Geometry, [from, to]: [Point; 2]) -> bool {
    let way = to - from;
    steps(geometry)
        .iter()
        .any(|step| step.x * way.y == step.y * way.x)
}

pub fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-5 * b.max(1.0)
}

pub fn distance(a: Point, b: Point) -> f64 {
    ((a.x - b.x) as f64).hypot((a.y - b.y) as f64)
}
