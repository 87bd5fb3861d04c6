//! The places at which a wire or a via can join a region.

use crate::check::Island;
use crate::design::{Design, LayerSet, NetId};
use crate::fill::FillRegion;
use crate::geometry::{Direction, Nm, Point, Rect, Shape, round_up_to};
use crate::route::job::{Plan, Site};

/// About how many places are spread over each region, and how many are tested for that at most.
const SAMPLES: f64 = 40.0;
const MAX_TESTS: f64 = 4_000.0;
/// Each pad that is apart gets rings of places round it: this many in all, within these bounds.
const RINGS: usize = 60;
const RINGS_PER_PAD: [usize; 2] = [2, 6];
/// A region that reaches no pad is worth a via if it has this share of its pour's fill.
const MAIN_SHARE: f64 = 0.3;
/// From one ring to the next: about a via and its clearance.
const RING_HALF_PITCHES: Nm = 3;

/// Gives `plan`, whose terminals are `islands`, sites on the regions of `net`.
pub(in crate::route) fn add_sites(
    plan: &mut Plan,
    design: &Design,
    net: NetId,
    islands: &[Island],
    fill: &[FillRegion],
) {
    if islands.len() < 2 || !plan.is_chosen || !design.has_pour(net) {
        return;
    }
    let mut regions: Vec<(usize, &FillRegion)> = Vec::new();
    for (terminal, island) in islands.iter().enumerate() {
        regions.extend(island.regions.iter().map(|&place| (terminal, &fill[place])));
    }
    for region in fill
        .iter()
        .filter(|region| region.net == net && plan.via.is_some())
    {
        let whole = || {
            fill.iter()
                .filter(|other| other.pour == region.pour)
                .map(|other| other.core.size)
                .sum::<f64>()
        };
        if !regions.iter().any(|known| std::ptr::eq(known.1, region))
            && region.core.size > MAIN_SHARE * whole()
        {
            regions.push((plan.terminals.len(), region));
            plan.terminals.push(Vec::new());
        }
    }
    let Some(&(main, _)) = regions
        .iter()
        .max_by_key(|(_, region)| region.core.size as u64)
    else {
        return;
    };

    let apart: Vec<&Site> = plan.pads().filter(|site| site.terminal != main).collect();
    let rings = (RINGS / apart.len().max(1)).clamp(RINGS_PER_PAD[0], RINGS_PER_PAD[1]);
    let via_radius = plan
        .via
        .map_or(0, |(kind, _)| design.via_types[kind].radius());
    let ring = |site: &Site, count: usize| {
        ring_round(
            site.shape.bounds(),
            via_radius + plan.pitch / 2 + RING_HALF_PITCHES * plan.pitch * count as Nm / 2,
        )
    };
    let mut places: Vec<Point> = apart
        .iter()
        .flat_map(|site| (0..rings).flat_map(|count| ring(site, count)))
        .collect();
    places.extend(
        regions
            .iter()
            .flat_map(|(_, region)| spread_over(region, plan.pitch)),
    );
    places
        .iter_mut()
        .for_each(|place| *place = place.snapped(design.snap()));
    places.sort_unstable();
    places.dedup();

    for (terminal, region) in regions {
        let own = LayerSet::only(region.layer);
        let by_via = plan
            .via
            .filter(|(_, span)| span.meets(own))
            .map(|(_, span)| span.without(own));
        for &at in places.iter().filter(|&&at| region.core.contains(at)) {
            let shape = Shape::circle(at, 2 * region.core.border_distance(at, plan.pitch));
            let ways = [Some(own), by_via]
                .into_iter()
                .flatten()
                .map(|layers| layers.and(plan.layers));
            plan.sites
                .extend(ways.filter(|layers| !layers.is_empty()).map(|layers| Site {
                    terminal,
                    at,
                    layers,
                    shape: shape.clone(),
                    pad: None,
                    plane: Some(region.layer),
                }));
        }
    }
    plan.sites.sort_by_key(|site| site.terminal);
    // A via to a plane is the short way, and no wire should be spent to save it.
    plan.via_worth = plan.via_worth.min(plan.via_cost);
}

/// Eight places at `distance` from `rect`.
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
    let steps = move |from: Nm, to: Nm| (round_up_to(from, spacing)..=to).step_by(spacing as usize);
    let lattice =
        steps(min.x, max.x).flat_map(move |x| steps(min.y, max.y).map(move |y| Point::new(x, y)));
    lattice.filter(|&point| region.core.contains(point))
}
