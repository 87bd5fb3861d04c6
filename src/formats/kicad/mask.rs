//! Openings in the solder mask. From KiCad 7 it is an error if one lays two nets bare.

use super::board::Reader;
use super::drawing::Drawing;
use super::footprint::Part;
use super::layers::is_on;
use super::syntax::{coordinate, has_word, kind_of, shown};
use super::version;
use crate::design::{BodyIndex, Design, LayerId, LayerSet, NetId, Obstacle, ObstacleKind, Owner};
use crate::formats::Flaw;
use crate::formats::sexpr::List;
use crate::geometry::{Nm, Shape};

impl Reader<'_> {
    /// The copper layers that `item` lays bare, where that is checked.
    fn bared_by(&self, item: &List, part: &Part) -> LayerSet {
        let is_checked = self.notes.version >= version::SEVEN
            && !has_word(part.inherited.section("attr"), "allow_soldermask_bridges");
        let sides = [("F.Mask", 0), ("B.Mask", self.design.layers.len() - 1)].into_iter();
        let bared = sides.filter(|(name, _)| {
            is_checked
                && [name, "*.Mask", "F&B.Mask"]
                    .iter()
                    .any(|name| is_on(item, name))
        });
        bared.map(|(_, layer)| LayerId::new(layer)).collect()
    }

    fn add_opening(&mut self, shape: &Shape, layers: LayerSet, net: Option<NetId>) {
        let name = format!(
            "the opening in the solder mask at {}",
            shown(shape.bounds().centre())
        );
        let opening = Obstacle::new(
            ObstacleKind::MaskOpening,
            name,
            shape.grown(self.rules.from_mask_opening),
            layers,
        );
        self.design.obstacles.push(Obstacle {
            open_to: Vec::from_iter(net),
            ..opening
        });
    }

    /// The opening round a pad, if it reaches beyond the `clearance` that other nets keep anyway.
    pub(super) fn pad_opening(
        &mut self,
        item: &List,
        part: &Part,
        copper: &[(LayerSet, Shape)],
        clearance: Nm,
    ) -> Result<(), Flaw> {
        let margins = [item, part.inherited].map(|list| list.value("solder_mask_margin"));
        let usual = self.setup.value("pad_to_mask_clearance");
        let mut margin = 0;
        for given in margins.into_iter().chain([usual]).flatten() {
            margin = coordinate(given)?;
            if margin != 0 {
                break;
            }
        }
        let (bared, net) = (self.bared_by(item, part), self.nets.of(item));
        let reach = margin + self.rules.from_mask_opening;
        for (layers, shape) in copper
            .iter()
            .filter(|(layers, _)| reach > clearance && layers.meets(bared))
        {
            self.add_opening(&shape.grown(margin.max(0)), layers.and(bared), net);
        }
        Ok(())
    }

    /// A drawing or text on a mask layer.
    pub(super) fn drawn_opening(&mut self, item: &List, part: &Part) -> Result<(), Flaw> {
        let layers = self.bared_by(item, part);
        let shapes = match kind_of(item).as_str() {
            _ if layers.is_empty() => Vec::new(),
            "text" | "property" => self.text(item, part)?.lines,
            _ => Drawing::read(item, &part.place)?
                .iter()
                .flat_map(Drawing::shapes)
                .collect(),
        };
        shapes
            .iter()
            .for_each(|shape| self.add_opening(shape, layers, None));
        Ok(())
    }
}

/// An opening that already lays a pad bare must let that pad's wire out.
pub(super) fn open_what_holds_pads(design: &mut Design) {
    let is_opening = |obstacle: &Obstacle| obstacle.kind == ObstacleKind::MaskOpening;
    if !design.obstacles.iter().any(is_opening) {
        return;
    }
    let index = BodyIndex::new(design);
    for opening in design.obstacles.iter_mut().filter(|each| is_opening(each)) {
        for (_, body) in index.near(opening.shape.bounds()) {
            let is_bare = matches!(body.owner, Owner::Pad(_))
                && body.layers.meets(opening.layers)
                && body.shape.closer_than(&opening.shape, 0);
            opening.open_to.extend(body.net.filter(|_| is_bare));
        }
        opening.open_to.sort_unstable();
        opening.open_to.dedup();
    }
}
