//! Turns the rulebook into the design's classes and minimum distances.

use std::collections::BTreeSet;

use super::condition::{Group, Kind};
use super::custom::Constraint;
use super::item_rules::ItemRules;
use super::rulebook::Rulebook;
use super::settings::NetClass;
use crate::design::{Class, CopperKind, Design, Minimums, NetId};
use crate::formats::kicad::nets::differential_pairs;
use crate::formats::kicad::via_type::via_type;
use crate::geometry::{MM, Nm};

/// Wires keep this far from the edge where there is room, even if the rule allows less. Converted
/// boards allow 0.01 mm, which no board maker can mill.
const EDGE_MARGIN: Nm = MM / 4;

const WIRE: Kind = Kind::Copper(CopperKind::Wire);
const VIA: Kind = Kind::Copper(CopperKind::Via);
const THROUGH_PAD: Kind = Kind::Copper(CopperKind::ThroughPad);
const SURFACE_PAD: Kind = Kind::Copper(CopperKind::SurfacePad);

pub(super) fn apply(book: &Rulebook, design: &mut Design) -> ItemRules {
    let (least, groups) = (&book.settings.least, &book.groups);
    let mut broken = BTreeSet::new();
    for group in groups {
        let class = class(book, group, design, &mut broken);
        design.classes.push(class);
    }
    design.warnings.extend(broken.into_iter().map(|name| {
        format!("rule `{name}` is not obeyed in its maximum, which is below another rule's minimum")
    }));
    if book.custom.has(Constraint::Clearance) {
        let pairs = groups
            .iter()
            .flat_map(|a| groups.iter().map(move |b| [a, b]));
        design.class_pair_gaps = pairs.map(|pair| book.gaps_by_layers(pair)).collect();
    }
    if design
        .classes
        .iter()
        .any(|class| class.wire_edge_clearance() < EDGE_MARGIN)
    {
        design.edge_margin = EDGE_MARGIN;
    }
    let group_of = |design: &Design, net: NetId| &groups[design.nets[net].class.index()];
    for [a, b] in differential_pairs(design) {
        let gap = book
            .settings
            .value(&group_of(design, a).classes, |class| class.pair_gap);
        let gap = gap
            .map(|gap| gap.max(least.clearance))
            .filter(|&gap| gap < design.class_of(a).wire_clearance());
        design
            .diff_pair_gaps
            .extend(gap.map(|gap| ([a.min(b), a.max(b)], gap)));
    }

    // The design has one hole clearance for all nets, so take the widest.
    let from_hole = |hole, others: &[Kind]| {
        book.widest(
            Constraint::HoleClearance,
            hole,
            others,
            false,
            least.from_hole,
        )
    };
    let between = |is_one_net| {
        book.widest(
            Constraint::HoleToHole,
            VIA,
            &[VIA, THROUGH_PAD, Kind::UnplatedHole],
            is_one_net,
            least.between_holes,
        )
    };
    design.minimums = Minimums {
        between_own_holes: between(true),
        between_holes: between(false),
        from_via_hole: CopperKind::ALL.map(|other| from_hole(VIA, &[other.into()])),
    };
    let is_bound = |net: &NetId| {
        book.allowing(
            Constraint::Length,
            group_of(design, *net).item(WIRE).alone(),
        ) != book.layers
    };
    let [from_text, from_drawing, from_unplated_pad] =
        [Kind::Text, Kind::Drawing, Kind::UnplatedHole].map(|kind| {
            book.wider_than_for_wire(Constraint::Clearance, book.netless(kind), &[WIRE, VIA])
        });
    ItemRules {
        least_clearance: least.clearance,
        from_plated_hole: from_hole(THROUGH_PAD, &[WIRE, VIA]),
        from_unplated_hole: from_hole(Kind::UnplatedHole, &[WIRE, VIA]),
        from_mask_opening: least.from_mask_opening,
        from_text,
        from_drawing,
        from_unplated_pad,
        min_spokes: least.spokes,
        pour_clearances: groups
            .iter()
            .map(|group| pour_clearance(book, group))
            .collect(),
        length_bound: design.net_ids().filter(is_bound).collect(),
        variables: book.settings.variables.clone(),
    }
}

fn class(
    book: &Rulebook,
    group: &Group,
    design: &mut Design,
    broken: &mut BTreeSet<String>,
) -> Class {
    let least = &book.settings.least;
    let value = |field: fn(&NetClass) -> Option<Nm>| {
        book.settings.value(&group.classes, field).unwrap_or(0)
    };
    let [track, via] = [WIRE, VIA].map(|kind| group.item(kind).alone());
    let min_width = book.least(Constraint::TrackWidth, track, least.width);
    let least_drill = book.least(Constraint::HoleSize, via, least.drill);
    let drill = book.size(
        Constraint::HoleSize,
        via,
        value(|class| class.drill),
        least_drill,
        broken,
    );
    let least_ring = book.least(Constraint::AnnularWidth, via, least.annular_ring);
    let least_via = book
        .least(Constraint::ViaDiameter, via, least.via)
        .max(drill + 2 * least_ring);
    let wanted = book.size(
        Constraint::ViaDiameter,
        via,
        value(|class| class.via),
        least_via,
        broken,
    );
    let most_ring = book.most(
        Constraint::AnnularWidth,
        via,
        (least_via - drill) / 2,
        broken,
    );
    let diameter = most_ring.map_or(wanted, |ring| wanted.min(drill + 2 * ring).max(least_via));
    let by_layers = book.gaps_by_layers([group, group]);
    let widest = |a: usize, b: usize| {
        by_layers
            .iter()
            .map(|(_, gaps)| gaps[a][b])
            .max()
            .unwrap_or(0)
    };
    let from_edge = |kind| {
        book.least(
            Constraint::EdgeClearance,
            group.item(kind).beside(book.netless(Kind::Edge)),
            least.from_edge,
        )
    };
    Class {
        width: book.size(
            Constraint::TrackWidth,
            track,
            value(|class| class.width),
            min_width,
            broken,
        ),
        min_width,
        clearance: std::array::from_fn(|a| std::array::from_fn(|b| widest(a, b))),
        from_obstacle: [0; CopperKind::COUNT],
        from_edge: CopperKind::ALL.map(from_edge),
        via: (book.allowing(Constraint::NoVia, via) == book.layers)
            .then(|| via_type(design, diameter, drill, book.layers)),
        layers: book.allowing(Constraint::NoTrack, track),
    }
}

fn pour_clearance(book: &Rulebook, group: &Group) -> Nm {
    let neighbours: [(_, &[Kind]); 3] = [
        (
            Constraint::Clearance,
            &[
                WIRE,
                VIA,
                THROUGH_PAD,
                SURFACE_PAD,
                Kind::Pour,
                Kind::Text,
                Kind::Drawing,
            ],
        ),
        (
            Constraint::HoleClearance,
            &[VIA, THROUGH_PAD, Kind::UnplatedHole],
        ),
        (Constraint::EdgeClearance, &[Kind::Edge]),
    ];
    let gaps = neighbours.map(|(constraint, others)| {
        book.wider_than_for_wire(constraint, group.item(Kind::Pour), others)
    });
    gaps.into_iter().max().unwrap_or(0)
}
