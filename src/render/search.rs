//! A map, with the paths of a run and what its last search explored.

use std::fmt::Write;

use svg::Document;
use svg::node::element::{Circle, Group, Path, Rectangle, Text};

use super::canvas::tooltip;
use super::palette;
use crate::geometry::{Point, Rect};
use crate::path::{Explored, PathRun};
use crate::search::{Router, Space};
use crate::space::Map;
use crate::space::map::range_of;

/// On a map with no longer side, each explored cell shows its number.
const MOST_NUMBERED: usize = 48;
/// The picture's longer side, in pixels.
const SIZE: f64 = 960.0;
/// Explored cells are shaded by when they were reached, and weights by how heavy they are.
const SHADES: usize = 6;
/// Beyond this, explored edges would only fill the picture and swell the file.
const MOST_EDGES: usize = 100_000;

/// Draws the map of `run` as SVG, with all its paths and, if it was run to be drawn, the cells or
/// edges that its last search explored.
pub fn render_path_svg(run: &PathRun) -> String {
    let map = &run.map;
    let (width, height) = (map.width() as f64, map.height() as f64);
    let pixel = width.max(height) / SIZE;
    let explored = run
        .searches
        .last()
        .map_or(&[][..], |search| &search.explored);
    let ground = Rectangle::new()
        .set("x", -0.5)
        .set("y", -0.5)
        .set("width", width)
        .set("height", height);
    let mut picture = Document::new()
        .set("viewBox", (-0.5, -0.5, width, height))
        .set("width", (width / pixel).ceil())
        .set("height", (height / pixel).ceil())
        .add(tooltip(&format!(
            "{} on {}: {} expansions",
            run.router,
            run.space,
            run.expansions()
        )))
        .add(ground.set("fill", palette::BOARD))
        .add(weights(map));
    let has_legs = run.space == Space::Graph
        || explored
            .iter()
            .any(|step| step.leg[0].distance(step.leg[2]) > 4.0)
        || run.router == Router::UiRoute;
    if has_legs && explored.len() <= MOST_EDGES {
        let legs = polylines(explored.iter().map(|step| &step.leg[..]));
        picture = picture
            .add(stroked(legs, palette::WAVE, (1.2 * pixel).max(0.08)).set("class", "explored"));
    } else {
        picture = picture.add(
            shaded(explored.len(), |step| explored[step].leg[2], palette::WAVE)
                .set("class", "explored"),
        );
    }
    let (earlier, last) = run.searches.split_at(run.searches.len().saturating_sub(1));
    let [earlier, last] = [earlier, last].map(|searches| {
        let paths = polylines(searches.iter().map(|search| &search.corners[..]));
        stroked(paths, palette::PATH, (2.5 * pixel).max(0.16))
    });
    picture = picture
        .add(
            filled(map.blocks().into_iter())
                .set("fill", palette::OBSTACLE)
                .set("class", "blocked"),
        )
        .add(earlier.set("class", "earlier").set("opacity", 0.4))
        .add(last.set("class", "path"));
    let ends = run
        .searches
        .last()
        .map(|search| search.ends)
        .into_iter()
        .flatten();
    for (end, (name, colour)) in ends.zip([("start", palette::START), ("goal", palette::GOAL)]) {
        let dot = Circle::new()
            .set("cx", end.x)
            .set("cy", end.y)
            .set("r", (6.0 * pixel).max(0.4));
        picture = picture.add(
            dot.set("fill", colour)
                .add(tooltip(&format!("{name} {},{}", end.x, end.y))),
        );
    }
    if map.width().max(map.height()) <= MOST_NUMBERED {
        picture = picture.add(numbers(explored));
    }
    picture.to_string() + "\n"
}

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

/// Each block holds its first and its last cell.
fn filled(blocks: impl Iterator<Item = Rect>) -> Path {
    let mut data = String::new();
    for block in blocks {
        let (width, height) = (block.width() + 1, block.height() + 1);
        let _ = write!(
            data,
            "M{} {}h{width}v{height}h-{width}z",
            block.min.x, block.min.y
        );
    }
    Path::new()
        .set("d", data)
        .set("transform", "translate(-.5 -.5)")
        .set("shape-rendering", "crispEdges")
}

/// `cells` in as few runs along rows as there can be.
fn runs(mut cells: Vec<Point>) -> Path {
    cells.sort_unstable_by_key(|cell| (cell.y, cell.x));
    let runs = cells.chunk_by(|a, b| a.y == b.y && b.x - a.x <= 1);
    filled(runs.map(|run| Rect::new(run[0], run[run.len() - 1])))
}

fn shade(cells: Vec<Point>, rank: usize) -> Path {
    runs(cells).set("fill-opacity", (20 + 8 * rank) as f64 / 100.0)
}

fn shaded(count: usize, cell: impl Fn(usize) -> Point, colour: &str) -> Group {
    let band = |rank: usize| {
        shade(
            (rank * count / SHADES..(rank + 1) * count / SHADES)
                .map(&cell)
                .collect(),
            rank,
        )
    };
    (0..SHADES)
        .map(band)
        .fold(Group::new().set("fill", colour), Group::add)
}

fn weights(map: &Map) -> Group {
    let weights = map.weights().unwrap_or_default();
    let [least, most] = range_of(weights);
    let mut bands = vec![Vec::new(); SHADES];
    for (place, weight) in weights
        .iter()
        .enumerate()
        .filter(|(_, weight)| **weight > least)
    {
        let rank = ((weight / least).ln() / (most / least).ln() * SHADES as f64) as usize;
        bands[rank.min(SHADES - 1)].push(Point::new(
            (place % map.width()) as i64,
            (place / map.width()) as i64,
        ));
    }
    let bands = bands
        .into_iter()
        .enumerate()
        .filter(|(_, cells)| !cells.is_empty());
    bands.map(|(rank, cells)| shade(cells, rank)).fold(
        Group::new()
            .set("class", "weights")
            .set("fill", palette::PLATED),
        Group::add,
    )
}

fn numbers(explored: &[Explored]) -> Group {
    let mut labels = std::collections::BTreeMap::new();
    for step in explored {
        labels.entry(step.leg[2]).or_insert(step.label);
    }
    // Drawn a hundred times as large, since renderers make a poor job of letters under one unit.
    let number = |(cell, label): (Point, f64)| {
        Text::new(((label * 10.0).round() / 10.0).to_string())
            .set("x", 100 * cell.x)
            .set("y", 100 * cell.y + 14)
    };
    let group = Group::new()
        .set("class", "numbers")
        .set("transform", "scale(.01)")
        .set("fill", palette::TEXT);
    let group = group
        .set("font-family", "sans-serif")
        .set(
            "font-size",
            if labels.values().all(|label| label.fract() == 0.0) {
                38
            } else {
                30
            },
        )
        .set("stroke", palette::BOARD)
        .set("stroke-width", 8)
        .set("paint-order", "stroke")
        .set("text-anchor", "middle");
    labels.into_iter().map(number).fold(group, Group::add)
}
