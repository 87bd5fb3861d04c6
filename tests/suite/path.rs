//! Compares the paths of every search with those of a plain Dijkstra's algorithm.

use netloom::{Geometry, Map, PathFinder, PathOptions, Point, Router, Search, Space};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::maps::*;

fn search(router: Router, space: Space, geometry: Geometry) -> PathOptions {
    let mut options = PathOptions::default();
    (options.router, options.space, options.geometry) = (router, space, geometry);
    options
}

/// Every search that works on `map`.
fn finders(map: &Map, geometry: Geometry) -> Vec<(PathOptions, PathFinder)> {
    let on_each_space = |name: &&str| {
        [Space::Grid, Space::Sparse, Space::Graph]
            .map(|space| search(name.parse().unwrap(), space, geometry))
    };
    let all = Router::NAMES.iter().flat_map(on_each_space);
    let finders: Vec<_> = all
        .filter_map(|options| Some((options.clone(), PathFinder::new(map, &options).ok()?)))
        .collect();
    assert!(!finders.is_empty(), "no search works in {geometry}");
    finders
}

/// The path must be legal, and as short as its search guarantees.
#[track_caller]
fn assert_valid_path(
    test_map: &TestMap,
    options: &PathOptions,
    found: &Search,
    [from, to]: [Point; 2],
    shortest: Option<f64>,
) {
    let case = || {
        format!(
            "{options:?} {from:?} {to:?}: {:?}, not {shortest:?}, by {:?}",
            found.length, found.corners
        )
    };
    assert_eq!(found.length.is_some(), shortest.is_some(), "{}", case());
    let Some((length, shortest)) = found.length.zip(shortest) else {
        return assert_eq!(found.corners, []);
    };
    assert_eq!(
        [found.corners[0], *found.corners.last().unwrap()],
        [from, to]
    );
    let segments = found
        .corners
        .windows(2)
        .map(|segment| [segment[0], segment[1]]);
    assert!(
        segments
            .clone()
            .all(|segment| is_in_geometry(options.geometry, segment)),
        "{}",
        case()
    );
    let cost: Option<f64> = segments.map(|[a, b]| test_map.cost(a, b)).sum();
    assert!(cost.is_some_and(|cost| is_near(cost, length)), "{}", case());
    let meets_guarantee = match options.router {
        Router::Soukup | Router::Mikami => true,
        Router::Korn => length <= 1.5 * shortest + 1e-6,
        Router::FewestBends => {
            length == shortest && Some(found.bends()) == test_map.fewest_bends(from, to)
        }
        _ => is_near(length, shortest),
    };
    assert!(meets_guarantee, "{}", case());
}

/// Tests random queries, and returns how many of them have a path of at least one step.
fn test_random_queries(test_map: &TestMap, geometry: Geometry, random: &mut ChaCha8Rng) -> usize {
    let mut paths = 0;
    let mut finders = finders(&test_map.map, geometry);
    for _ in 0..2 {
        let from = test_map.cell(random);
        let distances = test_map.distances(from, geometry);
        for to in [
            from,
            test_map.cell(random),
            test_map.cell(random),
            test_map.cell(random),
        ] {
            for (options, finder) in &mut finders {
                assert_valid_path(
                    test_map,
                    options,
                    &finder.find(from, to),
                    [from, to],
                    distances.get(&to).copied(),
                );
            }
            paths += usize::from(from != to && distances.contains_key(&to));
        }
    }
    paths
}

#[test]
fn the_routers_work_on_the_spaces_listed_in_the_manual() {
    let listed = |map: &Map, geometry| {
        let pairs = finders(map, geometry)
            .into_iter()
            .map(|(options, _)| format!("{}/{}", options.router, options.space));
        format!("{geometry}: {}\n", pairs.collect::<Vec<_>>().join(" "))
    };
    let mut map = Map::new(2, 1).unwrap();
    let plain = GEOMETRIES.map(|geometry| listed(&map, geometry)).concat();
    map.set_weights(vec![1.0, 2.0]).unwrap();
    insta::assert_snapshot!(plain + "weighted " + &listed(&map, Geometry::Rectilinear));
}

#[test]
fn paths_are_valid_on_random_maps() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut paths = 0;
    for round in 0..300 {
        // Some maps are wider or taller than the 64 cells that fit in one word of a bitmap.
        let (max_width, max_height) = [(9, 9), (30, 30), (150, 8), (8, 150)][round % 4];
        let test_map = TestMap::random(max_width, max_height, &mut random);
        for &geometry in &GEOMETRIES[..if round % 5 == 0 { 4 } else { 2 }] {
            paths += test_random_queries(&test_map, geometry, &mut random);
        }
    }
    assert!(paths > 500, "only {paths} queries have a path");
}

#[test]
fn paths_are_valid_on_weighted_maps() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut paths = 0;
    for round in 0..160 {
        let test_map = TestMap::random(16, 16, &mut random).weighted(&mut random);
        paths += test_random_queries(&test_map, GEOMETRIES[round % 4], &mut random);
    }
    assert!(paths > 100, "only {paths} queries have a path");
}

#[test]
fn paths_are_valid_while_cells_are_blocked_and_freed() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut paths = 0;
    for round in 0..12 {
        let (max_width, max_height) = [(20, 20), (140, 6), (6, 140)][round % 3];
        let (mut test_map, geometry) = (
            TestMap::random(max_width, max_height, &mut random),
            GEOMETRIES[round / 8],
        );
        let mut finders = finders(&test_map.map, geometry);
        for step in 1..=1500 {
            let (cell, is_free) = (test_map.cell(&mut random), random.random_bool(0.75));
            test_map.map.set_free(cell, is_free);
            let query =
                (step % 15 == 0).then(|| [test_map.cell(&mut random), test_map.cell(&mut random)]);
            let shortest =
                query.and_then(|[from, to]| test_map.distances(from, geometry).get(&to).copied());
            paths += usize::from(shortest.is_some());
            for (options, finder) in &mut finders {
                if is_free {
                    finder.unblock(cell)
                } else {
                    finder.block(cell)
                }
                if let Some([from, to]) = query {
                    assert_valid_path(
                        &test_map,
                        options,
                        &finder.find(from, to),
                        [from, to],
                        shortest,
                    );
                }
            }
        }
    }
    assert!(paths > 100, "only {paths} queries have a path");
}

fn found(map: &Map, options: &PathOptions, [x1, y1, x2, y2]: [i64; 4]) -> Search {
    PathFinder::new(map, options)
        .unwrap()
        .find(Point::new(x1, y1), Point::new(x2, y2))
}

#[test]
fn lengths_match_figures_3_and_4_of_jans_paper() {
    let map = map_of("........ ..@..@@. .@@@@@@. ..@@.@@. ...@.@@. .....@.. .....@.. @@@.....");
    let length = |router, geometry| {
        found(&map, &search(router, Space::Grid, geometry), [4, 1, 4, 3])
            .length
            .unwrap()
    };
    assert_eq!(length(Router::Lee, Geometry::Rectilinear), 16.0);
    assert!(is_near(
        length(Router::Jan, Geometry::Octilinear),
        8.0 + 4.0 * 2f64.sqrt()
    ));
}

#[test]
fn korn_matches_the_example_in_the_slides() {
    // The slides break ties eastwards and netloom southwards, so the map is transposed.
    let map = map_of(&(".......... ".repeat(5) + "........@. ........@. .........."));
    let with = |overpull| {
        let mut options = search(Router::Korn, Space::Grid, Geometry::Rectilinear);
        options.overpull = Some(overpull);
        found(&map, &options, [0, 0, 9, 6]).length
    };
    assert_eq!([1.0, 1.5].map(with), [Some(15.0), Some(17.0)]);
}

#[test]
fn directed_searches_explore_less_than_lee() {
    let mut map = Map::new(101, 101).unwrap();
    (45..55).for_each(|y| map.set_free(Point::new(50, y), false));
    let expansions = |router| {
        let options = search(router, Space::Auto, Geometry::Rectilinear);
        let result = found(&map, &options, [30, 50, 70, 50]);
        assert!(result.length.is_some(), "{router}");
        result.expansions
    };
    let lee = expansions(Router::Lee);
    assert!(10 * expansions(Router::Bidirectional) < 7 * lee);
    for router in [
        Router::Astar,
        Router::Hadlock,
        Router::Soukup,
        Router::UiRoute,
        Router::Dijkstra,
    ] {
        assert!(8 * expansions(router) < lee, "{router}");
    }
}
