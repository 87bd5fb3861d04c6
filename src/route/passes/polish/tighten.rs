//! Pulls one chain tight between its ends.

use super::optimizer::NetOptimizer;
use crate::geometry::{Direction, Nm, Point, Segment, corners_of, dogleg};

/// The most corners that one shortcut replaces.
const REACH: usize = 6;
/// The steps of the binary search for how far a segment can slide.
const BISECTIONS: usize = 6;
/// A straightened pad entry rejoins its chain within this many points. Shortcuts do the rest.
const ENTRY_REACH: usize = 4;
/// Before the binary search, a slide that fits is tried this many times as far.
const SLIDE_GROWTH: Nm = 4;
/// Keeps a whole number of steps from being rounded down.
const ROUNDING: f64 = 1e-6;

impl NetOptimizer<'_> {
    /// Applies the steps below until none of them helps.
    pub fn tighten(&mut self, chain: usize) {
        while self.shortcut(chain) || self.straighten_entry(chain) || self.slide(chain) {}
    }

    /// Replaces one run of corners by a single corner, if that is better.
    fn shortcut(&mut self, chain: usize) -> bool {
        let points = &self.chains[chain].points;
        let to_beat = self.cost(chain, points) - self.min_gain();
        for from in 0..points.len() {
            for to in (from + 2..points.len().min(from + REACH + 2)).rev() {
                for corner in dogleg(
                    points[from],
                    points[to],
                    self.layout.job.method.allows_diagonals,
                ) {
                    let (head, tail) = (&points[..=from], &points[to..]);
                    let new = corners_of(head.iter().chain([&corner]).chain(tail).copied());
                    if new.len() > 1
                        && self.cost(chain, &new) < to_beat
                        && self.is_legal(
                            chain,
                            &[points[from], corner, points[to]],
                            &points[from..=to],
                        )
                    {
                        self.chains[chain].points = new;
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Leads the chain straight out of a pad that it leaves at a slant.
    fn straighten_entry(&mut self, chain: usize) -> bool {
        let job = self.layout.job;
        let mut points = self.chains[chain].points.clone();
        let mut best = (self.cost(chain, &points) - self.min_gain(), None);
        // Once for each end of the chain.
        for _ in 0..2 {
            for entry_point in self.entry_points(chain, &points) {
                for to in 1..points.len().min(ENTRY_REACH) {
                    for corner in dogleg(entry_point, points[to], job.method.allows_diagonals) {
                        let start = [points[0], entry_point, corner, points[to]];
                        let new = corners_of(start.iter().chain(&points[to..]).copied());
                        let cost = self.cost(chain, &new);
                        if cost < best.0 && self.is_legal(chain, &start, &points[..=to]) {
                            best = (cost, Some(new));
                        }
                    }
                }
            }
            points.reverse();
        }
        best.1.map(|new| self.chains[chain].points = new).is_some()
    }

    /// Chamfers one corner, or pushes the bottom of one U-shape inwards, as far as there is room.
    fn slide(&mut self, chain: usize) -> bool {
        let points = &self.chains[chain].points;
        let to_beat = self.cost(chain, points) - self.min_gain();
        let inner = 1..points.len() - 1;
        let spans = inner
            .clone()
            .flat_map(|first| [(first, first), (first, first + 1)]);
        let mut spans = spans.filter(|(_, last)| inner.contains(last));
        let Some(new) = spans.find_map(|(first, last)| self.slid(chain, first, last, to_beat))
        else {
            return false;
        };
        self.chains[chain].points = new;
        true
    }

    /// The chain with its corners `first` and `last` moved along the segments before and after
    /// them, if that costs less than `to_beat`.
    fn slid(&self, chain: usize, first: usize, last: usize, to_beat: f64) -> Option<Vec<Point>> {
        let (job, points) = (self.layout.job, &self.chains[chain].points);
        let back = Segment::new(points[first], points[first - 1]);
        let ahead = Segment::new(points[last], points[last + 1]);
        let (u, w) = (
            Direction::of(back.b - back.a)?.step(),
            Direction::of(ahead.b - ahead.a)?.step(),
        );
        let middle = match first == last {
            true if u.dot(w) <= 0.0 && job.method.allows_diagonals => w - u,
            true => return None,
            false => ahead.a - back.a,
        };
        let middle = Direction::of(middle)?.step();
        let (sine_u, sine_w) = (middle.cross(u) as Nm, middle.cross(w) as Nm);
        if sine_u * sine_w <= 0 {
            return None;
        }
        let steps = [
            u * (sine_w.abs() * job.snap()),
            w * (sine_u.abs() * job.snap()),
        ];
        let room = |side: Segment, step: Point| (side.length() / step.length() + ROUNDING) as Nm;
        let moved = |count: Nm| [back.a + steps[0] * count, ahead.a + steps[1] * count];
        let with = |count: Nm| {
            let (head, tail) = (&points[..first], &points[last + 1..]);
            corners_of(head.iter().chain(&moved(count)).chain(tail).copied())
        };
        let fits = |count: Nm| self.is_legal(chain, &moved(count), &points[first - 1..=last + 1]);
        let is_better = |count: Nm| self.cost(chain, &with(count)) < to_beat;
        let (mut low, mut high) = (0, room(back, steps[0]).min(room(ahead, steps[1])));
        if fits(high) && is_better(high) {
            return Some(with(high));
        }
        // Most segments already lie against an obstacle, and one short step shows that.
        let mut count = (self.min_gain() / steps[0].length()) as Nm + 1;
        if count >= high || !fits(count) {
            return None;
        }
        while count < high && fits(count) {
            count *= SLIDE_GROWTH;
        }
        high = high.min(count);
        for _ in 0..BISECTIONS {
            let count = (low + high) / 2;
            if fits(count) && is_better(count) {
                low = count;
            } else {
                high = count;
            }
        }
        (low > 0).then(|| with(low))
    }
}
