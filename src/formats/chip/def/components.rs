//! Reads the placed cells.

use super::context::Context;
use super::parts::{is_placement, read_placement};
use crate::design::{CellPin, Instance, Master, PinUse};
use crate::formats::chip::library::Cell;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Token;
use crate::formats::error::ParseError;
use crate::geometry::{Point, Rect};

/// A design has a few fillers for each cell of logic.
const MAX_COMPONENTS: usize = 2_000_000;
/// The pins of all components, those for power included.
const MAX_PINS: usize = 10 * MAX_COMPONENTS;

pub(super) fn read_component(context: &mut Context) -> Result<(), ParseError> {
    let (name, kind, mut placement) = (context.tokens.name()?, context.tokens.name()?, None);
    while let Some(option) = context.tokens.option()? {
        if is_placement(option) {
            placement = Some(read_placement(context)?);
        } else if option.is("ROUTEHALO") {
            context.library.caveats.ignore("ROUTEHALO", name.text);
        }
    }
    let orientation = placement.map_or(Orientation::NORTH, |(_, orientation)| orientation);
    let (master, rects) = master_of(context, kind, orientation)?;
    let unplaced = || name.error(format!("the component `{}` is not placed", name.text));
    let (at, _) = placement.ok_or_else(unplaced)?;
    context.library.tally.add_placed_rects(rects, name.span())?;
    let cells = &mut context.process.cells;
    if context
        .components
        .insert(name.text, cells.instances.len())
        .is_some()
    {
        return Err(name.error(format!("there are two components `{}`", name.text)));
    }
    let first_pin = cells.pins.len();
    let pins = first_pin + cells.masters[master].pins.len();
    if context.components.len() > MAX_COMPONENTS {
        return Err(name.over_limit(MAX_COMPONENTS, "components"));
    } else if pins > MAX_PINS {
        return Err(name.over_limit(MAX_PINS, "pins of components"));
    }
    cells.instances.push(Instance {
        name: name.text.into(),
        master,
        at,
        first_pin,
    });
    cells.pins.resize(pins, PinUse::default());
    context.claims.of_cells.resize(pins, None);
    Ok(())
}

/// The index of the master for the macro `kind` in `orientation`, and how many rectangles it has.
fn master_of<'a>(
    context: &mut Context<'a>,
    kind: Token<'a>,
    orientation: Orientation,
) -> Result<(usize, usize), ParseError> {
    if let Some(&known) = context.masters.get(&(kind.text, orientation)) {
        return Ok(known);
    }
    let missing = || kind.error(format!("no LEF file defines the macro `{}`", kind.text));
    let master = turned(
        context.library.cells.get(kind.text).ok_or_else(missing)?,
        orientation,
    );
    let known = (context.process.cells.masters.len(), master.rects().count());
    context
        .library
        .tally
        .add_rects(known.1 + master.pins.len(), kind.span())?;
    context.process.cells.masters.push(master);
    context.masters.insert((kind.text, orientation), known);
    Ok(known)
}

fn turned(cell: &Cell, orientation: Orientation) -> Master {
    // DEF gives the lower left corner of the cell after rotation.
    let outline = orientation.turn(Rect::new(Point::default(), cell.size));
    let origin = orientation.turn(Rect::at(cell.origin)).min - outline.min;
    let place = |rects| Vec::from_iter(orientation.place(rects, origin));
    let pins = cell.pins.iter().map(|pin| CellPin {
        name: pin.name.clone(),
        rects: place(&pin.rects),
        ..*pin
    });
    Master::new(
        outline.max - outline.min,
        pins.collect(),
        place(&cell.obstructions),
    )
}
