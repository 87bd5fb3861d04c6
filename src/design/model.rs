//! Layers, rules, pads, nets, obstacles and wiring: what every format is read into.
//! The one place that answers "how far apart?". Knows no routing.

mod body;
mod history;
mod ids;
mod index;
mod length;
mod masks;
mod obstacle;
mod plate;
mod pour;
mod process;
mod rules;
mod spacing;
mod wiring;

pub(crate) use body::{Body, BodyKind, Owner};
pub(crate) use history::{History, Step, Stroke};
pub(crate) use ids::{ClassId, LayerId, LayerSet, NetId, PadId, ViaTypeId};
pub(crate) use index::BodyIndex;
pub use length::{Length, ParseLengthError};
pub(crate) use length::{MAX_COORDINATE, parse_number, to_nm, unit_in_nm};
pub(crate) use masks::Masks;
pub(crate) use obstacle::{Obstacle, ObstacleKind};
pub(crate) use plate::{Plate, Role};
pub(crate) use pour::{Joint, Pour, Relief};
pub(crate) use process::{Level, LineEnd, MaskRules, Process, Tile, ViaTiles, WideSpacing};
pub(crate) use rules::{Class, CopperKind, Gaps, Minimums, NECK_FLOOR, NECK_REACH, ViaType};
pub use spacing::ViolationKind;
pub(crate) use wiring::{Inlay, Origin, Via, Wire, Wiring};

use std::sync::Arc;

use globset::GlobBuilder;
use rustc_hash::FxHashMap;

use crate::geometry::{Axis, MICRON, Nm, Point, Rect, Shape, ring_contains};

/// No board has finer wires.
const FINEST_BOARD_WIRE: Nm = 10 * MICRON;

/// A board or chip: its parts, nets, rules and wiring. Read one with [`Document`](crate::Document).
#[derive(Clone, Debug, Default)]
pub struct Design {
    pub(crate) name: String,
    /// Top first, or lowest first if there is a process.
    pub(crate) layers: Vec<Layer>,
    /// The rules of a chip from LEF and DEF. Its wires have square ends, and all else is rectangles.
    pub(crate) process: Option<Arc<Process>>,
    /// Other names by which layers are known.
    pub(crate) layer_aliases: Vec<(String, LayerId)>,
    /// One ring for each board.
    pub(crate) outlines: Vec<Vec<Point>>,
    /// Whether Y runs down in the file, and so in what users are told.
    pub(crate) is_y_down: bool,
    /// If set, corners and vias stay on multiples of it.
    pub(crate) grid: Option<Nm>,
    /// The smallest step that the output format can express.
    pub(crate) resolution: Nm,
    /// Distance from the edge that no rule demands, but that is kept where it can be.
    pub(crate) edge_margin: Nm,
    /// The first is the default.
    pub(crate) classes: Vec<Class>,
    /// For each two classes, row by row, their clearances on each set of layers. If there are any,
    /// they stand in place of the classes' own.
    pub(crate) pair_gaps: Vec<Vec<(LayerSet, Gaps)>>,
    /// Differential pairs, the lower net first, with the gap that they may keep instead.
    pub(crate) coupled: FxHashMap<[NetId; 2], Nm>,
    pub(crate) minimums: Minimums,
    pub(crate) via_types: Vec<ViaType>,
    pub(crate) components: Vec<Component>,
    pub(crate) pads: Vec<Pad>,
    pub(crate) nets: Vec<Net>,
    pub(crate) obstacles: Vec<Obstacle>,
    pub(crate) pours: Vec<Pour>,
    pub(crate) wiring: Wiring,
    /// Whether the router or a file of routes has added wiring. If so, only that is judged.
    pub(crate) has_routes: bool,
    /// How the router came by its wiring, if it was asked to note that.
    pub(crate) history: Option<Arc<History>>,
    /// No neck is narrower than this, if the user has said so.
    pub(crate) min_width: Option<Nm>,
    /// What the reader noticed and the user should know.
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub name: String,
    /// False for a power layer.
    pub takes_wires: bool,
    pub direction: Option<Axis>,
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub name: String,
    pub at: Point,
    /// Polylines to draw; they block nothing.
    pub outline: Vec<Vec<Point>>,
    /// The box round its pads and outline.
    pub bounds: Rect,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pad {
    /// As users know it, such as `U1.3`.
    pub name: String,
    pub net: Option<NetId>,
    pub at: Point,
    pub copper: Vec<(LayerSet, Shape)>,
    /// On one layer and not drilled.
    pub is_surface: bool,
    /// Not every format tells it.
    pub drill: Option<Nm>,
    /// The way from `at` to the centre of either end of its hole, if that is a slot.
    pub slot: Point,
    /// Whether vias of its net may overlap it.
    pub takes_vias: bool,
    /// In place of that of the classes.
    pub clearance: Option<Nm>,
    pub relief: Relief,
}

#[derive(Clone, Debug)]
pub(crate) struct Net {
    pub name: String,
    pub class: ClassId,
    pub pads: Vec<PadId>,
}

impl Component {
    pub fn new(name: String, at: Point, outline: Vec<Vec<Point>>, pads: &[Pad]) -> Self {
        let copper = pads.iter().flat_map(|pad| &pad.copper);
        let corners = copper.flat_map(|(_, shape)| shape.bounds().corners());
        let points = corners.chain(outline.iter().flatten().copied());
        Self {
            name,
            at,
            bounds: Rect::around(points.chain([at])),
            outline,
        }
    }
}

impl Design {
    /// The name that the design gives itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of each net and the places of its pads, from which to make an order of one's own.
    pub fn net_pins(&self) -> impl Iterator<Item = (&str, Vec<Point>)> {
        self.net_ids()
            .map(|net| (self.nets[net].name.as_str(), self.pins(net).collect()))
    }

    pub(crate) fn pins(&self, net: NetId) -> impl Iterator<Item = Point> {
        self.nets[net].pads.iter().map(|&pad| self.pads[pad].at)
    }

    pub(crate) fn nets_by_name(&self) -> FxHashMap<String, NetId> {
        self.net_ids()
            .map(|net| (self.nets[net].name.clone(), net))
            .collect()
    }

    /// The nets that a glob matches. A net's own name always does, however odd.
    pub(crate) fn nets_matching(&self, pattern: &str) -> Result<Vec<NetId>, String> {
        let named: Vec<NetId> = self
            .net_ids()
            .filter(|&net| self.nets[net].name == pattern)
            .collect();
        if !named.is_empty() {
            return Ok(named);
        }
        let glob = GlobBuilder::new(pattern).backslash_escape(true).build();
        let glob = glob.map_err(|error| error.to_string())?.compile_matcher();
        Ok(self
            .net_ids()
            .filter(|&net| glob.is_match(&self.nets[net].name))
            .collect())
    }

    /// Every new corner and via lies on multiples of this.
    pub(crate) fn snap(&self) -> Nm {
        self.grid.unwrap_or(self.resolution)
    }

    pub(crate) fn bounds(&self) -> Rect {
        Rect::around(self.outlines.iter().flatten().copied())
    }

    /// The box round the board and whatever sticks out of it.
    pub(crate) fn extent(&self) -> Rect {
        let parts = self.components.iter().map(|part| part.bounds);
        parts
            .chain(self.pads.iter().map(|pad| Rect::at(pad.at)))
            .fold(self.bounds(), Rect::union)
    }

    /// Whether it has a chip's scale, in whatever format it came.
    pub(crate) fn is_chip(&self) -> bool {
        self.process.is_some()
            || self
                .classes
                .iter()
                .any(|class| class.width < FINEST_BOARD_WIRE)
    }

    /// A point as the file would give it, or the other way round.
    pub(crate) fn as_in_file(&self, point: Point) -> Point {
        Point::new(point.x, if self.is_y_down { -point.y } else { point.y })
    }

    /// A place as messages and reports give it.
    pub(crate) fn shown(&self, point: Point) -> [f64; 2] {
        self.as_in_file(point).in_mm()
    }

    /// Whether a fault of wiring from `origin` is a violation, and not just a warning.
    pub(crate) fn judges(&self, origin: Origin) -> bool {
        origin == Origin::New || !self.has_routes
    }

    /// The name by which messages and pictures refer to `net`.
    pub(crate) fn net_name(&self, net: Option<NetId>) -> &str {
        net.map_or("no net", |net| &self.nets[net].name)
    }

    pub(crate) fn has_pour(&self, net: NetId) -> bool {
        self.pours.iter().any(|pour| pour.net == Some(net))
    }

    /// Whether a pour there is a plane: on an inner layer, or on one that takes no wires.
    pub(crate) fn is_plane_layer(&self, layer: LayerId) -> bool {
        (1..self.layers.len() - 1).contains(&layer.index()) || !self.layers[layer].takes_wires
    }

    pub(crate) fn is_on_board(&self, point: Point) -> bool {
        self.outlines.iter().any(|ring| ring_contains(ring, point))
    }

    pub(crate) fn all_layers(&self) -> LayerSet {
        LayerSet::first(self.layers.len())
    }

    /// The layer of that name; failing that, of that name in another case.
    pub(crate) fn layer_named(&self, name: &str) -> Option<LayerId> {
        let names = || self.layers.iter().map(|layer| &layer.name);
        let exact = names().position(|other| other == name);
        let index = exact.or_else(|| names().position(|other| other.eq_ignore_ascii_case(name)));
        let alias = || {
            self.layer_aliases
                .iter()
                .find(|(alias, _)| alias.eq_ignore_ascii_case(name))
        };
        index.map(LayerId::new).or_else(|| Some(alias()?.1))
    }

    /// The layers of those names, or a message that names the one that does not exist.
    pub(crate) fn layers_named(&self, names: &[String]) -> Result<LayerSet, String> {
        let find = |name: &String| self.layer_named(name).ok_or_else(|| self.no_layer(name));
        names.iter().map(find).collect()
    }

    pub(crate) fn no_layer(&self, name: &str) -> String {
        let known: Vec<&str> = self.layers.iter().map(|l| l.name.as_str()).collect();
        let known = known.join(", ");
        format!("unknown layer `{name}`; the layers are {known}")
    }

    pub(crate) fn net_ids(&self) -> impl Iterator<Item = NetId> + use<> {
        (0..self.nets.len()).map(NetId::new)
    }

    /// The net's class; copper without a net has the default class.
    pub(crate) fn class_of(&self, net: impl Into<Option<NetId>>) -> &Class {
        let class = net.into().map(|net| self.nets[net].class);
        &self.classes[class.unwrap_or(ClassId::DEFAULT)]
    }

    /// The layers on which the rules allow wires of `class`.
    pub(crate) fn wire_layers(&self, class: &Class) -> LayerSet {
        let allowed = class.layers.and(self.all_layers()).iter();
        allowed.filter(|&l| self.layers[l].takes_wires).collect()
    }

    /// The narrowest that a wire of `class` may be near its own pads.
    pub(crate) fn neck_width(&self, class: &Class) -> Nm {
        let usual = (class.width / 2).max(NECK_FLOOR);
        self.min_width
            .unwrap_or(usual)
            .max(class.least_width)
            .min(class.width)
    }

    pub(crate) fn join_pad_to_net(&mut self, pad: PadId, net: NetId) {
        self.pads[pad].net = Some(net);
        self.nets[net].pads.push(pad);
    }
}
