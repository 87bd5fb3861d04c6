//! Computes the core of one pour: its outline, minus the clearances around everything else.

use std::f64::consts::TAU;

use super::accuracy::{Accuracy, DOUBT};
use super::region::FillRegion;
use crate::design::{
    Body, BodyIndex, BodyKind, Design, Obstacle, ObstacleKind, Owner, PadConnection, Pour, Relief,
};
use crate::geometry::{Cutout, Nm, Point, Rect, Segment, Shape, ring_contains, ring_edges};

pub(super) struct Flood<'a> {
    pub design: &'a Design,
    pub index: &'a BodyIndex,
    pub pour: &'a Pour,
    pub accuracy: Accuracy,
    /// The pour, as the rules know it.
    body: Body,
    /// The outlines of the pours with the same or a higher priority, each with the clearance to it.
    other_pours: Vec<(Shape, Nm)>,
    /// Those of them that take only the room which their fill needs, by their indices.
    filled_first: Vec<(usize, Nm)>,
    /// An upper bound on the distance at which a body affects the fill.
    reach: Nm,
}

impl<'a> Flood<'a> {
    pub fn new(
        design: &'a Design,
        index: &'a BodyIndex,
        pour_index: usize,
        max_clearance: Nm,
    ) -> Self {
        let (pour, body) = (&design.pours[pour_index], design.pour_body(pour_index));
        let accuracy = Accuracy::of(design, pour);
        let mut filled_first = Vec::new();
        let outline_and_clearance = |(other_index, other): (usize, &Pour)| {
            let outline = design.pour_body(other_index);
            let gap = match other.net == pour.net {
                // Of two pours with one priority, either may be filled first.
                false if other.priority == pour.priority && accuracy.is_faithful => return None,
                // Stop at the outline of the other pour, so that the two touch.
                true if other.priority > pour.priority && other.is_relied_on => {
                    -pour.min_thickness / 2 - accuracy.slack
                }
                true => return None,
                false => design.rules().fill_clearance(&body, &outline)?,
            };
            if other.net != pour.net
                && other.net.is_some()
                && other.is_relied_on
                && accuracy.is_faithful
            {
                filled_first.push((other_index, gap));
                return None;
            }
            Some((outline.shape, gap))
        };
        let reach =
            max_clearance.max(pour.clearance).max(pour.thermal_gap) + pour.min_thickness + DOUBT;
        let earlier = design.pours.iter().enumerate().filter(|(_, other)| {
            let zone = body
                .shape
                .bounds()
                .grown(reach.max(other.clearance) + pour.min_thickness);
            other.layer == pour.layer
                && other.priority >= pour.priority
                && other.bounds().meets(zone)
        });
        let other_pours = earlier.filter_map(outline_and_clearance).collect();
        Self {
            other_pours,
            filled_first,
            design,
            index,
            pour,
            accuracy,
            body,
            reach,
        }
    }

    /// The clearance between the fill and `body`, if there is one. Thermal gaps are not included.
    fn clearance_to(&self, body: &Body) -> Option<Nm> {
        let rules = self.design.rules();
        let is_isolated = || {
            self.relief(body)
                .is_some_and(|relief| relief.connection == PadConnection::Isolated)
        };
        // From version 7 on, KiCad floods the copper of a net tie that joins the pour's net.
        let is_own_tie = |obstacle: &Obstacle| {
            let is_open = |net| obstacle.open_to.contains(&net);
            obstacle.kind == ObstacleKind::Copper && self.pour.net.is_some_and(is_open)
        };
        if !body.layers.contains(self.pour.layer)
            || !self.pour.clears_edges && self.design.obstacle_of(body).is_some_and(is_own_tie)
        {
            None
        } else if body.net == self.pour.net && is_isolated() {
            // No rule brings the fill nearer to a pad of its own net than the pour's setting.
            let of_rules = rules.fill_clearance(&self.body, body);
            of_rules.max(Some(self.pour.clearance))
        } else if body.net == self.pour.net {
            rules
                .clearance_within_net(&self.body, body)
                .filter(|_| !body.is_copper())
        } else {
            rules.fill_clearance(&self.body, body)
        }
    }

    /// The same, in the version of the CAD tool that keeps the most.
    fn widest_clearance_to(&self, body: &Body) -> Option<Nm> {
        let kind = self.design.obstacle_of(body).map(|obstacle| obstacle.kind);
        let is_edge = body.kind == BodyKind::Edge
            || matches!(
                kind,
                Some(ObstacleKind::Edge | ObstacleKind::Hole | ObstacleKind::Keepout)
            );
        let in_kicad_6 = match body.net == self.pour.net {
            _ if !self.pour.clears_edges || self.accuracy.is_faithful => 0,
            _ if is_edge => self.pour.clearance,
            // It keeps the thermal gap from a pad that the pour is not to join.
            true if body.is_copper() => self.pour.thermal_gap,
            _ => 0,
        };
        Some(self.clearance_to(body)?.max(in_kicad_6))
    }

    /// The distance that the fill keeps from `body`, other than by spokes.
    fn distance_to(&self, body: &Body) -> Option<Nm> {
        let thermal = || {
            self.relief(body)
                .filter(|relief| relief.connection == PadConnection::Thermal)
        };
        self.clearance_to(body).or_else(|| Some(thermal()?.gap))
    }

    /// How the pour joins `body`, if that is a pad of its net and layer.
    pub fn relief(&self, body: &Body) -> Option<Relief> {
        let relief = || self.design.rules().relief(&self.body, body);
        body.layers.contains(self.pour.layer).then(relief).flatten()
    }

    /// The shape that the fill keeps clear of. A bounding box stands in for a pad's convex hull.
    fn shape(&self, body: &Body) -> Shape {
        match body.owner {
            Owner::Pad(pad) if self.design.pads[pad].pour_overrides.is_hull => {
                let parts = self.design.pads[pad].copper.iter();
                Shape::rect(Rect::around(
                    parts.flat_map(|(_, shape)| shape.bounds().corners()),
                ))
            }
            _ => body.shape.clone(),
        }
    }

    /// Whether copper of the minimum thickness surely fits along `line`. Thermal gaps are ignored,
    /// since spokes cross them.
    pub fn fits(&self, line: Segment) -> bool {
        let strip = Shape::stroke(line, self.pour.min_thickness);
        let mut others = self.other_pours.iter();
        self.is_clear(&strip, self.accuracy.slack, Self::widest_clearance_to)
            && others.all(|(shape, gap)| !strip.closer_than(shape, gap + self.accuracy.slack))
    }

    /// Whether the CAD tool's fill may cover `point`. It does not if this is false.
    pub fn may_cover(&self, point: Point) -> bool {
        /// The centres that are tried on each of two circles round the point.
        const CENTRES: usize = 12;
        let radius = self.pour.min_thickness as f64 / 2.0;
        let around = (0..2 * CENTRES).map(|index| {
            let (sin, cos) = (index as f64 * TAU / CENTRES as f64).sin_cos();
            let distance = if index < CENTRES {
                radius
            } else {
                radius / 2.0
            };
            point + Point::rounded(distance * cos, distance * sin)
        });
        let disc = |centre| Shape::circle(centre, self.pour.min_thickness);
        [point]
            .into_iter()
            .chain(around)
            .any(|centre| self.is_clear(&disc(centre), -DOUBT, Self::distance_to))
    }

    /// Whether `copper` lies in the outline, and keeps the `distance` and `slack` from each body.
    fn is_clear(
        &self,
        copper: &Shape,
        slack: Nm,
        distance: fn(&Self, &Body) -> Option<Nm>,
    ) -> bool {
        let is_clear = |shape: &Shape, gap: Nm| !copper.closer_than(shape, gap + slack);
        let mut near = self.index.near(copper.bounds().grown(self.reach));
        ring_contains(&self.pour.outline, copper.bounds().centre())
            && near.all(|(_, body)| {
                distance(self, body).is_none_or(|gap| is_clear(&self.shape(body), gap))
            })
            && ring_edges(&self.pour.outline)
                .filter(|side| side.bounds().meets(copper.bounds().grown(slack.max(0))))
                .all(|side| is_clear(&Shape::stroke(side, 0), 0))
    }

    /// What to clip to get the core. `earlier` are the regions of the pours of higher priority.
    pub fn cutout(&self, earlier: &[FillRegion]) -> Cutout {
        let pour = self.pour;
        let bounds = pour.bounds();
        let (middle, half_diagonal) = (bounds.centre(), bounds.min.distance(bounds.max) / 2.0);
        let mut shapes = Vec::new();
        let mut is_all_cleared = false;
        let mut keep_clear_of = |shape: &Shape, gap: Nm| {
            let grown = shape.grown(gap + pour.min_thickness / 2 + self.accuracy.slack);
            // If one clearance covers the whole pour, skip the clipping. It would be slow, since
            // such large rings have many corners and all cross each other.
            is_all_cleared |=
                grown.bounds().encloses(bounds) && grown.depth(middle) > half_diagonal;
            if !is_all_cleared && grown.bounds().meets(bounds) {
                shapes.push(grown);
            }
        };
        ring_edges(&pour.outline).for_each(|side| keep_clear_of(&Shape::stroke(side, 0), 0));
        self.other_pours
            .iter()
            .for_each(|(shape, gap)| keep_clear_of(shape, *gap));
        let mut areas = Vec::new();
        for &(other, gap) in &self.filled_first {
            for region in earlier.iter().filter(|region| region.pour == other) {
                region.core.sides().for_each(|side| {
                    keep_clear_of(&Shape::stroke(side, 0), gap + region.half_thickness)
                });
                areas.push(region.core.clone());
            }
        }
        // Index order keeps the segments of a wire or an outline consecutive, as `Cover` needs.
        let near = self.index.near(bounds.grown(self.reach));
        let mut near = Vec::from_iter(near.filter(|(_, body)| body.layers.contains(pour.layer)));
        near.sort_unstable_by_key(|(index, _)| *index);
        for (_, body) in near {
            if let Some(gap) = self
                .widest_clearance_to(body)
                .or_else(|| self.distance_to(body))
            {
                keep_clear_of(&self.shape(body), gap);
            }
        }
        if is_all_cleared {
            return Cutout::default();
        }
        Cutout {
            outline: pour.outline.clone(),
            shapes,
            areas,
            arc_error: self.accuracy.arc_error,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::fill::fill_of;
    use crate::geometry::{MM, Parts};

    /// A pour of the net `ground` that lies 1 mm inside a board of 20 mm by 20 mm.
    fn board_with_pour(wiring: &str) -> Design {
        let text = format!("board 20 20\nnet ground 0.5,0.5\nnet other 19.5,0.5\n{wiring}");
        let mut design = crate::testing::design(&text);
        let (ground, top) = (design.net_ids().next(), design.all_layers().iter().next());
        let outline = Rect::new(Point::new(MM, MM), Point::new(19 * MM, 19 * MM)).corners();
        design.pours = vec![Pour::with_defaults(ground, top.unwrap(), outline.into())];
        design
    }

    fn cores(design: &Design) -> Parts {
        fill_of(design)
            .into_iter()
            .map(|region| region.core)
            .collect()
    }

    #[test]
    fn a_pour_is_clipped_again_only_if_its_input_differs() {
        let mut design = board_with_pour("wire other bottom 0.25 10,5 10,15");
        design.fill_cache = Some(Arc::default());
        let mut below = design.pours[0].clone();
        below.layer = design.all_layers().iter().last().unwrap();
        design.pours.push(below);
        let wired = cores(&design);
        design.wiring.wires[0].width *= 2;
        let widened = cores(&design);
        assert!(Arc::ptr_eq(&wired[0], &widened[0]));
        assert!(widened[1].size < wired[1].size);

        (design.fill_cache, design.wiring) = Default::default();
        design.pads.clear();
        let bare = cores(&design);
        assert!(Arc::ptr_eq(&bare[0], &bare[1]));
    }

    #[test]
    fn only_a_wire_of_another_net_on_the_same_layer_cuts_a_pour() {
        let parts = |wire| cores(&board_with_pour(wire)).len();
        assert_eq!(parts("wire other top 0.25 10,0.5 10,19.5"), 2);
        assert_eq!(parts("wire other bottom 0.25 10,0.5 10,19.5"), 1);
        assert_eq!(parts("wire ground top 0.25 10,0.5 10,19.5"), 1);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn the_core_keeps_the_clearance_and_little_more(
            wires in vec([2..19, 2..19, 2..19, 2..19], 1..6),
            probes in vec([2 * MM..18 * MM, 2 * MM..18 * MM], 300),
        ) {
            let line = |[a, b, c, d]: [i32; 4]| format!("wire other top 0.3 {a},{b} {c}.5,{d}\n");
            let design = board_with_pour(&String::from_iter(wires.into_iter().map(line)));
            let (cores, bodies, pour) = (cores(&design), design.bodies(), &design.pours[0]);
            let needed = (pour.clearance + pour.min_thickness / 2) as f64;
            for probe in probes.into_iter().map(|[x, y]| Point::new(x, y)) {
                let distances = bodies.iter().map(|body| -body.shape.depth(probe));
                let spare = distances.fold(f64::MAX, f64::min) - needed;
                match cores.iter().any(|core| core.contains(probe)) {
                    true => prop_assert!(spare > 0.0),
                    false => prop_assert!(spare < 5.0 * DOUBT as f64),
                }
            }
        }
    }
}
