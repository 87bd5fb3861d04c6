//! Finds every rule that a chip's wiring breaks.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::checker::RuleChecker;
use super::violation::Violation;
use crate::check::decimals::CHIP_EXTRA_DECIMALS;
use crate::check::verdict::Finding;
use crate::design::{Design, MetalRect, NetId, Owner, Process, RectIndex, Role, ViolationKind};
use crate::geometry::{Point, Rect, to_mm};

pub(crate) struct Fault {
    plate: MetalRect,
    violation: Violation,
}

/// What a fault is about. Each subject is reported once.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    /// The lesser first.
    Pair(Owner, Owner),
    Single {
        kind: u8,
        net: Option<NetId>,
        place: Rect,
    },
}

/// Plates that one thread takes at a time.
const BATCH: usize = 4096;

/// The worst fault between each two items of the design, and the faults of single items.
pub(crate) fn faults(design: &Design, process: &Process, masks: &RectIndex) -> Vec<Fault> {
    let all = [masks];
    let of_batch = |rects: &[MetalRect]| {
        let (mut checker, mut faults) = (RuleChecker::new(process, &all), Vec::new());
        for &plate in rects.iter().filter(|plate| plate.role == Role::Wiring) {
            let mut report = |violation| faults.push(Fault { plate, violation });
            checker.check(&plate, &mut report);
            let alone = |kind, place| Violation {
                kind,
                place,
                other: None,
                actual: 0.0,
                needed: 0,
            };
            if let Some((bounds, _)) = checker.min_area_fault(&plate) {
                report(alone(ViolationKind::Area, bounds));
            }
            if let Some((kind, at)) = misplacement(design, &plate) {
                report(alone(kind, Rect::at(at)));
            }
        }
        faults
    };
    let found: Vec<Fault> = masks
        .rects
        .par_chunks(BATCH)
        .flat_map_iter(of_batch)
        .collect();
    let mut worst: BTreeMap<_, Fault> = BTreeMap::new();
    for fault in found {
        let (Violation { kind, place, .. }, owner) = (fault.violation, fault.plate.owner);
        let key = match fault.violation.other {
            Some(other) => Subject::Pair(owner.min(other.owner), owner.max(other.owner)),
            None => Subject::Single {
                kind: kind as u8,
                net: fault.plate.net,
                place,
            },
        };
        // Of the rects of one small piece of metal, a new one is to blame.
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

/// A point of the plate's item that is outside the die, or off the manufacturing grid.
fn misplacement(design: &Design, plate: &MetalRect) -> Option<(ViolationKind, Point)> {
    let points = match plate.owner {
        Owner::Wire(wire) => &design.wiring.wires[wire].points[..],
        Owner::Via(via) => &[design.wiring.vias[via].at],
        _ => &[plate.rect.min, plate.rect.max],
    };
    let die = design.bounds();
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
        [self.plate].into_iter().chain(self.violation.other)
    }

    /// The nets of those of its rects that are new, or of all that are wiring if nothing is new.
    pub fn culprits(&self, design: &Design) -> impl Iterator<Item = NetId> {
        let judged = self.rects().filter(|plate| {
            let origin = match plate.owner {
                Owner::Wire(wire) => design.wiring.wires[wire].origin,
                Owner::Via(via) => design.wiring.vias[via].origin,
                Owner::RectWiring(inlay) => design.wiring.rect_wiring[inlay].origin,
                _ => return false,
            };
            plate.role == Role::Wiring && design.judges(origin)
        });
        judged.filter_map(|plate| plate.net)
    }

    /// False if the input already had it.
    pub fn is_judged(&self, design: &Design) -> bool {
        self.culprits(design).next().is_some()
    }

    pub fn finding(&self, design: &Design, process: &Process) -> Finding {
        Finding {
            kind: self.violation.kind,
            at: self.violation.place.centre().in_mm(),
            layer: process.rules(self.plate.mask).name.clone(),
            items: self.rects().map(|plate| describe(design, &plate)).collect(),
            actual_mm: to_mm(self.violation.actual),
            needed_mm: to_mm(self.violation.needed as f64),
            finer: CHIP_EXTRA_DECIMALS,
        }
    }
}

/// The name by which messages and reports refer to `plate`.
pub(crate) fn describe(design: &Design, plate: &MetalRect) -> String {
    let net = plate.net.map(|net| design.nets[net].name.as_str());
    match (plate.owner, net) {
        (Owner::Pad(pad), _) => format!("pin {}", design.pads[pad].name),
        (Owner::Obstacle(index), _) => design.obstacles[index].name.clone(),
        (_, None) => "a fixed cut".to_owned(),
        (Owner::Via(_), Some(net)) => format!("via of {net}"),
        (_, Some(net)) if plate.role == Role::Fixed => format!("special wiring of {net}"),
        (_, Some(net)) => format!("wire of {net}"),
    }
}
