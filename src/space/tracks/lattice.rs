//! Where the nodes are, and which of their wires and vias a rectangle is in the way of.

use std::ops::Range;

use super::ruler::{Ruler, cost_of};
use crate::design::{Design, LayerId, Level, MaskRules, Plate, Process, ViaTypeId};
use crate::geometry::{Axis, Nm, Point, Rect};
use crate::search::{Cost, Node};

/// Each takes 12 bytes for what is there, and up to 16 in a search.
const MOST_NODES: usize = 30_000_000;
/// A plane begins at a multiple of two to this power, so that a small table gives a node's layer.
const BLOCK_BITS: u32 = 10;
const NOWHERE: u32 = 1 << 30;

/// What leads from a node to a later one: the next on its track, on the next track, or above it.
pub(super) const ALONG: usize = 0;
pub(super) const ACROSS: usize = 1;
pub(super) const UP: usize = 2;

pub(crate) struct Tracks {
    /// For each layer.
    pub planes: Vec<Plane>,
    layer_of_block: Vec<u8>,
    pub(super) origin: Point,
    /// The finest, which costs one step.
    pub(super) pitch: Nm,
}

/// The nodes of one layer, track by track. In its own coordinates the tracks run along x.
pub(crate) struct Plane {
    pub axis: Axis,
    pub tracks: Ruler,
    /// The places along each track.
    pub stops: Ruler,
    pub(super) first: Node,
    pub(super) stride: u32,
    /// For the layers below and above: numbers for each track and each stop, which add up to a node.
    links: [[Vec<u32>; 2]; 2],
    /// The vias to the layer above, the one that takes the least room first.
    pub vias: Vec<ViaTypeId>,
    /// The cost of the wire that it takes to give a stack of vias the least area.
    pub(super) stack_price: Cost,
}

impl Plane {
    /// To or from its own coordinates.
    #[inline]
    pub fn turned(&self, rect: Rect) -> Rect {
        match self.axis {
            Axis::Horizontal => rect,
            Axis::Vertical => rect.transposed(),
        }
    }

    #[inline]
    pub fn turned_point(&self, point: Point) -> Point {
        match self.axis {
            Axis::Horizontal => point,
            Axis::Vertical => point.transposed(),
        }
    }

    #[inline]
    pub fn node(&self, track: usize, stop: usize) -> Node {
        self.first + track as u32 * self.stride + stop as u32
    }

    pub fn point(&self, track: usize, stop: usize) -> Point {
        self.turned_point(Point::new(self.stops.marks[stop], self.tracks.marks[track]))
    }

    pub fn node_at(&self, point: Point) -> Option<Node> {
        let Point { x, y } = self.turned_point(point);
        Some(self.node(self.tracks.find(y)?, self.stops.find(x)?))
    }

    pub fn node_near(&self, point: Point) -> Option<Node> {
        let Point { x, y } = self.turned_point(point);
        Some(self.node(self.tracks.nearest(y)?, self.stops.nearest(x)?))
    }

    /// The nodes in `area`, and their places.
    pub fn nodes_in(&self, area: Rect) -> impl Iterator<Item = (Node, Point)> {
        self.nodes_by(area, Ruler::within)
    }

    /// Those, and the nearest outside it.
    pub fn nodes_around(&self, area: Rect) -> impl Iterator<Item = (Node, Point)> {
        self.nodes_by(area, Ruler::around)
    }

    fn nodes_by(
        &self,
        area: Rect,
        select: fn(&Ruler, Nm, Nm) -> Range<usize>,
    ) -> impl Iterator<Item = (Node, Point)> {
        let Rect { min, max } = self.turned(area);
        let stops = select(&self.stops, min.x, max.x);
        select(&self.tracks, min.y, max.y).flat_map(move |track| {
            let stops = stops.clone();
            stops.map(move |stop| (self.node(track, stop), self.point(track, stop)))
        })
    }

    /// The node at the same place on the layer below (side 0) or above (side 1).
    #[inline]
    pub(super) fn link(&self, side: usize, track: usize, stop: usize) -> Option<Node> {
        let [tracks, stops] = &self.links[side];
        Some(tracks[track] + stops[stop]).filter(|&node| node < NOWHERE)
    }

    /// The links from this plane to `other`, or none.
    fn links_to(&self, other: Option<&Self>) -> [Vec<u32>; 2] {
        let parts = |own: &Ruler, are_tracks: bool| {
            let part = |&mark: &Nm| match other? {
                other if are_tracks == (other.axis == self.axis) => {
                    Some(other.node(other.tracks.find(mark)?, 0))
                }
                other => Some(other.stops.find(mark)? as u32),
            };
            own.marks
                .iter()
                .map(|mark| part(mark).unwrap_or(NOWHERE))
                .collect()
        };
        [parts(&self.tracks, true), parts(&self.stops, false)]
    }

    /// Visits the runs of nodes whose `way` is too close to `plate`. `shape` is its metal round a
    /// node, and round the node that it leads to if it is a wire. All is in own coordinates.
    #[inline]
    fn crowded(
        &self,
        rules: &MaskRules,
        (plate, width): (Rect, Nm),
        (way, shape): (usize, Rect),
        visit: &mut impl FnMut(usize, Range<usize>),
    ) {
        let spacing = rules.spacing_for(width.max(shape.short_side()), Nm::MAX);
        let reach = rules.reach(0).max(spacing);
        let (is_along, is_across) = (usize::from(way == ALONG), usize::from(way == ACROSS));
        let near = |ruler: &Ruler, [low, high]: [Nm; 2], leads_on: usize| {
            let marks = ruler.within(low + 1, high - 1);
            marks.start.saturating_sub(leads_on)
                ..marks.end.min(ruler.len().saturating_sub(leads_on))
        };
        let (low, high) = (plate.min - shape.max, plate.max - shape.min);
        for track in near(&self.tracks, [low.y - reach, high.y + reach], is_across) {
            let marks = &self.tracks.marks;
            let gap = (low.y - marks[track + is_across]).max(marks[track] - high.y);
            let mut free = match gap {
                ..=0 => spacing,
                _ if gap < spacing => (spacing.pow(2) - gap.pow(2) - 1).isqrt() + 1,
                _ => 0,
            };
            for end in &rules.line_ends {
                let is_end = |side: Nm, own: Nm, is_long: usize| {
                    width > 0 && side < end.width || own < end.width && is_long == 0
                };
                if gap < end.within && is_end(plate.height(), shape.height(), is_across) {
                    free = free.max(end.spacing);
                }
                if gap < end.spacing && is_end(plate.width(), shape.width(), is_along) {
                    free = free.max(end.within.max(1));
                }
            }
            if free > 0 {
                let stops = near(&self.stops, [low.x - free, high.x + free], is_along);
                let first = self.node(track, 0) as usize;
                visit(way, first + stops.start..first + stops.end.max(stops.start));
            }
        }
    }
}

/// The vias from `low` to the next layer. Of those of one rank, the best is the narrowest across
/// the tracks of both layers.
fn vias_above(design: &Design, process: &Process, low: LayerId) -> Vec<ViaTypeId> {
    let key = |kind: ViaTypeId| {
        let via = &process.vias[kind.index()];
        let metal = || via.tiles.iter().filter(|(level, _)| !level.is_cut());
        let across = metal().map(
            |&(level, rect)| match design.layers[level.layer()].direction {
                Some(Axis::Vertical) => rect.max.x.max(-rect.min.x),
                _ => rect.max.y.max(-rect.min.y),
            },
        );
        let area: i64 = metal().map(|(_, rect)| rect.area()).sum();
        let is_above = design.via_types[kind].layers.iter().next() == Some(low);
        Some((
            via.rank.filter(|_| is_above)?,
            across.sum::<Nm>(),
            area,
            kind,
        ))
    };
    let mut keys = Vec::from_iter((0..process.vias.len()).map(ViaTypeId::new).filter_map(key));
    keys.sort_unstable();
    let best = keys.iter().take_while(|key| key.0 == keys[0].0);
    best.map(|key| key.3).collect()
}

impl Tracks {
    /// Fails if there would be too many nodes.
    pub fn new(design: &Design, process: &Process) -> Result<Self, String> {
        let (origin, pitch) = (design.bounds().min, design.class_of(None).pitch());
        let count = design.layers.len();
        // 0 for tracks that are told by their x, as the process lists them.
        let kind =
            |layer: usize| usize::from(design.layers[layer].direction != Some(Axis::Vertical));
        let (mut planes, mut layer_of_block) = (Vec::new(), Vec::new());
        for index in 0..count {
            let (layer, own) = (LayerId::new(index), kind(index));
            let crosses = |other: &usize| kind(*other) != own;
            let neighbours = [(0..index).rev().find(crosses), (index..count).find(crosses)];
            let crossing = neighbours.into_iter().flatten();
            let mut stops =
                Vec::from_iter(crossing.flat_map(|l| &process.tracks[l][1 - own]).copied());
            if stops.is_empty() {
                stops.clone_from(&process.tracks[index][1 - own]);
            }
            stops.sort_unstable();
            stops.dedup();
            let (tracks, first) = (
                &process.tracks[index][own],
                layer_of_block.len() << BLOCK_BITS,
            );
            let end = first + tracks.len() * stops.len();
            if end > MOST_NODES {
                return Err(format!(
                    "the tracks are over the limit of {MOST_NODES} crossings"
                ));
            }
            layer_of_block.resize(end.div_ceil(1 << BLOCK_BITS), index as u8);
            let (origin, rules) = ([origin.x, origin.y], process.rules(Level::metal(layer)));
            planes.push(Plane {
                axis: [Axis::Vertical, Axis::Horizontal][own],
                tracks: Ruler::new(tracks.clone(), origin[own], pitch),
                first: first as Node,
                stride: stops.len() as u32,
                stops: Ruler::new(stops, origin[1 - own], pitch),
                links: Default::default(),
                vias: vias_above(design, process, layer),
                stack_price: cost_of(rules.min_area / rules.width, pitch).min(1 << 10),
            });
        }
        for index in 0..count {
            let below = planes[..index]
                .last()
                .filter(|below| !below.vias.is_empty());
            let above = planes
                .get(index + 1)
                .filter(|_| !planes[index].vias.is_empty());
            planes[index].links = [below, above].map(|other| planes[index].links_to(other));
        }
        Ok(Self {
            planes,
            layer_of_block,
            origin,
            pitch,
        })
    }

    pub fn node_count(&self) -> usize {
        self.layer_of_block.len() << BLOCK_BITS
    }

    pub fn plane(&self, layer: LayerId) -> &Plane {
        &self.planes[layer.index()]
    }

    pub fn cost_of(&self, length: Nm) -> Cost {
        cost_of(length, self.pitch)
    }

    /// A node's layer, track and stop.
    #[inline(always)]
    pub(super) fn place(&self, node: Node) -> (usize, usize, usize) {
        let layer = usize::from(self.layer_of_block[(node >> BLOCK_BITS) as usize]);
        let Plane { first, stride, .. } = self.planes[layer];
        let offset = node - first;
        (
            layer,
            (offset / stride) as usize,
            (offset % stride) as usize,
        )
    }

    pub fn spot(&self, node: Node) -> (Point, LayerId) {
        let (layer, track, stop) = self.place(node);
        (self.planes[layer].point(track, stop), LayerId::new(layer))
    }

    /// Visits each way that `plate` is too close to, with a run of the nodes that it starts at.
    /// Every narrow side counts as the end of a line, and every run as long.
    #[inline]
    pub(super) fn crowded(
        &self,
        process: &Process,
        plate: &Plate,
        mut visit: impl FnMut(usize, Range<usize>),
    ) {
        let (rules, layer) = (process.rules(plate.level), plate.level.layer().index());
        let mut crowded = |plane: &Plane, way, shape| {
            let plate = (plane.turned(plate.rect), plate.width());
            plane.crowded(rules, plate, (way, plane.turned(shape)), &mut visit);
        };
        let mut lowest = layer;
        if !plate.level.is_cut() {
            let dot = Rect::default().grown(rules.width / 2);
            crowded(&self.planes[layer], ALONG, dot);
            crowded(&self.planes[layer], ACROSS, dot);
            lowest = layer.saturating_sub(1);
        }
        for plane in &self.planes[lowest..=layer] {
            let via = plane.vias.first().into_iter();
            let tiles = via.flat_map(|via| &process.vias[via.index()].tiles);
            let rects = tiles
                .filter(|tile| tile.0 == plate.level)
                .map(|tile| tile.1);
            if let Some(shape) = rects.reduce(Rect::union) {
                crowded(plane, UP, shape);
            }
        }
    }
}
