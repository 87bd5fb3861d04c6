//! The plane sweeps that find the lines of G_C and their crossings.

use std::collections::{BTreeMap, BTreeSet};

use super::line::{Crossing, HORIZONTAL, Line, Span, Stop, VERTICAL, link, upright};
use crate::geometry::{Nm, Point, Rect, Segment};
use crate::search::Node;

/// The obstacles that the sweep line cuts.
struct Cut {
    /// The left and right sides, each with its obstacle's number.
    lefts: BTreeSet<(Nm, usize)>,
    rights: BTreeSet<(Nm, usize)>,
    /// Every x of a seed, in order.
    columns: Vec<Nm>,
    /// A Fenwick tree, whose prefix sums say how many obstacles cover each of those columns.
    cover: Vec<i32>,
}

impl Cut {
    fn add_from(&mut self, column: usize, change: i32) {
        let mut index = column + 1;
        while index < self.cover.len() {
            self.cover[index] += change;
            index += 1 << index.trailing_zeros();
        }
    }

    /// Enters or leaves an obstacle.
    fn pass(&mut self, Rect { min, max }: Rect, number: usize, enters: bool) {
        for (sides, x) in [(&mut self.lefts, min.x), (&mut self.rights, max.x)] {
            match enters {
                true => sides.insert((x, number)),
                false => sides.remove(&(x, number)),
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
    let turned = |rect: &Rect| {
        if axis == HORIZONTAL {
            *rect
        } else {
            rect.transposed()
        }
    };
    let solid = obstacles
        .iter()
        .filter(|rect| rect.width() > 0 && rect.height() > 0);
    let obstacles: Vec<Rect> = solid.map(turned).collect();
    let inside = seeds.iter().filter(|&&seed| bounds.contains(seed));
    let mut seeds: Vec<Point> = inside.map(|&seed| upright(seed, axis)).collect();
    seeds.sort_unstable_by_key(|seed| (seed.y, seed.x));
    let bounds = turned(&bounds);

    // An obstacle is open, so it is cut from just above its bottom to just below its top.
    let passes = |(number, rect): (usize, &Rect)| {
        [(rect.min.y + 1, false, number), (rect.max.y, true, number)]
    };
    let mut passes: Vec<_> = obstacles.iter().enumerate().flat_map(passes).collect();
    passes.sort_unstable();
    let mut passes = passes.into_iter().peekable();
    let mut columns: Vec<Nm> = seeds.iter().map(|seed| seed.x).collect();
    columns.sort_unstable();
    columns.dedup();
    let mut cut = Cut {
        lefts: BTreeSet::new(),
        rights: BTreeSet::new(),
        cover: vec![0; columns.len() + 1],
        columns,
    };
    let mut spans: Vec<Span> = Vec::new();
    for Point { x, y } in seeds {
        while let Some((_, leaves, number)) = passes.next_if(|pass| pass.0 <= y) {
            cut.pass(obstacles[number], number, !leaves);
        }
        if cut.covers(x) {
            continue;
        }
        let left = cut
            .rights
            .range(..=(x, usize::MAX))
            .next_back()
            .map_or(Nm::MIN, |side| side.0);
        let right = cut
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

/// Makes a node wherever two lines meet, sweeping from left to right. O(n log n + e).
pub(super) fn cross(
    [horizontal, vertical]: [Vec<Span>; 2],
    most_nodes: usize,
) -> Option<(Vec<Line>, Vec<Crossing>)> {
    let passes =
        |(line, span): (usize, &Span)| [(span.from, true, line), (span.to + 1, false, line)];
    let mut passes: Vec<_> = horizontal.iter().enumerate().flat_map(passes).collect();
    passes.sort_unstable();
    let mut passes = passes.into_iter().peekable();
    let line = |axis| {
        move |span| Line {
            axis,
            span,
            stops: Vec::new(),
        }
    };
    let mut lines: Vec<Line> = horizontal.into_iter().map(line(HORIZONTAL)).collect();
    let mut cut = BTreeMap::new();
    let (mut nodes, mut stops) = (Vec::new(), Vec::new());
    let mut counts = vec![0; lines.len()];
    for mut upright in vertical.into_iter().map(line(VERTICAL)) {
        let Span { at: x, from, to } = upright.span;
        while let Some((_, enters, line)) = passes.next_if(|pass| pass.0 <= x) {
            match enters {
                true => cut.insert(lines[line].span.at, line),
                false => cut.remove(&lines[line].span.at),
            };
        }
        stops.clear();
        for (&y, &level) in cut.range(from..=to) {
            stops.push(Stop {
                along: y,
                node: nodes.len() as Node,
            });
            nodes.push(Crossing {
                lines: [level as u32, lines.len() as u32],
                ..Crossing::default()
            });
            counts[level] += 1;
        }
        if nodes.len() > most_nodes {
            return None;
        }
        stops
            .windows(2)
            .for_each(|pair| link(&mut nodes, VERTICAL, pair.first(), pair.last()));
        upright.stops = stops.clone();
        lines.push(upright);
    }
    // A second pass fills the horizontal lines, so that each list is allocated once, at its size.
    for (line, count) in lines.iter_mut().zip(counts) {
        line.stops.reserve_exact(count);
    }
    for node in 0..nodes.len() {
        let [level, upright] = nodes[node].lines;
        let stop = Stop {
            along: lines[upright as usize].span.at,
            node: node as Node,
        };
        let stops = &mut lines[level as usize].stops;
        link(&mut nodes, HORIZONTAL, stops.last(), Some(&stop));
        stops.push(stop);
    }
    Some((lines, nodes))
}

/// The lines of the graph of `obstacles`, without the nodes, which may be far more.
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
