//! Reads board outlines from the `boundary` lists.

use super::figure::{Figure, Scale};
use crate::formats::error::ParseError;
use crate::formats::limits::Tally;
use crate::formats::sexpr::List;
use crate::geometry::{Point, ring_has_area};

/// If there are outlines on `signal`, those on `pcb` are only bounding boxes, and are dropped.
pub(super) fn read_outlines(
    root: &List,
    scale: Scale,
    tally: &mut Tally,
) -> Result<Vec<Vec<Point>>, ParseError> {
    let mut rings = Vec::new();
    for boundary in root.section("structure").all("boundary") {
        for figure in joined(Figure::all_in(boundary, scale)?) {
            let ring = figure.ring();
            let edges = Tally::of_pieces(ring.len());
            tally.add(edges).map_err(|why| boundary.error(why))?;
            rings.push((figure.layer.is("signal"), ring));
        }
    }
    rings.retain(|(_, ring)| ring_has_area(ring));
    if rings.iter().any(|&(is_real, _)| is_real) {
        rings.retain(|&(is_real, _)| is_real);
    }
    if rings.is_empty() {
        let message = "the design has no outline: `structure` needs a `boundary` round an area";
        return Err(root.find("structure").unwrap_or(root).error(message));
    }
    Ok(rings.into_iter().map(|(_, ring)| ring).collect())
}

/// Joins each open path to the one before it, if it starts where that one ends.
fn joined(mut figures: Vec<Figure>) -> Vec<Figure> {
    let is_open = |path: &Figure| !path.is_filled && path.points.first() != path.points.last();
    figures.dedup_by(|next, path| {
        let goes_on = is_open(path) && is_open(next) && path.points.last() == next.points.first();
        if goes_on {
            path.points.extend(&next.points[1..]);
        }
        goes_on
    });
    figures
}
