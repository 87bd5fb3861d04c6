//! Baseline searches that do not use netloom. Each returns its time in seconds, without the time to
//! read the map.

use std::time::Instant;

use netloom::{Geometry, Operation, Point};

use crate::suite::Suite;

/// A suite with its cells numbered row by row.
struct FlatSuite {
    /// Whether each cell is free. The border is blocked.
    free: Vec<bool>,
    /// The number of cells in a row.
    stride: usize,
    /// The start and the goal of each query.
    ends: Vec<[usize; 2]>,
}

fn flat(suite: &Suite, geometry: Geometry) -> FlatSuite {
    // Rows are padded as in netloom, so that both use the cache equally well.
    let stride = 64 * ((suite.map.width() + 2).div_ceil(64) | 1);
    let is_free = |cell: usize| {
        suite.map.is_free(Point::new(
            (cell % stride) as i64 - 1,
            (cell / stride) as i64 - 1,
        ))
    };
    let ends = suite
        .queries(geometry)
        .iter()
        .filter_map(|query| match query {
            Operation::Query(from, to) => {
                Some([from, to].map(|end| (end.y as usize + 1) * stride + end.x as usize + 1))
            }
            _ => None,
        });
    FlatSuite {
        free: (0..stride * (suite.map.height() + 2))
            .map(is_free)
            .collect(),
        stride,
        ends: ends.collect(),
    }
}

/// A minimal breadth-first search with no backtrace. It shows that netloom's Lee is a fair
/// baseline.
pub fn plain_bfs(suite: &Suite) -> f64 {
    let FlatSuite { free, stride, ends } = flat(suite, Geometry::Rectilinear);
    let (started, mut open) = (Instant::now(), free.clone());
    let length = |[start, goal]: [usize; 2]| {
        open.copy_from_slice(&free);
        open[start] = false;
        let (mut wave, mut next_wave, mut steps) = (vec![start as u32], Vec::new(), 0);
        while open[goal] && !wave.is_empty() {
            for cell in wave.drain(..).map(|cell| cell as usize) {
                for next in [cell + 1, cell - 1, cell + stride, cell - stride] {
                    if open[next] {
                        open[next] = false;
                        next_wave.push(next as u32);
                    }
                }
            }
            std::mem::swap(&mut wave, &mut next_wave);
            steps += 1;
        }
        (!open[goal]).then_some(f64::from(steps))
    };
    let lengths: Vec<_> = ends.into_iter().map(length).collect();
    let seconds = started.elapsed().as_secs_f64();
    suite.verify_lengths("the bare wave", &lengths, Geometry::Rectilinear);
    seconds
}

/// The A* of the `pathfinding` crate, set up for speed: integer nodes and costs, the exact
/// obstacle-free estimate, and no allocation for each node.
pub fn crate_astar(suite: &Suite, geometry: Geometry) -> f64 {
    const STRAIGHT: u64 = 1 << 30;
    const DIAGONAL: u64 = (STRAIGHT as f64 * std::f64::consts::SQRT_2) as u64;
    let FlatSuite { free, stride, ends } = flat(suite, geometry);
    let (free, row) = (&free, stride as i32);
    let moves = [
        (1, 0),
        (-1, 0),
        (0, row),
        (0, -row),
        (1, row),
        (1, -row),
        (-1, row),
        (-1, -row),
    ];
    let (moves, diagonal_extra) = match geometry {
        Geometry::Rectilinear => (&moves[..4], STRAIGHT),
        _ => (&moves[..], DIAGONAL - STRAIGHT),
    };
    let successors = |&cell: &u32| {
        let is_free = move |offset| free[cell.wrapping_add_signed(offset) as usize];
        let open = moves
            .iter()
            .filter(move |(x, y)| is_free(x + y) && is_free(*x) && is_free(*y));
        open.map(move |(x, y)| {
            (
                cell.wrapping_add_signed(x + y),
                if x * y == 0 { STRAIGHT } else { DIAGONAL },
            )
        })
    };
    let started = Instant::now();
    let length = |[start, goal]: [usize; 2]| {
        let (goal, stride) = (goal as u32, stride as u32);
        let estimate = |&cell: &u32| {
            let (x, y) = (
                (cell % stride).abs_diff(goal % stride),
                (cell / stride).abs_diff(goal / stride),
            );
            u64::from(x.max(y)) * STRAIGHT + u64::from(x.min(y)) * diagonal_extra
        };
        let found = pathfinding::prelude::astar(&(start as u32), successors, estimate, |&cell| {
            cell == goal
        });
        found.map(|(_, cost)| cost as f64 / STRAIGHT as f64)
    };
    let lengths: Vec<_> = ends.into_iter().map(length).collect();
    let seconds = started.elapsed().as_secs_f64();
    suite.verify_lengths("the crate's A*", &lengths, geometry);
    seconds
}
