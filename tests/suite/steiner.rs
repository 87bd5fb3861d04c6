//! Compares the Steiner trees of every method with brute force.

use std::collections::{HashMap, HashSet};

use netloom::{
    Geometry, Point, Rect, Steiner, SteinerInstance, SteinerTree, steiner_tree, steiner_tree_on_map,
};
use pathfinding::prelude::{bfs_reach, dijkstra_all, kruskal_indices};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::maps::*;

type Distances = HashMap<Point, HashMap<Point, f64>>;

fn spanning_length(points: &[Point], distances: &Distances) -> f64 {
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let length = |a: usize, b: usize| distances[&points[a]][&points[b]];
    let edges: Vec<_> = pairs
        .map(|(a, b)| (a, b, (length(a, b) * 1e9) as u64))
        .collect();
    kruskal_indices(points.len(), &edges)
        .map(|(a, b, _)| length(a, b))
        .sum()
}

/// The length of the shortest tree for up to four terminals, which need at most two Steiner points.
fn shortest_length(terminals: &[Point], distances: &Distances) -> f64 {
    let pairs = distances.keys().flat_map(|&a| {
        distances
            .keys()
            .filter(move |&&b| a <= b)
            .map(move |&b| [a, b])
    });
    pairs
        .map(|steiner_points| spanning_length(&[terminals, &steiner_points].concat(), distances))
        .fold(f64::MAX, f64::min)
}

/// The tree's segments cut into single steps, each in both directions.
fn unit_steps(tree: &SteinerTree, geometry: Geometry) -> Vec<[Point; 2]> {
    let of = |&[a, b]: &[Point; 2]| {
        let ways = steps(geometry)
            .into_iter()
            .flat_map(|step| (1..100).map(move |count| (step, count)));
        let (step, count) = ways
            .into_iter()
            .find(|&(step, count)| a + step * count == b)
            .expect("it is in the geometry");
        (0..count).map(move |done| [a + step * done, a + step * (done + 1)])
    };
    tree.segments
        .iter()
        .flat_map(of)
        .flat_map(|[a, b]| [[a, b], [b, a]])
        .collect()
}

/// The tree must join all terminals without a stub, and be as short as its method guarantees.
#[track_caller]
fn assert_valid_tree(
    method: Steiner,
    tree: &SteinerTree,
    geometry: Geometry,
    terminals: &[Point],
    distances: &Distances,
    shortest: Option<f64>,
) {
    let case = format!("{method} in {geometry}: {terminals:?} {tree:?}");
    let steps = unit_steps(tree, geometry);
    let successors = |&at: &Point| {
        steps
            .iter()
            .filter(move |step| step[0] == at)
            .map(|step| step[1])
    };
    let reached: HashSet<Point> = bfs_reach(terminals[0], successors).collect();
    assert!(
        terminals.iter().all(|terminal| reached.contains(terminal)),
        "{case}"
    );
    assert!(
        reached
            .iter()
            .all(|at| terminals.contains(at) || successors(at).count() > 1),
        "a stub: {case}"
    );
    let spanning = spanning_length(terminals, distances);
    assert!(tree.length <= spanning * (1.0 + 1e-5), "{spanning}: {case}");
    assert!(
        method != Steiner::Mst || is_near(tree.spanning_length.unwrap(), spanning),
        "{spanning}: {case}"
    );
    if let Some(shortest) = shortest {
        let is_exact = matches!(method, Steiner::Exact | Steiner::Auto);
        assert!(
            is_near(tree.length, shortest) || !is_exact && tree.length > shortest,
            "{shortest}: {case}"
        );
    }
}

fn methods() -> impl Iterator<Item = Steiner> {
    Steiner::NAMES.iter().map(|name| name.parse().unwrap())
}

#[test]
fn trees_are_valid_on_plain_and_weighted_maps_in_every_geometry() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut tested = 0;
    for round in 0..200 {
        let (mut test_map, geometry) = (TestMap::random(7, 7, &mut random), GEOMETRIES[round % 4]);
        if round % 3 == 0 {
            test_map = test_map.weighted(&mut random);
        }
        let mut cells: Vec<Point> = test_map
            .distances(test_map.cell(&mut random), geometry)
            .into_keys()
            .collect();
        cells.sort();
        if cells.is_empty() {
            continue;
        }
        let distances: Distances = cells
            .iter()
            .map(|&cell| (cell, test_map.distances(cell, geometry)))
            .collect();
        let terminals: Vec<Point> = (0..[2, 3, 4, 4, 8][round % 5])
            .map(|_| cells[random.random_range(0..cells.len())])
            .collect();
        let shortest = (terminals.len() <= 4).then(|| shortest_length(&terminals, &distances));
        for method in methods() {
            let tree = steiner_tree_on_map(&test_map.map, &terminals, method, geometry).unwrap();
            let cost: Option<f64> = tree
                .segments
                .iter()
                .map(|&[a, b]| test_map.cost(a, b))
                .sum();
            assert!(is_near(tree.length, cost.unwrap()));
            assert_valid_tree(method, &tree, geometry, &terminals, &distances, shortest);
        }
        tested += usize::from(cells.len() > 1);
    }
    assert!(tested > 80, "only {tested} maps have room for a tree");
}

/// Whether a step, or a point, stays out of the inside of every obstacle.
fn is_clear(instance: &SteinerInstance, [a, b]: [Point; 2]) -> bool {
    let middle = a + b;
    let holds = |rect: &Rect| {
        (2 * rect.min.x + 1..2 * rect.max.x).contains(&middle.x)
            && (2 * rect.min.y + 1..2 * rect.max.y).contains(&middle.y)
    };
    !instance.obstacles.iter().any(holds)
}

/// A random instance and the distances between its points, or `None` if a pin is walled off.
/// Obstacles may touch and overlap, and pins may lie on their sides.
fn random_instance(
    pins: usize,
    geometry: Geometry,
    random: &mut ChaCha8Rng,
) -> Option<(SteinerInstance, Distances)> {
    const SIDE: i64 = 8;
    let count = random.random_range(0..5);
    let mut point = || Point::new(random.random_range(0..=SIDE), random.random_range(0..=SIDE));
    let obstacles = (0..count).map(|_| Rect::new(point(), point())).collect();
    let mut instance = SteinerInstance::new(Vec::new(), obstacles);
    instance.pins = std::iter::repeat_with(point)
        .filter(|&at| is_clear(&instance, [at; 2]))
        .take(pins)
        .collect();
    let from = |start: Point| {
        let successors = |&at: &Point| {
            let ends = steps(geometry).into_iter().map(move |step| at + step);
            let free = |&to: &Point| {
                (0..=SIDE).contains(&to.x)
                    && (0..=SIDE).contains(&to.y)
                    && is_clear(&instance, [at, to])
            };
            ends.filter(free)
                .map(|to| (to, (distance(at, to) * 1e9) as u64))
                .collect::<Vec<_>>()
        };
        let reached = dijkstra_all(&start, successors)
            .into_iter()
            .map(|(at, (_, cost))| (at, cost as f64 / 1e9));
        reached.chain([(start, 0.0)]).collect::<HashMap<_, _>>()
    };
    let distances: Distances = from(instance.pins[0])
        .into_keys()
        .map(|at| (at, from(at)))
        .collect();
    instance
        .pins
        .iter()
        .all(|pin| distances.contains_key(pin))
        .then_some((instance, distances))
}

#[test]
fn trees_are_valid_among_obstacles() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut tested = 0;
    for round in 0..150 {
        let geometry = GEOMETRIES[usize::from(round % 3 == 0)];
        let Some((instance, distances)) =
            random_instance([2, 3, 4, 7, 10][round % 5], geometry, &mut random)
        else {
            continue;
        };
        let shortest =
            (instance.pins.len() <= 4).then(|| shortest_length(&instance.pins, &distances));
        for method in methods() {
            let tree = steiner_tree(&instance, method, geometry).unwrap();
            assert!(
                unit_steps(&tree, geometry)
                    .into_iter()
                    .all(|step| is_clear(&instance, step)),
                "{instance:?} {tree:?}"
            );
            assert_valid_tree(
                method,
                &tree,
                geometry,
                &instance.pins,
                &distances,
                shortest,
            );
        }
        tested += 1;
    }
    assert!(tested > 100, "only {tested} instances can be joined");
}

#[test]
fn the_simplest_spanning_tree_has_the_fewest_bends() {
    // Many shortest paths lead past these two obstacles, and one of them has a single bend.
    let rect = |x1, y1, x2, y2| Rect::new(Point::new(x1, y1), Point::new(x2, y2));
    let instance = SteinerInstance::new(
        vec![Point::new(0, 0), Point::new(9, 9)],
        vec![rect(2, -1, 4, 3), rect(5, 4, 7, 6)],
    );
    let tree = steiner_tree(&instance, Steiner::Mst, Geometry::Rectilinear).unwrap();
    assert_eq!((tree.length, tree.bends), (18.0, 1));
}

#[test]
fn auto_beats_the_plain_methods_on_many_pins() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let pins =
        (0..40).map(|_| Point::new(random.random_range(0..1000), random.random_range(0..1000)));
    let instance = SteinerInstance::new(pins.collect(), Vec::new());
    let length = |method| {
        steiner_tree(&instance, method, Geometry::Rectilinear)
            .unwrap()
            .length
    };
    let auto = length(Steiner::Auto);
    assert!(
        auto <= length(Steiner::Grow).min(length(Steiner::Torricelli))
            && auto < 0.95 * length(Steiner::Mst)
    );
    let refusal = steiner_tree(&instance, Steiner::Exact, Geometry::Rectilinear).unwrap_err();
    assert!(refusal.to_string().contains("at most 12"), "{refusal}");
}

#[test]
fn the_tree_matches_figure_9_of_jans_paper() {
    let map = map_of("....... .@..... .@..... .@....@ ......@ ......@ .......");
    let terminals = [Point::new(2, 1), Point::new(5, 2), Point::new(0, 6)];
    let tree =
        steiner_tree_on_map(&map, &terminals, Steiner::Torricelli, Geometry::Octilinear).unwrap();
    assert!(is_near(tree.length, 3.0 + 4.0 * 2f64.sqrt()));
    assert_eq!(tree.junctions, [Point::new(3, 2)]);
}

#[test]
fn a_terminal_that_is_walled_off_is_named() {
    let terminals = [Point::new(0, 0), Point::new(2, 0)];
    let error = steiner_tree_on_map(
        &map_of(".@."),
        &terminals,
        Steiner::Auto,
        Geometry::Octilinear,
    )
    .unwrap_err();
    assert!(error.to_string().contains("wall 2,0 off from 0,0"));
}
