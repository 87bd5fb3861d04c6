//! Completes the design once all of the DEF has been read.

use num_integer::gcd;

use super::context::Context;
use super::metadata::Metadata;
use super::pads::make_pads;
use super::settings::MAX_TRACKS;
use super::via_types::define_via_types;
use crate::design::{Class, CopperKind, Design, Layer, LayerId, LayerSet, Mask};
use crate::formats::chip::library::Library;
use crate::formats::error::ParseError;
use crate::geometry::{Axis, MICRON, Nm, Point, round_to, round_up_to};

/// The manufacturing grid is counted in 1/40 nm, which is exact for every database unit of LEF.
const PARTS: Nm = 40;
/// Tracks closer than the wire width divided by this are dropped. They add hardly any routes, and
/// doubling the tracks quadruples the nodes that a wire blocks.
const MAX_TRACKS_PER_WIDTH: Nm = 4;

pub(super) fn build(mut context: Context) -> Result<(Design, Metadata), ParseError> {
    if context.design.outlines.is_empty() {
        return Err(context.tokens.last.error("the design has no DIEAREA"));
    }
    context.design.resolution = resolution(&context);
    make_pads(&mut context);
    context.process.cells.build_index();
    context.process.local_layers = local_layers(&context.library);
    define_via_types(&mut context);
    for (layer, metal) in context.library.layers().zip(&context.library.metals) {
        context.design.layers.push(Layer {
            name: context.library.metal_rules(layer).name.clone(),
            takes_wires: true,
            direction: Some(metal.direction),
        });
    }
    complete_tracks(&mut context)?;
    context.design.classes = vec![default_class(&context)];
    context.library.caveats.has_rounded |= context.tokens.has_rounded;
    warn_of_shapes_off_grid(&mut context);
    context.library.caveats.report_to(&mut context.design);
    warn_of_missing_vias(&mut context);
    context.process.rules = context.library.rules;
    for rules in &mut context.process.rules {
        rules.has_wide_obstructions = context.library.has_wide_obstructions;
    }
    context.design.process = Some(context.process.into());
    Ok((context.design, context.metadata))
}

/// The lowest layer, if it is local interconnect. LEF has no word for that, so its resistance tells, or
/// else its name.
fn local_layers(library: &Library) -> LayerSet {
    /// Local interconnect has about a hundred times the resistance of metal.
    const RESISTANCE_RATIO: f64 = 20.0;
    let lowest = LayerId::new(0);
    let is_local = match &library.metals[..] {
        [low, next, _, ..] => match low
            .resistance
            .zip(next.resistance)
            .filter(|&(_, next)| next > 0.0)
        {
            Some((low, next)) => low > RESISTANCE_RATIO * next,
            None => ["li", "li1"].contains(&&*library.metal_rules(lowest).name.to_lowercase()),
        },
        _ => false,
    };
    is_local.then_some(lowest).into_iter().collect()
}

/// The manufacturing grid in 1/`PARTS` nm, or zero if the library has none.
fn grid_in_parts(context: &Context) -> Nm {
    (context.library.grid.unwrap_or(0.0) * (MICRON * PARTS) as f64).round() as Nm
}

/// The smallest whole number of nanometres that is a multiple of both the manufacturing grid and
/// the DEF's database unit.
fn resolution(context: &Context) -> Nm {
    let written = MICRON / gcd(MICRON, context.metadata.units_per_micron);
    let parts = grid_in_parts(context).max(1);
    let made = parts / gcd(parts, PARTS);
    made / gcd(made, written) * written
}

/// Gives a layer without `TRACKS` in its preferred direction tracks at its pitch. Drops tracks that
/// are outside the die or too close together.
fn complete_tracks(context: &mut Context) -> Result<(), ParseError> {
    let (die, snap) = (context.design.bounds(), context.design.resolution);
    for (layer, metal) in context.library.layers().zip(&context.library.metals) {
        for direction in [Axis::Vertical, Axis::Horizontal] {
            let tracks = context.process.tracks_mut(layer, direction);
            let of = |point: Point| direction.across(point);
            let (inside, pitch) = (of(die.min)..=of(die.max), of(metal.pitch));
            tracks.retain(|track| inside.contains(track));
            if tracks.is_empty() && direction == metal.direction {
                if (inside.end() - inside.start()) / pitch > MAX_TRACKS as Nm {
                    let name = &context.design.layers[layer].name;
                    let message = format!("{name} is over the limit of {MAX_TRACKS} tracks");
                    return Err(context.tokens.last.error(message));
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
                context.library.rules[Mask::metal(layer).index()].width / MAX_TRACKS_PER_WIDTH;
            tracks.dedup_by(|next, kept| *next - *kept < least.max(1));
        }
    }
    Ok(())
}

/// A chip's rules are in its `Process`. The class only gives the scale: the smallest width and
/// pitch.
fn default_class(context: &Context) -> Class {
    let library = &context.library;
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
        microvia: None,
        width,
        min_width: width,
        clearance: [[clearance; CopperKind::COUNT]; CopperKind::COUNT],
        from_obstacle: [clearance; CopperKind::COUNT],
        from_edge: [0; CopperKind::COUNT],
        via: None,
        layers: LayerSet::ALL,
    }
}

/// Warns of wire widths and vias whose edges miss the manufacturing grid when centred on it.
fn warn_of_shapes_off_grid(context: &mut Context) {
    let grid = grid_in_parts(context);
    let is_off = |length: Nm| grid > PARTS && grid % PARTS == 0 && length * PARTS % grid != 0;
    let layers = context
        .library
        .layers()
        .map(|layer| context.library.metal_rules(layer));
    let wires = layers
        .filter(|rules| is_off(rules.width / 2))
        .map(|rules| &rules.name);
    let rules = context.library.nondefault_rules.iter();
    let rules = rules.filter(|(_, rule)| {
        context.process.nondefault_rules.contains(rule)
            && rule.widths.iter().any(|width| is_off(width / 2))
    });
    let wires = wires.chain(rules.map(|(name, _)| name));
    let usable = context
        .library
        .vias
        .iter()
        .zip(&context.process.vias)
        .filter(|(_, rects)| rects.rank.is_some());
    let vias = usable.filter(|(via, _)| {
        via.rects
            .iter()
            .flat_map(|(_, rect)| [rect.min.x, rect.min.y, rect.max.x, rect.max.y])
            .any(is_off)
    });
    for name in Vec::from_iter(wires.chain(vias.map(|(via, _)| &via.name)).cloned()) {
        context
            .library
            .caveats
            .ignore("MANUFACTURINGGRID, by the library's own sizes", &name);
    }
}

fn warn_of_missing_vias(context: &mut Context) {
    let design = &mut context.design;
    for (low, pair) in design.layers.windows(2).enumerate() {
        let layers = LayerSet::from_iter([low, low + 1].map(LayerId::new));
        let mut vias = design.via_types.iter().zip(&context.process.vias);
        if !vias.any(|(via, rects)| via.layers == layers && rects.rank.is_some()) {
            let (low, high) = (&pair[0].name, &pair[1].name);
            let warning =
                format!("no usable VIA joins {low} and {high}, so no route passes between them");
            design.warnings.push(warning);
        }
    }
}
