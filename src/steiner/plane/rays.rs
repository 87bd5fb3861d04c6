//! The free lines that a tree may use.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::arrangement::{HEADINGS, Line};
use super::instance::SteinerInstance;
use super::obstacles::ObstacleIndex;
use crate::geometry::{Point, Rect};
use crate::space::Geometry;

pub(super) struct Field<'a> {
    instance: &'a SteinerInstance,
    bounds: Rect,
    obstacles: ObstacleIndex<'a>,
    /// How many of [`HEADINGS`] there are.
    headings: usize,
}

/// Up to this many, every whole point of a field can have lines of its own.
const MAX_POINTS: i64 = 1 << 16;
/// The lines round an obstacle run this share, in percent, of what was left of the line that met it.
const ONWARDS: i64 = 60;

impl<'a> Field<'a> {
    pub fn new(instance: &'a SteinerInstance, geometry: Geometry) -> Self {
        Self {
            instance,
            bounds: instance.bounds(),
            obstacles: ObstacleIndex::new(&instance.obstacles),
            headings: geometry.directions() / 2,
        }
    }

    /// How many steps a ray from a free point takes, up to `reach`, and the obstacle that stops it.
    fn shoot(&self, from: Point, step: Point, reach: i64) -> (i64, Option<usize>) {
        // The steps between which the ray is strictly within a rectangle's range, along one axis.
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
            .filter_map(|(number, rect)| {
                let (enters, leaves) = inside(rect);
                (enters < leaves && leaves > 0 && enters < reach).then_some((enters, Some(number)))
            });
        hits.min().unwrap_or((reach, None))
    }

    /// The line through a free point. `hit` is told of each end that an obstacle stops: the steps
    /// to it, the obstacle, and the place.
    fn line(
        &self,
        seed: Point,
        heading: usize,
        reach: i64,
        mut hit: impl FnMut(i64, usize, Point),
    ) -> Line {
        let ends = [-1, 1].map(|sign| {
            let step = HEADINGS[heading] * sign;
            let (steps, obstacle) = self.shoot(seed, step, reach);
            obstacle.inspect(|&obstacle| hit(steps, obstacle, seed + step * steps));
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

    /// The lines of G_C, and in geometry 4 the diagonals through the same seeds.
    pub fn lines_through_corners(&self) -> Vec<Line> {
        let corners = self
            .instance
            .obstacles
            .iter()
            .chain([&self.bounds])
            .flat_map(|rect| rect.corners());
        self.lines_through(corners.chain(self.instance.pins.iter().copied()))
    }

    /// As many lines as can be afforded, and whether they are known to hold a shortest tree.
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

    /// Lines of a limited reach through `seeds`, and round each obstacle that stops one.
    pub fn lines_within_reach(&self, seeds: impl Iterator<Item = (Point, i64)>) -> Vec<Line> {
        // The reach, what is added to it to get along an obstacle's side, the seed, and its headings.
        let mut seeds: BinaryHeap<_> = seeds
            .map(|(seed, reach)| (reach, 0, seed, self.headings))
            .collect();
        let (mut lines, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((reach, side, seed, headings)) = seeds.pop() {
            if !seen.insert((seed, side)) || !self.obstacles.is_free(seed) {
                continue;
            }
            for heading in 0..headings {
                lines.push(
                    self.line(seed, heading, reach + side, |steps, obstacle, place| {
                        let rect = self.instance.obstacles[obstacle];
                        let left = reach.min(reach + side - steps) * ONWARDS / 100;
                        let side = rect.width().max(rect.height());
                        seeds.extend(
                            rect.corners()
                                .map(|corner| (left, side, corner, self.headings)),
                        );
                        // A side whose corners are buried gets no line from them.
                        if !rect
                            .corners()
                            .iter()
                            .all(|&corner| self.obstacles.is_free(corner))
                            || self.obstacles.near(rect).count() > 1
                        {
                            seeds.push((0, side, place, 2));
                        }
                    }),
                );
            }
        }
        lines
    }
}
