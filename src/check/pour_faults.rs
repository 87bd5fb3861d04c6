//! Finds the faults of a board's fill: starved thermal reliefs, copper that joins nothing, and
//! copper that has come to lie under an opening in the mask.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::fault::{Standing, finding};
use super::islands::{Island, islands_with};
use super::verdict::Finding;
use crate::design::{Body, BodyIndex, Constraint, Design, Owner, ViolationKind};
use crate::fill::{FillRegion, Thermal, fill_regions, starved_thermals};
use crate::geometry::{Nm, Point};

/// The CAD tool's fill may reach this much farther than the one computed here.
const FILL_DOUBT: Nm = 50_000;

/// The regions of `fill` that join no pad, and that the CAD tool leaves on the board all the same.
pub(crate) fn isolated_regions<'a>(
    design: &Design,
    fill: &'a [FillRegion],
    nets: &[Vec<Island>],
) -> Vec<&'a FillRegion> {
    let (mut is_joined, mut has_joined) =
        (vec![false; fill.len()], vec![false; design.pours.len()]);
    for &region in nets
        .iter()
        .flatten()
        .filter(|island| !island.pads.is_empty())
        .flat_map(|island| &island.regions)
    {
        (is_joined[region], has_joined[fill[region].pour]) = (true, true);
    }
    let stays = |region: &FillRegion| {
        // KiCad keeps the whole fill of a pour that joins nothing at all.
        region.stays_alone(design) || design.counts_stray_wiring && !has_joined[region.pour]
    };
    fill.iter()
        .zip(is_joined)
        .filter(|(region, is_joined)| !is_joined && stays(region))
        .map(|(region, _)| region)
        .collect()
}

/// The openings in the mask that lay a pour bare together with another net.
fn mask_bridges(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
    nets: &[Vec<Island>],
) -> BTreeMap<(usize, Owner), Finding> {
    let (rules, mut bridges) = (design.rules(), BTreeMap::new());
    if !design.has_routes || !design.rulebook.is_error(Constraint::MaskWeb) {
        return bridges;
    }
    let joined = nets
        .iter()
        .flatten()
        .flat_map(|island| &island.regions)
        .map(|&region| &fill[region]);
    for region in joined {
        let pour = design.pour_body(region.pour);
        let is_foreign =
            |body: &Body| body.layers.contains(region.layer) && body.net != Some(region.net);
        for (_, body) in index
            .near(region.bounds)
            .filter(|(_, body)| is_foreign(body))
        {
            let Some(gap) = rules.mask_reach_into_fill(&pour, body) else {
                continue;
            };
            let mut near = index.near(body.shape.bounds()).map(|(_, other)| other);
            let is_bare = |other: &Body| {
                other.is_copper() && is_foreign(other) && other.shape.closer_than(&body.shape, 0)
            };
            if region.overlaps(&body.shape.grown(gap + FILL_DOUBT)) && near.any(is_bare) {
                let (at, items) = (
                    body.shape.bounds().centre(),
                    vec![design.describe(body), design.describe(&pour)],
                );
                bridges.insert(
                    (region.pour, body.owner),
                    finding(
                        design,
                        ViolationKind::MaskBridge,
                        at,
                        Some(region.layer),
                        items,
                    ),
                );
            }
        }
    }
    bridges
}

/// The state of the fill in one design.
struct Fill {
    /// The thermal reliefs that may be starved.
    thermals: Vec<Thermal>,
    /// The pour of each isolated region, and a point in it.
    isolated: Vec<(usize, Point)>,
    /// Each pour that an opening in the mask lays bare with another net, and the opening's owner.
    bridges: BTreeMap<(usize, Owner), Finding>,
}

impl Fill {
    fn new(design: &Design, index: &BodyIndex, fill: &[FillRegion], nets: &[Vec<Island>]) -> Self {
        let isolated = isolated_regions(design, fill, nets).into_iter();
        Self {
            thermals: starved_thermals(design, index, fill),
            bridges: mask_bridges(design, index, fill, nets),
            isolated: isolated
                .map(|region| (region.pour, region.core.some_point()))
                .collect(),
        }
    }

    /// The fill of `design` without its new wiring.
    fn before_routing(design: &Design) -> Self {
        let input = design.without_new_wiring();
        let index = BodyIndex::new(&input);
        let fill = fill_regions(&input, &index);
        Self::new(&input, &index, &fill, &islands_with(&input, &index, &fill))
    }
}

pub(super) fn pour_findings(
    design: &Design,
    index: &BodyIndex,
    fill: &[FillRegion],
    nets: &[Vec<Island>],
) -> Vec<(Standing, Finding)> {
    if fill.is_empty() {
        return Vec::new();
    }
    let (now, before) = (
        Fill::new(design, index, fill, nets),
        LazyCell::new(|| Fill::before_routing(design)),
    );
    // A fault that the project does not count as an error is named only if routing has caused it.
    let standing = |constraint, is_sure: bool, is_old: &dyn Fn() -> bool| {
        let is_error = design.rulebook.is_error(constraint);
        match design.has_routes && !is_old() {
            true => Some(if is_error && is_sure {
                Standing::Judged
            } else {
                Standing::Possible
            }),
            false if is_error && is_sure => Some(if design.has_routes {
                Standing::Old
            } else {
                Standing::Judged
            }),
            false => None,
        }
    };
    let describe = |pour| design.describe(&design.pour_body(pour));
    let starved = now.thermals.iter().filter_map(|thermal| {
        let is_old = || {
            Thermal::find(&before.thermals, thermal.pad, thermal.pour)
                .is_some_and(|old| thermal.was_starved(old))
        };
        let (pad, layer) = (&design.pads[thermal.pad], design.pours[thermal.pour].layer);
        let items = vec![format!("pad {}", pad.name), describe(thermal.pour)];
        let found = finding(
            design,
            ViolationKind::StarvedThermal,
            pad.at,
            Some(layer),
            items,
        );
        Some((
            standing(Constraint::Spokes, thermal.is_starved(), &is_old)?,
            found,
        ))
    });
    let isolated = now
        .isolated
        .iter()
        .enumerate()
        .filter_map(|(count, &(pour, at))| {
            let of_pour =
                |regions: &[(usize, _)]| regions.iter().filter(|region| region.0 == pour).count();
            let is_old = || of_pour(&now.isolated[..=count]) <= of_pour(&before.isolated);
            let found = finding(
                design,
                ViolationKind::IsolatedCopper,
                at,
                Some(design.pours[pour].layer),
                vec![describe(pour)],
            );
            Some((standing(Constraint::IsolatedCopper, true, &is_old)?, found))
        });
    let bridges = (now.bridges.iter())
        .filter(|(key, _)| !before.bridges.contains_key(key) || has_pour_beneath(design, key.0))
        .map(|(_, found)| (Standing::Possible, found.clone()));
    starved.chain(isolated).chain(bridges).collect()
}

/// Whether another net's pour yields to `pour`. It takes the room that new wires make `pour` leave,
/// and so may come to lie under the same opening in the mask.
fn has_pour_beneath(design: &Design, pour: usize) -> bool {
    let above = &design.pours[pour];
    design.pours.iter().any(|other| {
        (other.layer == above.layer && other.net != above.net && other.priority <= above.priority)
            && other.bounds().meets(above.bounds())
    })
}
