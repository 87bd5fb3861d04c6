//! Writes the input DEF again, with its comments, and adds wiring to its nets.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::def::{Metadata, RECT_VERSION};
use crate::design::{Design, LayerId, LayerSet, NetId, Tapers};
use crate::formats::text::Text;
use crate::geometry::{MICRON, Nm, Point, Rect};

pub(in crate::formats) fn write(
    text: &Text,
    metadata: &Metadata,
    input: &Design,
    routed: &Design,
) -> String {
    let replaced = &input.wiring.marks() - &routed.wiring.marks();
    let gone = metadata
        .routes
        .iter()
        .filter(|span| replaced.contains(&span.start));
    let mut edits: Vec<(Range<usize>, String)> =
        gone.map(|span| (span.clone(), String::new())).collect();
    for (net, paths) in routed
        .net_ids()
        .zip(new_paths(routed, metadata, text.line_end()))
    {
        if let Some(end) = metadata
            .nets
            .get(&net)
            .map(|net| net.end)
            .filter(|_| !paths.is_empty())
        {
            edits.push((end..end, paths));
        }
    }
    if let Some(span) = &metadata.old_version
        && routed.wiring.new_rect_wiring().next().is_some()
    {
        edits.push((span.clone(), RECT_VERSION.to_string()));
    }
    edits.sort_by_key(|(span, _)| span.start);
    let added: usize = edits.iter().map(|(_, new)| new.len()).sum();
    let (mut content, mut done) = (String::with_capacity(text.content.len() + added), 0);
    for (span, new) in edits {
        content.extend([&text.content[done..span.start], &new]);
        done = span.end;
    }
    content + &text.content[done..]
}

/// For each net, its new wiring as an option of its statement: wires, then vias, then rectangles.
fn new_paths(design: &Design, metadata: &Metadata, line_end: &str) -> Vec<String> {
    // Adds a length in database units between two words.
    let put = |text: &mut String, before: &str, length: Nm, after: &str| {
        let units = length * metadata.units_per_micron / MICRON;
        text.extend([before, itoa::Buffer::new().format(units), after]);
    };
    let mut paths = vec![String::new(); design.nets.len()];
    let mut add =
        |net: NetId, (layer, is_taper): (LayerId, bool), at: Point, rest: &dyn Fn(&mut String)| {
            let text = &mut paths[net.index()];
            let opener = if text.is_empty() {
                "  + ROUTED "
            } else {
                "    NEW "
            };
            text.extend([
                line_end,
                opener,
                &design.layers[layer].name,
                if is_taper { " TAPER" } else { "" },
            ]);
            put(text, " ( ", at.x, "");
            put(text, " ", at.y, " )");
            rest(text);
        };
    let tapers = FxHashMap::from_iter(design.process.iter().flat_map(|process| {
        let nets = process.rule_of_net.iter();
        nets.map(|(&net, &rule)| {
            (
                net,
                (
                    Tapers::new(design, process, net),
                    &process.nondefault_rules[rule],
                ),
            )
        })
    }));
    for wire in design.wiring.new_wires() {
        let Some(net) = wire.net else { continue };
        let is_taper = tapers.get(&net).is_some_and(|(tapers, rule)| {
            let line = Rect::around(wire.points.iter().copied());
            let usual = design
                .process
                .as_ref()
                .map(|process| process.width(wire.layer));
            wire.width != rule.widths[wire.layer.index()]
                || Some(wire.width) == usual && tapers.cover(LayerSet::only(wire.layer), line)
        });
        add(net, (wire.layer, is_taper), wire.points[0], &|text| {
            for step in wire.segments() {
                match step.a.x == step.b.x {
                    true => put(text, " ( * ", step.b.y, " )"),
                    false => put(text, " ( ", step.b.x, " * )"),
                }
            }
        });
    }
    for via in design.wiring.new_vias() {
        let kind = &design.via_types[via.kind];
        let Some((net, layer)) = via.net.zip(kind.layers.iter().next()) else {
            continue;
        };
        let is_taper = tapers
            .get(&net)
            .is_some_and(|(tapers, _)| tapers.cover(kind.layers, Rect::at(via.at)));
        add(net, (layer, is_taper), via.at, &|text| {
            text.extend([" ", &kind.name])
        });
    }
    for patch in design.wiring.new_rect_wiring() {
        let Some(net) = patch.net else { continue };
        for &(mask, rect) in &patch.rects {
            add(net, (mask.layer(), false), rect.min, &|text| {
                put(text, " RECT ( 0 0 ", rect.width(), "");
                put(text, " ", rect.height(), " )");
            });
        }
    }
    paths
}
