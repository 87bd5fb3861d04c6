//! What holds for a net as a whole, outside the regions that have rules of their own.

use super::matching::{Case, Nets};
use super::resolver::RuleResolver;
use super::sizes::Widths;
use crate::design::body::Body;
use crate::design::ids::{LayerId, NetId, ViaTypeId};
use crate::design::layer::LayerSet;
use crate::design::rulebook::{Constraint, Limits, Place};
use crate::geometry::{Nm, Point, Segment};

impl RuleResolver<'_> {
    /// A wire without length, of the width of the net's class. It stands for the net in a question.
    pub fn dot(self, net: impl Into<Option<NetId>>, layer: LayerId) -> Body {
        let net = net.into();
        let width = self.design.class_of(net).width;
        Body::wire(net, layer, Segment::at(Point::default()), width)
    }

    /// The widths of the net's wires on `layer`, at the resolver's place or else outside all regions.
    pub fn widths(self, net: impl Into<Option<NetId>>, layer: LayerId) -> Widths {
        let place = self.place.unwrap_or(Place::OUTSIDE);
        self.at(place).widths_of(&self.dot(net, layer))
    }

    /// Whether the net may have a via of this type, at least in some region.
    pub fn allows_via(self, net: NetId, kind: ViaTypeId) -> bool {
        self.design.rulebook.places().any(|place| {
            let (rules, at) = (self.at(place), Point::default());
            let via = self
                .design
                .via_body(Some(net), rules.via_at(net, kind, at), at);
            rules.size_violation(&via, 0).is_none()
        })
    }

    /// The most vias that the net may have, old and new together.
    pub fn max_vias(self, net: NetId) -> Option<usize> {
        let kind = self.design.class_of(net).via?;
        let via = self.design.via_body(Some(net), kind, Point::default());
        self.at(Place::ANYWHERE).max_vias_like(&via)
    }

    /// The most vias that the net of `via` may have, if a rule counts this one.
    pub fn max_vias_like(self, via: &Body) -> Option<usize> {
        let case = Case::of(via).on(LayerSet::ALL);
        let most = self
            .limits(Constraint::ViaCount, case, Limits::default())
            .max;
        most.filter(|&most| most < i64::MAX)
            .map(|most| most as usize)
    }

    /// The sharpest inner angle between the net's wires that is legal everywhere, in degrees.
    pub fn min_angle(self, net: NetId) -> i64 {
        let on = |layer| {
            let dot = self.dot(net, layer);
            self.at(Place::ANYWHERE).min_angle_between(&dot, &dot)
        };
        self.wire_layers(net).iter().map(on).max().unwrap_or(0)
    }

    /// The sharpest inner angle between two wires that meet, in degrees.
    pub fn min_angle_between(self, a: &Body, b: &Body) -> i64 {
        self.least(Constraint::TrackAngle, Case::between(a, b, Nets::Same), 0)
    }

    /// The layers on which the net's wires may run, at least in some region.
    pub fn wire_layers(self, net: impl Into<Option<NetId>>) -> LayerSet {
        let (design, net) = (self.design, net.into());
        let is_allowed = |&layer: &LayerId| {
            let has_width = |place| {
                let width = self.at(place).widths(net, layer).preferred;
                let wire = Body::wire(net, layer, Segment::at(Point::default()), width);
                self.at(place).size_violation(&wire, 1).is_none()
            };
            design.layers[layer].takes_wires && design.rulebook.places().any(has_width)
        };
        let of_class = design.class_of(net).layers.and(design.all_layers());
        of_class.iter().filter(is_allowed).collect()
    }

    /// The clearance between two wires of the net's class, before any conditional rule.
    pub fn wire_clearance(self, net: impl Into<Option<NetId>>) -> Nm {
        self.design.class_of(net).wire_clearance()
    }

    /// The clearance between the net's wires and the board's edge, before any conditional rule.
    pub fn edge_clearance(self, net: impl Into<Option<NetId>>) -> Nm {
        self.design.class_of(net).wire_edge_clearance()
    }

    /// Width plus clearance: the distance between the centre lines of two wires packed side by
    /// side, on the layer where they pack best.
    pub fn pitch(self, net: impl Into<Option<NetId>>) -> Nm {
        let (net, rules) = (net.into(), self.at(Place::OUTSIDE));
        let class = self.design.class_of(net);
        let on = |layer| {
            let (dot, neighbour) = (self.dot(net, layer), self.dot(None, layer));
            let case = Case::between(&dot, &neighbour, Nets::Unrelated);
            let gap = rules.least(Constraint::Clearance, case, class.wire_clearance());
            rules.widths(net, layer).preferred + gap
        };
        let narrowest = self.wire_layers(net).iter().map(on).min();
        narrowest.unwrap_or(class.width + class.wire_clearance())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::NECK_FLOOR;
    use crate::geometry::MM;
    use crate::testing::design;

    const CLASSES: &str =
        "board 20 20\nrules width 0.15 clearance 0.2\nclass power width 1 clearance 0.5
        net signal 1,1 2,2\nnet supply class power 9,9 12,12\n";
    const SIGNAL: NetId = NetId::new(0);
    const SUPPLY: NetId = NetId::new(1);

    #[test]
    fn a_neck_is_half_the_width_but_can_still_be_etched() {
        let design = design(CLASSES);
        let widths = [SIGNAL, SUPPLY].map(|net| design.rules().widths(net, LayerId::new(0)));
        assert_eq!(widths.map(|widths| widths.preferred), [150_000, MM]);
        assert_eq!(widths.map(|widths| widths.neck), [NECK_FLOOR, MM / 2]);
    }

    #[test]
    fn a_neck_is_never_wider_than_its_wire() {
        let mut design = design(CLASSES);
        design.min_neck_width = Some(300_000);
        let necks = [SIGNAL, SUPPLY].map(|net| design.rules().widths(net, LayerId::new(0)).neck);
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
