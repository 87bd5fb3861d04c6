//! Draws a map with the paths of a run, and with what its last search explored.

use std::fmt::Write;

use svg::Document;
use svg::node::element::{Circle, Group, Path, Rectangle, Text};

use super::canvas::tooltip;
use super::lines::{polylines, stroked};
use super::palette;
use crate::geometry::{Point, Rect};
use crate::path::{Explored, PathRun};
use crate::search::{Router, Space};
use crate::space::Map;
use crate::space::map::range_of;

/// If neither side of a map is longer than this, each explored cell shows its label.
const MAX_NUMBERED: usize = 48;
/// The picture's longer side, in pixels.
const SIZE: f64 = 960.0;
/// The number of shades. Explored cells are shaded by when they were reached, and weighted cells by
/// their weight.
const SHADES: usize = 6;
/// More explored edges than this would fill the picture and swell the file, so cells are drawn in
/// their place.
const MAX_EDGES: usize = 100_000;
/// A search with a step of more cells than this is drawn as lines, since its cells lie far apart.
const MAX_CELL_STEP: f64 = 4.0;
/// Labels are drawn this many times too large and then scaled down, because renderers draw fonts
/// smaller than one unit badly. The four sizes below are in the enlarged scale, and fit a label
/// into its cell.
const ZOOM: i64 = 100;
const UNZOOM: &str = "scale(.01)";
const WHOLE_NUMBER_SIZE: i64 = 38;
const DECIMAL_NUMBER_SIZE: i64 = 30;
const BASE_LINE: i64 = 14;
const HALO: i64 = 8;
/// The paths of earlier queries are fainter.
const EARLIER_OPACITY: f64 = 0.4;
/// The opacity of the faintest shade, and what each further shade adds.
const FAINTEST_PERCENT: usize = 20;
const PERCENT_PER_SHADE: usize = 8;

/// A size that is the larger of two values: `pixels` keeps it visible on a large map, and `cells`
/// lets it grow on a small one.
struct Size {
    pixels: f64,
    cells: f64,
}

const EDGE_WIDTH: Size = Size {
    pixels: 1.2,
    cells: 0.08,
};
const PATH_WIDTH: Size = Size {
    pixels: 2.5,
    cells: 0.16,
};
const END_RADIUS: Size = Size {
    pixels: 6.0,
    cells: 0.4,
};

/// Draws the map of `run` as SVG, with all its paths and, if it was run to be drawn, the cells or
/// edges that its last search explored.
pub fn render_path_svg(run: &PathRun) -> String {
    let map = &run.map;
    let (width, height) = (map.width() as f64, map.height() as f64);
    let pixel = width.max(height) / SIZE;
    let in_cells = |size: Size| (size.pixels * pixel).max(size.cells);
    let explored = run
        .searches
        .last()
        .map_or(&[][..], |search| &search.explored);
    let background = Rectangle::new()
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
        .add(background.set("fill", palette::BOARD))
        .add(weights(map));
    let draws_edges = run.space == Space::Graph
        || explored.iter().any(
            |&Explored {
                 leg: [from, _, to], ..
             }| from.distance(to) > MAX_CELL_STEP,
        )
        || run.router == Router::UiRoute;
    if draws_edges && explored.len() <= MAX_EDGES {
        let edges = polylines(explored.iter().map(|step| &step.leg[..]));
        picture = picture
            .add(stroked(edges, palette::WAVE, in_cells(EDGE_WIDTH)).set("class", "explored"));
    } else {
        picture = picture.add(
            shaded(
                explored.len(),
                |step| cell_of(&explored[step]),
                palette::WAVE,
            )
            .set("class", "explored"),
        );
    }
    let (earlier, last) = run.searches.split_at(run.searches.len().saturating_sub(1));
    let [earlier, last] = [earlier, last].map(|searches| {
        let paths = polylines(searches.iter().map(|search| &search.corners[..]));
        stroked(paths, palette::PATH, in_cells(PATH_WIDTH))
    });
    picture = picture
        .add(
            blocks_path(map.blocks().into_iter())
                .set("fill", palette::OBSTACLE)
                .set("class", "blocked"),
        )
        .add(
            earlier
                .set("class", "earlier")
                .set("opacity", EARLIER_OPACITY),
        )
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
            .set("r", in_cells(END_RADIUS));
        picture = picture.add(
            dot.set("fill", colour)
                .add(tooltip(&format!("{name} {},{}", end.x, end.y))),
        );
    }
    if map.width().max(map.height()) <= MAX_NUMBERED {
        picture = picture.add(numbers(explored));
    }
    picture.to_string() + "\n"
}

/// What the colours in the pictures of `runs` mean. Each entry is a CSS background and its meaning.
pub(crate) fn path_key(runs: &[PathRun]) -> Vec<(String, &'static str)> {
    let on_board = |colour: &str, percent: usize| {
        format!(
            "color-mix(in srgb, {colour} {percent}%, {})",
            palette::BOARD
        )
    };
    let shades = |colour| {
        let [faint, strong] = [0, SHADES - 1].map(|rank| on_board(colour, shade_percent(rank)));
        format!("linear-gradient(to right, {faint}, {strong})")
    };
    let plain = [
        (palette::START, "start"),
        (palette::GOAL, "goal"),
        (palette::PATH, "path"),
        (palette::OBSTACLE, "blocked"),
        (palette::BOARD, "free"),
    ];
    let mut key = Vec::from_iter(plain.map(|(colour, meaning)| (colour.to_owned(), meaning)));
    key.push((shades(palette::WAVE), "explored, from first to last"));
    if runs.iter().any(|run| run.searches.len() > 1) {
        let faint = on_board(palette::PATH, (100.0 * EARLIER_OPACITY) as usize);
        key.push((faint, "paths of earlier queries"));
    }
    if runs.iter().any(|run| run.map.weights().is_some()) {
        key.push((shades(palette::PLATED), "weight, from low to high"));
    }
    key
}

fn cell_of(step: &Explored) -> Point {
    let [.., cell] = step.leg;
    cell
}

/// One path that fills `blocks` of cells. A block includes both its `min` and its `max` cell.
fn blocks_path(blocks: impl Iterator<Item = Rect>) -> Path {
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

/// One path that fills `cells`. Neighbours in a row are merged, to keep it short.
fn cells_path(mut cells: Vec<Point>) -> Path {
    cells.sort_unstable_by_key(|cell| (cell.y, cell.x));
    let runs = cells.chunk_by(|a, b| a.y == b.y && b.x - a.x <= 1);
    blocks_path(runs.map(|run| Rect::new(run[0], run[run.len() - 1])))
}

fn shade_percent(rank: usize) -> usize {
    FAINTEST_PERCENT + PERCENT_PER_SHADE * rank
}

fn shade(cells: Vec<Point>, rank: usize) -> Path {
    cells_path(cells).set("fill-opacity", shade_percent(rank) as f64 / 100.0)
}

/// Shades `count` cells from faint to strong, in the order in which `cell` gives them.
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

/// Shades the cells of `map` by the logarithm of their weight.
fn weights(map: &Map) -> Group {
    let weights = map.weights().unwrap_or_default();
    let [min, max] = range_of(weights);
    let mut bands = vec![Vec::new(); SHADES];
    for (index, weight) in weights
        .iter()
        .enumerate()
        .filter(|(_, weight)| **weight > min)
    {
        let rank = ((weight / min).ln() / (max / min).ln() * SHADES as f64) as usize;
        bands[rank.min(SHADES - 1)].push(Point::new(
            (index % map.width()) as i64,
            (index / map.width()) as i64,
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

/// Writes into each explored cell the first label that the search gave it.
fn numbers(explored: &[Explored]) -> Group {
    let mut labels = std::collections::BTreeMap::new();
    for step in explored {
        labels.entry(cell_of(step)).or_insert(step.label);
    }

    let number = |(cell, label): (Point, f64)| {
        Text::new(((label * 10.0).round() / 10.0).to_string())
            .set("x", ZOOM * cell.x)
            .set("y", ZOOM * cell.y + BASE_LINE)
    };
    let group = Group::new()
        .set("class", "numbers")
        .set("transform", UNZOOM)
        .set("fill", palette::TEXT);
    let group = group
        .set("font-family", "sans-serif")
        .set(
            "font-size",
            if labels.values().all(|label| label.fract() == 0.0) {
                WHOLE_NUMBER_SIZE
            } else {
                DECIMAL_NUMBER_SIZE
            },
        )
        .set("stroke", palette::BOARD)
        .set("stroke-width", HALO)
        .set("paint-order", "stroke")
        .set("text-anchor", "middle");
    labels.into_iter().map(number).fold(group, Group::add)
}
