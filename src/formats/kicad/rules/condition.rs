//! The conditions of custom rules, as far as they ask about net, class, type and layer.

use wildmatch::WildMatch;

use crate::design::CopperKind;

/// A name as it is compared. All names here are in this form.
pub(super) fn plain(name: &str) -> String {
    name.to_lowercase().replace("{slash}", "/")
}

/// Nets that have the same classes, and pass the same tests of their names.
pub(super) struct Group {
    /// One of them.
    pub net: String,
    /// As the project has them.
    pub classes: Vec<String>,
    /// All names that a test of the class can match.
    pub class_names: Vec<String>,
    /// For each rule, whether it can hold with one of these nets as the first item, and as the second.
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

/// What a condition is asked about.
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

/// One or two items.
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

    /// With an item of another net.
    pub fn beside(self, other: Self) -> Case<'a> {
        Case {
            items: [Some(self), Some(other)],
            is_one_net: false,
        }
    }
}

/// All names of each layer, and the one on which a case is judged.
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
    /// The layer that it calls its own: of something drilled, the top one.
    Layer,
    /// Any layer that it is on.
    Presence,
}

#[derive(Debug)]
pub(super) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// Whether a property of one item matches a wildcard.
    Is {
        /// The place of the item in its [`Case`].
        side: usize,
        property: Property,
        pattern: WildMatch,
        /// False if it must not match.
        wanted: bool,
    },
    /// Whether both items have it alike.
    Alike(Property),
    /// Whether the item on that side has a plated hole.
    Plated(usize),
}

impl Condition {
    /// Whether it holds for the items in this order.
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

    /// Whether it holds, if the net of the item on one `side` is enough to tell.
    pub fn foresee(&self, side: usize, group: &Group) -> Option<bool> {
        let unless_one_is = |parts: &[Self], decisive: bool| {
            let answers: Vec<_> = parts.iter().map(|part| part.foresee(side, group)).collect();
            match answers.contains(&Some(decisive)) {
                true => Some(decisive),
                false => (!answers.contains(&None)).then_some(!decisive),
            }
        };
        match self {
            Self::All(parts) => unless_one_is(parts, false),
            Self::Any(parts) => unless_one_is(parts, true),
            Self::Not(inner) => inner.foresee(side, group).map(|holds| !holds),
            Self::Is {
                side: of,
                property: property @ (Property::Net | Property::NetClass),
                pattern,
                wanted,
            } if *of == side => Some(is_like(pattern, &group.values(*property)) == *wanted),
            _ => None,
        }
    }

    /// Adds, for each test of a net's name, whether `net` passes it.
    pub fn sort_net(&self, net: &str, answers: &mut Vec<bool>) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.sort_net(net, answers))
            }
            Self::Not(inner) => inner.sort_net(net, answers),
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
