//! The widths, vias and layers that a net may use.

use crate::design::class::Class;
use crate::design::ids::{NetId, ViaTypeId};
use crate::design::layer::LayerSet;
use crate::design::model::Design;
use crate::geometry::{MM, Nm};

/// A neck, which is a wire narrower than its class, must stay this near to a pad of its own net.
pub(crate) const NECK_REACH: Nm = 2 * MM;

/// No neck is narrower than this, since ordinary board makers cannot etch less.
pub(crate) const NECK_FLOOR: Nm = MM / 10;

/// Answers questions about a design's rules. Copper without a net has the default class.
#[derive(Clone, Copy)]
pub(crate) struct RuleResolver<'a> {
    pub(super) design: &'a Design,
}

/// The widths that a net's wires may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Widths {
    /// The width of a new wire, unless it is a neck.
    pub preferred: Nm,
    /// The narrowest neck.
    pub neck: Nm,
    /// A narrower wire is a violation anywhere, also if it was routed by hand.
    pub minimum: Nm,
}

impl Design {
    pub(crate) fn rules(&self) -> RuleResolver<'_> {
        RuleResolver { design: self }
    }
}

impl RuleResolver<'_> {
    pub fn widths(self, net: impl Into<Option<NetId>>) -> Widths {
        let class = self.design.class_of(net);
        let half = (class.width / 2).max(NECK_FLOOR);
        let neck = self.design.min_neck_width.unwrap_or(half);
        Widths {
            preferred: class.width,
            neck: neck.max(class.min_width).min(class.width),
            minimum: class.min_width,
        }
    }

    /// The via that the net uses, if it has one.
    pub fn via(self, net: NetId) -> Option<ViaTypeId> {
        self.design.class_of(net).via
    }

    /// The layers on which the net's wires may run.
    pub fn wire_layers(self, net: impl Into<Option<NetId>>) -> LayerSet {
        let design = self.design;
        let allowed = design.class_of(net).layers.and(design.all_layers()).iter();
        allowed.filter(|&l| design.layers[l].takes_wires).collect()
    }

    /// The clearance between two wires of the net's class.
    pub fn wire_clearance(self, net: impl Into<Option<NetId>>) -> Nm {
        self.design.class_of(net).wire_clearance()
    }

    /// The clearance between the net's wires and the board's edge.
    pub fn edge_clearance(self, net: impl Into<Option<NetId>>) -> Nm {
        self.design.class_of(net).wire_edge_clearance()
    }

    /// Width plus clearance: the distance between the centre lines of two wires packed side by side.
    pub fn pitch(self, net: impl Into<Option<NetId>>) -> Nm {
        let class = self.design.class_of(net);
        class.width + class.wire_clearance()
    }

    /// The gap that two nets may keep in place of their clearance, if they are a differential pair.
    pub fn diff_pair_gap(self, a: NetId, b: NetId) -> Option<Nm> {
        let gaps = &self.design.diff_pair_gaps;
        gaps.get(&[a.min(b), a.max(b)]).copied()
    }

    /// By how much copper may miss a rule, because files round their numbers.
    pub fn tolerance(self) -> Nm {
        let classes = self.design.classes.iter();
        classes.map(Class::tolerance).min().unwrap_or(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::{Body, LayerId};
    use crate::geometry::{Point, Segment};
    use crate::testing::design;

    const CLASSES: &str =
        "board 20 20\nrules width 0.15 clearance 0.2\nclass power width 1 clearance 0.5
        net signal 1,1 2,2\nnet supply class power 9,9 12,12\n";
    const SIGNAL: NetId = NetId::new(0);
    const SUPPLY: NetId = NetId::new(1);

    #[test]
    fn a_neck_is_half_the_width_but_can_still_be_etched() {
        let design = design(CLASSES);
        let widths = [SIGNAL, SUPPLY].map(|net| design.rules().widths(net));
        assert_eq!(widths.map(|widths| widths.preferred), [150_000, MM]);
        assert_eq!(widths.map(|widths| widths.neck), [NECK_FLOOR, MM / 2]);
    }

    #[test]
    fn a_neck_is_never_wider_than_its_wire() {
        let mut design = design(CLASSES);
        design.min_neck_width = Some(300_000);
        let necks = [SIGNAL, SUPPLY].map(|net| design.rules().widths(net).neck);
        assert_eq!(necks, [150_000, 300_000]);
    }

    #[test]
    fn two_classes_keep_the_larger_of_their_clearances() {
        let design = design(CLASSES);
        let wire = |net, layer, y| {
            let line = Segment::new(Point::new(0, y), Point::new(MM, y));
            Body::wire(Some(net), LayerId::new(layer), line, 200_000)
        };
        let collide = |a: &Body, b: &Body| {
            let both_ways = [(a, b), (b, a)].map(|(a, b)| design.rules().violation(a, b, 0));
            both_ways.map(|violation| violation.is_some())
        };
        let signal = wire(SIGNAL, 0, 0);
        assert_eq!(collide(&signal, &wire(SUPPLY, 0, 699_000)), [true; 2]);
        assert_eq!(collide(&signal, &wire(SUPPLY, 0, 700_000)), [false; 2]);
        assert_eq!(collide(&signal, &wire(SUPPLY, 1, 0)), [false; 2]);
        assert_eq!(collide(&signal, &wire(SIGNAL, 0, 0)), [false; 2]);
    }
}
