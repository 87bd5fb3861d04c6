//! A polygon with holes and many corners, sorted into strips so that a point is quickly tested.

use crate::geometry::{Nm, Point, Rect, Segment, ring_area, ring_edges};

pub(crate) struct Area {
    pub bounds: Rect,
    /// In square nanometres.
    pub size: f64,
    rings: Vec<Vec<Point>>,
    strip_height: Nm,
    /// The sides that enter each strip, from the bottom.
    strips: Vec<Vec<Segment>>,
}

impl Area {
    /// The holes run the other way round than the border.
    pub(super) fn new(rings: Vec<Vec<Point>>) -> Self {
        let bounds = Rect::around(rings.iter().flatten().copied());
        let count = rings.iter().map(Vec::len).sum::<usize>().isqrt() + 1;
        let mut area = Self {
            bounds,
            rings: Vec::new(),
            size: rings.iter().map(|ring| ring_area(ring)).sum::<f64>().abs(),
            strip_height: bounds.height() / count as Nm + 1,
            strips: vec![Vec::new(); count],
        };
        for side in rings.iter().flat_map(|ring| ring_edges(ring)) {
            for strip in area.strip(side.a.y.min(side.b.y))..=area.strip(side.a.y.max(side.b.y)) {
                area.strips[strip].push(side);
            }
        }
        Self { rings, ..area }
    }

    fn strip(&self, y: Nm) -> usize {
        ((y.clamp(self.bounds.min.y, self.bounds.max.y) - self.bounds.min.y) / self.strip_height)
            as usize
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = Segment> {
        self.rings.iter().flat_map(|ring| ring_edges(ring))
    }

    /// All rings as one that covers the same by the even-odd rule, to be drawn without a border.
    pub fn ring(&self) -> Vec<Point> {
        let there_and_back =
            |ring: &Vec<Point>| [&ring[..], &ring[..1], &self.rings[0][..1]].concat();
        self.rings.iter().flat_map(there_and_back).collect()
    }

    pub fn contains(&self, point: Point) -> bool {
        let crossed = || {
            self.strips[self.strip(point.y)]
                .iter()
                .filter(|side| side.passes_right_of(point))
        };
        self.bounds.contains(point) && crossed().count() % 2 == 1
    }

    /// The distance from `point` to the border, or `most` if that is less.
    pub fn border_distance(&self, point: Point, most: Nm) -> Nm {
        let zone = Rect::at(point).grown(most);
        let sides = self.strips[self.strip(zone.min.y)..=self.strip(zone.max.y)]
            .iter()
            .flatten();
        let near = sides.filter(|side| side.bounds().meets(zone));
        near.map(|side| side.distance_to(point) as Nm)
            .fold(most, Nm::min)
    }

    /// Whether `point` is inside, or less than `reach` away.
    pub(super) fn is_within(&self, point: Point, reach: Nm) -> bool {
        self.bounds.grown(reach).contains(point)
            && (self.contains(point) || self.border_distance(point, reach) < reach)
    }
}
