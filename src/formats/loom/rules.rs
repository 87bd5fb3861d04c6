//! Reads the `rules` and `class` statements.

use super::statement::Statement;
use crate::design::{Class, ClassId, CopperKind, Design, LayerSet, ViaType, ViaTypeId};
use crate::formats::error::ParseError;
use crate::geometry::{Nm, Point, Shape};

#[derive(Clone, Copy)]
pub(super) struct Rules {
    width: Nm,
    clearance: Nm,
    via: Nm,
    drill: Nm,
    edge: Option<Nm>,
}

/// A via with a smaller drill is taken for a chip's via, to which no hole rule applies.
const FINEST_DRILL: Nm = 50_000;

impl Default for Rules {
    fn default() -> Self {
        Self {
            width: 250_000,
            clearance: 200_000,
            via: 600_000,
            drill: 300_000,
            edge: None,
        }
    }
}

impl Rules {
    /// Returns these rules with the values of `line` applied.
    pub fn amended(mut self, line: &mut Statement) -> Result<Self, ParseError> {
        let keywords = ["width", "clearance", "via", "drill", "edge"];
        // Only `rules` can set `edge`; a class cannot.
        let allowed = keywords.len() - usize::from(!line.keyword.is("rules"));
        let mut has_drill = false;
        while line.peek().is_some() {
            match line.one_of(&keywords[..allowed])? {
                "width" => self.width = line.size("a width")?,
                "clearance" => self.clearance = line.length("a clearance")?,
                "via" => self.via = line.size("a via's diameter")?,
                "drill" => (self.drill, has_drill) = (line.length("a drill")?, true),
                _ => self.edge = Some(line.length("a distance from the edge")?),
            }
        }
        if self.drill >= self.via {
            if has_drill {
                return Err(line.error("the drill must be smaller than the via"));
            }
            self.drill = self.via / 2;
        }
        Ok(self)
    }

    pub fn add_to(self, design: &mut Design) -> ClassId {
        design.via_types.push(ViaType {
            name: String::new(),
            shape: Shape::circle(Point::default(), self.via),
            layers: design.all_layers(),
            drill: (self.drill >= FINEST_DRILL).then_some(self.drill),
        });
        design.classes.push(Class {
            width: self.width,
            min_width: 0,
            clearance: [[self.clearance; CopperKind::COUNT]; CopperKind::COUNT],
            from_obstacle: [self.clearance; CopperKind::COUNT],
            from_edge: [self.edge.unwrap_or(self.clearance); CopperKind::COUNT],
            via: Some(ViaTypeId::new(design.via_types.len() - 1)),
            microvia: None,
            layers: LayerSet::ALL,
        });
        ClassId::new(design.classes.len() - 1)
    }
}
