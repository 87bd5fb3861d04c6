//! Spells a chip's cells out as parts, pads and obstacles, which is the form that pictures draw.

use std::borrow::Cow;

use crate::design::layer::LayerSet;
use crate::design::model::Design;
use crate::design::obstacle::{Obstacle, ObstacleKind};
use crate::design::pad::{Component, Pad};
use crate::design::process::{Instance, LayerRect, Process};
use crate::geometry::{Nm, Rect, Shape};

/// If the pins and obstructions have more rectangles than this, the cells are drawn empty.
const MAX_CELL_RECTS: usize = 20_000;
/// Pins and obstructions at least this many pitches wide are always drawn.
const LARGE_PITCHES: Nm = 4;

impl Design {
    /// The least width of the pins and obstructions that a picture shows.
    pub(crate) fn min_drawn_width(&self) -> Nm {
        let Some(process) = &self.process else {
            return 0;
        };
        let cells = &process.cells;
        let sizes = Vec::from_iter(
            cells
                .masters
                .iter()
                .map(|master| master.rects().filter(|rect| !rect.0.is_cut()).count()),
        );
        let in_cells: usize = cells
            .instances
            .iter()
            .map(|instance| sizes[instance.master])
            .sum();
        match in_cells > MAX_CELL_RECTS {
            true => LARGE_PITCHES * self.rules().pitch(None),
            false => 0,
        }
    }

    /// The design for a picture. A chip's is of no use for a check, since its cells are there twice.
    pub(crate) fn drawn(&self) -> Cow<'_, Self> {
        let Some(process) = &self.process else {
            return Cow::Borrowed(self);
        };
        let (mut drawn, min_width) = (self.clone(), self.min_drawn_width());
        for instance in &process.cells.instances {
            drawn.add_cell(process, instance, min_width);
        }
        Cow::Owned(drawn)
    }

    fn add_cell(&mut self, process: &Process, instance: &Instance, min_width: Nm) {
        let (master, name) = (&process.cells.masters[instance.master], &instance.name);
        let shapes = |rects: &[LayerRect]| {
            let shown = rects
                .iter()
                .filter(|(mask, rect)| !mask.is_cut() && rect.short_side() >= min_width);
            Vec::from_iter(shown.map(|&(mask, rect)| {
                (
                    LayerSet::only(mask.layer()),
                    Shape::rect(rect.shifted(instance.at)),
                )
            }))
        };
        for (pin, used) in master
            .pins
            .iter()
            .zip(&process.cells.pins[instance.first_pin..])
        {
            let copper = shapes(&pin.rects);
            if let Some(pad) = used.pad {
                self.pads[pad].copper = copper;
            } else if let Some(at) = copper.first().map(|(_, shape)| shape.bounds().centre()) {
                let name = format!("{name}/{}", pin.name);
                self.pads.push(Pad {
                    name,
                    net: used.net,
                    at,
                    copper,
                    is_surface: true,
                    ..Pad::default()
                });
            }
        }
        for (layers, shape) in shapes(&master.obstructions) {
            self.obstacles.push(Obstacle::new(
                ObstacleKind::Keepout,
                instance.obstruction_name(),
                shape,
                layers,
            ));
        }
        let bounds = Rect::new(instance.at, instance.at + master.size);
        let [a, b, c, d] = bounds.corners();
        self.components.push(Component {
            name: name.to_string(),
            at: instance.at,
            pads: 0..0,
            outline: vec![vec![a, b, c, d, a]],
            bounds,
        });
    }
}
