//! Times the searches against Lee's wave, and `auto` against the A* of the `pathfinding` crate.
//!
//! `cargo bench --bench searches -- FOLDER [PART ...]`, where FOLDER holds Moving AI maps with
//! their `.map.scen` and `.4conn.scen` files. Fails if an exact search misses a published length.

mod baselines;
mod suite;

use std::time::Instant;

use netloom::{Geometry, Map, Operation, PathFinder, PathOptions, PathRun, Point, Router, Space};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use suite::Suite;

use Geometry::{Octilinear, Rectilinear};

fn options(router: Router, space: Space, geometry: Geometry) -> PathOptions {
    let mut options = PathOptions::default();
    (options.router, options.space, options.geometry) = (router, space, geometry);
    options
}

fn seconds(run: &PathRun) -> f64 {
    run.prepare_seconds + run.search_seconds
}

/// The fastest of three runs, or of fewer if they take long.
fn run(map: &Map, options: &PathOptions, operations: &[Operation]) -> PathRun {
    let started = Instant::now();
    let rounds = (0..3).take_while(|&round| round == 0 || started.elapsed().as_secs() < 3);
    let runs =
        rounds.map(|_| PathRun::new(map, options, operations, false).expect("the options fit"));
    runs.min_by(|a, b| seconds(a).total_cmp(&seconds(b)))
        .expect("there is a run")
}

fn on_grid(suite: &Suite, router: Router, geometry: Geometry) -> PathRun {
    let run = run(
        &suite.map,
        &options(router, Space::Grid, geometry),
        suite.queries(geometry),
    );
    if !matches!(router, Router::Soukup | Router::Mikami | Router::Korn) {
        suite.verify(&run, geometry);
    }
    run
}

fn total_length(run: &PathRun) -> f64 {
    run.searches.iter().filter_map(|search| search.length).sum()
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// Prints a ratio for each map and column, and their geometric means.
fn table(suites: &[Suite], headings: &[&str], row: impl Fn(&Suite) -> Vec<f64>) {
    println!(
        "\n| map | {} |\n|---|{}",
        headings.join(" | "),
        "---:|".repeat(headings.len())
    );
    let print = |name: &str, ratios: &[f64]| {
        let cells = ratios
            .iter()
            .map(|ratio| format!("{ratio:.*}", if *ratio < 10.0 { 2 } else { 0 }));
        println!("| {name} | {} |", cells.collect::<Vec<_>>().join(" | "));
    };
    let rows = suites
        .iter()
        .map(|suite| (suite, row(suite)))
        .inspect(|(suite, row)| print(&suite.name, row));
    let rows: Vec<_> = rows.map(|(_, row)| row).collect();
    let mean = |column| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
    print(
        "geometric mean",
        &(0..headings.len()).map(mean).collect::<Vec<_>>(),
    );
}

/// Prints each search's speed relative to Lee's wave, and the relative path lengths of the inexact
/// searches.
fn against_lee(suites: &[Suite]) {
    use Router::*;
    let routers = [
        Akers,
        Bidirectional,
        Hadlock,
        Astar,
        UiRoute,
        Soukup,
        Mikami,
        Korn,
    ];
    let headings = [
        "bare BFS",
        "akers",
        "bidirectional",
        "hadlock",
        "astar",
        "ui-route",
        "soukup",
        "mikami",
        "korn",
        "soukup's length",
        "mikami's",
        "korn's",
    ];
    table(suites, &headings, |suite| {
        let lee = on_grid(suite, Lee, Rectilinear);
        let runs = routers.map(|router| on_grid(suite, router, Rectilinear));
        let times = [baselines::plain_bfs(suite)]
            .into_iter()
            .chain(runs.iter().map(seconds));
        times
            .map(|time| seconds(&lee) / time)
            .chain(
                runs[5..]
                    .iter()
                    .map(|run| total_length(run) / total_length(&lee)),
            )
            .collect()
    });
}

fn jan_against_lee(suites: &[Suite]) {
    table(suites, &["jan's time in geometry 4, over Lee's"], |suite| {
        let jan = run(
            &suite.map,
            &options(Router::Jan, Space::Grid, Octilinear),
            suite.queries(Rectilinear),
        );
        vec![seconds(&jan) / seconds(&on_grid(suite, Router::Lee, Rectilinear))]
    });
}

fn auto_against_the_crate(suites: &[Suite]) {
    table(
        suites,
        &["auto against `pathfinding`, geometry 2", "geometry 4"],
        |suite| {
            let ratio = |geometry| {
                baselines::crate_astar(suite, geometry)
                    / seconds(&on_grid(suite, Router::Auto, geometry))
            };
            vec![ratio(Rectilinear), ratio(Octilinear)]
        },
    );
}

fn free_cell(map: &Map, random: &mut ChaCha8Rng) -> Point {
    let mut cells = std::iter::repeat_with(|| {
        Point::new(
            random.random_range(0..map.width() as i64),
            random.random_range(0..map.height() as i64),
        )
    });
    cells
        .find(|&cell| map.is_free(cell))
        .expect("it never ends")
}

/// The experiment of the UI-Route paper: random queries, where each route is then blocked. Both
/// searches must see the same map, so both block the routes that one of them, the leader, found.
/// Each search is the leader once.
fn routes_that_block(suites: &[Suite]) {
    let Some(Suite { map, .. }) = suites.iter().find(|suite| suite.name == "adaptec1") else {
        return;
    };
    let [lee, ui_route] =
        [Router::Lee, Router::UiRoute].map(|router| options(router, Space::Grid, Rectilinear));
    println!();
    for leader in [&ui_route, &lee] {
        let (mut random, mut operations) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
        let mut finder = PathFinder::new(map, leader).expect("the options fit");
        for _ in 0..1000 {
            let [from, to] = [(); 2].map(|()| free_cell(finder.map(), &mut random));
            operations.push(Operation::Query(from, to));
            for cell in finder.find(from, to).cells() {
                finder.block(cell);
                operations.push(Operation::Block(cell));
            }
        }
        let runs = [&lee, &ui_route].map(|options| run(map, options, &operations));
        let lengths = runs.each_ref().map(|run| {
            run.searches
                .iter()
                .map(|search| search.length)
                .collect::<Vec<_>>()
        });
        assert_eq!(lengths[0], lengths[1]);
        let (found, ratio) = (
            lengths[0].iter().flatten().count(),
            seconds(&runs[0]) / seconds(&runs[1]),
        );
        println!(
            "adaptec1, 1,000 queries, {found} routes of {} blocked: ui-route is {ratio:.1} times as fast as Lee",
            leader.router
        );
    }
}

/// Times Dijkstra's search on the connection graph, including the sweep, against Lee's wave without
/// its preparation. Each query has its own random map.
fn graph_against_lee(_: &[Suite]) {
    const SIDE: i64 = 4096;
    let (mut random, mut times) = (ChaCha8Rng::seed_from_u64(2), [0.0; 2]);
    for _ in 0..20 {
        let mut map = Map::new(SIDE as usize, SIDE as usize).expect("it is within the limits");
        for _ in 0..100 {
            let [x, y, width, height] =
                [0..SIDE, 0..SIDE, 20..400, 20..400].map(|range| random.random_range(range));
            (y..y + height)
                .for_each(|y| (x..x + width).for_each(|x| map.set_free(Point::new(x, y), false)));
        }
        let query = [Operation::Query(
            free_cell(&map, &mut random),
            free_cell(&map, &mut random),
        )];
        // Lee's query runs four times, so that the first touch of its arrays counts for little.
        let lee = run(
            &map,
            &options(Router::Lee, Space::Grid, Rectilinear),
            &[query[0]; 4],
        );
        let graph = run(
            &map,
            &options(Router::Dijkstra, Space::Graph, Rectilinear),
            &query,
        );
        assert_eq!(lee.searches[0].length, graph.searches[0].length);
        times = [
            times[0] + lee.search_seconds / 4.0,
            times[1] + seconds(&graph),
        ];
    }
    println!(
        "\n100 obstacles on 4096², a sweep for each query: dijkstra on the connection graph is {:.0} times as fast as Lee",
        times[0] / times[1]
    );
}

/// Checks the lengths of the exact searches that the other parts do not cover.
fn exactness(suites: &[Suite]) {
    use {Router::*, Space::*};
    let rectilinear = [
        (Jan, Grid),
        (Dijkstra, Grid),
        (FewestBends, Grid),
        (Lee, Sparse),
        (Hadlock, Sparse),
        (Hadlock, Graph),
        (FewestBends, Graph),
        (Dijkstra, Graph),
        (Astar, Graph),
        (Router::Auto, Graph),
    ];
    let searches = rectilinear
        .map(|(router, space)| options(router, space, Rectilinear))
        .into_iter();
    for options in
        searches.chain([Jan, Astar, Dijkstra].map(|router| options(router, Grid, Octilinear)))
    {
        let mut count = 0;
        for suite in suites {
            let run = PathRun::new(&suite.map, &options, suite.queries(options.geometry), false)
                .expect("the options fit");
            suite.verify(&run, options.geometry);
            count += run.searches.len();
        }
        println!(
            "{} on {} in geometry {}: all {count} lengths are right",
            options.router, options.space, options.geometry
        );
    }
}

fn main() {
    let args: Vec<String> = std::env::args()
        .skip(1)
        .filter(|arg| arg != "--bench")
        .collect();
    let Some((folder, chosen)) = args.split_first() else {
        return println!("searches: name a folder of maps and scenarios");
    };
    let suites = Suite::all(folder.as_ref());
    type Part = fn(&[Suite]);
    let parts: [(&str, Part); 6] = [
        ("lee", against_lee),
        ("jan", jan_against_lee),
        ("blocked", routes_that_block),
        ("graph", graph_against_lee),
        ("auto", auto_against_the_crate),
        ("exact", exactness),
    ];
    for (_, part) in parts
        .iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|part| part == name))
    {
        part(&suites);
    }
}
