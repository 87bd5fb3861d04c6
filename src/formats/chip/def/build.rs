//! Completes the design once all of the DEF has been read.

use super::{MAX_TRACKS, Notes, Reader};
use crate::design::{
    Class, CopperKind, Design, Layer, LayerId, LayerRect, LayerSet, Mask, ViaRects, ViaType,
};
use crate::formats::Flaw;
use crate::formats::chip::orientation::Orientation;
use crate::geometry::{Axis, MICRON, Nm, Point, Shape, round_to, round_up_to};

/// The manufacturing grid is counted in these parts of a nanometre, which suits every unit of LEF.
const PARTS: Nm = 40;
/// Closer tracks open hardly any new way, and twice as many give a wire four times the nodes to mark.
const MAX_TRACKS_PER_WIDTH: Nm = 4;

fn common_divisor(a: Nm, b: Nm) -> Nm {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl Reader<'_> {
    pub(super) fn build(mut self) -> Result<(Design, Notes), Flaw> {
        if self.design.outlines.is_empty() {
            return Err(self.tokens.last.flaw("the design has no DIEAREA"));
        }
        self.design.resolution = self.resolution();
        self.connect();
        self.define_via_types();
        for (layer, metal) in self.library.layers().zip(&self.library.metals) {
            self.design.layers.push(Layer {
                name: self.library.metal_rules(layer).name.clone(),
                takes_wires: true,
                direction: Some(metal.direction),
            });
        }
        self.lay_tracks()?;
        self.design.classes = vec![self.class()];
        self.library.caveats.has_rounded |= self.tokens.has_rounded;
        self.note_shapes_off_grid();
        self.design.warnings = self.library.caveats.warnings();
        self.warn_of_missing_vias();
        self.process.rules = self.library.rules;
        self.design.process = Some(self.process.into());
        Ok((self.design, self.notes))
    }

    /// The manufacturing grid; zero if the library states none.
    fn grid_in_parts(&self) -> Nm {
        (self.library.grid.unwrap_or(0.0) * (MICRON * PARTS) as f64).round() as Nm
    }

    /// The least whole number of nanometres that is on the manufacturing grid and can be written.
    fn resolution(&self) -> Nm {
        let written = MICRON / common_divisor(MICRON, self.notes.units_per_micron);
        let parts = self.grid_in_parts().max(1);
        let made = parts / common_divisor(parts, PARTS);
        made / common_divisor(made, written) * written
    }

    /// A layer without `TRACKS` in its direction gets them at its pitch. None lie outside the die.
    fn lay_tracks(&mut self) -> Result<(), Flaw> {
        let (die, snap) = (self.design.bounds(), self.design.resolution);
        for (layer, metal) in self.library.layers().zip(&self.library.metals) {
            for direction in [Axis::Vertical, Axis::Horizontal] {
                let tracks = self.process.tracks_mut(layer, direction);
                let of = |point: Point| direction.across(point);
                let (inside, pitch) = (of(die.min)..=of(die.max), of(metal.pitch));
                tracks.retain(|track| inside.contains(track));
                if tracks.is_empty() && direction == metal.direction {
                    if (inside.end() - inside.start()) / pitch > MAX_TRACKS as Nm {
                        let name = &self.design.layers[layer].name;
                        let message = format!("{name} is over the limit of {MAX_TRACKS} tracks");
                        return Err(self.tokens.last.flaw(message));
                    }
                    let offset = metal.offset.map_or(pitch / 2, of);
                    let first = round_up_to(inside.start() - offset, pitch) + offset;
                    tracks.extend((first..=*inside.end()).step_by(pitch as usize));
                }
                tracks
                    .iter_mut()
                    .for_each(|track| *track = round_to(*track, snap));
                tracks.retain(|track| inside.contains(track));
                tracks.sort_unstable();
                let least =
                    self.library.rules[Mask::metal(layer).index()].width / MAX_TRACKS_PER_WIDTH;
                tracks.dedup_by(|next, kept| *next - *kept < least.max(1));
            }
        }
        Ok(())
    }

    /// The process has the rules. The class gives only the scale: the finest width and pitch.
    fn class(&self) -> Class {
        let library = &self.library;
        let widths = library
            .layers()
            .map(|layer| library.metal_rules(layer).width);
        let pitches = library
            .metals
            .iter()
            .map(|metal| metal.direction.across(metal.pitch));
        let width = widths.min().unwrap_or(1);
        let clearance = pitches.min().unwrap_or(1) - width;
        Class {
            width,
            min_width: width,
            clearance: [[clearance; CopperKind::COUNT]; CopperKind::COUNT],
            from_obstacle: [clearance; CopperKind::COUNT],
            from_edge: [0; CopperKind::COUNT],
            via: None,
            layers: LayerSet::ALL,
        }
    }

    /// Gives the design a type for each via, in their order, unless that has been done.
    pub(super) fn define_via_types(&mut self) {
        for via in self.design.via_types.len()..self.library.vias.len() {
            self.add_via_type(via, Orientation::NORTH);
        }
    }

    pub(super) fn add_via_type(&mut self, via: usize, turn: Orientation) {
        let via = &self.library.vias[via];
        let rects = turn.place(&via.rects, Point::default());
        let rects: Vec<LayerRect> = rects.filter(|(_, rect)| rect.short_side() > 0).collect();
        let metal = || rects.iter().filter(|(mask, _)| !mask.is_cut());
        let layers: LayerSet = metal().map(|(mask, _)| mask.layer()).collect();
        let corners = rects.iter().flat_map(|(_, rect)| [rect.min, rect.max]);
        let reach = corners
            .map(|corner| corner.x.abs().max(corner.y.abs()))
            .max();
        // Wires end at its origin, so that must be on the metal of two neighbouring layers.
        let at_origin = metal().filter(|(_, rect)| rect.surrounds(Point::default()));
        let reached: LayerSet = at_origin.map(|(mask, _)| mask.layer()).collect();
        let is_usable = turn == Orientation::NORTH
            && reached == layers
            && matches!(Vec::from_iter(layers.iter())[..], [low, high]
                if low.index() + 1 == high.index()
                    && rects.iter().all(|(mask, _)| !mask.is_cut() || mask.layer() == low));
        self.design.via_types.push(ViaType {
            name: via.name.clone(),
            shape: Shape::circle(Point::default(), 2 * reach.unwrap_or(0)),
            layers,
            drill: None,
        });
        self.process.vias.push(ViaRects {
            rank: is_usable.then_some(via.source as u8),
            rects,
        });
    }

    /// Routes are on the grid, but the sides of a wire or via are where the library puts them.
    fn note_shapes_off_grid(&mut self) {
        let grid = self.grid_in_parts();
        let is_off = |length: Nm| grid > PARTS && grid % PARTS == 0 && length * PARTS % grid != 0;
        let layers = self
            .library
            .layers()
            .map(|layer| self.library.metal_rules(layer));
        let wires = layers
            .filter(|rules| is_off(rules.width / 2))
            .map(|rules| &rules.name);
        let usable = self
            .library
            .vias
            .iter()
            .zip(&self.process.vias)
            .filter(|(_, rects)| rects.rank.is_some());
        let vias = usable.filter(|(via, _)| {
            via.rects
                .iter()
                .flat_map(|(_, rect)| [rect.min.x, rect.min.y, rect.max.x, rect.max.y])
                .any(is_off)
        });
        for name in Vec::from_iter(wires.chain(vias.map(|(via, _)| &via.name)).cloned()) {
            self.library
                .caveats
                .ignore("MANUFACTURINGGRID, by the library's own sizes", &name);
        }
    }

    fn warn_of_missing_vias(&mut self) {
        let design = &mut self.design;
        for (low, pair) in design.layers.windows(2).enumerate() {
            let layers = LayerSet::from_iter([low, low + 1].map(LayerId::new));
            let mut vias = design.via_types.iter().zip(&self.process.vias);
            if !vias.any(|(via, rects)| via.layers == layers && rects.rank.is_some()) {
                let (low, high) = (&pair[0].name, &pair[1].name);
                let warning =
                    format!("no VIA joins {low} and {high}, so no route passes between them");
                design.warnings.push(warning);
            }
        }
    }
}
