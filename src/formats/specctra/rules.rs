//! Reads the values that one part of a design states, and makes classes from them.

use rustc_hash::FxHashMap;

use super::figure::{Scale, declared_layer};
use super::library::Padstacks;
use crate::design::{Class, ClassId, CopperKind, Design, LayerSet, ViaTypeId};
use crate::formats::error::ParseError;
use crate::formats::limits::{MAX_CLASSES, over};
use crate::formats::sexpr::{Atom, List};
use crate::geometry::Nm;

type ByKind = [Option<Nm>; CopperKind::COUNT];

/// The `rule` and `circuit` lists of the board, or of a class, net, layer or region. What they do
/// not state is `None`.
#[derive(Clone, Copy, Default)]
pub(super) struct Rule<'a> {
    pub width: Option<Nm>,
    gaps: [ByKind; CopperKind::COUNT],
    from_area: ByKind,
    from_boundary: ByKind,
    /// Whether it has a clearance without a type, which replaces all those of weaker rules.
    replaces_clearances: bool,
    /// The minimum that a `clearance_class` sets between all kinds of copper.
    pub least_clearance: Nm,
    pub via: Option<&'a Atom<'a>>,
    layers: Option<LayerSet>,
    pub vias_per_connection: Option<i64>,
    pub vias_per_net: Option<i64>,
}

/// The words that make up the clearance types which netloom obeys.
const TYPE_WORDS: [&str; 7] = ["area", "boundary", "default", "pin", "smd", "via", "wire"];

/// The two words of a clearance type such as `wire_via`, in alphabetical order.
pub(super) fn type_named(name: &str) -> Option<[&'static str; 2]> {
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

pub(super) fn is_clearance(item: &List) -> bool {
    item.is("clearance") || item.is("clear")
}

pub(super) fn types<'a>(clearance: &'a List<'a>) -> impl Iterator<Item = &'a Atom<'a>> {
    clearance.all("type").flat_map(|list| &list.atoms)
}

/// The rule's value. A negative one means that the rule is not set.
fn size(item: &List, scale: Scale) -> Result<Nm, ParseError> {
    scale.coordinate(item.atom(0, "a size")?)
}

/// The rule's number of vias. `None` if it is negative, and so not set.
fn count(item: &List) -> Result<Option<i64>, ParseError> {
    let atom = item.atom(0, "a number of vias")?;
    match atom.number()? {
        count if count.fract() != 0.0 => Err(atom.error("a number of vias must be whole")),
        count => Ok((count >= 0.0).then_some(count.min(f64::from(u32::MAX)) as i64)),
    }
}

impl<'a> Rule<'a> {
    pub fn read(
        parent: &'a List<'a>,
        scale: Scale,
        design: &mut Design,
    ) -> Result<Self, ParseError> {
        let (mut rule, mut plain, mut typed) = (Self::default(), None, FxHashMap::default());
        let of_circuits = parent.all("circuit").flat_map(|circuit| &circuit.lists);
        for item in items(parent).chain(of_circuits) {
            if item.is("width") && size(item, scale)? > 0 {
                rule.width = Some(size(item, scale)?);
            } else if is_clearance(item) && size(item, scale)? >= 0 {
                let gap = size(item, scale)?;
                if types(item).next().is_none() {
                    plain = Some(gap);
                }
                let known = types(item).filter_map(|name| type_named(&name.text));
                typed.extend(known.map(|pair| (pair, gap)));
            } else if item.is("limit_vias") {
                rule.vias_per_connection = count(item)?;
            } else if item.is("max_total_vias") {
                rule.vias_per_net = count(item)?;
            }
        }
        rule.set_clearances(plain, |a, b| typed.get(&sorted(a, b)).copied());
        for circuit in parent.all("circuit") {
            rule.via = circuit.value("use_via").or(rule.via);
            let named = circuit.all("use_layer").flat_map(|list| &list.atoms);
            let layers: LayerSet = named
                .filter_map(|name| declared_layer(name, design))
                .collect();
            rule.layers = (!layers.is_empty()).then_some(layers).or(rule.layers);
        }
        Ok(rule)
    }

    fn set_clearances(
        &mut self,
        plain: Option<Nm>,
        typed: impl Fn(&'static str, &'static str) -> Option<Nm>,
    ) {
        let kinds = CopperKind::ALL.map(|kind| match kind {
            CopperKind::Wire => "wire",
            CopperKind::Via => "via",
            CopperKind::ThroughPad => "pin",
            CopperKind::SurfacePad => "smd",
        });
        let between = |a, b| {
            let general = typed("default", a).max(typed("default", b));
            typed(a, b).or(general).or(plain)
        };
        let margin = |from| kinds.map(|kind| typed(kind, from).or(typed("default", from)));
        self.gaps = kinds.map(|a| kinds.map(|b| between(a, b)));
        (self.from_area, self.from_boundary) = (margin("area"), margin("boundary"));
        self.replaces_clearances = plain.is_some();
    }

    /// This rule, with the values of `weaker` for what it does not state.
    pub fn over(&self, weaker: &Self) -> Self {
        let either = |own: ByKind, other: ByKind| match self.replaces_clearances {
            true => own,
            false => std::array::from_fn(|kind| own[kind].or(other[kind])),
        };
        Self {
            width: self.width.or(weaker.width),
            gaps: std::array::from_fn(|kind| either(self.gaps[kind], weaker.gaps[kind])),
            from_area: either(self.from_area, weaker.from_area),
            from_boundary: either(self.from_boundary, weaker.from_boundary),
            replaces_clearances: self.replaces_clearances || weaker.replaces_clearances,
            least_clearance: self.least_clearance.max(weaker.least_clearance),
            via: self.via.or(weaker.via),
            layers: self.layers.or(weaker.layers),
            vias_per_connection: self.vias_per_connection.or(weaker.vias_per_connection),
            vias_per_net: self.vias_per_net.or(weaker.vias_per_net),
        }
    }

    /// The clearance that it states between two kinds of copper.
    pub fn gap(&self, [a, b]: [CopperKind; 2]) -> Option<Nm> {
        self.gaps[a as usize][b as usize]
    }

    /// The clearance that a net with this rule keeps between two kinds of copper.
    pub fn clearance(&self, kinds: [CopperKind; 2]) -> Nm {
        self.gap(kinds).unwrap_or(0).max(self.least_clearance)
    }

    fn class(&self, via: Option<ViaTypeId>) -> Class {
        let kinds = CopperKind::ALL;
        Class {
            width: self.width.unwrap_or(0),
            min_width: 0,
            clearance: kinds.map(|a| kinds.map(|b| self.clearance([a, b]))),
            from_obstacle: self.from_area.map(Option::unwrap_or_default),
            from_edge: self.from_boundary.map(Option::unwrap_or_default),
            via,
            microvia: None,
            layers: self.layers.unwrap_or(LayerSet::ALL),
        }
    }
}

/// The names by which a `clearance_class` can select a clearance type. Freerouting defines them
/// through types such as `power` and `default_power`.
pub(super) fn class_names_in(name: &str) -> impl Iterator<Item = &str> {
    let halves = [name.split_once('_'), name.rsplit_once('_')];
    let halves = halves.into_iter().flatten().flat_map(|(a, b)| [a, b]);
    halves.chain([name]).filter(|n| !TYPE_WORDS.contains(n))
}

/// The widest clearance for each name that a `clearance_class` can select.
pub(super) fn named_clearances<'a>(
    structure: &'a List<'a>,
    scale: Scale,
) -> Result<FxHashMap<&'a str, Nm>, ParseError> {
    let mut widest: FxHashMap<&str, Nm> = FxHashMap::default();
    for item in items(structure).filter(|item| is_clearance(item)) {
        let gap = size(item, scale)?;
        for name in types(item).flat_map(|name| class_names_in(&name.text)) {
            let known = widest.entry(name).or_default();
            *known = gap.max(*known);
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
