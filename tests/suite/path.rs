//! Every search keeps its promise, against a plain Dijkstra.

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
    all.filter_map(|options| Some((options.clone(), PathFinder::new(map, &options).ok()?)))
        .collect()
}

#[track_caller]
fn keeps_its_promise(
    land: &Land,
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
    let runs = found.corners.windows(2).map(|run| [run[0], run[1]]);
    assert!(
        runs.clone().all(|run| is_in(options.geometry, run)),
        "{}",
        case()
    );
    let cost: Option<f64> = runs.map(|[a, b]| land.cost(a, b)).sum();
    assert!(cost.is_some_and(|cost| is_near(cost, length)), "{}", case());
    let is_kept = match options.router {
        Router::Soukup | Router::Mikami => true,
        Router::Korn => length <= 1.5 * shortest + 1e-6,
        Router::FewestBends => {
            length == shortest && Some(found.bends()) == land.fewest_bends(from, to)
        }
        _ => is_near(length, shortest),
    };
    assert!(is_kept, "{}", case());
}

fn answers_queries(land: &Land, geometry: Geometry, random: &mut ChaCha8Rng) {
    let mut finders = finders(&land.map, geometry);
    for _ in 0..2 {
        let from = land.cell(random);
        let distances = land.distances(from, geometry);
        for to in [
            from,
            land.cell(random),
            land.cell(random),
            land.cell(random),
        ] {
            for (options, finder) in &mut finders {
                keeps_its_promise(
                    land,
                    options,
                    &finder.find(from, to),
                    [from, to],
                    distances.get(&to).copied(),
                );
            }
        }
    }
}

#[test]
fn the_pairs_that_work_are_those_of_the_manual() {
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
fn on_random_maps() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..300 {
        // Some are wider or taller than the 64 cells of a word.
        let (widest, tallest) = [(9, 9), (30, 30), (150, 8), (8, 150)][round % 4];
        let land = Land::random(widest, tallest, &mut random);
        for &geometry in &GEOMETRIES[..if round % 5 == 0 { 4 } else { 2 }] {
            answers_queries(&land, geometry, &mut random);
        }
    }
}

#[test]
fn on_weighted_terrain() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for round in 0..160 {
        let land = Land::random(16, 16, &mut random).weighted(&mut random);
        answers_queries(&land, GEOMETRIES[round % 4], &mut random);
    }
}

#[test]
fn while_cells_are_blocked_and_freed() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for round in 0..12 {
        let (widest, tallest) = [(20, 20), (140, 6), (6, 140)][round % 3];
        let (mut land, geometry) = (
            Land::random(widest, tallest, &mut random),
            GEOMETRIES[round / 8],
        );
        let mut finders = finders(&land.map, geometry);
        for step in 1..=1500 {
            let (cell, is_free) = (land.cell(&mut random), random.random_bool(0.75));
            land.map.set_free(cell, is_free);
            let query = (step % 15 == 0).then(|| [land.cell(&mut random), land.cell(&mut random)]);
            let shortest =
                query.and_then(|[from, to]| land.distances(from, geometry).get(&to).copied());
            for (options, finder) in &mut finders {
                if is_free {
                    finder.unblock(cell)
                } else {
                    finder.block(cell)
                }
                if let Some([from, to]) = query {
                    keeps_its_promise(&land, options, &finder.find(from, to), [from, to], shortest);
                }
            }
        }
    }
}

fn found(map: &Map, options: &PathOptions, [x1, y1, x2, y2]: [i64; 4]) -> Search {
    PathFinder::new(map, options)
        .unwrap()
        .find(Point::new(x1, y1), Point::new(x2, y2))
}

#[test]
fn jans_figures_3_and_4() {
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
fn korns_example_from_the_slides() {
    // The slides go east first among equals, and netloom south. So the map is turned about its diagonal.
    let map = map_of(&(".......... ".repeat(5) + "........@. ........@. .........."));
    let with = |overpull| {
        let mut options = search(Router::Korn, Space::Grid, Geometry::Rectilinear);
        options.overpull = Some(overpull);
        found(&map, &options, [0, 0, 9, 6]).length
    };
    assert_eq!([1.0, 1.5].map(with), [Some(15.0), Some(17.0)]);
}

#[test]
fn directed_searches_explore_less_than_the_wave() {
    let mut map = Map::new(101, 101).unwrap();
    (45..55).for_each(|y| map.set_free(Point::new(50, y), false));
    let effort = |router| {
        found(
            &map,
            &search(router, Space::Auto, Geometry::Rectilinear),
            [30, 50, 70, 50],
        )
        .expansions
    };
    let lee = effort(Router::Lee);
    assert!(10 * effort(Router::Bidirectional) < 7 * lee);
    for router in [
        Router::Astar,
        Router::Hadlock,
        Router::Soukup,
        Router::UiRoute,
        Router::Dijkstra,
    ] {
        assert!(8 * effort(router) < lee, "{router}");
    }
}
