//! Measures the quality of Steiner trees. Run with `cargo bench --bench steiner -- [FOLDER]`.
//!
//! FOLDER holds `best-known.csv` (instance, pins, obstacles, length) and `instances/NAME.txt`.

use std::path::Path;
use std::time::Instant;

use netloom::{Geometry, Map, Point, Steiner, SteinerInstance, steiner_tree, steiner_tree_on_map};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A square map with `blocked` random cells blocked, and terminals on random free cells.
fn scatter(
    side: i64,
    blocked: usize,
    terminals: usize,
    random: &mut ChaCha8Rng,
) -> (Map, Vec<Point>) {
    let mut map = Map::new(side as usize, side as usize).expect("it is within the limits");
    let mut cells: Vec<Point> = (0..side * side)
        .map(|cell| Point::new(cell % side, cell / side))
        .collect();
    cells.shuffle(random);
    cells
        .drain(..blocked)
        .for_each(|cell| map.set_free(cell, false));
    (map, cells[..terminals].to_vec())
}

fn length(
    (map, terminals): &(Map, Vec<Point>),
    method: Steiner,
    geometry: Geometry,
) -> Option<f64> {
    steiner_tree_on_map(map, terminals, method, geometry)
        .ok()
        .map(|tree| tree.length)
}

/// By how many percent the mean of `ratios` exceeds 1.
fn mean_percent(ratios: &[f64]) -> f64 {
    100.0 * (ratios.iter().sum::<f64>() / ratios.len() as f64 - 1.0)
}

fn heuristic_against_exact() {
    for geometry in [Geometry::Octilinear, Geometry::Rectilinear] {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let samples = std::iter::repeat_with(|| {
            scatter(
                10,
                random.random_range(0..=30),
                random.random_range(3..=10),
                &mut random,
            )
        });
        let ratio = |sample| {
            Some(
                length(&sample, Steiner::Torricelli, geometry)?
                    / length(&sample, Steiner::Exact, geometry)?,
            )
        };
        let excess = mean_percent(&samples.filter_map(ratio).take(5_000).collect::<Vec<_>>());
        println!(
            "geometry {geometry}, 5,000 maps of 10 x 10, 3 to 10 terminals, up to 30 blocked cells: torricelli is {excess:.2}% over exact"
        );
    }
}

fn diagonals_against_right_angles() {
    println!(
        "\n| terminals on 100 x 100 | torricelli: 45° is shorter by | auto |\n|---:|---:|---:|"
    );
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for terminals in [3, 5, 10, 20, 50, 100] {
        let samples: Vec<_> = (0..(600 / terminals).max(20))
            .map(|_| scatter(100, 0, terminals, &mut random))
            .collect();
        let [jan, auto] = [Steiner::Torricelli, Steiner::Auto].map(|method| {
            let ratio = |sample| {
                Some(
                    length(sample, method, Geometry::Octilinear)?
                        / length(sample, method, Geometry::Rectilinear)?,
                )
            };
            -mean_percent(&samples.iter().filter_map(ratio).collect::<Vec<_>>())
        });
        println!("| {terminals} | {jan:.1}% | {auto:.1}% |");
    }
}

fn against_best_known(folder: &Path) {
    println!(
        "\n| instance | pins | obstacles | mst | grow | torricelli | auto | auto's seconds |\n|---|{}",
        "---:|".repeat(7)
    );
    let table =
        std::fs::read_to_string(folder.join("best-known.csv")).expect("the table can be read");
    for row in table
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect::<Vec<_>>())
    {
        let instance = SteinerInstance::open(folder.join(format!("instances/{}.txt", row[0])))
            .expect("the instance can be read");
        let best: f64 = row[3].parse().expect("the length is a number");
        let mut seconds = 0.0;
        let excess = [
            Steiner::Mst,
            Steiner::Grow,
            Steiner::Torricelli,
            Steiner::Auto,
        ]
        .map(|method| {
            let started = Instant::now();
            let tree =
                steiner_tree(&instance, method, Geometry::Rectilinear).expect("there is a tree");
            seconds = started.elapsed().as_secs_f64();
            format!("{:.2}%", mean_percent(&[tree.length / best]))
        });
        println!(
            "| {} | {} | {seconds:.2} |",
            row[..3].join(" | "),
            excess.join(" | ")
        );
    }
}

fn main() {
    heuristic_against_exact();
    diagonals_against_right_angles();
    if let Some(folder) = std::env::args().skip(1).find(|arg| arg != "--bench") {
        against_best_known(folder.as_ref());
    }
}
