//! Writes wiring as a Specctra session, with the design's own names and resolution.

use std::collections::{BTreeMap, BTreeSet};

use super::metadata::Metadata;
use crate::design::{Design, NetId, Origin, ViaType};
use crate::formats::decimal::decimal;
use crate::geometry::{Core, Nm, Point};

pub(in crate::formats) fn write_session(design: &Design, metadata: &Metadata) -> String {
    Session { design, metadata }.lines().join("\n") + "\n"
}

struct Session<'a> {
    design: &'a Design,
    metadata: &'a Metadata,
}

impl Session<'_> {
    fn lines(&self) -> Vec<String> {
        let Self { design, metadata } = self;
        // The design may be named after its file, whose name can have any character.
        let name = self.name(
            &design
                .name
                .replace(|c: char| c == metadata.quote || c.is_control(), "_"),
        );
        let resolution = format!("(resolution {})", metadata.resolution);
        let mut lines = vec![format!("(session {name}")];
        if metadata.quote != '"' {
            lines.push(format!("  (parser (string_quote {}))", metadata.quote));
        }
        lines.push(format!("  (base_design {name})"));
        if let (true, [part]) = (metadata.is_easyeda, &design.components[..]) {
            let place = format!("(place u1 {} front 0)", self.points(&[part.at]));
            lines.push(format!("  (placement {resolution} (component u1 {place}))"));
        }
        lines.extend([
            "  (routes".to_owned(),
            format!("    {resolution}"),
            "    (library_out".to_owned(),
        ]);
        let used: BTreeSet<_> = design.wiring.vias.iter().map(|via| via.kind).collect();
        lines.extend(
            used.into_iter()
                .flat_map(|kind| self.padstack(&design.via_types[kind])),
        );
        lines.extend(["    )", "    (network_out"].map(String::from));
        for (net, items) in self.wiring_by_net() {
            lines.push(format!(
                "      (net {}",
                self.name(net.map_or("", |net| &design.nets[net].name))
            ));
            lines.extend(items.iter().map(|item| format!("        {item}")));
            lines.push("      )".to_owned());
        }
        lines.extend(["    )", "  )", ")"].map(String::from));
        lines
    }

    fn wiring_by_net(&self) -> BTreeMap<Option<NetId>, Vec<String>> {
        let design = self.design;
        let wires = design.wiring.wires.iter().map(|wire| {
            let layer = self.name(&design.layers[wire.layer].name);
            let (width, points) = (self.number(wire.width), self.points(&wire.points));
            (
                wire.net,
                wire.origin,
                format!("wire (path {layer} {width} {points})"),
            )
        });
        let vias = design.wiring.vias.iter().map(|via| {
            let name = self.padstack_name(&design.via_types[via.kind]);
            (
                via.net,
                via.origin,
                format!("via {name} {}", self.points(&[via.at])),
            )
        });
        let mut nets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (net, origin, item) in wires.chain(vias) {
            let kind = match origin {
                _ if self.metadata.is_fixed(origin) => continue,
                Origin::Input { locked, .. } if locked || self.metadata.is_easyeda => {
                    " (type protect)"
                }
                _ => "",
            };
            nets.entry(net).or_default().push(format!("({item}{kind})"));
        }
        nets
    }

    fn padstack(&self, via: &ViaType) -> Vec<String> {
        let (kind, points) = match &via.shape.core {
            Core::Segment(dot) if dot.a == dot.b => ("circle", self.points(&[dot.a])),
            Core::Segment(line) => ("path", self.points(&[line.a, line.b])),
            Core::Polygon(ring) => ("polygon", self.points(ring)),
        };
        let width = self.number(2 * via.shape.radius);
        let mut lines = vec![format!("      (padstack {}", self.padstack_name(via))];
        lines.extend(via.layers.iter().map(|layer| {
            let layer = self.name(&self.design.layers[layer].name);
            format!("        (shape ({kind} {layer} {width} {points}))")
        }));
        lines.extend(["        (attach off)", "      )"].map(String::from));
        lines
    }

    fn number(&self, length: Nm) -> String {
        decimal(length, self.metadata.step)
    }

    fn points(&self, points: &[Point]) -> String {
        let numbers = points.iter().flat_map(|point| [point.x, point.y]);
        numbers
            .map(|n| self.number(n))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn quoted(&self, name: &str) -> String {
        format!("{0}{name}{0}", self.metadata.quote)
    }

    /// `name`, quoted only if necessary, since some importers keep the quotes as part of the name.
    /// KiCad needs them for an inner hyphen and for a leading `#`.
    fn name(&self, name: &str) -> String {
        let is_special = |c: char| c.is_ascii_whitespace() || "()%{}".contains(c);
        let has_inner_hyphen = name.chars().skip(1).any(|c| c == '-') && !self.metadata.is_easyeda;
        let is_plain = !(name.is_empty()
            || name.starts_with(|c: char| c == '#' || c.is_whitespace())
            || name.contains(is_special));
        if is_plain && !has_inner_hyphen || name.contains(self.metadata.quote) {
            name.to_owned()
        } else {
            self.quoted(name)
        }
    }

    /// The via's name. KiCad refuses an unquoted number here.
    fn padstack_name(&self, via: &ViaType) -> String {
        match via.name.parse::<f64>() {
            Ok(_) => self.quoted(&via.name),
            Err(_) => self.name(&via.name),
        }
    }
}
