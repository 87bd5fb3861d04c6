//! Footprints, which are stored as they lie: one on the back is already mirrored.

use super::board::Reader;
use super::drawing::Drawing;
use super::layers::is_on;
use super::syntax::placement;
use crate::design::{Component, NetId, ObstacleKind};
use crate::formats::Flaw;
use crate::formats::limits::check_name;
use crate::formats::sexpr::List;
use crate::geometry::Transform;

/// What an item stands in: a footprint, or the board itself.
pub(super) struct Part<'a> {
    pub item: &'a List<'a>,
    /// Its fields that pads and drawings inherit. To look among all its items each time would be quadratic.
    pub inherited: &'a List<'a>,
    pub reference: String,
    pub place: Transform,
}

const INHERITED: [&str; 6] = [
    "attr",
    "clearance",
    "solder_mask_margin",
    "thermal_gap",
    "thermal_width",
    "zone_connect",
];

/// The text of a field, such as the reference.
pub(super) fn property<'a>(owner: &'a List<'a>, name: &str) -> Option<&'a str> {
    let mut fields = owner.all("property").chain(owner.all("fp_text"));
    let field = fields.find(|field| field.atoms.first().is_some_and(|atom| atom.is(name)))?;
    Some(&field.atoms.get(1)?.text)
}

impl Reader<'_> {
    pub(super) fn footprint(&mut self, item: &List) -> Result<(), Flaw> {
        if let Some(transform) = item.find("transform") {
            return Err(transform.flaw("footprints that are placed by `transform` come from a newer KiCad than netloom can read"));
        }
        let reference = property(item, "reference").unwrap_or("?").to_owned();
        check_name(&reference).map_err(|why| item.flaw(why))?;
        let part = Part {
            item,
            inherited: &item.excerpt(&INHERITED),
            reference,
            place: placement(item)?,
        };
        let (first_pad, first_obstacle) = (self.design.pads.len(), self.design.obstacles.len());
        let mut outline = Vec::new();
        for inner in &item.lists {
            if inner.is("pad") {
                self.pad(inner, &part)?;
            } else if is_on(inner, "F.SilkS") || is_on(inner, "B.SilkS") {
                // It blocks nothing, so a faulty one is no reason to refuse the board.
                if let Ok(Some(drawing)) = Drawing::read(inner, &part.place) {
                    self.count_drawing(inner, drawing.points.len())?;
                    outline.push(drawing.points);
                }
            } else {
                self.figure(inner, &part)?;
            }
            self.count(inner)?;
        }
        let design = &mut self.design;
        let pads = &design.pads[first_pad..];
        // A footprint's copper may touch its pads, as the bridge of a net tie does.
        let is_tie = is_net_tie(item);
        for obstacle in &mut design.obstacles[first_obstacle..] {
            if obstacle.kind == ObstacleKind::Copper && is_tie {
                let mut nets: Vec<NetId> = pads.iter().filter_map(|pad| pad.net).collect();
                nets.sort_unstable();
                nets.dedup();
                obstacle.open_to = nets;
            }
        }
        design.components.push(Component::new(
            part.reference,
            part.place.offset,
            outline,
            pads,
        ));
        Ok(())
    }
}

fn is_net_tie(footprint: &List) -> bool {
    let is_tagged = footprint
        .value("tags")
        .is_some_and(|tags| tags.text.starts_with("net tie"));
    is_tagged || footprint.value("net_tie_pad_groups").is_some()
}
