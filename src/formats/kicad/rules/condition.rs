//! Evaluates the conditions of custom rules. Only tests of net, class, type and layer are
//! supported.

use wildmatch::WildMatch;

use crate::design::CopperKind;

/// Normalises a name for comparison. All names in conditions are in this form.
pub(super) fn plain(name: &str) -> String {
    name.to_lowercase().replace("{slash}", "/")
}

/// Nets that no rule can tell apart: they have the same classes, and match the same name patterns.
pub(super) struct Group {
    /// The name of one net of the group.
    pub net: String,
    /// The names of the group's classes, as the project spells them.
    pub classes: Vec<String>,
    /// The normalised names that a test of `NetClass` can match.
    pub class_names: Vec<String>,
    /// For each rule, whether its condition can hold with this group as item `A`, and as item `B`.
    pub may_match: Vec<[bool; 2]>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Copper(CopperKind),
    UnplatedHole,
    Pour,
    Text,
    Drawing,
    Edge,
}

impl From<CopperKind> for Kind {
    fn from(kind: CopperKind) -> Self {
        Self::Copper(kind)
    }
}

/// An `A` or `B` of a condition: a kind of object, and the group of its net.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub kind: Kind,
    pub group: &'a Group,
}

impl Group {
    pub fn item(&self, kind: impl Into<Kind>) -> Item<'_> {
        Item {
            kind: kind.into(),
            group: self,
        }
    }
}

/// The one or two items for which a rule is evaluated.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub items: [Option<Item<'a>>; 2],
    pub is_one_net: bool,
}

impl<'a> Item<'a> {
    pub fn alone(self) -> Case<'a> {
        Case {
            items: [Some(self), None],
            is_one_net: false,
        }
    }

    /// The case of this item and `other`, which is on another net.
    pub fn beside(self, other: Self) -> Case<'a> {
        Case {
            items: [Some(self), Some(other)],
            is_one_net: false,
        }
    }
}

/// The names of all copper layers, and the index of the layer on which a case is evaluated.
#[derive(Clone, Copy)]
pub(super) struct Stack<'a> {
    pub names: &'a [Vec<String>],
    pub layer: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Property {
    Net,
    NetClass,
    Type,
    PadType,
    /// The item's `Layer`. For a drilled item it is the top layer.
    Layer,
    /// Any layer that the item is on, as `existsOnLayer` tests.
    Presence,
}

#[derive(Debug)]
pub(super) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// Whether a property of one item matches a wildcard.
    Is {
        /// 0 for item `A`, and 1 for item `B`.
        side: usize,
        property: Property,
        pattern: WildMatch,
        /// True for `==`, and false for `!=`.
        wanted: bool,
    },
    /// Whether the property is the same for both items.
    Alike(Property),
    /// Whether the item on that side has a plated hole.
    Plated(usize),
}

impl Condition {
    /// Whether the condition holds, with the items as `A` and `B` in the order of `case`.
    pub fn holds(&self, case: &Case, stack: Stack) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(|part| part.holds(case, stack)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(case, stack)),
            Self::Not(inner) => !inner.holds(case, stack),
            Self::Is {
                side,
                property,
                pattern,
                wanted,
            } => case.items[*side]
                .is_some_and(|item| is_like(pattern, &item.values(*property, stack)) == *wanted),
            Self::Alike(Property::Net) => case.is_one_net,
            Self::Alike(property) => {
                let [a, b] = case
                    .items
                    .map(|item| item.map(|item| item.values(*property, stack)));
                a == b
            }
            Self::Plated(side) => case.items[*side].is_some_and(|item| {
                matches!(
                    item.kind,
                    Kind::Copper(CopperKind::Via | CopperKind::ThroughPad)
                )
            }),
        }
    }

    /// Whether the condition holds when the item on `side` is in `group`. `None` if that is not
    /// enough to tell.
    pub fn holds_for_group(&self, side: usize, group: &Group) -> Option<bool> {
        let unless_one_is = |parts: &[Self], decisive: bool| {
            let answers: Vec<_> = parts
                .iter()
                .map(|part| part.holds_for_group(side, group))
                .collect();
            match answers.contains(&Some(decisive)) {
                true => Some(decisive),
                false => (!answers.contains(&None)).then_some(!decisive),
            }
        };
        match self {
            Self::All(parts) => unless_one_is(parts, false),
            Self::Any(parts) => unless_one_is(parts, true),
            Self::Not(inner) => inner.holds_for_group(side, group).map(|holds| !holds),
            Self::Is {
                side: of,
                property: property @ (Property::Net | Property::NetClass),
                pattern,
                wanted,
            } if *of == side => Some(is_like(pattern, &group.values(*property)) == *wanted),
            _ => None,
        }
    }

    /// Appends to `answers` whether `net` matches each of the condition's net name patterns.
    pub fn match_net_name(&self, net: &str, answers: &mut Vec<bool>) {
        match self {
            Self::All(parts) | Self::Any(parts) => parts
                .iter()
                .for_each(|part| part.match_net_name(net, answers)),
            Self::Not(inner) => inner.match_net_name(net, answers),
            Self::Is {
                property: Property::Net,
                pattern,
                ..
            } => answers.push(is_like(pattern, &[net])),
            _ => {}
        }
    }
}

fn is_like(pattern: &WildMatch, values: &[&str]) -> bool {
    values.iter().any(|value| pattern.matches(value))
}

impl Group {
    fn values(&self, property: Property) -> Vec<&str> {
        match property {
            Property::Net => vec![&self.net],
            _ => self.class_names.iter().map(String::as_str).collect(),
        }
    }
}

impl<'a> Item<'a> {
    fn values(&self, property: Property, stack: Stack<'a>) -> Vec<&'a str> {
        let names =
            |layers: &'a [Vec<String>]| layers.iter().flatten().map(String::as_str).collect();
        let is_drilled = matches!(
            self.kind,
            Kind::UnplatedHole | Kind::Copper(CopperKind::Via | CopperKind::ThroughPad)
        );
        match (property, self.kind) {
            (Property::Net | Property::NetClass, _) => self.group.values(property),
            (Property::Layer | Property::Presence, Kind::Edge) => vec!["edge.cuts"],
            (Property::Layer, _) if is_drilled => names(&stack.names[..1]),
            (Property::Presence, _) if is_drilled => names(stack.names),
            (Property::Layer | Property::Presence, _) => {
                names(&stack.names[stack.layer..=stack.layer])
            }
            (Property::Type, Kind::Copper(CopperKind::Wire)) => vec!["track"],
            (Property::Type, Kind::Copper(CopperKind::Via)) => vec!["via"],
            (Property::Type, Kind::Pour) => vec!["zone"],
            (Property::Type, Kind::Text) => vec!["text", "text box"],
            (Property::Type, Kind::Drawing | Kind::Edge) => vec!["graphic"],
            (Property::Type, _) => vec!["pad"],
            (Property::PadType, Kind::Copper(CopperKind::ThroughPad)) => vec!["through-hole"],
            (Property::PadType, Kind::Copper(CopperKind::SurfacePad)) => vec!["smd"],
            (Property::PadType, Kind::UnplatedHole) => vec!["npth, mechanical"],
            (Property::PadType, _) => Vec::new(),
        }
    }
}
