//! What a board's final check needs to know about the new copper.

use std::collections::BTreeSet;

use crate::check::{Finding, Standing, faults};
use crate::design::{BodyIndex, Design, NetId, ObstacleKind, Owner};
use crate::geometry::to_mm;
use crate::route::layout::Layout;

/// The first net that breaks a rule with copper which `routed` has and `unrouted` has not.
pub(super) fn first_offender(unrouted: &Design, routed: &Design) -> Option<(NetId, Finding)> {
    let (index, old) = (BodyIndex::new(routed), &unrouted.wiring);
    let net_if_new = |body: usize| match index.bodies[body].owner {
        Owner::Wire(wire) if wire >= old.wires.len() => index.bodies[body].net,
        Owner::Via(via) if via >= old.vias.len() => index.bodies[body].net,
        _ => None,
    };
    let faults = faults(routed, &index, &[]).into_iter();
    faults
        .filter(|fault| fault.standing == Standing::Judged)
        .find_map(|fault| {
            let net = net_if_new(fault.body).or_else(|| net_if_new(fault.other?))?;
            Some((net, fault.finding(routed, &index)))
        })
}

/// Names the nets that had to enter the margin of the board's edge, and those in that of a keepout.
pub(super) fn margin_warnings(layout: &Layout) -> Vec<String> {
    let design = &layout.job.design;
    let [mut near_edge, mut near_keepout, mut in_contacts] = [(); 3].map(|()| BTreeSet::new());
    for (net, piece) in layout.pieces() {
        for other in layout.margins_entered(&layout.body(net, &piece)) {
            let name = design.nets[net].name.as_str();
            match design.obstacle_of(other).map(|obstacle| obstacle.kind) {
                Some(ObstacleKind::Keepout) => near_keepout.insert(name),
                Some(ObstacleKind::Contacts) => in_contacts.insert(name),
                _ => near_edge.insert(name),
            };
        }
    }
    let warning = |place: &str, nets: BTreeSet<&str>| {
        let names = Vec::from_iter(nets);
        (!names.is_empty()).then(|| format!("these nets had to come {place}: {}", names.join(", ")))
    };
    let margin = to_mm(design.edge_margin as f64);
    let edge = warning(
        &format!("within {margin} mm of the board's edge or of a hole"),
        near_edge,
    );
    let keepout = warning(
        "close to a keepout that may be a hole or cut-out",
        near_keepout,
    );
    let contacts = warning(
        "between the contact fingers of a connector with a via",
        in_contacts,
    );
    [edge, keepout, contacts].into_iter().flatten().collect()
}
