//! Checks that building the connection graph takes O(n log n + e) time.
//! Run with `cargo bench --bench sweep`.
//!
//! Obstacles are scattered at a constant density. Each layout is built twice: as it is, and with
//! all coordinates multiplied by 1,000. Fails if the time per unit of n log n + e varies threefold,
//! or if the scale changes the graph or its time.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

use netloom::{ConnectionGraph, Point, Rect};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIZES: [usize; 7] = [100, 300, 1_000, 3_000, 10_000, 30_000, 100_000];
/// With sides of 100 to 800, the obstacles cover about a fifth of the area.
const AREA_PER_OBSTACLE: f64 = 1e6;

fn random_layout(count: usize, scale: i64, seed: usize) -> (Rect, Vec<Rect>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
    let side = (count as f64 * AREA_PER_OBSTACLE).sqrt() as i64;
    let obstacle = |_| {
        let corner = Point::new(random.random_range(0..side), random.random_range(0..side));
        let size = Point::new(random.random_range(100..800), random.random_range(100..800));
        Rect::new(corner * scale, (corner + size) * scale)
    };
    (
        Rect::new(Point::new(0, 0), Point::new(side, side) * scale),
        (0..count).map(obstacle).collect(),
    )
}

/// The means over several builds.
struct Measurement {
    nodes: usize,
    edges: usize,
    seconds: f64,
}

/// Each build gets a different layout, because the branch predictor would learn a small layout that
/// is built repeatedly.
fn measure(count: usize, scale: i64) -> Measurement {
    let builds = SIZES[SIZES.len() - 1] / count;
    let round = |_| {
        let (mut nodes, mut edges, mut seconds) = (0, 0, 0.0);
        for seed in 0..builds {
            let (bounds, obstacles) = random_layout(count, scale, seed);
            let start = Instant::now();
            let graph = ConnectionGraph::new(bounds, black_box(&obstacles), &[]);
            seconds += start.elapsed().as_secs_f64();
            (nodes, edges) = (nodes + graph.node_count(), edges + graph.edge_count());
        }
        Measurement {
            nodes: nodes / builds,
            edges: edges / builds,
            seconds: seconds / builds as f64,
        }
    };
    let fastest = (0..5)
        .map(round)
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    fastest.expect("there are five rounds")
}

fn main() -> ExitCode {
    println!(
        "| obstacles | nodes | edges | time / (n log n + e), against the first row | time at 1,000 times the scale |"
    );
    println!("|---:|---:|---:|---:|---:|");
    let (mut rates, mut is_scale_free) = (Vec::new(), true);
    for count in SIZES {
        let Measurement {
            nodes,
            edges,
            seconds,
        } = measure(count, 1);
        let scaled = measure(count, 1_000);
        rates.push(seconds / (count as f64 * (count as f64).log2() + edges as f64));
        let (rate, slowdown) = (rates[rates.len() - 1] / rates[0], scaled.seconds / seconds);
        is_scale_free &= (nodes, edges) == (scaled.nodes, scaled.edges) && slowdown < 1.5;
        println!("| {count} | {nodes} | {edges} | {rate:.2} | {slowdown:.2} |");
    }
    rates.sort_by(f64::total_cmp);
    let spread = rates[rates.len() - 1] / rates[0];
    println!(
        "\nThe rate varies {spread:.2}-fold. Scale changes neither graph nor time: {is_scale_free}."
    );
    if spread < 3.0 && is_scale_free {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
