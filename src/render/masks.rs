//! Draws a chip's masks with few SVG paths, so that a picture of thousands of cells stays small.

use std::collections::BTreeMap;

use svg::node::element::Path;

use super::canvas::{Canvas, tooltip};
use crate::design::{Design, LayerSet, Mask, MetalRect, NetId, Owner, Process, Role};
use crate::geometry::Rect;

/// What a path shows, which also gives its tooltip.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Obstacles,
    Net(Option<NetId>),
}

pub(super) struct MaskPaths<'a> {
    design: &'a Design,
    rects: BTreeMap<(Mask, Subject), Vec<Rect>>,
}

impl<'a> MaskPaths<'a> {
    pub fn new(design: &'a Design, process: &Process) -> Self {
        let (min_width, mut rects) = (design.min_drawn_width(), BTreeMap::<_, Vec<_>>::new());
        // On a large chip, only the cut of a via is drawn.
        let is_shown = |metal: &MetalRect| match metal.owner {
            Owner::Pad(_) | Owner::Obstacle(_) => {
                !metal.mask.is_cut() && metal.rect.short_side() >= min_width
            }
            Owner::Via(_) => min_width == 0 || metal.mask.is_cut(),
            _ => min_width == 0 || metal.net.is_some(),
        };
        let mut all = Vec::new();
        for (owner, _) in design.chip_items() {
            design.push_rects(process, owner, &mut all);
        }
        for metal in all.into_iter().filter(is_shown) {
            let subject = match metal.role {
                Role::Obstruction => Subject::Obstacles,
                _ => Subject::Net(metal.net),
            };
            rects
                .entry((metal.mask, subject))
                .or_default()
                .push(metal.rect);
        }
        Self { design, rects }
    }

    fn paths(&self, canvas: &Canvas, chosen: impl Fn(Mask, Subject) -> bool) -> Vec<Path> {
        let rects = self
            .rects
            .iter()
            .filter(|&(&(mask, subject), _)| chosen(mask, subject));
        let path = |(&(_, subject), rects): (&(Mask, Subject), &Vec<Rect>)| {
            canvas.rects(rects).add(tooltip(match subject {
                Subject::Obstacles => "obstructions",
                Subject::Net(net) => self.design.net_name(net),
            }))
        };
        rects.map(path).collect()
    }

    pub fn obstacles(&self, canvas: &Canvas, layers: LayerSet) -> Vec<Path> {
        self.paths(canvas, |mask, subject| {
            subject == Subject::Obstacles && layers.contains(mask.layer())
        })
    }

    /// The pins and wiring of one mask, net by net.
    pub fn on(&self, canvas: &Canvas, mask: Mask) -> Vec<Path> {
        self.paths(canvas, |other, subject| {
            other == mask && subject != Subject::Obstacles
        })
    }
}
