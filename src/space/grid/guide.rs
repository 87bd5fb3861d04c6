//! Holds a search on the grid to a corridor, and estimates the rest of the way along it.

use super::lattice::Lattice;
use super::prices::DIAGONAL_STEP;
use crate::design::LayerId;
use crate::geometry::{Nm, Point};
use crate::search::Cost;
use crate::space::coarse::Corridor;
use crate::space::units::{MAX_COST, ONE, STEP};

/// A search heads for the station that is this many beyond its nearest.
const STATIONS_AHEAD: usize = 4;

#[derive(Clone)]
pub(crate) struct Guide<'a> {
    corridor: &'a Corridor,
    /// What to add to a column and a row, and how far to shift them, to get those of a coarse cell.
    offset: [i32; 2],
    shift: u32,
    /// For each station, where to head from there. `None` near the end.
    aims: Vec<Option<Aim>>,
    weight: Cost,
    /// What it costs to get back onto the corridor's layer.
    via: Cost,
}

#[derive(Clone, Copy)]
struct Aim {
    column: i32,
    row: i32,
    /// The layers of the corridor here and a little ahead.
    layers: [LayerId; 2],
    /// The estimate from that point on.
    rest: Cost,
}

impl<'a> Guide<'a> {
    /// Leads to `end`, which is the corridor's goal, or its start if `is_backwards`. A cell's width is
    /// a power of two of the lattice's pitch. `weight` is in sixteenths.
    pub fn new(
        corridor: &'a Corridor,
        lattice: &Lattice,
        end: Point,
        is_backwards: bool,
        weight: Cost,
        via: Cost,
    ) -> Self {
        let first = lattice.point(0);
        let on_grid = |at: Point| {
            [at.x - first.x, at.y - first.y].map(|offset: Nm| (offset / lattice.pitch) as i32)
        };
        let mut stations = Vec::from_iter(
            corridor
                .stations
                .iter()
                .map(|&(at, layer)| (on_grid(at), layer)),
        );
        if is_backwards {
            stations.reverse();
        }
        let (mut rests, last) = (vec![0; stations.len()], stations.len() - 1);
        stations[last].0 = on_grid(end);
        for index in (0..last).rev() {
            let [(from, on), (to, next)] = [stations[index], stations[index + 1]];
            rests[index] =
                rests[index + 1] + length(from, to) * weight / ONE + Cost::from(on != next) * via;
        }
        let aim = |index: usize| {
            let ahead = index + STATIONS_AHEAD;
            let ([column, row], _) = stations.get(ahead).filter(|_| ahead < last)?;
            let changes = (index..ahead).filter(|&step| stations[step].1 != stations[step + 1].1);
            let rest = rests[ahead] + changes.count() as Cost * via;
            Some(Aim {
                column: *column,
                row: *row,
                layers: [stations[index].1, stations[index + 2].1],
                rest,
            })
        };
        let mut aims = Vec::from_iter((0..=last).map(aim));
        if is_backwards {
            aims.reverse();
        }
        let shift = (corridor.size / lattice.pitch).ilog2();
        Self {
            corridor,
            offset: on_grid(corridor.origin).map(|index| -index),
            shift,
            aims,
            weight,
            via,
        }
    }

    /// The nearest station. `None` outside the corridor.
    #[inline(always)]
    pub(super) fn station(&self, column: i32, row: i32) -> Option<usize> {
        let [x, y] = [column + self.offset[0], row + self.offset[1]];
        self.corridor
            .station((x >> self.shift) as usize, (y >> self.shift) as usize)
    }

    /// `None` near the end, where the lookahead knows better.
    #[inline(always)]
    pub(super) fn estimate(&self, (layer, column, row): (LayerId, i32, i32)) -> Option<Cost> {
        let Some(station) = self.station(column, row) else {
            return Some(MAX_COST);
        };
        let aim = self.aims[station]?;
        let is_off_layer = layer != aim.layers[0] && layer != aim.layers[1];
        let ahead = length([column, row], [aim.column, aim.row]) * self.weight / ONE;
        Some(aim.rest + ahead + Cost::from(is_off_layer) * self.via)
    }
}

#[inline(always)]
fn length(from: [i32; 2], to: [i32; 2]) -> Cost {
    let (x, y) = (from[0].abs_diff(to[0]), from[1].abs_diff(to[1]));
    x.max(y) * STEP + x.min(y) * (DIAGONAL_STEP - STEP)
}
