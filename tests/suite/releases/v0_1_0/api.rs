//! A client of every public item. Most of it only has to compile.
//!
//! A function is assigned to a pointer of its exact type, so any change of a signature is an error.

// The signatures are spelt out on purpose.
#![allow(clippy::type_complexity)]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Add, Mul, Range, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;
use std::sync::MutexGuard;

use netloom::{
    Angles, Cause, Comparison, ConnectionGraph, Design, Document, Excerpt, Failure, Finding,
    Format, Geometry, Info, Length, Map, NetTotals, Observer, Operation, Options, OptionsError,
    Order, ParseLengthError, Passage, PathComparison, PathFinder, PathOptions, PathRun, Point,
    Progress, ReadError, Rect, RenderError, RenderOptions, Ripup, Routed, Router, Run, Search,
    Space, Steiner, SteinerInstance, SteinerTree, Verdict, ViolationKind, check, render_html,
    render_path_svg, render_svg, render_tree_svg, route, route_observed, steiner_tree,
    steiner_tree_on_map, verdict_json,
};
use serde::Serialize;

use crate::releases::variants::{
    assert_choice, assert_displayed_names, assert_order_and_json_names,
};

// Reading and writing designs

const _: fn(&Document) -> &Design = Document::design;
const _: fn(&Document) -> Format = Document::format;
const _: fn(&Document, &Design) -> Vec<u8> = Document::write;

const _: fn(&Design) -> &str = Design::name;

assert_fields!(ReadError => file: String, message: String, excerpt: Option<Excerpt>);

assert_fields!(Excerpt => line: usize, text: String, mark: Range<usize>);

assert_fields!(Info =>
    name: String, format: Format, width_mm: f64, height_mm: f64, copper_layers: usize,
    layer_names: Vec<String>, components: usize, pads: usize, nets: usize, connections: usize,
    warnings: Vec<String>,
);
const _: fn(&Document) -> Info = Info::new;
const _: fn(&Info) -> String = Info::to_json;

// Routing

const _: fn(&Design, &Options) -> Result<Routed, OptionsError> = route;
const _: fn(&Design, &Options, &dyn Observer) -> Result<Routed, OptionsError> = route_observed;

assert_fields!(Options =>
    router: Router, space: Space, overpull: Option<f64>, steiner: Steiner, order: Order,
    first: Vec<String>, ripup: Option<Ripup>, angles: Option<Angles>, nets: Vec<String>,
    skip: Vec<String>, layers: Vec<String>, redo: bool, no_neck: Vec<String>,
    min_width: Option<Length>, width: Option<Length>, clearance: Option<Length>,
    edge_clearance: Option<Length>, via_cost: Option<Length>, seed: u64, threads: usize,
    records_history: bool,
);

assert_fields!(Routed => design: Design, verdict: Verdict, expansions: u64);

assert_fields!(Progress => pass: usize, connections: usize, unrouted: usize, conflicts: usize);

const _: fn(&Design, Vec<(String, Options)>, &dyn Observer) -> Result<Comparison, OptionsError> =
    Comparison::new;
const _: fn(&Comparison) -> &[Run] = Comparison::runs;
const _: fn(&Comparison) -> &Run = Comparison::best;
const _: fn(&Comparison) -> String = Comparison::to_text;
const _: fn(&Comparison) -> String = Comparison::to_json;
const _: fn(&Comparison) -> String = Comparison::to_csv;
const _: fn(&Comparison) -> String = Comparison::to_svg;
const _: fn(&Comparison) -> String = Comparison::to_html;

assert_fields!(Run =>
    order: String, options: Options, verdict: Verdict, design: Option<Design>, expansions: u64,
    seconds: f64, is_stopped: bool,
);

// Checking

const _: fn(&Design) -> Verdict = check;
const _: fn(&Verdict, f64) -> String = verdict_json;

assert_fields!(Verdict =>
    connections: usize, unrouted: usize, violations: usize, length_mm: f64, vias: usize,
    bends: usize, warnings: Vec<String>, nets: Vec<NetTotals>, failures: Vec<Failure>,
    findings: Vec<Finding>,
);
const _: fn(&Verdict) -> bool = Verdict::is_clean;

assert_fields!(NetTotals =>
    name: String, unrouted: usize, length_mm: f64, necked_mm: f64, vias: usize,
);

assert_fields!(Finding =>
    kind: ViolationKind, at: [f64; 2], layer: String, items: Vec<String>, actual_mm: f64,
    needed_mm: f64,
);

assert_fields!(Failure =>
    net: String, from: String, to: String, ends: [[f64; 2]; 2], cause: Cause, at: [f64; 2],
    reason: String, blockers: Vec<String>, gap: Option<Passage>, suggestion: Option<String>,
);

assert_fields!(Passage =>
    between: [String; 2], layer: String, ends: [[f64; 2]; 2], actual_mm: f64, needed_mm: f64,
);

// Drawing

const _: fn(&Design, &Verdict, &RenderOptions) -> Result<String, RenderError> = render_svg;
const _: fn(&Design, &Verdict, &RenderOptions) -> Result<String, RenderError> = render_html;
const _: fn(&PathRun) -> String = render_path_svg;
const _: fn(&SteinerInstance, &SteinerTree) -> String = render_tree_svg;

assert_fields!(RenderOptions => layers: Vec<String>, show_graph: bool);

// Paths

assert_fields!(Point => x: i64, y: i64);
const _: fn(i64, i64) -> Point = Point::new;

assert_fields!(Rect => min: Point, max: Point);
const _: fn(Point, Point) -> Rect = Rect::new;

const _: fn(usize, usize) -> Result<Map, OptionsError> = Map::new;
const _: fn(&Map) -> usize = Map::width;
const _: fn(&Map) -> usize = Map::height;
const _: fn(&Map, Point) -> Result<Point, OptionsError> = Map::admit;
const _: fn(&Map, Point) -> bool = Map::is_free;
const _: fn(&mut Map, Point, bool) = Map::set_free;
const _: fn(&mut Map, Vec<f64>) -> Result<(), OptionsError> = Map::set_weights;

assert_fields!(PathOptions =>
    router: Router, space: Space, geometry: Geometry, overpull: Option<f64>,
);

const _: fn(&Map, &PathOptions) -> Result<PathFinder, OptionsError> = PathFinder::new;
const _: fn(&PathFinder) -> &Map = PathFinder::map;
const _: fn(&mut PathFinder, Point) = PathFinder::block;
const _: fn(&mut PathFinder, Point) = PathFinder::unblock;
const _: fn(&mut PathFinder, Point, Point) -> Search = PathFinder::find;

assert_fields!(Search => length: Option<f64>, corners: Vec<Point>, expansions: u64);
const _: fn(&Search) -> usize = Search::bends;
const _: fn(&Search) -> Vec<Point> = Search::cells;

const _: fn(Point) -> Operation = Operation::Block;
const _: fn(Point) -> Operation = Operation::Unblock;
const _: fn(Point, Point) -> Operation = Operation::Query;
const _: fn(Point, Point) -> Operation = Operation::Route;

assert_fields!(PathRun =>
    router: Router, space: Space, searches: Vec<Search>, prepare_seconds: f64, search_seconds: f64,
);
const _: fn(&Map, &PathOptions, &[Operation], bool) -> Result<PathRun, OptionsError> = PathRun::new;
const _: fn(&PathRun) -> u64 = PathRun::expansions;
const _: fn(&PathRun) -> String = PathRun::to_text;
const _: fn(&PathRun) -> String = PathRun::to_json;

const _: fn(Rect, &[Rect], &[Point]) -> ConnectionGraph = ConnectionGraph::new;
const _: fn(&ConnectionGraph) -> usize = ConnectionGraph::node_count;
const _: fn(&ConnectionGraph) -> usize = ConnectionGraph::edge_count;
const _: fn(&mut ConnectionGraph, Rect) = ConnectionGraph::block;
const _: fn(&mut ConnectionGraph, Rect) = ConnectionGraph::unblock;
const _: fn(&mut ConnectionGraph, Point, Point) -> Option<Vec<Point>> =
    ConnectionGraph::shortest_path;

// Steiner trees

const _: fn(&SteinerInstance, Steiner, Geometry) -> Result<SteinerTree, OptionsError> =
    steiner_tree;
const _: fn(&Map, &[Point], Steiner, Geometry) -> Result<SteinerTree, OptionsError> =
    steiner_tree_on_map;

assert_fields!(SteinerInstance => pins: Vec<Point>, obstacles: Vec<Rect>);
const _: fn(Vec<Point>, Vec<Rect>) -> SteinerInstance = SteinerInstance::new;

assert_fields!(SteinerTree =>
    segments: Vec<[Point; 2]>, length: f64, spanning_length: Option<f64>, bends: usize,
    junctions: Vec<Point>,
);
const _: fn(&SteinerTree) -> String = SteinerTree::to_text;
const _: fn(&SteinerTree, f64) -> String = SteinerTree::to_json;

// Generic functions and lifetimes

/// A caller may pass any type that has the trait.
const fn _generic_arguments<P: AsRef<Path>, L: AsRef<Path>, B: AsRef<[u8]>>() {
    let _: fn(P) -> Result<Document, ReadError> = Document::open;
    let _: fn(P, &[L]) -> Result<Document, ReadError> = Document::open_with_lefs;
    let _: fn(&str, B) -> Result<Document, ReadError> = Document::parse;
    let _: fn(&str, B, &[(&str, &[u8])]) -> Result<Document, ReadError> = Document::parse_with_lefs;
    let _: fn(&Document, P) -> Result<Design, ReadError> = Document::open_routes;
    let _: fn(&Design, P) -> Result<Vec<String>, ReadError> = Design::open_net_list;
    let _: fn(P) -> Result<Map, ReadError> = Map::open;
    let _: fn(&str, B) -> Result<Map, ReadError> = Map::parse;
    let _: fn(&mut Map, P) -> Result<(), ReadError> = Map::open_weights;
    let _: fn(&Map, P) -> Result<Vec<Operation>, ReadError> = Map::open_scenario;
    let _: fn(&Map, P) -> Result<Vec<Operation>, ReadError> = Map::open_operations;
    let _: fn(P) -> Result<SteinerInstance, ReadError> = SteinerInstance::open;
}

fn _rule_files(document: &Document) -> impl Iterator<Item = (&str, &[u8])> + Send + Sync {
    document.rule_files()
}

fn _net_pins(design: &Design) -> impl Iterator<Item = (&str, Vec<Point>)> + Send + Sync {
    design.net_pins()
}

const fn _path_comparison<'a>(_: &'a [PathRun]) {
    let _: fn(&'a [PathRun]) -> PathComparison<'a> = PathComparison::new;
    let _: fn(&PathComparison<'a>) -> String = PathComparison::to_text;
    let _: fn(&PathComparison<'a>) -> String = PathComparison::to_json;
    let _: fn(&PathComparison<'a>, &str) -> String = PathComparison::to_html;
}

/// `Point::new` works in a constant, and the constant works as a pattern.
const fn _is_origin(point: Point) -> bool {
    const ORIGIN: Point = Point::new(0, 0);
    matches!(point, ORIGIN)
}

// Traits. Those of the enums that name an option are in `assert_choice`.

assert_traits!([
    Angles, Cause, Comparison, ConnectionGraph, Design, Document, Excerpt, Failure, Finding, Format,
    Geometry, Info, Length, Map, NetTotals, Operation, Options, OptionsError, Order,
    ParseLengthError, Passage, PathComparison<'static>, PathFinder, PathOptions, PathRun, Point,
    Progress, ReadError, Rect, RenderError, RenderOptions, Ripup, Routed, Router, Run, Search,
    Space, Steiner, SteinerInstance, SteinerTree, Verdict, ViolationKind,
]: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
assert_traits!([
    Cause, Comparison, Design, Excerpt, Failure, Finding, Format, Info, Length, Map, NetTotals,
    Operation, Options, OptionsError, ParseLengthError, Passage, PathComparison<'static>,
    PathOptions, PathRun, Point, Progress, ReadError, Rect, RenderError, RenderOptions, Routed, Run,
    Search, SteinerInstance, SteinerTree, Verdict, ViolationKind,
]: Clone);
assert_traits!([
    Cause, Format, Length, Operation, PathComparison<'static>, Point, Progress, Rect, ViolationKind,
]: Copy);
assert_traits!([
    Cause, Comparison, Design, Document, Excerpt, Failure, Finding, Format, Info, Length, Map,
    NetTotals, Operation, Options, OptionsError, ParseLengthError, Passage, PathComparison<'static>,
    PathOptions, PathRun, Point, Progress, ReadError, Rect, RenderError, RenderOptions, Routed, Run,
    Search, SteinerInstance, SteinerTree, Verdict, ViolationKind,
]: Debug);
assert_traits!([
    Design, Options, PathOptions, Point, Rect, RenderOptions, Search, SteinerInstance, SteinerTree,
    Verdict,
]: Default);
assert_traits!([
    Cause, Excerpt, Failure, Finding, Format, Info, Length, Map, NetTotals, Operation, Options,
    OptionsError, ParseLengthError, Passage, PathOptions, Point, ReadError, Rect, RenderError,
    RenderOptions, Search, SteinerInstance, SteinerTree, Verdict, ViolationKind,
]: PartialEq);
assert_traits!([
    Cause, Excerpt, Format, Length, Operation, OptionsError, ParseLengthError, Point, ReadError,
    Rect, RenderError, SteinerInstance, ViolationKind,
]: Eq);
assert_traits!([Length, Point, Rect]: Ord);
assert_traits!([Cause, Point, Rect, ViolationKind]: Hash);
assert_traits!([
    Failure, Finding, Format, Info, OptionsError, ParseLengthError, Passage, ReadError, RenderError,
    ViolationKind,
]: Display);
assert_traits!([OptionsError, ParseLengthError, ReadError, RenderError]: Error);
assert_traits!([
    Cause, Failure, Finding, Format, Info, NetTotals, Passage, Verdict, ViolationKind,
]: Serialize);
assert_traits!([Length]: FromStr<Err = ParseLengthError>);
assert_traits!([Point]: Add<Output = Point> + Sub<Output = Point> + Mul<i64, Output = Point>);

/// An observer has to be `Sync` and nothing else, and needs no method.
struct MinimalObserver<'a>(PhantomData<MutexGuard<'a, ()>>);

impl Observer for MinimalObserver<'_> {}

assert_traits!([()]: Observer);
assert_traits!([&dyn Observer]: Send + Sync);
const _: fn(&(), &Progress) = <() as Observer>::progress;
const _: fn(&()) -> bool = <() as Observer>::should_stop;

#[test]
fn an_observer_lets_a_run_go_on_by_default() {
    assert!(!MinimalObserver(PhantomData).should_stop());
    assert!(!().should_stop());
}

// Variants and defaults

#[test]
fn choices_keep_their_variants_and_names() {
    let angles = variants!(Angles => Diagonal "45", Rectilinear "90");
    assert_choice(Angles::NAMES, &angles);
    let geometries = variants!(Geometry =>
        Rectilinear "2", Octilinear "4", Eight "8", Sixteen "16",
    );
    assert_choice(Geometry::NAMES, &geometries);
    let orders = variants!(Order =>
        Auto "auto", Input "input", Shortest "shortest", Longest "longest",
        FewestPins "fewest-pins", MostPins "most-pins", Random "random",
        FewestEnclosed "fewest-enclosed", FewestCrossings "fewest-crossings", Congested "congested",
    );
    assert_choice(Order::NAMES, &orders);
    let ripups = variants!(Ripup => None "none", Blockers "blockers", Negotiate "negotiate");
    assert_choice(Ripup::NAMES, &ripups);
    let routers = variants!(Router =>
        Auto "auto", Lee "lee", Dijkstra "dijkstra", Astar "astar", Korn "korn", Akers "akers",
        Bidirectional "bidirectional", Hadlock "hadlock", Soukup "soukup", Mikami "mikami",
        FewestBends "fewest-bends", UiRoute "ui-route", Jan "jan",
    );
    assert_choice(Router::NAMES, &routers);
    let spaces = variants!(Space => Auto "auto", Grid "grid", Graph "graph", Sparse "sparse");
    assert_choice(Space::NAMES, &spaces);
    let methods = variants!(Steiner =>
        Auto "auto", Mst "mst", Grow "grow", Torricelli "torricelli", Exact "exact",
    );
    assert_choice(Steiner::NAMES, &methods);
}

#[test]
fn enums_in_results_keep_their_variants_and_names() {
    let causes = variants!(Cause =>
        NoExit "no-exit", WalledOff "walled-off", Crowded "crowded", Layer "layer",
        OffBoard "off-board", NoPath "no-path", Stopped "stopped", Unrouted "unrouted",
    );
    assert_order_and_json_names(&causes);
    let kinds = variants!(ViolationKind =>
        Short "short", Clearance "clearance", Edge "edge", Hole "hole", Keepout "keepout",
        ViaInPad "via-in-pad", Width "width", Layer "layer", Notch "notch", LineEnd "line-end",
        Area "area", Grid "grid",
    );
    assert_order_and_json_names(&kinds);
    assert_displayed_names(&kinds);
    let formats = variants!(Format => Loom "loom", Dsn "dsn", Kicad "kicad", Def "def");
    assert_order_and_json_names(&formats);
    assert_displayed_names(&formats);
}

#[test]
fn defaults_stay_the_same() {
    assert_eq!(Angles::default(), Angles::Diagonal);
    assert_eq!(Geometry::default(), Geometry::Rectilinear);
    assert_eq!(Order::default(), Order::Auto);
    assert_eq!(Ripup::default(), Ripup::Negotiate);
    assert_eq!(Router::default(), Router::Auto);
    assert_eq!(Space::default(), Space::Auto);
    assert_eq!(Steiner::default(), Steiner::Auto);

    let o = Options::default();
    assert_eq!((o.router, o.space), (Router::Auto, Space::Auto));
    assert_eq!((o.steiner, o.order), (Steiner::Auto, Order::Auto));
    assert_eq!((o.overpull, o.ripup, o.angles), (None, None, None));
    assert_eq!(
        [o.first, o.nets, o.skip, o.layers, o.no_neck].concat(),
        [""; 0]
    );
    assert_eq!(
        [
            o.min_width,
            o.width,
            o.clearance,
            o.edge_clearance,
            o.via_cost
        ],
        [None; 5]
    );
    assert_eq!((o.seed, o.threads), (0, 0));
    assert!(!o.redo && !o.records_history);

    let path = PathOptions::default();
    assert_eq!((path.router, path.space), (Router::Auto, Space::Auto));
    assert_eq!(
        (path.geometry, path.overpull),
        (Geometry::Rectilinear, None)
    );

    let render = RenderOptions::default();
    assert!(render.layers.is_empty() && !render.show_graph);
}
