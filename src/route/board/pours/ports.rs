//! The ports at which a wire or a via can join the fill of a pour.

use crate::check::Island;
use crate::design::{LayerSet, NetId};
use crate::fill::FillRegion;
use crate::geometry::{Direction, Nm, Point, Rect, Shape};
use crate::route::job::{NetSpec, Port, PourArea, Setup};

/// About this many ports are spread over each region of the fill.
const SAMPLES: f64 = 40.0;
/// At most this many points are tested to find them, which matters for a thin region.
const MAX_TESTS: f64 = 4_000.0;
/// Each pad that the main region misses gets rings of ports round it. This many rings are shared out,
/// within the bounds for one pad.
const RINGS: usize = 60;
const RINGS_PER_PAD: [usize; 2] = [2, 6];
/// A region that reaches no pad is worth a via if it has this share of its pour's fill.
const MAIN_SHARE: f64 = 0.3;
/// An island that the CAD tool keeps is joined if it is as large as a square of this many pitches.
const MIN_ISLAND_PITCHES: Nm = 3;
/// The distance between two rings, in half pitches: about a via and its clearance.
const RING_HALF_PITCHES: Nm = 3;

/// Adds ports on the fill of `net` to `spec`, whose terminals are `islands`. A region that reaches
/// no pad, but is large or stays on the board, becomes a terminal of its own.
pub(crate) fn add_ports(
    spec: &mut NetSpec,
    setup: &Setup,
    net: NetId,
    islands: &[Island],
    fill: &[FillRegion],
) {
    let design = &setup.design;
    if islands.is_empty() || !spec.is_chosen || !design.has_pour(net) {
        return;
    }
    let mut regions: Vec<(usize, &FillRegion)> = Vec::new();
    for (terminal, island) in islands.iter().enumerate() {
        regions.extend(island.regions.iter().map(|&index| (terminal, &fill[index])));
    }
    for region in fill
        .iter()
        .filter(|region| region.net == net && spec.via.is_some())
    {
        let whole = || {
            fill.iter()
                .filter(|other| other.pour == region.pour)
                .map(|other| other.core.size)
                .sum::<f64>()
        };
        let is_worth_a_via = || {
            let room = (MIN_ISLAND_PITCHES * spec.pitch) as f64;
            islands.len() > 1 && region.core.size > MAIN_SHARE * whole()
                || region.stays_alone(design) && region.core.size > room * room
        };
        if !regions.iter().any(|known| std::ptr::eq(known.1, region)) && is_worth_a_via() {
            regions.push((spec.terminals.len(), region));
            spec.terminals.push(Vec::new());
        }
    }
    let Some(&(main, _)) = regions
        .iter()
        .max_by_key(|(_, region)| region.core.size as u64)
    else {
        return;
    };

    // A search with prices on the grid finds its own way into a pour.
    let needs_rings = setup.method.router.is_maze() || setup.method.uses_graph();
    let missed = Vec::from_iter(
        spec.pads()
            .filter(|port| needs_rings && port.terminal != main),
    );
    let rings = (RINGS / missed.len().max(1)).clamp(RINGS_PER_PAD[0], RINGS_PER_PAD[1]);
    let via_radius = spec
        .via
        .map_or(0, |via| design.via_types[via.kind].radius());
    let ring = |port: &Port, count: usize| {
        ring_round(
            port.shape.bounds(),
            via_radius + spec.pitch / 2 + RING_HALF_PITCHES * spec.pitch * count as Nm / 2,
        )
    };
    let mut places: Vec<Point> = missed
        .iter()
        .flat_map(|port| (0..rings).flat_map(|count| ring(port, count)))
        .collect();
    places
        .iter_mut()
        .for_each(|place| *place = place.snapped(design.snap()));
    places.sort_unstable();
    places.dedup();

    regions.sort_by_key(|(_, region)| -region.core.size as i64);
    for (terminal, region) in regions {
        spec.areas.push(PourArea {
            terminal,
            region: region.clone(),
        });
        let own = LayerSet::only(region.layer);
        let by_via = spec
            .via
            .filter(|via| via.layers.meets(own))
            .map(|via| via.layers.without(own));
        let spread = spread_over(region, spec.pitch).map(|at| at.snapped(design.snap()));
        for at in places
            .iter()
            .copied()
            .chain(spread)
            .filter(|&at| region.core.contains(at))
        {
            let shape = Shape::circle(at, 2 * region.core.border_distance(at, spec.pitch));
            let layer_sets = [Some(own), by_via]
                .into_iter()
                .flatten()
                .map(|layers| layers.and(spec.layers));
            spec.ports.extend(
                layer_sets
                    .filter(|layers| !layers.is_empty())
                    .map(|layers| Port {
                        terminal,
                        at,
                        layers,
                        shape: shape.clone(),
                        pad: None,
                        pour_layer: Some(region.layer),
                        via_sites: Vec::new(),
                    }),
            );
        }
    }
    spec.ports.sort_by_key(|port| port.terminal);
    spec.costs.via = spec.costs.via.without_detours();
}

/// Eight points at `distance` from `rect`.
fn ring_round(rect: Rect, distance: Nm) -> impl Iterator<Item = Point> {
    Direction::all().map(move |direction| {
        let step = direction.step();
        let side = Point::new(step.x * rect.width() / 2, step.y * rect.height() / 2);
        rect.centre() + side + step * (distance as f64 / step.length()) as Nm
    })
}

fn spread_over(region: &FillRegion, pitch: Nm) -> impl Iterator<Item = Point> {
    let Rect { min, max } = region.core.bounds;
    let boxed = (max.x - min.x) as f64 * (max.y - min.y) as f64;
    let spacing = ((region.core.size / SAMPLES).max(boxed / MAX_TESTS).sqrt() as Nm).max(pitch);
    region.core.lattice(spacing)
}
