//! Finds the points at which a via suits a pad exactly: amid four balls of a grid, or in the pad.

use rstar::RTree;
use rustc_hash::FxHashMap;

use crate::design::{Component, Design, Pad, PadId};
use crate::geometry::{MM, Nm, Point, Rect};

/// With a larger pitch than this, the grid has nodes enough between the balls.
const MAX_PITCH: Nm = 13 * MM / 10;
const MIN_BALLS: usize = 9;
/// A ball's longer side is at most this many times its shorter one.
const MAX_ASPECT: f64 = 1.25;
/// A ball is at its place if it is off by less than this share of the pitch.
const TOLERANCE: f64 = 0.1;

/// The sites of each pad that has any, the best first.
pub(super) fn via_sites(design: &Design) -> FxHashMap<PadId, Vec<Point>> {
    let mut sites = FxHashMap::<_, Vec<_>>::default();
    if design.layers.len() < 2 || design.grid.is_some() {
        return sites;
    }
    for (index, pad) in design.pads.iter().enumerate() {
        if pad.takes_vias && !pad.is_drawing && bounds(pad).short_side() < MM {
            sites.insert(PadId::new(index), vec![pad.at.snapped(design.snap())]);
        }
    }
    for (pad, between) in design
        .components
        .iter()
        .flat_map(|part| between_balls(design, part))
    {
        sites.entry(pad).or_default().extend(between);
    }
    sites
}

fn bounds(pad: &Pad) -> Rect {
    Rect::around(
        pad.copper
            .iter()
            .flat_map(|(_, shape)| shape.bounds().corners()),
    )
}

/// The four points between each ball of `part` and its neighbours. The one that leads away from the
/// middle comes first, so that the vias of each quadrant lean one way and leave a cross of lanes.
fn between_balls(design: &Design, part: &Component) -> Vec<(PadId, [Point; 4])> {
    let is_ball = |&id: &PadId| {
        let (pad, size) = (&design.pads[id], bounds(&design.pads[id]));
        pad.is_surface && size.long_side() as f64 <= MAX_ASPECT * size.short_side() as f64
    };
    let balls = Vec::from_iter(part.pads.clone().map(PadId::new).filter(is_ball));
    if balls.len() < MIN_BALLS {
        return Vec::new();
    }
    let coordinates = |at: Point| [at.x as f64, at.y as f64];
    let centres = || balls.iter().map(|&ball| design.pads[ball].at);
    let (tree, middle) = (
        RTree::bulk_load(centres().map(coordinates).collect()),
        Rect::around(centres()).centre(),
    );
    let nearest = |at: Point| {
        tree.nearest_neighbor_iter(coordinates(at))
            .map(|&[x, y]| Point::rounded(x, y))
    };
    let sites_of = |&ball: &PadId| {
        let at = design.pads[ball].at;
        let along = nearest(at).nth(1)? - at;
        let (across, pitch) = (Point::new(-along.y, along.x), along.length());
        let has_ball = |to: Point| {
            nearest(at + to)
                .next()
                .is_some_and(|found| found.distance(at + to) < TOLERANCE * pitch)
        };
        if pitch > MAX_PITCH as f64 || !has_ball(across) && !has_ball(across * -1) {
            return None;
        }
        let diagonals = [(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(a, b)| along * a + across * b);
        let mut sites = diagonals.map(|to| at.towards(at + to, 0.5).snapped(design.snap()));
        sites.sort_by_key(|&site| {
            (
                -(site.distance(middle) / (TOLERANCE * pitch / 100.0)) as Nm,
                site,
            )
        });
        Some((ball, sites))
    };
    balls.iter().filter_map(sites_of).collect()
}
