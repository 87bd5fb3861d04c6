//! The vias of each net class, from the design's sizes and kinds and from the options.

use std::cmp::Reverse;

use globset::Glob;

use super::sizes::{SizeStep, Sizes};
use crate::choice::OptionsError;
use crate::design::{Design, LayerSet, NetId, Place, ViaFormat, ViaKind, ViaSize, ViaTypeId};
use crate::geometry::Point;
use crate::route::copper::ViaSpec;
use crate::route::options::Options;

/// Applies the options for vias to `design`, and returns the sizes of each class without its widths.
pub(super) fn choose_vias(
    design: &mut Design,
    options: &Options,
) -> Result<Vec<Sizes>, OptionsError> {
    allow_vias_in_pads(design, &options.via_in_pad)?;
    let is_asked = !options.vias.is_empty()
        || options
            .via_kinds
            .iter()
            .any(|&kind| kind != ViaKind::Through);
    if is_asked && design.via_format == ViaFormat::OfClass {
        return Err(OptionsError("this design's format has one via for each class, so no other size or kind can be chosen".to_owned()));
    }
    if options.via_kinds.contains(&ViaKind::Micro) && design.class_of(None).microvia.is_none() {
        return Err(OptionsError(
            "this design's format knows no microvias; use the kind blind with --via".to_owned(),
        ));
    }
    let fits_stack =
        |&kind: &ViaKind| kind == ViaKind::Through || design.spans_of(kind).next().is_some();
    if !options.via_kinds.is_empty() && !options.via_kinds.iter().any(fits_stack) {
        return Err(OptionsError(format!(
            "a board of {} layers has none of these kinds of via; add `through` to the list",
            design.layers.len()
        )));
    }
    if let Some(&preferred) = options.vias.first() {
        let kind = design.new_via_type(preferred, design.all_layers());
        design
            .classes
            .iter_mut()
            .for_each(|class| class.via = Some(kind));
        options
            .vias
            .iter()
            .try_for_each(|&size| refuse_below_minimums(design, size))?;
    }
    let mut of_class = vec![None; design.classes.len()];
    for net in design.net_ids() {
        of_class[design.nets[net].class.index()]
            .get_or_insert_with(|| vias_of(design, net, options));
    }
    Ok(of_class
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect())
}

fn refuse_below_minimums(design: &mut Design, size: ViaSize) -> Result<(), OptionsError> {
    let kind = design.new_via_type(size, design.all_layers());
    let via = design.via_body(None, kind, Point::default());
    let mut places = design.rulebook.places();
    let least = design.rules().at(Place::OUTSIDE).least_via(&via);
    match places.any(|place| design.rules().at(place).size_violation(&via, 0).is_none()) {
        true => Ok(()),
        false => Err(OptionsError(format!(
            "the design's rules allow no via of {size} mm; the smallest that they allow is about {least} mm"
        ))),
    }
}

fn allow_vias_in_pads(design: &mut Design, patterns: &[String]) -> Result<(), OptionsError> {
    if !patterns.is_empty() && design.process.is_some() {
        return Err(OptionsError(
            "a chip's vias lie on its pins already".to_owned(),
        ));
    }
    for pattern in patterns {
        let glob = Glob::new(pattern)
            .map_err(|error| OptionsError(error.to_string()))?
            .compile_matcher();
        let parts = design
            .components
            .iter()
            .filter(|part| part.name == *pattern || glob.is_match(&part.name));
        let pads = Vec::from_iter(parts.flat_map(|part| part.pads.clone()));
        let warning = format!("no part matches `{pattern}`");
        if pads.is_empty() && !design.warnings.contains(&warning) {
            design.warnings.push(warning);
        }
        for index in pads {
            let pad = &mut design.pads.as_mut_slice()[index];
            pad.takes_vias |= pad.is_surface;
        }
    }
    Ok(())
}

/// The vias of the class of `net`.
fn vias_of(design: &mut Design, net: NetId, options: &Options) -> Sizes {
    let Some(usual) = design.class_of(net).via else {
        return Sizes::default();
    };
    let kinds = match options.via_kinds.is_empty() {
        true => [&[ViaKind::Through], &design.offered.kinds[..]].concat(),
        false => options.via_kinds.clone(),
    };
    let (own_span, via) = (
        design.via_types[usual].layers,
        design.via_body(Some(net), usual, Point::default()),
    );
    let size = ViaSize {
        diameter: 2 * design.via_types[usual].radius(),
        drill: via.hole.map_or(0, |hole| hole.1),
    };
    let mut spans = Vec::from_iter(kinds.contains(&ViaKind::Through).then_some(own_span));
    for kind in [ViaKind::Blind, ViaKind::Buried]
        .into_iter()
        .filter(|kind| kinds.contains(kind))
    {
        spans.extend(design.spans_of(kind));
    }
    let of_size = |design: &mut Design, other: ViaSize| {
        let with_span = |&span: &LayerSet| match (other, span) == (size, own_span) {
            true => usual,
            false => design.new_via_type(other, span),
        };
        let kinds = Vec::from_iter(spans.iter().map(with_span));
        allowed(design, net, kinds)
    };
    let mut preferred = of_size(design, size);
    let offered = design
        .offered
        .partial_vias
        .iter()
        .filter(|_| options.via_kinds.is_empty());
    let others = [offered.copied().collect(), microvias(design, net, &kinds)].concat();
    preferred.extend(allowed(design, net, others));

    let (offered, mut sizes) = (design.offered.clone(), Sizes::default());
    let mut listed = Vec::from_iter(offered.vias.iter().copied().filter(|&other| other < size));
    listed.sort_unstable_by_key(|&size| Reverse(size));
    let listed = Vec::from_iter(
        listed
            .into_iter()
            .map(|size| of_size(design, size))
            .filter(|vias| !vias.is_empty()),
    );
    let smallest_listed = listed.last().cloned().unwrap_or_default();
    let radius = |design: &Design, via: &ViaSpec| design.via_types[via.kind].radius();
    let to_beat = smallest_listed
        .first()
        .map_or(size.diameter, |via| 2 * radius(design, via));
    // A region may have minimums of its own.
    let places = design.rulebook.places().filter(|_| offered.has_least_via);
    let mut least = Vec::from_iter(places.map(|place| design.rules().at(place).least_via(&via)));
    least.retain(|size| size.diameter < to_beat);
    least.sort_unstable_by_key(|&size| Reverse(size));
    least.dedup();
    let least = Vec::from_iter(least.into_iter().flat_map(|size| of_size(design, size)));

    sizes.all_vias = [&preferred[..], &listed.concat(), &least].concat();
    sizes.vias = SizeStep::ALL.map(|step| match step {
        SizeStep::Class => preferred.clone(),
        SizeStep::Least if !least.is_empty() => [&preferred[..], &least].concat(),
        _ => [&preferred[..], &smallest_listed].concat(),
    });
    sizes
}

fn microvias(design: &mut Design, net: NetId, kinds: &[ViaKind]) -> Vec<ViaTypeId> {
    let Some(size) = design
        .class_of(net)
        .microvia
        .filter(|_| kinds.contains(&ViaKind::Micro))
    else {
        return Vec::new();
    };
    let spans = Vec::from_iter(design.spans_of(ViaKind::Micro));
    let types = Vec::from_iter(
        spans
            .into_iter()
            .map(|span| design.new_via_type(size, span)),
    );
    for &kind in &types {
        design
            .microvias
            .extend((!design.microvias.contains(&kind)).then_some(kind));
    }
    types
}

/// Those of `kinds` that the rules allow `net` somewhere.
fn allowed(design: &Design, net: NetId, kinds: Vec<ViaTypeId>) -> Vec<ViaSpec> {
    let kinds = kinds
        .into_iter()
        .filter(|&kind| design.rules().allows_via(net, kind));
    kinds.map(|kind| ViaSpec::new(design, kind)).collect()
}
