//! The cells along a coarse path, with what a fine search needs to follow it.

use super::grid::CoarseGrid;
use super::view::{CoarsePrices, CoarseView};
use crate::design::{LayerId, LayerSet};
use crate::geometry::{Nm, Point};
use crate::search::{Front, Query, Start, best_first};

/// The corridor takes in this many cells on either side of the path.
const HALF_WIDTH: usize = 2;

pub(crate) struct Corridor {
    /// The corner of the first cell, and the width of a cell.
    pub origin: Point,
    pub size: Nm,
    pub columns: usize,
    /// For each cell, the index of the nearest station, or `OUTSIDE`.
    nearest: Vec<u16>,
    /// The middle and the layer of each cell of the path, from the start to the goal.
    pub stations: Vec<(Point, LayerId)>,
}

const OUTSIDE: u16 = u16::MAX;

impl Corridor {
    /// The corridor of the cheapest way between two ends, each with its layers, and the expansions
    /// that it took to find.
    pub fn find(
        grid: &CoarseGrid,
        prices: &CoarsePrices,
        ends: [(Point, LayerSet); 2],
        Front { labels, queue }: &mut Front,
    ) -> (Option<Self>, u64) {
        let view = CoarseView {
            grid,
            prices,
            goal: grid.cell_at(ends[1].0),
        };
        let [starts, goals] = ends.map(|(at, layers)| {
            Vec::from_iter(
                layers
                    .and(prices.layers)
                    .iter()
                    .map(|layer| view.node(grid.cell_at(at), layer)),
            )
        });
        let starts = Vec::from_iter(starts.into_iter().map(Start::at));
        let found = best_first(&view, &Query::between(&starts, &goals), labels, queue);
        let path = found.path.filter(|path| path.len() < OUTSIDE.into());
        let corridor = path.map(|path| {
            Self::along(
                grid,
                path.into_iter().map(|node| view.place(node)).collect(),
            )
        });
        (corridor, found.expansions)
    }

    fn along(grid: &CoarseGrid, path: Vec<(usize, LayerId)>) -> Self {
        let (mut nearest, columns) = (vec![OUTSIDE; grid.cell_count()], grid.columns);
        let around = |index: usize, by: usize, count: usize| {
            index.saturating_sub(by)..(index + by + 1).min(count)
        };
        // Nearer stations overwrite farther ones.
        for reach in (0..=HALF_WIDTH).rev() {
            for (index, &(cell, _)) in path.iter().enumerate() {
                for row in around(cell / columns, reach, grid.rows) {
                    nearest[row * columns..][around(cell % columns, reach, columns)]
                        .fill(index as u16);
                }
            }
        }
        let stations = path
            .into_iter()
            .map(|(cell, layer)| (grid.centre(cell), layer))
            .collect();
        Self {
            origin: grid.origin,
            size: grid.size,
            columns,
            nearest,
            stations,
        }
    }

    /// The index of the station nearest to the cell in this column and row. `None` outside the corridor.
    #[inline(always)]
    pub fn station(&self, column: usize, row: usize) -> Option<usize> {
        let nearest = *self.nearest.get(row * self.columns + column)?;
        (nearest != OUTSIDE).then_some(nearest.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Rect, Segment};

    const TOP: LayerId = LayerId::new(0);

    fn stations(grid: &CoarseGrid, layers: usize) -> Vec<(Point, LayerId)> {
        let prices = CoarsePrices {
            layers: LayerSet::first(layers),
            layer_factors: vec![1; 2],
            via: Some(20),
            crossing: 30,
            full_cell: 8,
        };
        let ends = [50, 1950].map(|x| (Point::new(x, 1050), LayerSet::only(TOP)));
        Corridor::find(grid, &prices, ends, &mut Front::default())
            .0
            .unwrap()
            .stations
    }

    fn empty() -> CoarseGrid {
        CoarseGrid::new(Rect::new(Point::default(), Point::new(2000, 2000)), 100, 2)
    }

    #[test]
    fn a_corridor_goes_round_a_block_or_under_it() {
        let mut grid = empty();
        grid.add_block(
            Rect::new(Point::new(700, 800), Point::new(1300, 1300)),
            LayerSet::only(TOP),
        );
        let is_in_block = |&(at, layer): &(Point, LayerId)| {
            layer == TOP && (700..1300).contains(&at.x) && (800..1300).contains(&at.y)
        };
        assert!(stations(&empty(), 1).iter().any(is_in_block));
        assert!(
            ![1, 2]
                .iter()
                .any(|&layers| stations(&grid, layers).iter().any(is_in_block))
        );
    }

    #[test]
    fn a_corridor_leaves_its_layer_for_lines_across_it_but_not_for_lines_along_it() {
        for (step, changes_layer) in [(Point::new(0, 1), true), (Point::new(1, 0), false)] {
            let mut grid = empty();
            let lines = (8..13)
                .map(|index| step.transposed() * (index * 100 + 50))
                .map(|from| Segment::new(from, from + step * 2000));
            lines
                .clone()
                .for_each(|line| grid.add_line(line, 10, LayerSet::only(TOP), 1));
            assert_eq!(
                stations(&grid, 2).iter().any(|station| station.1 != TOP),
                changes_layer
            );
            lines.for_each(|line| grid.add_line(line, 10, LayerSet::only(TOP), -1));
            assert_eq!(grid.loads, empty().loads);
        }
    }
}
