//! Generates the obstacle-free lines that a tree may use.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::arrangement::{HEADINGS, Line};
use super::instance::SteinerInstance;
use super::obstacles::ObstacleIndex;
use crate::geometry::{Point, Rect};
use crate::space::Geometry;

pub(super) struct LineGenerator<'a> {
    instance: &'a SteinerInstance,
    bounds: Rect,
    obstacles: ObstacleIndex<'a>,
    /// How many of [`HEADINGS`] the geometry uses.
    headings: usize,
}

/// If the bounds contain at most this many integer points, lines can be drawn through all of them.
const MAX_POINTS: i64 = 1 << 16;
/// When an obstacle stops a line, the lines around the obstacle get this percentage of the
/// remaining reach.
const DETOUR_PERCENT: i64 = 60;

/// A point that lines will be drawn through. The seed with the longest reach goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Seed {
    reach: i64,
    /// The length of an obstacle's side. It is added to the reach, so that lines get past it.
    side: i64,
    point: Point,
    /// How many of [`HEADINGS`] get a line.
    headings: usize,
}

impl<'a> LineGenerator<'a> {
    pub fn new(instance: &'a SteinerInstance, geometry: Geometry) -> Self {
        Self {
            instance,
            bounds: instance.bounds(),
            obstacles: ObstacleIndex::new(&instance.obstacles),
            headings: geometry.directions() / 2,
        }
    }

    /// Casts a ray from a free point. Returns the number of steps, at most `reach`, and the
    /// obstacle that stops the ray, if any.
    fn shoot(&self, from: Point, step: Point, reach: i64) -> (i64, Option<usize>) {
        // Along one axis: the step counts between which the ray is strictly inside `low..high`.
        let within = |at: i64, step: i64, low: i64, high: i64| match step {
            0 if low < at && at < high => (i64::MIN, i64::MAX),
            0 => (0, 0),
            1 => (low - at, high - at),
            _ => (at - high, at - low),
        };
        let inside = |Rect { min, max }: Rect| {
            let (x, y) = (
                within(from.x, step.x, min.x, max.x),
                within(from.y, step.y, min.y, max.y),
            );
            (x.0.max(y.0), x.1.min(y.1))
        };
        let reach = reach.min(inside(self.bounds.grown(1)).1 - 1);
        let hits = self
            .obstacles
            .near(Rect::new(from, from + step * reach))
            .filter_map(|(index, rect)| {
                let (enters, leaves) = inside(rect);
                (enters < leaves && leaves > 0 && enters < reach).then_some((enters, Some(index)))
            });
        hits.min().unwrap_or((reach, None))
    }

    /// The line through a free point. For each end that an obstacle stops, `on_hit` gets the number
    /// of steps, the obstacle's index and the end point.
    fn line(
        &self,
        seed: Point,
        heading: usize,
        reach: i64,
        mut on_hit: impl FnMut(i64, usize, Point),
    ) -> Line {
        let ends = [-1, 1].map(|sign| {
            let step = HEADINGS[heading] * sign;
            let (steps, obstacle) = self.shoot(seed, step, reach);
            obstacle.inspect(|&obstacle| on_hit(steps, obstacle, seed + step * steps));
            seed + step * steps
        });
        Line::new(heading, ends)
    }

    fn lines_through(&self, seeds: impl Iterator<Item = Point>) -> Vec<Line> {
        let lines = |seed| {
            (0..self.headings).map(move |heading| self.line(seed, heading, i64::MAX, |_, _, _| ()))
        };
        seeds
            .filter(|&seed| self.obstacles.is_free(seed))
            .flat_map(lines)
            .collect()
    }

    /// The lines of the connection graph, and in geometry 4 the diagonals through the same seeds.
    pub fn lines_through_corners(&self) -> Vec<Line> {
        let corners = self
            .instance
            .obstacles
            .iter()
            .chain([&self.bounds])
            .flat_map(|rect| rect.corners());
        self.lines_through(corners.chain(self.instance.pins.iter().copied()))
    }

    /// The densest affordable set of lines, and whether it is known to contain an optimal tree.
    pub fn all_lines(&self) -> (Vec<Line>, bool) {
        let Rect { min, max } = self.bounds;
        let is_rectilinear = self.headings == 2;
        if is_rectilinear
            || (self.bounds.width() + 1).saturating_mul(self.bounds.height() + 1) > MAX_POINTS
        {
            return (self.lines_through_corners(), is_rectilinear);
        }
        let points = (min.x..=max.x).flat_map(|x| (min.y..=max.y).map(move |y| Point::new(x, y)));
        (self.lines_through(points), true)
    }

    /// Lines through `seeds`, each with its own reach, and further lines around each obstacle that
    /// stops one.
    pub fn lines_within_reach(&self, seeds: impl Iterator<Item = (Point, i64)>) -> Vec<Line> {
        let mut seeds: BinaryHeap<_> = seeds
            .map(|(point, reach)| Seed {
                reach,
                side: 0,
                point,
                headings: self.headings,
            })
            .collect();
        let (mut lines, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(Seed {
            reach,
            side,
            point,
            headings,
        }) = seeds.pop()
        {
            if !seen.insert((point, side)) || !self.obstacles.is_free(point) {
                continue;
            }
            for heading in 0..headings {
                lines.push(self.line(
                    point,
                    heading,
                    reach + side,
                    |steps, obstacle, hit_point| {
                        let rect = self.instance.obstacles[obstacle];
                        let remaining = reach.min(reach + side - steps) * DETOUR_PERCENT / 100;
                        let side = rect.long_side();
                        seeds.extend(rect.corners().map(|point| Seed {
                            reach: remaining,
                            side,
                            point,
                            headings: self.headings,
                        }));
                        // If other obstacles hide the corners, no line from them runs along this
                        // side. So seed the side at the hit point.
                        if !rect
                            .corners()
                            .iter()
                            .all(|&corner| self.obstacles.is_free(corner))
                            || self.obstacles.near(rect).count() > 1
                        {
                            seeds.push(Seed {
                                reach: 0,
                                side,
                                point: hit_point,
                                headings: 2,
                            });
                        }
                    },
                ));
            }
        }
        lines
    }
}
