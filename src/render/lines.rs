//! Lines in whole coordinates, for the pictures of maps and of trees.

use std::fmt::Write;

use svg::node::element::Path;

use crate::geometry::Point;

/// The data of a path that draws `lines`.
pub(super) fn polylines<'a>(lines: impl Iterator<Item = &'a [Point]>) -> String {
    let mut data = String::new();
    for line in lines {
        for (place, point) in line
            .iter()
            .enumerate()
            .filter(|&(place, point)| place == 0 || *point != line[place - 1])
        {
            let _ = write!(
                data,
                "{}{} {}",
                if place == 0 { 'M' } else { 'L' },
                point.x,
                point.y
            );
        }
    }
    data
}

pub(super) fn stroked(data: String, colour: &str, width: f64) -> Path {
    let path = Path::new()
        .set("d", data)
        .set("fill", "none")
        .set("stroke", colour)
        .set("stroke-width", width);
    path.set("stroke-linejoin", "round")
        .set("stroke-linecap", "round")
}
