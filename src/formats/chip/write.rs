//! Writes the input DEF again, with its comments, and adds wiring to its nets.

use std::collections::BTreeMap;
use std::ops::Range;

use super::def::{Metadata, RECT_VERSION};
use crate::design::{Design, LayerId, NetId};
use crate::formats::text::Text;
use crate::geometry::{MICRON, Nm, Point};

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
    let line_end = text.line_end();
    for (net, paths) in new_paths(routed, metadata) {
        if let Some(end) = metadata.nets.get(&net).map(|net| net.end) {
            let paths = paths.join(&format!("{line_end}    NEW "));
            edits.push((end..end, format!("{line_end}  + ROUTED {paths}")));
        }
    }
    if let Some(span) = &metadata.old_version
        && routed.wiring.new_rect_wiring().next().is_some()
    {
        edits.push((span.clone(), RECT_VERSION.to_string()));
    }
    edits.sort_by_key(|(span, _)| span.start);
    let (mut content, mut done) = (String::new(), 0);
    for (span, new) in edits {
        content.extend([&text.content[done..span.start], &new]);
        done = span.end;
    }
    content + &text.content[done..]
}

/// The DEF paths of each net's new wiring: wires, then vias, then rectangles.
fn new_paths(design: &Design, metadata: &Metadata) -> BTreeMap<NetId, Vec<String>> {
    let units = |length: Nm| length * metadata.units_per_micron / MICRON;
    let mut paths: BTreeMap<NetId, Vec<String>> = BTreeMap::new();
    let mut add = |net: Option<NetId>, layer: LayerId, at: Point, rest: &str| {
        let Some(net) = net else { return };
        let has_rule = metadata.nets.get(&net).is_some_and(|net| net.has_rule);
        let (layer, taper) = (
            &design.layers[layer].name,
            if has_rule { " TAPER" } else { "" },
        );
        let path = format!("{layer}{taper} ( {} {} ) {rest}", units(at.x), units(at.y));
        paths.entry(net).or_default().push(path);
    };
    let wiring = &design.wiring;
    for wire in wiring.new_wires() {
        let steps = wire.segments().map(|step| match step.a.x == step.b.x {
            true => format!("( * {} )", units(step.b.y)),
            false => format!("( {} * )", units(step.b.x)),
        });
        add(
            wire.net,
            wire.layer,
            wire.points[0],
            &Vec::from_iter(steps).join(" "),
        );
    }
    for via in wiring.new_vias() {
        let kind = &design.via_types[via.kind];
        if let Some(layer) = kind.layers.iter().next() {
            add(via.net, layer, via.at, &kind.name);
        }
    }
    for patch in wiring.new_rect_wiring() {
        for &(mask, rect) in &patch.rects {
            let (width, height) = (units(rect.width()), units(rect.height()));
            add(
                patch.net,
                mask.layer(),
                rect.min,
                &format!("RECT ( 0 0 {width} {height} )"),
            );
        }
    }
    paths
}
