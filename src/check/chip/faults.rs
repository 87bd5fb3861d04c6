//! Finds every rule that a chip's wiring breaks.

use std::collections::BTreeMap;

use super::checker::RuleChecker;
use super::cuts::cut_violations;
use super::merged::{Polygon, polygon_violations};
use super::polygons::Polygons;
use super::violation::Violation;
use crate::check::decimals::CHIP_EXTRA_DECIMALS;
use crate::check::fault::Standing;
use crate::check::verdict::Finding;
use crate::design::{Design, MetalRect, NetId, Owner, Process, Role, ViolationKind};
use crate::geometry::{Point, Rect, to_mm};

/// A violation, and the rectangle of wiring that has it.
pub(super) struct Fault {
    metal: MetalRect,
    violation: Violation,
}

/// What a fault is about. Each subject is reported once.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    /// Two items, in ascending order.
    Pair(Owner, Owner),
    Single {
        kind: u8,
        net: Option<NetId>,
        place: Rect,
    },
}

/// The faults of the net that has these `rects` and `polygons`.
pub(super) fn faults_of_net(
    design: &Design,
    process: &Process,
    checker: &mut RuleChecker,
    rects: &[MetalRect],
    polygons: &Polygons,
) -> Vec<Fault> {
    let (mut faults, die) = (Vec::new(), design.bounds());
    let mut report = |index: usize, violation| {
        faults.push(Fault {
            metal: rects[index],
            violation,
        })
    };
    for (index, metal) in rects
        .iter()
        .enumerate()
        .filter(|(_, metal)| metal.role == Role::Wiring)
    {
        checker.check(metal, |violation| report(index, violation));
        if let Some((kind, at)) = misplacement(design, die, metal) {
            report(index, Violation::at(kind, Rect::at(at)));
        }
    }
    for members in polygons
        .iter()
        .filter(|members| !rects[members[0]].mask.is_cut())
    {
        let polygon = Polygon {
            rules: process.rules(rects[members[0]].mask),
            rects,
            members,
        };
        if polygon.too_small().is_some() {
            members.iter().for_each(|&index| {
                report(index, Violation::at(ViolationKind::Area, polygon.bounds()))
            });
        }
        polygon_violations(polygon, &mut report);
        for (index, rect) in polygon.wide_parts() {
            checker.check_wide_part(&rects[index], rect, |violation| report(index, violation));
        }
    }
    if !polygons.is_empty() {
        cut_violations(process, rects, report);
    }
    faults
}

/// The worst fault between each two items of the design, and the faults of single items.
pub(super) fn distinct(design: &Design, found: impl Iterator<Item = Fault>) -> Vec<Fault> {
    let mut worst: BTreeMap<_, Fault> = BTreeMap::new();
    for fault in found {
        let (Violation { kind, place, .. }, owner) = (fault.violation, fault.metal.owner);
        let key = match fault.violation.other {
            Some(other) => Subject::Pair(owner.min(other.owner), owner.max(other.owner)),
            None => Subject::Single {
                kind: kind as u8,
                net: fault.metal.net,
                place,
            },
        };
        // All rectangles of a polygon that is too small have the same fault. Report a new rectangle
        // rather than one from the input.
        let rank = |fault: &Fault| (fault.violation.actual, !fault.is_judged(design));
        if worst
            .get(&key)
            .is_none_or(|known| rank(&fault) < rank(known))
        {
            worst.insert(key, fault);
        }
    }
    worst.into_values().collect()
}

/// A point of the wire, via or patch of `metal` that is outside the die or off the manufacturing
/// grid.
fn misplacement(design: &Design, die: Rect, metal: &MetalRect) -> Option<(ViolationKind, Point)> {
    let points = match metal.owner {
        Owner::Wire(wire) => &design.wiring.wires[wire].points[..],
        Owner::Via(via) => &[design.wiring.vias[via].at],
        _ => &[metal.rect.min, metal.rect.max],
    };

    points.iter().find_map(|&point| {
        let outside = (!die.contains(point)).then_some(ViolationKind::Edge);
        let is_off_grid = point.snapped(design.resolution) != point;
        Some((
            outside.or(is_off_grid.then_some(ViolationKind::Grid))?,
            point,
        ))
    })
}

impl Fault {
    fn rects(&self) -> impl Iterator<Item = MetalRect> {
        [self.metal].into_iter().chain(self.violation.other)
    }

    /// The nets that are responsible for the fault. Once a design has new routes, only new wiring
    /// is responsible. Before that, any signal wiring is.
    fn culprits(&self, design: &Design) -> impl Iterator<Item = NetId> {
        let judged = self.rects().filter(|metal| {
            let origin = match metal.owner {
                Owner::Wire(wire) => design.wiring.wires[wire].origin,
                Owner::Via(via) => design.wiring.vias[via].origin,
                Owner::RectWiring(index) => design.wiring.rect_wiring[index].origin,
                _ => return false,
            };
            metal.role == Role::Wiring && design.judges(origin)
        });
        judged.filter_map(|metal| metal.net)
    }

    /// Whether the fault counts as a violation. A fault that the input already had does not.
    fn is_judged(&self, design: &Design) -> bool {
        self.culprits(design).next().is_some()
    }

    pub fn standing(&self, design: &Design) -> Standing {
        let is_wiring = |metal: MetalRect| {
            matches!(
                metal.owner,
                Owner::Wire(_) | Owner::Via(_) | Owner::RectWiring(_)
            )
        };
        match self.is_judged(design) {
            true => Standing::Judged,
            false if self.rects().any(is_wiring) => Standing::Old,
            false => Standing::Placement,
        }
    }

    pub fn finding(&self, design: &Design, process: &Process) -> Finding {
        Finding {
            kind: self.violation.kind,
            at: self.violation.place.centre().in_mm(),
            layer: process.rules(self.metal.mask).name.clone(),
            items: self
                .rects()
                .map(|metal| describe(design, process, &metal))
                .collect(),
            actual_mm: to_mm(self.violation.actual),
            needed_mm: to_mm(self.violation.needed as f64),
            detail: None,
            nets: self.culprits(design).collect(),
            lacks_length: false,
            extra_decimals: CHIP_EXTRA_DECIMALS,
        }
    }
}

/// The name by which messages and reports refer to `metal`.
pub(crate) fn describe(design: &Design, process: &Process, metal: &MetalRect) -> String {
    let net = metal.net.map(|net| design.nets[net].name.as_str());
    match (metal.owner, net) {
        (Owner::Pad(pad), _) => format!("pin {}", design.pads[pad].name),
        (Owner::Obstacle(index), _) => design.obstacles[index].name.clone(),
        (Owner::Cell(instance), _) => process.cells.instances[instance as usize].obstruction_name(),
        (Owner::CellPin(instance, pin), _) => {
            let (instance, pin) = process.cells.pin(instance, pin);
            format!("pin {}/{}", instance.name, pin.name)
        }
        (_, None) => "a fixed cut".to_owned(),
        (Owner::Via(_), Some(net)) => format!("via of {net}"),
        (_, Some(net)) if metal.role != Role::Wiring => format!("special wiring of {net}"),
        (_, Some(net)) => format!("wire of {net}"),
    }
}
