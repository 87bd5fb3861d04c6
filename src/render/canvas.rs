//! Geometry and text as SVG elements.

use svg::Node;
use svg::node::element::{Circle, Group, Path, Text, Title};

use crate::geometry::{Core, MICRON, MM, Nm, Point, Rect, Shape};

/// A smaller area is drawn in micrometres, since four decimals of a millimetre would be too coarse.
const SMALLEST_BOARD: Nm = 4 * MM;
/// Numbers are rounded to this part of the unit, which keeps the file short.
const STEPS_PER_UNIT: f64 = 1e4;
/// The middle of a capital's height above the base line, in hundredths of the font's size.
const MIDDLE_PERCENT: Nm = 35;

/// Draws with the origin at the top left of an area, in millimetres, or in micrometres for a chip.
pub(super) struct Canvas {
    area: Rect,
    unit: f64,
    /// The unit of line widths and font sizes. A dot is about one pixel of the picture.
    pub dot: Nm,
    /// The attribute that names a group: `id` or `class`.
    group_key: &'static str,
}

impl Canvas {
    pub fn new(area: Rect, dot: Nm, group_key: &'static str) -> Self {
        let is_chip = area.long_side() < SMALLEST_BOARD;
        Self {
            area,
            unit: if is_chip { MICRON } else { MM } as f64,
            dot,
            group_key,
        }
    }

    /// An empty group that sets no colour.
    pub fn plain_group(&self, name: &str) -> Group {
        Group::new().set(self.group_key, name)
    }

    /// An empty group whose children are filled and stroked in `colour`.
    pub fn group(&self, name: &str, colour: &str) -> Group {
        self.plain_group(name)
            .set("fill", colour)
            .set("stroke", colour)
    }

    pub fn length(&self, length: Nm) -> f64 {
        (length as f64 / self.unit * STEPS_PER_UNIT).round() / STEPS_PER_UNIT
    }

    pub fn place(&self, point: Point) -> (f64, f64) {
        (
            self.length(point.x - self.area.min.x),
            self.length(self.area.max.y - point.y),
        )
    }

    fn path_data(&self, points: &[Point]) -> String {
        let places = points.iter().map(|&point| self.place(point));
        let pairs: Vec<String> = places.map(|(x, y)| format!("{x} {y}")).collect();
        format!("M{}", pairs.join("L"))
    }

    /// Stroked in the current colour.
    pub fn line(&self, points: &[Point], width: Nm) -> Path {
        Path::new()
            .set("d", self.path_data(points))
            .set("fill", "none")
            .set("stroke-width", self.length(width))
    }

    /// Filled and stroked in the current colour.
    pub fn area(&self, ring: &[Point], border: Nm) -> Path {
        Path::new()
            .set("d", self.path_data(ring) + "Z")
            .set("stroke-width", self.length(border))
    }

    /// Filled in the current colour, also where they overlap.
    pub fn rects(&self, rects: &[Rect]) -> Path {
        let outline = |rect: &Rect| {
            let ((x, y), width) = (self.place(rect.min), self.length(rect.width()));
            format!("M{x} {y}h{width}v-{}h-{width}z", self.length(rect.height()))
        };
        Path::new().set("d", rects.iter().map(outline).collect::<String>())
    }

    pub fn circle(&self, centre: Point, diameter: Nm) -> Circle {
        let (x, y) = self.place(centre);
        Circle::new()
            .set("cx", x)
            .set("cy", y)
            .set("r", self.length(diameter / 2))
    }

    /// With `title` as its tooltip.
    pub fn shape(&self, shape: &Shape, title: &str) -> Box<dyn Node> {
        let (width, title) = (2 * shape.radius, tooltip(title));
        match &shape.core {
            Core::Segment(dot) if dot.a == dot.b => self
                .circle(dot.a, width)
                .set("stroke", "none")
                .add(title)
                .into(),
            Core::Segment(line) => self.line(&[line.a, line.b], width).add(title).into(),
            Core::Polygon(ring) => self.area(ring, width).add(title).into(),
        }
    }

    /// `at` is on the middle of the letters' height.
    pub fn text(&self, text: &str, at: Point, size: Nm) -> Text {
        let (x, y) = self.place(at - Point::new(0, size * MIDDLE_PERCENT / 100));
        Text::new(printable(text))
            .set("x", x)
            .set("y", y)
            .set("font-size", self.length(size))
    }
}

pub(super) fn filled<T: Into<Box<dyn Node>>>(
    group: Group,
    items: impl IntoIterator<Item = T>,
) -> Group {
    items.into_iter().fold(group, Group::add)
}

pub(super) fn tooltip(text: &str) -> Title {
    Title::new(printable(text))
}

/// The `svg` crate escapes markup, but lets through characters that XML forbids.
pub(super) fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

/// Text that stays text in HTML, also in a quoted attribute.
pub(crate) fn escaped(text: &str) -> String {
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
    ];
    entities
        .iter()
        .fold(printable(text), |text, (plain, entity)| {
            text.replace(*plain, entity)
        })
}
