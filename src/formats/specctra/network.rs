//! Nets, their pins, and the rules that they inherit from board and class.

use rustc_hash::FxHashMap;

use super::figure::Scale;
use super::library::Padstacks;
use crate::design::{Class, ClassId, CopperKind, Design, LayerSet, Net, NetId, PadId};
use crate::formats::Flaw;
use crate::formats::sexpr::List;
use crate::geometry::Nm;

#[derive(Clone, Default)]
pub(super) struct Rule {
    width: Nm,
    clearance: Nm,
    /// By the two words of a type such as `wire_via`; later ones win.
    typed: Vec<([String; 2], Nm)>,
    via: Option<String>,
    layers: Option<LayerSet>,
}

/// For a design that gives no width.
const USUAL_WIDTH: Nm = 250_000;

impl Rule {
    pub fn of_board(structure: &List, scale: Scale, design: &mut Design) -> Result<Self, Flaw> {
        let via = structure.value("via").map(|name| name.text.to_string());
        let mut rule = Self {
            via,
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

    /// This rule, overridden by what stands in `parent`.
    fn amended(mut self, parent: &List, scale: Scale, design: &Design) -> Result<Self, Flaw> {
        let mut typed = Vec::new();
        for item in parent.all("rule").flat_map(|rule| &rule.lists) {
            // A negative value means that the rule is not set.
            let size = || scale.coordinate(item.atom(0, "a size")?);
            if item.is("width") && size()? > 0 {
                self.width = size()?;
            } else if (item.is("clearance") || item.is("clear")) && size()? >= 0 {
                let mut types = item.all("type").flat_map(|list| &list.atoms).peekable();
                if types.peek().is_none() {
                    (self.clearance, self.typed) = (size()?, Vec::new());
                }
                for (a, b) in types.filter_map(|name| name.text.split_once('_')) {
                    typed.push(([a, b].map(str::to_ascii_lowercase), size()?));
                }
            }
        }
        self.typed.extend(typed);
        let circuit = parent.section("circuit");
        if let Some(via) = circuit.value("use_via") {
            self.via = Some(via.text.to_string());
        }
        let named = circuit.section("use_layer").atoms.iter();
        let layers: LayerSet = named
            .filter_map(|name| design.layer_named(&name.text))
            .collect();
        self.layers = (!layers.is_empty()).then_some(layers).or(self.layers);
        Ok(self)
    }

    fn typed(&self, a: &str, b: &str) -> Option<Nm> {
        let mut latest = self.typed.iter().rev();
        let found = latest.find(|(pair, _)| *pair == [a, b] || *pair == [b, a]);
        found.map(|(_, gap)| *gap)
    }

    /// The design's class with these rules, which is added on first use.
    fn class(&self, padstacks: &Padstacks, design: &mut Design) -> ClassId {
        let kinds = CopperKind::ALL.map(|kind| match kind {
            CopperKind::Wire => "wire",
            CopperKind::Via => "via",
            CopperKind::ThroughPad => "pin",
            CopperKind::SurfacePad => "smd",
        });
        let between = |a, b| {
            let general = || self.typed("default", a).max(self.typed("default", b));
            self.typed(a, b).or_else(general).unwrap_or(self.clearance)
        };
        let margin = |from| {
            kinds.map(|kind| {
                self.typed(kind, from)
                    .or(self.typed("default", from))
                    .unwrap_or(0)
            })
        };
        let class = Class {
            width: self.width,
            least_width: 0,
            clearance: kinds.map(|a| kinds.map(|b| between(a, b))),
            from_obstacle: margin("area"),
            from_edge: margin("boundary"),
            via: self
                .via
                .as_ref()
                .map(|name| padstacks.via_type(name, design)),
            layers: self.layers.unwrap_or(LayerSet::ALL),
        };
        let known = design.classes.iter().position(|known| *known == class);
        ClassId::new(known.unwrap_or_else(|| {
            design.classes.push(class);
            design.classes.len() - 1
        }))
    }
}

/// Adds the nets and classes, and gives the nets by name.
pub(super) fn read_network(
    network: &List,
    scale: Scale,
    board_rule: &Rule,
    padstacks: &Padstacks,
    design: &mut Design,
) -> Result<FxHashMap<String, NetId>, Flaw> {
    board_rule.class(padstacks, design);
    let nets = read_nets(network, design)?;
    let mut rules: FxHashMap<NetId, Rule> = FxHashMap::default();
    for class in network.all("class") {
        let mut rule = board_rule.clone().amended(class, scale, design)?;
        rule.via = via_by_rule(class, network).or(rule.via);
        for member in class.atoms_from(1) {
            // EasyEDA puts members in single quotes that it does not declare.
            let bare = || nets.get(member.text.trim_matches('\''));
            if let Some(&net) = nets.get(member.text.as_ref()).or_else(bare) {
                rules.insert(net, rule.clone());
            }
        }
    }
    for list in network.all("net") {
        let net = nets[list.name()?];
        let rule = rules
            .get(&net)
            .unwrap_or(board_rule)
            .clone()
            .amended(list, scale, design)?;
        design.nets[net].class = rule.class(padstacks, design);
        rules.insert(net, rule);
    }
    Ok(nets)
}

/// Freerouting's way to give a class its via: a rule names vias, and each via a padstack.
fn via_by_rule(class: &List, network: &List) -> Option<String> {
    let second_of = |keyword, name: &str| {
        let mut lists = network.all(keyword);
        let list = lists.find(|list| list.name().is_ok_and(|other| other == name))?;
        Some(list.atoms.get(1)?.text.to_string())
    };
    let via = second_of("via_rule", &class.value("via_rule")?.text)?;
    second_of("via", &via).or(Some(via))
}

fn read_nets(network: &List, design: &mut Design) -> Result<FxHashMap<String, NetId>, Flaw> {
    let mut pads: FxHashMap<String, Vec<PadId>> = FxHashMap::default();
    for (index, pad) in design.pads.iter().enumerate() {
        pads.entry(pad.name.clone())
            .or_default()
            .push(PadId::new(index));
    }
    let mut nets: FxHashMap<String, NetId> = FxHashMap::default();
    for list in network.all("net") {
        let name = list.name()?;
        let mut net = *nets.entry(name.to_owned()).or_insert_with(|| {
            design.nets.push(Net {
                name: name.to_owned(),
                class: ClassId::DEFAULT,
                pads: Vec::new(),
            });
            NetId::new(design.nets.len() - 1)
        });
        for pin in list.all("pins").flat_map(|pins| &pins.atoms) {
            // CAD tools do export both of these faults, so they are no reason to refuse the file.
            let Some(pads) = pads.get(pin.text.as_ref()) else {
                let warning = format!(
                    "net {name} names the unknown pad {}, which is left out",
                    pin.text
                );
                design.warnings.push(warning);
                continue;
            };
            for &pad in pads {
                match design.pads[pad].net {
                    None if design.pads[pad].copper.is_empty() => {}
                    None => design.join_pad_to_net(pad, net),
                    Some(first) if first == net => {}
                    Some(first) => {
                        let (pin, other) = (&pin.text, &design.nets[first].name);
                        design.warnings.push(format!(
                            "pad {pin} is in two nets, {other} and {name}; they are routed as one"
                        ));
                        for pad in std::mem::take(&mut design.nets[net].pads) {
                            design.join_pad_to_net(pad, first);
                        }
                        nets.values_mut()
                            .filter(|id| **id == net)
                            .for_each(|id| *id = first);
                        net = first;
                    }
                }
            }
        }
    }
    Ok(nets)
}
