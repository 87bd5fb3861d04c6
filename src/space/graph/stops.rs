//! Changes to the stops of lines. They come many at a time, so that each stop moves only once.

use super::line::{Crossing, Line, Stop, link};

/// A stop, and the number of the line that is to lose or gain it.
pub(super) type LineStop = (u32, Stop);

impl Line {
    pub fn remove_stops(
        &mut self,
        lost: &[LineStop],
        places: &mut Vec<usize>,
        nodes: &mut [Crossing],
    ) {
        places.extend(lost.iter().filter_map(|&(_, stop)| self.place_of(stop)));
        places.sort_unstable();
        for (earlier, &place) in places.iter().enumerate() {
            let next = places.get(earlier + 1).map_or(self.stops.len(), |&at| at);
            self.stops.copy_within(place + 1..next, place - earlier);
        }
        self.stops.truncate(self.stops.len() - places.len());
        for (earlier, place) in places.iter().enumerate() {
            self.link_before(place - earlier, nodes);
        }
    }

    pub fn add_stops(&mut self, new: &[LineStop], places: &mut Vec<usize>, nodes: &mut [Crossing]) {
        let mut unmoved = self.stops.len();
        self.stops.extend(new.iter().map(|&(_, stop)| stop));
        for (earlier, &(_, stop)) in new.iter().enumerate().rev() {
            let gap = gap_for(stop, &self.stops[..unmoved]);
            self.stops.copy_within(gap..unmoved, gap + earlier + 1);
            self.stops[gap + earlier] = stop;
            places.push(gap + earlier);
            unmoved = gap;
        }
        for &mut place in places {
            self.link_before(place, nodes);
            self.link_before(place + 1, nodes);
        }
    }

    /// Stops may share a point, where a whole line was drawn over one that had been cut short.
    fn place_of(&self, stop: Stop) -> Option<usize> {
        let first = gap_for(stop, &self.stops);
        (first..self.stops.len()).find(|&place| self.stops[place].node == stop.node)
    }

    fn link_before(&self, place: usize, nodes: &mut [Crossing]) {
        let (lower, upper) = self.stops.split_at(place);
        link(nodes, self.axis, lower.last(), upper.first());
    }
}

/// How many of `stops` come before `stop`.
fn gap_for(stop: Stop, stops: &[Stop]) -> usize {
    stops.partition_point(|other| other.along < stop.along)
}
