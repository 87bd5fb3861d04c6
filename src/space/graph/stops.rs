//! Adds and removes the stops of a line in batches, so that each remaining stop moves only once.

use super::line::{Crossing, Line, Stop, link};

/// The index of a line, and a stop to add to it or remove from it.
pub(super) type LineStop = (u32, Stop);

impl Line {
    pub fn remove_stops(
        &mut self,
        removed: &[LineStop],
        indices: &mut Vec<usize>,
        nodes: &mut [Crossing],
    ) {
        indices.extend(removed.iter().filter_map(|&(_, stop)| self.index_of(stop)));
        indices.sort_unstable();
        for (earlier, &index) in indices.iter().enumerate() {
            let next = indices.get(earlier + 1).map_or(self.stops.len(), |&at| at);
            self.stops.copy_within(index + 1..next, index - earlier);
        }
        self.stops.truncate(self.stops.len() - indices.len());
        for (earlier, index) in indices.iter().enumerate() {
            self.link_before(index - earlier, nodes);
        }
    }

    pub fn add_stops(
        &mut self,
        new: &[LineStop],
        indices: &mut Vec<usize>,
        nodes: &mut [Crossing],
    ) {
        let mut unmoved = self.stops.len();
        self.stops.extend(new.iter().map(|&(_, stop)| stop));
        for (earlier, &(_, stop)) in new.iter().enumerate().rev() {
            let gap = insertion_index(stop, &self.stops[..unmoved]);
            self.stops.copy_within(gap..unmoved, gap + earlier + 1);
            self.stops[gap + earlier] = stop;
            indices.push(gap + earlier);
            unmoved = gap;
        }
        for &mut index in indices {
            self.link_before(index, nodes);
            self.link_before(index + 1, nodes);
        }
    }

    /// The index of `stop`. Several stops can share a coordinate, where a full line was drawn over
    /// a clipped one.
    fn index_of(&self, stop: Stop) -> Option<usize> {
        let first = insertion_index(stop, &self.stops);
        (first..self.stops.len()).find(|&index| self.stops[index].node == stop.node)
    }

    /// Links the stop at `index` with the stop before it.
    fn link_before(&self, index: usize, nodes: &mut [Crossing]) {
        let (lower, upper) = self.stops.split_at(index);
        link(nodes, self.axis, lower.last(), upper.first());
    }
}

/// How many of `stops` come before `stop`.
fn insertion_index(stop: Stop, stops: &[Stop]) -> usize {
    stops.partition_point(|other| other.along < stop.along)
}
