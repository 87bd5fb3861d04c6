//! Geometry and text as SVG elements.

use svg::Node;
use svg::node::element::{Circle, Group, Path, Text, Title};

use crate::geometry::{Core, MICRON, MM, Nm, Point, Rect, Shape};

/// An area smaller than this is drawn in micrometres, since four decimals of a millimetre would be
/// too coarse.
const MIN_BOARD_SIDE: Nm = 4 * MM;
/// Numbers are rounded to four decimals, which keeps the file short.
const STEPS_PER_UNIT: f64 = 1e4;
/// The height of a capital letter's middle above the baseline, in percent of the font size.
const MIDDLE_PERCENT: Nm = 35;

/// Makes SVG elements from the design's coordinates. The origin is the top left of `area`, and the
/// unit is a millimetre, or a micrometre for a chip.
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
        let is_chip = area.long_side() < MIN_BOARD_SIDE;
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

    pub fn position(&self, point: Point) -> (f64, f64) {
        (
            self.length(point.x - self.area.min.x),
            self.length(self.area.max.y - point.y),
        )
    }

    fn path_data(&self, points: &[Point]) -> String {
        let positions = points.iter().map(|&point| self.position(point));
        let pairs: Vec<String> = positions.map(|(x, y)| format!("{x} {y}")).collect();
        format!("M{}", pairs.join("L"))
    }

    /// A polyline, stroked in its group's colour.
    pub fn line(&self, points: &[Point], width: Nm) -> Path {
        Path::new()
            .set("d", self.path_data(points))
            .set("fill", "none")
            .set("stroke-width", self.length(width))
    }

    /// A polygon, filled and stroked in its group's colour.
    pub fn area(&self, ring: &[Point], border: Nm) -> Path {
        Path::new()
            .set("d", self.path_data(ring) + "Z")
            .set("stroke-width", self.length(border))
    }

    /// One path for all `rects`. Its group needs the `nonzero` fill rule to fill their overlaps.
    pub fn rects(&self, rects: &[Rect]) -> Path {
        let outline = |rect: &Rect| {
            let ((x, y), width) = (self.position(rect.min), self.length(rect.width()));
            format!("M{x} {y}h{width}v-{}h-{width}z", self.length(rect.height()))
        };
        Path::new().set("d", rects.iter().map(outline).collect::<String>())
    }

    pub fn circle(&self, centre: Point, diameter: Nm) -> Circle {
        let (x, y) = self.position(centre);
        Circle::new()
            .set("cx", x)
            .set("cy", y)
            .set("r", self.length(diameter / 2))
    }

    /// The element for `shape`, with `title` as its tooltip.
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

    /// A text whose capitals are centred vertically on `at`.
    pub fn text(&self, text: &str, at: Point, size: Nm) -> Text {
        let (x, y) = self.position(at - Point::new(0, size * MIDDLE_PERCENT / 100));
        Text::new(printable(text))
            .set("x", x)
            .set("y", y)
            .set("font-size", self.length(size))
    }
}

/// `group` with `items` appended.
pub(super) fn with_children<T: Into<Box<dyn Node>>>(
    group: Group,
    items: impl IntoIterator<Item = T>,
) -> Group {
    items.into_iter().fold(group, Group::add)
}

pub(super) fn tooltip(text: &str) -> Title {
    Title::new(printable(text))
}

/// Replaces the characters that XML forbids. The `svg` crate escapes markup, but lets these
/// through.
pub(super) fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

/// Escapes `text` for HTML content or a double-quoted attribute.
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
