//! A finished tree, as straight segments.

use rustc_hash::FxHashMap;

use crate::geometry::Point;
use crate::space::map::unit_steps;

/// Wiring that joins all terminals.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SteinerTree {
    /// The ends of each straight run. Runs may end on each other and cross, but never overlap.
    pub segments: Vec<[Point; 2]>,
    /// The length of all segments or, on weighted terrain, their cost.
    pub length: f64,
    /// For a spanning tree, the sum of its paths. It is more than `length` where they share wire.
    pub spanning_length: Option<f64>,
    /// The number of points at which two wires meet at an angle.
    pub bends: usize,
    /// The points at which three or more wires meet.
    pub junctions: Vec<Point>,
}

impl SteinerTree {
    pub(super) fn new(edges: Vec<[Point; 2]>) -> Self {
        let heading = |edge: &[Point; 2]| unit_steps(edge).next().map(|(_, step)| step);
        let on_line = |[a, b]: [Point; 2]| {
            let ends = [a.min(b), a.max(b)];
            let step = heading(&ends)?;
            Some(((step, step.x * a.y - step.y * a.x), ends))
        };
        let mut edges: Vec<_> = edges.into_iter().filter_map(on_line).collect();
        edges.sort_unstable();
        let mut steps_at: FxHashMap<Point, Vec<Point>> = FxHashMap::default();
        for ((step, _), ends) in &edges {
            ends.iter()
                .for_each(|&end| steps_at.entry(end).or_default().push(*step));
        }
        let runs = edges.chunk_by(|a, b| a.0 == b.0 && a.1[1] == b.1[0]);
        let segments: Vec<_> = runs
            .map(|run| [run[0].1[0], run[run.len() - 1].1[1]])
            .collect();
        let mut junctions: Vec<Point> = steps_at
            .iter()
            .filter(|(_, steps)| steps.len() > 2)
            .map(|(&at, _)| at)
            .collect();
        junctions.sort_unstable();
        Self {
            length: segments
                .iter()
                .fold(0.0, |sum, [a, b]| sum + a.distance(*b)),
            segments,
            spanning_length: None,
            bends: steps_at
                .values()
                .filter(|steps| matches!(steps[..], [a, b] if a != b))
                .count(),
            junctions,
        }
    }
}
