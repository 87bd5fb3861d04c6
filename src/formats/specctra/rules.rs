//! Reads widths and clearances, which a net inherits from the board and from its class.

use rustc_hash::FxHashMap;

use super::figure::{Scale, declared_layer};
use super::library::Padstacks;
use crate::design::{Class, ClassId, CopperKind, Design, LayerSet, ViaTypeId};
use crate::formats::error::ParseError;
use crate::formats::limits::{MAX_CLASSES, over};
use crate::formats::sexpr::{Atom, List};
use crate::geometry::Nm;

#[derive(Clone, Default)]
pub(super) struct Rule<'a> {
    width: Nm,
    clearance: Nm,
    /// The clearance for each type such as `wire_via`, keyed by its two words in alphabetical
    /// order.
    typed: FxHashMap<[&'static str; 2], Nm>,
    /// The minimum that a `clearance_class` sets between all kinds of copper.
    pub least_clearance: Nm,
    pub via: Option<&'a Atom<'a>>,
    layers: Option<LayerSet>,
}

/// The track width of a design that gives none.
const USUAL_WIDTH: Nm = 250_000;

/// The words that make up the clearance types which netloom obeys.
const TYPE_WORDS: [&str; 7] = ["area", "boundary", "default", "pin", "smd", "via", "wire"];

fn type_named(name: &str) -> Option<[&'static str; 2]> {
    let known = |word: &str| {
        TYPE_WORDS
            .into_iter()
            .find(|w| w.eq_ignore_ascii_case(word))
    };
    let (a, b) = name.split_once('_')?;
    Some(sorted(known(a)?, known(b)?))
}

fn sorted(a: &'static str, b: &'static str) -> [&'static str; 2] {
    [a.min(b), a.max(b)]
}

/// The items of all `rule` lists in `parent`.
fn items<'a>(parent: &'a List<'a>) -> impl Iterator<Item = &'a List<'a>> {
    parent.all("rule").flat_map(|rule| &rule.lists)
}

fn is_clearance(item: &List) -> bool {
    item.is("clearance") || item.is("clear")
}

fn types<'a>(clearance: &'a List<'a>) -> impl Iterator<Item = &'a Atom<'a>> {
    clearance.all("type").flat_map(|list| &list.atoms)
}

/// The rule's value. A negative one means that the rule is not set.
fn size(item: &List, scale: Scale) -> Result<Nm, ParseError> {
    scale.coordinate(item.atom(0, "a size")?)
}

impl<'a> Rule<'a> {
    pub fn of_board(
        structure: &'a List<'a>,
        scale: Scale,
        design: &mut Design,
    ) -> Result<Self, ParseError> {
        let mut rule = Self {
            via: structure.value("via"),
            ..Self::default()
        }
        .amended(structure, scale, design)?;
        if rule.width == 0 {
            rule.width = USUAL_WIDTH;
            design
                .warnings
                .push("the design gives no default width; 0.25 mm is used".to_owned());
        }
        Ok(rule)
    }

    /// Returns this rule with the `rule` and `circuit` lists of `parent` applied.
    pub fn amended(
        mut self,
        parent: &'a List<'a>,
        scale: Scale,
        design: &mut Design,
    ) -> Result<Self, ParseError> {
        let mut typed = FxHashMap::default();
        for item in items(parent) {
            if item.is("width") && size(item, scale)? > 0 {
                self.width = size(item, scale)?;
            } else if is_clearance(item) && size(item, scale)? >= 0 {
                let gap = size(item, scale)?;
                if types(item).next().is_none() {
                    self.clearance = gap;
                    self.typed.clear();
                }
                let known = types(item).filter_map(|name| type_named(&name.text));
                typed.extend(known.map(|pair| (pair, gap)));
            }
        }
        self.typed.extend(typed);
        for circuit in parent.all("circuit") {
            self.via = circuit.value("use_via").or(self.via);
            let named = circuit.all("use_layer").flat_map(|list| &list.atoms);
            let layers: LayerSet = named
                .filter_map(|name| declared_layer(name, design))
                .collect();
            self.layers = (!layers.is_empty()).then_some(layers).or(self.layers);
        }
        Ok(self)
    }

    fn class(&self, via: Option<ViaTypeId>) -> Class {
        let typed = |a, b| self.typed.get(&sorted(a, b)).copied();
        let kinds = CopperKind::ALL.map(|kind| match kind {
            CopperKind::Wire => "wire",
            CopperKind::Via => "via",
            CopperKind::ThroughPad => "pin",
            CopperKind::SurfacePad => "smd",
        });
        let between = |a, b| {
            let general = || typed("default", a).max(typed("default", b));
            let gap = typed(a, b).or_else(general).unwrap_or(self.clearance);
            gap.max(self.least_clearance)
        };
        let margin =
            |from| kinds.map(|kind| typed(kind, from).or(typed("default", from)).unwrap_or(0));
        Class {
            width: self.width,
            min_width: 0,
            clearance: kinds.map(|a| kinds.map(|b| between(a, b))),
            from_obstacle: margin("area"),
            from_edge: margin("boundary"),
            via,
            layers: self.layers.unwrap_or(LayerSet::ALL),
        }
    }
}

/// The widest clearance for each name that a `clearance_class` can select. Freerouting defines
/// these names through clearance types such as `power` and `default_power`.
pub(super) fn named_clearances<'a>(
    structure: &'a List<'a>,
    scale: Scale,
) -> Result<FxHashMap<&'a str, Nm>, ParseError> {
    let mut widest: FxHashMap<&str, Nm> = FxHashMap::default();
    for item in items(structure).filter(|item| is_clearance(item)) {
        let gap = size(item, scale)?;
        for name in types(item).map(|name| name.text.as_ref()) {
            let halves = [name.split_once('_'), name.rsplit_once('_')];
            let halves = halves.into_iter().flatten().flat_map(|(a, b)| [a, b]);
            for name in halves.chain([name]).filter(|n| !TYPE_WORDS.contains(n)) {
                let known = widest.entry(name).or_default();
                *known = gap.max(*known);
            }
        }
    }
    Ok(widest)
}

/// Lets nets with equal rules share a class. EasyEDA gives each net its own, and most are equal.
#[derive(Default)]
pub(super) struct Classes(FxHashMap<Class, ClassId>);

impl Classes {
    /// The class for `rule`, which is added on first use. An error points at `owner`.
    pub fn with(
        &mut self,
        rule: &Rule,
        owner: &List,
        padstacks: &Padstacks,
        design: &mut Design,
    ) -> Result<ClassId, ParseError> {
        let via = rule.via.map(|name| padstacks.via_type(name, design));
        let class = rule.class(via.transpose()?);
        let id = *self.0.entry(class).or_insert_with_key(|class| {
            design.classes.push(class.clone());
            ClassId::new(design.classes.len() - 1)
        });
        match id.index() {
            ..MAX_CLASSES => Ok(id),
            _ => Err(owner.error(over(MAX_CLASSES, "different sets of rules"))),
        }
    }
}
