//! Polylines with integer coordinates, for the pictures of maps and trees.

use std::fmt::Write;

use svg::node::element::Path;

use crate::geometry::Point;

/// The `d` attribute of an SVG path that draws `lines`.
pub(super) fn polylines<'a>(lines: impl Iterator<Item = &'a [Point]>) -> String {
    let mut data = String::new();
    for line in lines {
        for (index, point) in line
            .iter()
            .enumerate()
            .filter(|&(index, point)| index == 0 || *point != line[index - 1])
        {
            let _ = write!(
                data,
                "{}{} {}",
                if index == 0 { 'M' } else { 'L' },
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
