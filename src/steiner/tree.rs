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
    /// For a spanning tree, the total length of its paths. This exceeds `length` if paths share
    /// wire.
    pub spanning_length: Option<f64>,
    /// The number of points at which two wires meet at an angle.
    pub bends: usize,
    /// The points at which three or more wires meet.
    pub junctions: Vec<Point>,
}

/// An edge with the line that it lies on. Sorting puts the edges of each line together, in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LineEdge {
    /// The shortest integer vector along the line.
    step: Point,
    /// Tells parallel lines apart.
    offset: i64,
    ends: [Point; 2],
}

impl SteinerTree {
    /// Merges collinear `edges` into segments, and finds the bends and junctions.
    pub(super) fn new(edges: Vec<[Point; 2]>) -> Self {
        let heading = |edge: &[Point; 2]| unit_steps(edge).next().map(|(_, step)| step);
        let line_edge = |[a, b]: [Point; 2]| {
            let ends = [a.min(b), a.max(b)];
            let step = heading(&ends)?;
            let offset = step.x * a.y - step.y * a.x;
            Some(LineEdge { step, offset, ends })
        };
        let mut edges: Vec<_> = edges.into_iter().filter_map(line_edge).collect();
        edges.sort_unstable();
        let mut steps_at: FxHashMap<Point, Vec<Point>> = FxHashMap::default();
        for LineEdge { step, ends, .. } in &edges {
            ends.iter()
                .for_each(|&end| steps_at.entry(end).or_default().push(*step));
        }
        let runs =
            edges.chunk_by(|a, b| (a.step, a.offset, a.ends[1]) == (b.step, b.offset, b.ends[0]));
        let segments: Vec<_> = runs
            .map(|run| [run[0].ends[0], run[run.len() - 1].ends[1]])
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
