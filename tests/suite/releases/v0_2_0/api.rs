//! A client of every new public item. Most of it only has to compile.

// The signatures are spelt out on purpose.
#![allow(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::{Duration, Instant};

use netloom::{
    Advice, Antenna, Change, Comparison, Design, Document, Effort, Failure, Finding, Guides,
    Length, LengthGroup, NetTotals, Observer, Options, OptionsError, Pair, ParseLengthError, Plane,
    ReadError, Routed, Run, Settings, Smallest, Stitch, Verdict, ViaKind, ViaSize, ViolationKind,
    route_html, route_json,
};
use serde::Serialize;

use crate::releases::variants::{
    assert_choice, assert_displayed_names, assert_order_and_json_names,
};

// Settings and options

assert_fields!(Settings =>
    options: Options, order_file: Option<PathBuf>, guide_file: Option<PathBuf>,
    time_limit: Option<Duration>, is_strict: bool,
);
const _: fn(&Design) -> String = Settings::template;
const _: fn(&Settings, &Design) -> Result<Verdict, OptionsError> = Settings::check;

/// A caller may pass any type that has the trait.
const fn _generic_arguments<P: AsRef<Path>, B: AsRef<[u8]>>() {
    let _: fn(P) -> PathBuf = Settings::path_for;
    let _: fn(P) -> Option<PathBuf> = Settings::find;
    let _: fn(P, &Design) -> Result<Settings, ReadError> = Settings::open;
    let _: fn(&str, B, &Design) -> Result<Settings, ReadError> = Settings::parse;
    let _: fn(&Document, P) -> Result<Guides, ReadError> = Document::open_guides;
}

assert_fields!(Options =>
    repair: bool, planes: Option<Vec<String>>, pairs: Option<Vec<String>>, max_skew: Option<Length>,
    supplies: Option<Vec<String>>, stitch: Stitch, vias: Vec<ViaSize>, via_kinds: Vec<ViaKind>,
    via_in_pad: Vec<String>, keep_sizes: bool, guides: Option<Guides>, effort: Effort,
);
const _: fn(&mut Options, Length) -> bool = Options::override_width;
const _: fn(Length) -> Stitch = Stitch::Field;

// Routing

assert_fields!(Routed => changes: Vec<Change>);
assert_fields!(Change =>
    net: String, removed_mm: f64, added_mm: f64, removed_vias: usize, added_vias: usize,
);
const _: fn(&Routed, &Options, f64) -> String = route_json;
const _: fn(&Design, &Routed, &Options) -> String = route_html;

assert_fields!(Run => has_run: bool);
const _: fn(
    &Design,
    Vec<(String, Options)>,
    Option<Instant>,
    &dyn Observer,
) -> Result<Comparison, OptionsError> = Comparison::with_deadline;

// Checking

assert_fields!(Verdict =>
    old_violations: Vec<Finding>, rules_not_obeyed: Vec<String>, smallest: Smallest,
    planes: Vec<Plane>, pairs: Vec<Pair>, length_groups: Vec<LengthGroup>, antenna: Vec<Antenna>,
);
const _: fn(&Verdict) -> bool = Verdict::is_strictly_clean;

assert_fields!(NetTotals => narrowest_mm: Option<f64>);
assert_fields!(Finding => detail: Option<String>);
assert_fields!(Failure => advice: Option<Advice>);
assert_fields!(Advice =>
    is_tried: bool, text: String, flags: Vec<String>, without: Vec<String>, settings: Option<String>,
);
assert_fields!(Smallest => track_mm: Option<f64>, via_mm: Option<f64>, drill_mm: Option<f64>);
assert_fields!(Plane => layer: String, net: String, foreign_track_mm: f64, pieces: usize);
assert_fields!(Pair =>
    nets: [String; 2], length_mm: f64, coupled: f64, skew_mm: f64, vias: [usize; 2],
);
assert_fields!(LengthGroup =>
    name: String, nets: Vec<String>, shortest_mm: f64, longest_mm: f64, met: bool,
);
assert_fields!(Antenna => net: String, layer: String, pin: String, ratio: f64, limit: f64);

// Traits. Those of the enums that name an option are in `assert_choice`.

assert_traits!([
    Advice, Antenna, Change, Effort, Guides, LengthGroup, Pair, Plane, Settings, Smallest, Stitch,
    ViaKind, ViaSize,
]: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + 'static);
assert_traits!([Smallest, Stitch, ViaSize]: Copy);
assert_traits!([Advice, Settings, Smallest, Stitch]: Default);
assert_traits!([Advice, Stitch]: Eq);
assert_traits!([ViaSize]: Ord + Hash);
assert_traits!([Advice, Antenna, Change, Length, LengthGroup, Pair, Stitch, ViaSize]: Display);
assert_traits!([Advice, Antenna, Change, LengthGroup, Pair, Plane, Smallest]: Serialize);
assert_traits!([Stitch, ViaSize]: FromStr<Err = ParseLengthError>);

// Variants and defaults

#[test]
fn choices_keep_their_variants_and_names() {
    let efforts = variants!(Effort => Quick "quick", Normal "normal", High "high");
    assert_choice(Effort::NAMES, &efforts);
    let kinds =
        variants!(ViaKind => Through "through", Blind "blind", Buried "buried", Micro "micro");
    assert_choice(ViaKind::NAMES, &kinds);
    assert_eq!(
        ["auto", "none"].map(str::parse),
        [Ok(Stitch::Auto), Ok(Stitch::None)]
    );
}

#[test]
fn violations_keep_their_variants_and_names() {
    let kinds = variants!(ViolationKind =>
        Short "short", Clearance "clearance", Edge "edge", Hole "hole", Keepout "keepout",
        ViaInPad "via-in-pad", Width "width", Layer "layer", Notch "notch", LineEnd "line-end",
        Area "area", Grid "grid", MaskBridge "mask-bridge", ViaSize "via-size", ViaCount "via-count",
        Disallowed "disallowed", Angle "angle", StarvedThermal "starved-thermal",
        IsolatedCopper "isolated-copper", Length "length", Skew "skew", PairGap "pair-gap",
        Uncoupled "uncoupled", EnclosedArea "enclosed-area", Enclosure "enclosure",
        MinCut "min-cut", MinStep "min-step",
    );
    assert_order_and_json_names(&kinds);
    assert_displayed_names(&kinds);
}

#[test]
fn defaults_stay_the_same() {
    assert_eq!(Effort::default(), Effort::Normal);
    assert_eq!(ViaKind::default(), ViaKind::Through);
    assert_eq!(Stitch::default(), Stitch::Auto);

    let o = Options::default();
    assert_eq!((o.effort, o.stitch), (Effort::Normal, Stitch::Auto));
    assert_eq!([o.planes, o.pairs, o.supplies], [None, None, None]);
    assert_eq!((o.max_skew, o.guides), (None, None));
    assert!(o.vias.is_empty() && o.via_kinds.is_empty() && o.via_in_pad.is_empty());
    assert!(!o.repair && !o.keep_sizes);
}
