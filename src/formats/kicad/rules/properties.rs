//! The properties of items that conditions compare, such as `A.Pad_Type`.

use rustc_hash::FxHashMap;

use super::subjects::{Subjects, component_classes, type_of};
use crate::design::LayerId;
use crate::formats::kicad::items::Item;
use crate::formats::kicad::layers::{outer_layers, via_span};
use crate::formats::kicad::syntax::{coordinate, has_flag, length, property};
use crate::formats::sexpr::List;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Value<'a> {
    /// The item lacks the property.
    Missing,
    /// The names by which the value is known. A test must match one of them.
    Text(Vec<&'a str>),
    Number(i64),
}

/// One property of all items.
pub(super) struct Column<'a> {
    pub distinct: Vec<Value<'a>>,
    /// For each tag, an index into `distinct`.
    pub keys: Vec<u32>,
}

impl<'a> Column<'a> {
    /// `None` if the property is not known. Its `name` is in small letters.
    pub fn new(subjects: &Subjects<'a>, name: &str) -> Option<Self> {
        let footprints = subjects.items.footprints.iter();
        let inherited =
            Vec::from_iter(footprints.map(|footprint| of_footprint(subjects, footprint, name)));
        let (mut distinct, mut known) = (Vec::new(), FxHashMap::default());
        let key = |&item: &Item<'a>| {
            let value = match (own(subjects, item, name)?, item) {
                (Value::Missing, Item::Read(_, Some(footprint))) => inherited[footprint].clone(),
                (value, _) => value,
            };
            Some(*known.entry(value).or_insert_with_key(|value| {
                distinct.push(value.clone());
                distinct.len() as u32 - 1
            }))
        };
        let keys = subjects.items.all.iter().map(key).collect::<Option<_>>()?;
        Some(Self { distinct, keys })
    }
}

fn text(name: Option<&str>) -> Value<'_> {
    name.map_or(Value::Missing, |name| Value::Text(vec![name]))
}

fn word<'a>(list: &'a List<'a>, keyword: &'static str) -> Option<&'a str> {
    list.value(keyword).map(|atom| &*atom.text)
}

/// The value that an item takes from its footprint, if it lacks the property itself.
fn of_footprint<'a>(subjects: &Subjects<'a>, footprint: &'a List<'a>, name: &str) -> Value<'a> {
    match name {
        "layer" => word(footprint, "layer").map_or(Value::Missing, |name| {
            Value::Text(subjects.layer_names(name))
        }),
        "reference" | "parent" => text(property(footprint, "reference")),
        "library_link" => text(footprint.name().ok()),
        "component_class" => Value::Text(component_classes(footprint).collect()),
        _ => Value::Missing,
    }
}

/// The item's own value. `None` if the property is not known.
fn own<'a>(subjects: &Subjects<'a>, item: Item<'a>, name: &str) -> Option<Value<'a>> {
    let (list, footprint) = match item {
        Item::Read(list, footprint) => (Some(list), footprint),
        _ => (None, None),
    };
    let kind = type_of(item);
    let as_a = |wanted| list.filter(|_| kind == wanted);
    let number = |value: Option<i64>| value.map_or(Value::Missing, Value::Number);
    let layer = |layer: Option<LayerId>| {
        layer.map_or(Value::Missing, |layer| {
            Value::Text(subjects.copper_names(layer))
        })
    };
    let span = match item {
        Item::NewVia(span, _) => Some(span),
        _ => as_a("Via").map(|via| via_span(via, subjects.design)),
    };
    Some(match name {
        "type" => text(Some(kind)),
        "layer" => match (item, kind) {
            (Item::NewTrack(on), _) => layer(Some(on)),
            (Item::Edge, _) => text(Some("Edge.Cuts")),
            // A pad has its footprint's layer, and a via has none.
            (Item::Read(list, _), _) if kind != "Pad" && kind != "Via" => {
                let first = word(list, "layer").or(word(list, "layers").filter(|_| kind != "Zone"));
                Value::Text(first.map_or_else(Vec::new, |name| subjects.layer_names(name)))
            }
            _ => Value::Missing,
        },
        "layer_top" => layer(span.and_then(|span| span.iter().next())),
        "layer_bottom" => layer(span.and_then(|span| span.iter().last())),
        "via_type" => text(span.map(|span| {
            match outer_layers(subjects.design).map(|outer| span.contains(outer)) {
                _ if matches!(item, Item::NewVia(_, true)) => "Micro",
                _ if list.is_some_and(|via| has_flag(via, "micro")) => "Micro",
                [true, true] => "Through",
                [false, false] => "Buried",
                _ => "Blind",
            }
        })),
        "parent" if footprint.is_none() => text(Some("")),
        "parent" | "reference" | "library_link" | "component_class" => Value::Missing,
        "locked" => Value::Number(list.is_some_and(|list| has_flag(list, "locked")).into()),
        "name" => text(as_a("Zone").map(|zone| word(zone, "name").unwrap_or_default())),
        "priority" => number(as_a("Zone").map(|zone| {
            word(zone, "priority")
                .and_then(|n| n.parse().ok())
                .unwrap_or(0)
        })),
        "line_width" => {
            number(as_a("Graphic").and_then(|shape| length(shape.section("stroke"), "width").ok()?))
        }
        // The sizes of tracks and vias are measured on their copper, since new ones have them too.
        "width" | "diameter" | "hole" => Value::Missing,
        _ => of_pad(as_a("Pad"), name)?,
    })
}

/// A property that only pads have. `None` if it is not known.
fn of_pad<'a>(pad: Option<&'a List<'a>>, name: &str) -> Option<Value<'a>> {
    let atom = |index: usize| pad.and_then(|pad| Some(&*pad.atoms.get(index)?.text));
    let field = |keyword| pad.map(|pad| word(pad, keyword).unwrap_or_default());
    let size = |keyword, is_y: bool| {
        let Some(pad) = pad else {
            return Value::Missing;
        };
        let mut sides = pad
            .section(keyword)
            .atoms
            .iter()
            .filter_map(|atom| coordinate(atom).ok());
        Value::Number(
            if is_y {
                sides.next_back()
            } else {
                sides.next()
            }
            .unwrap_or(0),
        )
    };
    let shown = |written: Option<&'a str>, names: &[(&str, &'static str)]| {
        let name = |written: &'a str| {
            names
                .iter()
                .find(|(of, _)| of.eq_ignore_ascii_case(written))
                .map_or(written, |(_, name)| name)
        };
        text(written.map(name))
    };
    Some(match name {
        "pad_number" => text(atom(0)),
        "pad_type" => shown(atom(1), &PAD_TYPES),
        "pad_shape" if pad.is_some_and(|pad| !pad.section("chamfer").atoms.is_empty()) => {
            text(Some("Chamfered rectangle"))
        }
        "pad_shape" => shown(
            atom(2),
            &[("rect", "Rectangle"), ("roundrect", "Rounded rectangle")],
        ),
        "fabrication_property" => shown(field("property"), &FABRICATION_PROPERTIES),
        "pin_name" => text(field("pinfunction")),
        "pin_type" => match (field("pintype"), shown(field("pintype"), &PIN_TYPES)) {
            (Some(written), Value::Text(names)) => Value::Text([vec![written], names].concat()),
            _ => Value::Missing,
        },
        "size_x" => size("size", false),
        "size_y" => size("size", true),
        "hole_size_x" => size("drill", false),
        "hole_size_y" => size("drill", true),
        _ => return None,
    })
}

// Each word of the file, with the name by which conditions know it.
const PAD_TYPES: [(&str, &str); 3] = [
    ("thru_hole", "Through-hole"),
    ("np_thru_hole", "NPTH, mechanical"),
    ("connect", "Edge connector"),
];
const PIN_TYPES: [(&str, &str); 4] = [
    ("tri_state", "Tri-state"),
    ("power_in", "Power input"),
    ("power_out", "Power output"),
    ("no_connect", "Unconnected"),
];
const FABRICATION_PROPERTIES: [(&str, &str); 9] = [
    ("", "None"),
    ("pad_prop_bga", "BGA pad"),
    ("pad_prop_fiducial_glob", "Fiducial, global to board"),
    ("pad_prop_fiducial_loc", "Fiducial, local to footprint"),
    ("pad_prop_testpoint", "Test point pad"),
    ("pad_prop_heatsink", "Heatsink pad"),
    ("pad_prop_castellated", "Castellated pad"),
    ("pad_prop_mechanical", "Mechanical pad"),
    ("pad_prop_pressfit", "Press-fit pad"),
];
