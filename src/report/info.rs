//! The report of `netloom info`.

use std::fmt;

use serde::Serialize;

use super::json::json;
use crate::check::connections;
use crate::formats::{Document, Format};

/// The size and contents of a design. It displays as a table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The design's name.
    pub name: String,
    /// The format of its file.
    pub format: Format,
    /// The width of its outline's bounding box.
    pub width_mm: f64,
    /// The height of that box.
    pub height_mm: f64,
    /// The number of copper layers.
    pub copper_layers: usize,
    /// The names of the copper layers: top first, but lowest first for a chip from DEF.
    pub layer_names: Vec<String>,
    /// The number of placed components.
    pub components: usize,
    /// The number of copper pads.
    pub pads: usize,
    /// The number of nets with two or more pads.
    pub nets: usize,
    /// The number of connections that those nets need.
    pub connections: usize,
    /// The warnings from reading the file.
    pub warnings: Vec<String>,
}

impl Info {
    /// Counts what `document` holds.
    pub fn new(document: &Document) -> Self {
        let design = document.design();
        let cells = design.process.as_ref().map(|process| &process.cells);
        let [width_mm, height_mm] = (design.bounds().max - design.bounds().min).in_mm();
        Self {
            name: design.name.clone(),
            format: document.format(),
            width_mm,
            height_mm,
            copper_layers: design.layers.len(),
            layer_names: design
                .layers
                .iter()
                .map(|layer| layer.name.clone())
                .collect(),
            components: design.components.len() + cells.map_or(0, |cells| cells.instances.len()),
            pads: design
                .pads
                .iter()
                .filter(|pad| !pad.copper.is_empty())
                .count()
                + cells.map_or(0, |cells| cells.pin_count()),
            nets: document.listed_nets(),
            connections: connections(design),
            warnings: design.warnings.clone(),
        }
    }

    /// The JSON report of `netloom info`.
    pub fn to_json(&self) -> String {
        json(self, None)
    }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "design       {} ({})", self.name, self.format)?;
        writeln!(f, "size         {} x {} mm", self.width_mm, self.height_mm)?;
        writeln!(
            f,
            "layers       {} ({})",
            self.copper_layers,
            self.layer_names.join(", ")
        )?;
        writeln!(f, "components   {}", self.components)?;
        writeln!(f, "pads         {}", self.pads)?;
        writeln!(f, "nets         {}", self.nets)?;
        writeln!(f, "connections  {}", self.connections)
    }
}
