//! The plane sweeps that find the lines of the connection graph and their crossings.

use std::collections::{BTreeMap, BTreeSet};

use super::line::{Crossing, HORIZONTAL, Line, Span, Stop, VERTICAL, link, oriented};
use crate::geometry::{Nm, Point, Rect, Segment};
use crate::search::Node;

/// The obstacles that the sweep line currently crosses.
struct ActiveObstacles {
    /// The x of the left sides and of the right sides, each with its obstacle's index.
    lefts: BTreeSet<(Nm, usize)>,
    rights: BTreeSet<(Nm, usize)>,
    /// The distinct x coordinates of the seeds, in order.
    columns: Vec<Nm>,
    /// A Fenwick tree, whose prefix sums say how many obstacles cover each of those columns.
    cover: Vec<i32>,
}

impl ActiveObstacles {
    /// Adds `change` to the cover count of `column` and of all later columns.
    fn add_from(&mut self, column: usize, change: i32) {
        let mut index = column + 1;
        while index < self.cover.len() {
            self.cover[index] += change;
            index += 1 << index.trailing_zeros();
        }
    }

    /// Adds an obstacle if the sweep line `enters` it, and removes it otherwise.
    fn update(&mut self, Rect { min, max }: Rect, index: usize, enters: bool) {
        for (sides, x) in [(&mut self.lefts, min.x), (&mut self.rights, max.x)] {
            match enters {
                true => sides.insert((x, index)),
                false => sides.remove(&(x, index)),
            };
        }
        let change = if enters { 1 } else { -1 };
        self.add_from(self.columns.partition_point(|&x| x <= min.x), change);
        self.add_from(self.columns.partition_point(|&x| x < max.x), -change);
    }

    fn covers(&self, x: Nm) -> bool {
        let (mut index, mut count) = (self.columns.partition_point(|&other| other <= x), 0);
        while index > 0 {
            count += self.cover[index];
            index &= index - 1;
        }
        count > 0
    }
}

/// The lines along `axis` through the free seeds, in order. O(n log n).
pub(super) fn spans(
    bounds: Rect,
    obstacles: &[Rect],
    seeds: &[Point],
    axis: usize,
    reach: Nm,
) -> Vec<Span> {
    let orient = |rect: &Rect| {
        if axis == HORIZONTAL {
            *rect
        } else {
            rect.transposed()
        }
    };
    let solid = obstacles
        .iter()
        .filter(|rect| rect.width() > 0 && rect.height() > 0);
    let obstacles: Vec<Rect> = solid.map(orient).collect();
    let inside = seeds.iter().filter(|&&seed| bounds.contains(seed));
    let mut seeds: Vec<Point> = inside.map(|&seed| oriented(seed, axis)).collect();
    seeds.sort_unstable_by_key(|seed| (seed.y, seed.x));
    let bounds = orient(&bounds);

    // An obstacle is open, so it is active from just above its bottom to just below its top. An
    // event is `(y, leaves, obstacle)`, so at the same y the entries sort before the exits.
    let events =
        |(index, rect): (usize, &Rect)| [(rect.min.y + 1, false, index), (rect.max.y, true, index)];
    let mut events: Vec<_> = obstacles.iter().enumerate().flat_map(events).collect();
    events.sort_unstable();
    let mut events = events.into_iter().peekable();
    let mut columns: Vec<Nm> = seeds.iter().map(|seed| seed.x).collect();
    columns.sort_unstable();
    columns.dedup();
    let mut active = ActiveObstacles {
        lefts: BTreeSet::new(),
        rights: BTreeSet::new(),
        cover: vec![0; columns.len() + 1],
        columns,
    };
    let mut spans: Vec<Span> = Vec::new();
    for Point { x, y } in seeds {
        while let Some((_, leaves, index)) = events.next_if(|event| event.0 <= y) {
            active.update(obstacles[index], index, !leaves);
        }
        if active.covers(x) {
            continue;
        }
        let left = active
            .rights
            .range(..=(x, usize::MAX))
            .next_back()
            .map_or(Nm::MIN, |side| side.0);
        let right = active
            .lefts
            .range((x, 0)..)
            .next()
            .map_or(Nm::MAX, |side| side.0);
        let from = left.max(bounds.min.x).max(x.saturating_sub(reach));
        let to = right.min(bounds.max.x).min(x.saturating_add(reach));
        match spans.last_mut() {
            Some(last) if last.at == y && from <= last.to => last.to = to,
            _ => spans.push(Span { at: y, from, to }),
        }
    }
    spans
}

/// Makes a node at each crossing of two lines, by a sweep from left to right. O(n log n + e).
/// Returns `None` if there are more than `max_nodes`.
pub(super) fn cross(
    [horizontal, vertical]: [Vec<Span>; 2],
    max_nodes: usize,
) -> Option<(Vec<Line>, Vec<Crossing>)> {
    // An event is `(x, enters, line)`, so at the same x the exits sort before the entries.
    let events =
        |(line, span): (usize, &Span)| [(span.from, true, line), (span.to + 1, false, line)];
    let mut events: Vec<_> = horizontal.iter().enumerate().flat_map(events).collect();
    events.sort_unstable();
    let mut events = events.into_iter().peekable();
    let line = |axis| {
        move |span| Line {
            axis,
            span,
            stops: Vec::new(),
        }
    };
    let mut lines: Vec<Line> = horizontal.into_iter().map(line(HORIZONTAL)).collect();
    let mut active = BTreeMap::new();
    let (mut nodes, mut stops) = (Vec::new(), Vec::new());
    let mut counts = vec![0; lines.len()];
    for mut vertical_line in vertical.into_iter().map(line(VERTICAL)) {
        let Span { at: x, from, to } = vertical_line.span;
        while let Some((_, enters, line)) = events.next_if(|event| event.0 <= x) {
            match enters {
                true => active.insert(lines[line].span.at, line),
                false => active.remove(&lines[line].span.at),
            };
        }
        stops.clear();
        for (&y, &horizontal_line) in active.range(from..=to) {
            stops.push(Stop {
                along: y,
                node: nodes.len() as Node,
            });
            nodes.push(Crossing {
                lines: [horizontal_line as u32, lines.len() as u32],
                ..Crossing::default()
            });
            counts[horizontal_line] += 1;
        }
        if nodes.len() > max_nodes {
            return None;
        }
        stops
            .windows(2)
            .for_each(|pair| link(&mut nodes, VERTICAL, pair.first(), pair.last()));
        vertical_line.stops = stops.clone();
        lines.push(vertical_line);
    }
    // A second pass fills the horizontal lines, so that each list is allocated only once.
    for (line, count) in lines.iter_mut().zip(counts) {
        line.stops.reserve_exact(count);
    }
    for node in 0..nodes.len() {
        let [horizontal_line, vertical_line] = nodes[node].lines;
        let stop = Stop {
            along: lines[vertical_line as usize].span.at,
            node: node as Node,
        };
        let stops = &mut lines[horizontal_line as usize].stops;
        link(&mut nodes, HORIZONTAL, stops.last(), Some(&stop));
        stops.push(stop);
    }
    Some((lines, nodes))
}

/// The lines of the connection graph of `obstacles`. This skips the nodes, which can be far more
/// numerous.
pub(crate) fn free_lines(bounds: Rect, obstacles: &[Rect]) -> impl Iterator<Item = Segment> {
    let seeds: Vec<Point> = obstacles
        .iter()
        .chain([&bounds])
        .flat_map(|rect| rect.corners())
        .collect();
    [HORIZONTAL, VERTICAL].into_iter().flat_map(move |axis| {
        let spans = spans(bounds, obstacles, &seeds, axis, Nm::MAX)
            .into_iter()
            .filter(|span| span.from < span.to);
        spans.map(move |span| span.segment(axis))
    })
}
