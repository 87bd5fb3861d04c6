//! A chip's masks as few paths, so that a picture of thousands of cells stays small.

use std::collections::BTreeMap;

use svg::node::element::Path;

use super::canvas::{Canvas, tooltip};
use crate::design::{Design, LayerSet, Mask, MetalRect, NetId, Owner, Process, Role};
use crate::geometry::{Nm, Rect};

/// With more rectangles than this in its pins and obstructions, a chip's cells are drawn empty.
const MAX_CELL_RECTS: usize = 20_000;
/// Even then, what is this many pitches wide is drawn.
const LARGE_PITCHES: Nm = 4;

/// The least width of the pins and obstacles that are drawn.
pub(super) fn least_shown(design: &Design) -> Nm {
    let pins: usize = design.pads.iter().map(|pad| pad.copper.len()).sum();
    match design.process.is_some() && pins + design.obstacles.len() > MAX_CELL_RECTS {
        true => LARGE_PITCHES * design.rules().pitch(None),
        false => 0,
    }
}

/// What a path stands for, and so its tooltip.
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
        let (least, mut rects) = (least_shown(design), BTreeMap::<_, Vec<_>>::new());
        // In a large chip, the cut alone stands for a via.
        let is_shown = |plate: &MetalRect| match plate.owner {
            Owner::Pad(_) | Owner::Obstacle(_) => plate.rect.short_side() >= least,
            Owner::Via(_) => least == 0 || plate.mask.is_cut(),
            _ => least == 0 || plate.net.is_some(),
        };
        for plate in design.metal(process).into_iter().filter(is_shown) {
            let subject = match plate.role {
                Role::Obstruction => Subject::Obstacles,
                _ => Subject::Net(plate.net),
            };
            rects
                .entry((plate.mask, subject))
                .or_default()
                .push(plate.rect);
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
