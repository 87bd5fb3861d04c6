//! What conditions can speak of: the board's items, nets and layers.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use wildmatch::WildMatch;

use super::settings::Settings;
use crate::design::{Condition, Design, LayerId, LayerSet, NetId, Trait};
use crate::formats::kicad::items::{Item, Items};
use crate::formats::kicad::syntax::{kind_of, property};
use crate::formats::sexpr::List;

/// The names that KiCad shows for some layers, after those in its files.
const SHOWN_NAMES: [(&str, &str); 8] = [
    ("F.SilkS", "F.Silkscreen"),
    ("B.SilkS", "B.Silkscreen"),
    ("F.CrtYd", "F.Courtyard"),
    ("B.CrtYd", "B.Courtyard"),
    ("F.Adhes", "F.Adhesive"),
    ("B.Adhes", "B.Adhesive"),
    ("Dwgs.User", "User.Drawings"),
    ("Cmts.User", "User.Comments"),
];

pub(super) struct Subjects<'a> {
    pub root: &'a List<'a>,
    pub items: &'a Items<'a>,
    pub design: &'a Design,
    pub settings: &'a Settings,
    /// The names of the classes of each net, by its [`net_slot`](crate::design::net_slot).
    class_names: &'a [Vec<String>],
    /// The name that the user has given each layer.
    user_names: FxHashMap<&'a str, &'a str>,
}

/// A net, or the lack of one.
#[derive(Clone, Copy)]
pub(super) struct Net<'a> {
    pub id: Option<NetId>,
    pub name: &'a str,
    pub classes: &'a [String],
}

impl<'a> Subjects<'a> {
    pub fn new(
        root: &'a List<'a>,
        items: &'a Items<'a>,
        class_names: &'a [Vec<String>],
        settings: &'a Settings,
        design: &'a Design,
    ) -> Self {
        let entries = root.section("layers").lists.iter();
        let given = entries
            .filter_map(|entry| Some((&*entry.atoms.first()?.text, &*entry.atoms.get(2)?.text)));
        Self {
            user_names: SHOWN_NAMES.into_iter().chain(given).collect(),
            root,
            items,
            design,
            settings,
            class_names,
        }
    }

    /// No net, and then each net.
    pub fn nets(&self) -> impl Iterator<Item = Net<'a>> {
        let design = self.design;
        let ids = [None].into_iter().chain(design.net_ids().map(Some));
        ids.zip(self.class_names).map(move |(id, classes)| Net {
            id,
            name: id.map_or("", |net| &design.nets[net].name),
            classes,
        })
    }

    /// The condition that item `side` is one that can have a net, and that its net passes `test`.
    pub fn net_is(&self, side: usize, test: impl Fn(Net) -> bool) -> Condition {
        let nets = Condition::has(side, Trait::Net(set_of(self.nets().map(test))));
        Condition::All(vec![nets, self.is_connectable(side)])
    }

    /// Whether `net` is one of a differential pair.
    pub fn is_paired(&self, net: Net) -> bool {
        net.id
            .is_some_and(|net| self.design.rules().partner(net).is_some())
    }

    pub fn is_connectable(&self, side: usize) -> Condition {
        self.item_is(side, |item| {
            matches!(type_of(item), "Track" | "Via" | "Pad" | "Zone" | "Graphic")
        })
    }

    /// The condition that item `side` passes `test`.
    pub fn item_is(&self, side: usize, test: impl Fn(Item<'a>) -> bool) -> Condition {
        let answers = self.items.all.iter().map(|&item| test(item));
        Condition::has(side, Trait::Tag(set_of(answers)))
    }

    /// The condition that item `side` is part of a footprint that passes `test`.
    pub fn footprint_is(&self, side: usize, test: impl Fn(&'a List<'a>) -> bool) -> Condition {
        let answers = Vec::from_iter(
            self.items
                .footprints
                .iter()
                .map(|footprint| test(footprint)),
        );
        self.item_is(
            side,
            |item| matches!(item, Item::Read(_, Some(index)) if answers[index]),
        )
    }

    /// The test for footprints by a wildcard of references, a `library:name` or `${Class:name}`.
    pub fn selector(&self, text: &str) -> Result<impl Fn(&List) -> bool + use<>, String> {
        let class = text
            .split_once(':')
            .filter(|(head, _)| head.eq_ignore_ascii_case("${class"));
        let class = class.map(|(_, name)| name.trim_end_matches('}').to_owned());
        if class.is_some() {
            self.check_component_classes()?;
        }
        let (pattern, names_library) = (WildMatch::new(text), text.contains(':'));
        Ok(move |footprint: &List| match &class {
            Some(class) => component_classes(footprint).any(|name| name == class),
            None => {
                property(footprint, "reference").is_some_and(|name| pattern.matches(name))
                    || names_library && footprint.name().is_ok_and(|name| pattern.matches(name))
            }
        })
    }

    pub fn check_component_classes(&self) -> Result<(), String> {
        match self.settings.assigns_component_classes {
            true => Err("the project assigns component classes by rules of its own".to_owned()),
            false => Ok(()),
        }
    }

    /// All names of a copper layer.
    pub fn copper_names(&self, layer: LayerId) -> Vec<&'a str> {
        let aliases = self
            .design
            .layer_aliases
            .iter()
            .filter(|(_, of)| *of == layer);
        let names = aliases
            .map(|(alias, _)| alias)
            .chain([&self.design.layers[layer].name]);
        names.map(String::as_str).collect()
    }

    /// All names of the layer that the file calls `name`.
    pub fn layer_names(&self, name: &'a str) -> Vec<&'a str> {
        match self.design.layer_named(name) {
            Some(layer) => self.copper_names(layer),
            None => [name]
                .into_iter()
                .chain(self.user_names.get(name).copied())
                .collect(),
        }
    }

    pub fn copper_matching(&self, pattern: &WildMatch) -> LayerSet {
        let matches = |&layer: &LayerId| {
            self.copper_names(layer)
                .iter()
                .any(|name| pattern.matches(name))
        };
        self.design.all_layers().iter().filter(matches).collect()
    }
}

/// The item's `Type`.
pub(super) fn type_of(item: Item) -> &'static str {
    match item {
        Item::NewTrack(_) => "Track",
        Item::NewVia(..) => "Via",
        Item::Edge => "Graphic",
        Item::Read(list, _) => match kind_of(list).as_str() {
            "segment" => "Track",
            "arc" if list.is("arc") => "Track",
            "via" => "Via",
            "pad" => "Pad",
            "zone" => "Zone",
            "text" | "property" => "Text",
            "text_box" => "Text Box",
            "dimension" => "Dimension",
            "table" => "Table",
            "barcode" => "Barcode",
            "target" => "Target",
            _ => "Graphic",
        },
    }
}

pub(super) fn component_classes<'a>(footprint: &'a List<'a>) -> impl Iterator<Item = &'a str> {
    let classes = footprint.section("component_classes").all("class");
    classes.filter_map(|class| class.name().ok())
}

/// The indices of the answers that are true.
pub(super) fn set_of(answers: impl Iterator<Item = bool>) -> FixedBitSet {
    answers
        .enumerate()
        .filter_map(|(index, is_in)| is_in.then_some(index))
        .collect()
}
