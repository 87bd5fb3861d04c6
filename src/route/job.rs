//! The design and the options, combined into what each net needs.

use std::sync::{Arc, OnceLock};

use super::chip::{Chip, VIA_PITCHES};
use super::options::Method;
use super::piece::Piece;
use super::{Options, OptionsError, Ripup, order, planes};
use crate::check::{Island, islands_with};
use crate::design::{
    Body, BodyIndex, Design, LayerId, LayerSet, NetId, Origin, Owner, PadId, ViaTypeId,
};
use crate::fill::{Patch, patches};
use crate::geometry::{MM, Nm, Point, Shape, round_up_to};
use crate::space::{Geometry, NECK_FACTOR};
use crate::steiner::{MOST_EXACT_TERMINALS, Steiner, forks};

pub(super) struct Job {
    /// With the options' rules, and without the wiring that is to be redone.
    pub design: Design,
    /// Everything that routing cannot move.
    pub fixed: Vec<Body>,
    /// What takes the place of `fixed` if the design has a process.
    pub chip: Option<Arc<Chip>>,
    pub method: Method,
    pub seed: u64,
    /// For each net of the design.
    plans: Vec<Plan>,
    /// The chosen nets that have something to connect, in routing order.
    pub order: Vec<NetId>,
    /// How many connections there are to make.
    pub connections: usize,
    /// By how much the router lets itself miss a rule: rounding noise, far below the check's.
    pub tolerance: Nm,
}

/// What the router needs to know of one net.
pub(super) struct Plan {
    pub is_chosen: bool,
    pub width: Nm,
    /// The narrowest that its wires may be near its pads, if that is less than `width`.
    pub neck: Option<Nm>,
    /// Width plus clearance: the scale of everything that is done for this net.
    pub pitch: Nm,
    /// Where its wires may run.
    pub layers: LayerSet,
    /// Its via and the layers which that spans, if it can change layers.
    pub via: Option<(ViaTypeId, LayerSet)>,
    /// The length of wire that a via costs where completion is at stake.
    pub via_cost: Nm,
    /// The length of wire that may be spent to save one, where it is not.
    pub via_worth: Nm,
    /// The pads of each terminal. A terminal is fixed copper that already hangs together.
    pub terminals: Vec<Vec<PadId>>,
    pub sites: Vec<Site>,
    forks: OnceLock<Vec<Point>>,
}

/// A place at which a wire can join a terminal: a pad, a corner or via of existing wiring, or
/// a spot on a pour.
pub(super) struct Site {
    pub terminal: usize,
    pub at: Point,
    /// Those that the net may use.
    pub layers: LayerSet,
    pub shape: Shape,
    pub pad: Option<PadId>,
    /// The layer of its pour. If that is not among `layers`, a via leads to it.
    pub plane: Option<LayerId>,
}

/// On a board. On a chip a via is worth a few pitches of wire instead.
const VIA_COST: Nm = 5 * MM / 2;
const MOST_PITCHES_FOR_A_VIA: Nm = 10;
/// Where there is room and time, a board's via is worth this many times that.
const VIA_WORTH_FACTOR: Nm = 16;
/// A chip gets the effort of a large board for each so many connections.
const BOARD_CONNECTIONS: usize = 10_000;

impl Plan {
    /// The length of wire that one bend of 45° is worth.
    pub fn bend(&self) -> Nm {
        self.pitch.min(MM / 2) / 2
    }

    /// The sites that are pads.
    pub fn pads(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(|site| site.pad.is_some())
    }

    pub fn is_neck(&self, piece: &Piece) -> bool {
        matches!(*piece, Piece::Wire { width, .. } if width < self.width)
    }

    /// What `pieces` cost, as a length.
    pub fn cost(&self, pieces: &[Piece]) -> Nm {
        let of = |piece: &Piece| match *piece {
            Piece::Wire { segment, .. } if self.is_neck(piece) => {
                Nm::from(NECK_FACTOR) * segment.length() as Nm
            }
            Piece::Wire { segment, .. } => segment.length() as Nm,
            Piece::Via { .. } => self.via_worth,
            Piece::Patch(_) => 0,
        };
        pieces.iter().map(of).sum()
    }
}

impl Job {
    pub fn new(input: &Design, options: &Options) -> Result<Self, OptionsError> {
        Self::with_fill(input, options, patches)
    }

    /// `fill` gives the patches that are relied on to connect pads.
    pub fn with_fill(
        input: &Design,
        options: &Options,
        fill: impl FnOnce(&Design, &BodyIndex) -> Vec<Patch>,
    ) -> Result<Self, OptionsError> {
        let method = options.method(input)?;
        let mut design = with_rules(input, options)?;
        let layers = usable_layers(&design, options)?;
        let wanted = matching(&options.nets, &mut design)?;
        let skipped = matching(&options.skip, &mut design)?;
        let unnecked = matching(&options.no_neck, &mut design)?;
        if !options.nets.is_empty() && wanted.iter().all(Option::is_none) {
            return Err(OptionsError(format!(
                "no net matches `{}`",
                options.nets.join(",")
            )));
        }
        let is_chosen = |net: NetId| {
            (options.nets.is_empty() || wanted[net.index()].is_some())
                && skipped[net.index()].is_none()
        };
        if options.redo {
            let is_redone = |net: Option<NetId>, origin: Origin| {
                net.is_some_and(is_chosen) && !origin.is_locked()
            };
            design.wiring.retain(|net, origin| !is_redone(net, origin));
        }
        (design.has_routes, design.history) = (true, None);

        let index = match design.process {
            Some(_) => BodyIndex::default(),
            None => BodyIndex::new(&design),
        };
        let (fill, mut plans) = (fill(&design, &index), Vec::new());
        let (chip, islands) = match &design.process {
            Some(process) => {
                let (chip, islands) = Chip::new(&design, process)?;
                (Some(Arc::new(chip)), islands)
            }
            None => (None, islands_with(&design, &index, &fill)),
        };
        for (net, islands) in design.net_ids().zip(islands) {
            let class = design.class_of(net);
            let layers = design.wire_layers(class).and(layers);
            let via = class.via.map(|via| (via, design.via_types[via].layers));
            let neck = round_up_to(design.neck_width(class), design.resolution);
            let usual = VIA_COST.min(MOST_PITCHES_FOR_A_VIA * class.pitch());
            let (via_cost, via_worth) = match (options.via_cost, method.ripup) {
                (cost, _) if chip.is_some() => {
                    let cost = cost.map_or(VIA_PITCHES * class.pitch(), |cost| cost.0);
                    [cost.clamp(class.pitch(), usual * MOST_PITCHES_FOR_A_VIA); 2].into()
                }
                // Free vias would fill the board, and leave no room for wires.
                (Some(cost), Ripup::Negotiate) => (cost.0.max(class.pitch()).min(usual), cost.0),
                (Some(cost), _) => (cost.0, cost.0),
                (None, _) if design.is_chip() => (usual, usual),
                (None, _) => (usual, VIA_WORTH_FACTOR * usual),
            };
            let mut plan = Plan {
                is_chosen: is_chosen(net),
                width: class.width,
                neck: (neck < class.width && unnecked[net.index()].is_none()).then_some(neck),
                pitch: class.pitch(),
                layers,
                via: via.filter(|(_, span)| {
                    span.and(layers).len() > 1 || options.layers.is_empty() && design.has_pour(net)
                }),
                via_cost,
                via_worth,
                forks: OnceLock::new(),
                sites: match &chip {
                    Some(chip) => chip.sites(&design, &islands),
                    None => sites(&design, &index.bodies, &islands, layers),
                },
                terminals: islands.iter().map(|island| island.pads.clone()).collect(),
            };
            planes::add_sites(&mut plan, &design, net, &islands, &fill);
            plans.push(plan);
        }
        let has_work = |net: &NetId| is_chosen(*net) && plans[net.index()].terminals.len() > 1;
        let mut order: Vec<NetId> = design.net_ids().filter(has_work).collect();
        let largest = order
            .iter()
            .map(|&net| (plans[net.index()].terminals.len(), net))
            .max();
        if let Some((terminals, net)) = largest
            .filter(|largest| largest.0 > MOST_EXACT_TERMINALS && method.steiner == Steiner::Exact)
        {
            return Err(OptionsError(format!(
                "the exact method takes at most {MOST_EXACT_TERMINALS} terminals, and net {} has {terminals}; skip such nets, or use auto",
                design.nets[net].name
            )));
        }
        order::arrange(&mut order, &design, options.order, options.seed);
        let listed = matching(&options.first, &mut design)?;
        order.sort_by_key(|net| listed[net.index()].unwrap_or(usize::MAX));
        let gaps = |net: &NetId| plans[net.index()].terminals.len() - 1;
        Ok(Self {
            connections: order.iter().map(gaps).sum(),
            tolerance: (design.tolerance() / 20).max(1),
            design,
            fixed: index.bodies,
            chip,
            method,
            seed: options.seed,
            plans,
            order,
        })
    }

    pub fn plan(&self, net: NetId) -> &Plan {
        &self.plans[net.index()]
    }

    /// Where a short tree of `net` would fork if nothing were in its way.
    pub fn forks(&self, net: NetId) -> &[Point] {
        let plan = self.plan(net);
        plan.forks.get_or_init(|| {
            let terminals = plan.sites.chunk_by(|a, b| a.terminal == b.terminal);
            let points: Vec<Point> = terminals
                .map(|sites| sites[0].at.snapped(self.snap()))
                .collect();
            let geometry = if self.method.searches_diagonals {
                Geometry::Octilinear
            } else {
                Geometry::Rectilinear
            };
            let forks = forks(&points, self.method.steiner, geometry).into_iter();
            forks.map(|fork| fork.snapped(self.snap())).collect()
        })
    }

    /// An allowance of `each` for every connection, up to `most`. A tiny board counts as a small one.
    pub fn budget(&self, each: u64, most: u64) -> u64 {
        // A chip can be any number of times larger than the largest board.
        let boards = self
            .chip
            .as_ref()
            .map_or(1, |_| 1 + self.connections / BOARD_CONNECTIONS);
        (most * boards as u64).min(each * self.connections.max(20) as u64)
    }

    /// Every corner and via lies on multiples of this.
    pub fn snap(&self) -> Nm {
        self.design.snap()
    }

    pub fn body(&self, net: NetId, piece: &Piece) -> Body {
        match *piece {
            Piece::Wire {
                layer,
                segment,
                width,
            } => Body::wire(Some(net), layer, segment, width),
            Piece::Via { at, kind, .. } if self.chip.is_some() => Body {
                owner: Owner::DraftVia(kind),
                ..self.design.via_body(Some(net), kind, at)
            },
            Piece::Via { at, kind, .. } => self.design.via_body(Some(net), kind, at),
            Piece::Patch(patch) => Body {
                shape: Shape::rect(patch.rect()),
                ..Body::wire(Some(net), patch.layer, piece.segment(), 0)
            },
        }
    }
}

fn with_rules(input: &Design, options: &Options) -> Result<Design, OptionsError> {
    if [options.width, options.min_width]
        .iter()
        .flatten()
        .any(|width| width.0 == 0)
    {
        return Err(OptionsError("a width must be more than zero".to_owned()));
    }
    let mut design = input.clone();
    design.min_width = options.min_width.map(|width| width.0);
    if options.edge_clearance.is_some() {
        design.edge_margin = 0;
    }
    if options.clearance.is_some() {
        design.pair_gaps.clear();
    }
    for class in &mut design.classes {
        if let Some(width) = options.width {
            class.least_width = class.least_width.min(width.0);
            class.width = round_up_to(width.0, design.resolution);
        }
        if let Some(clearance) = options.clearance {
            // Where obstacles have no rule of their own, they have this one.
            if class.from_obstacle == [class.wire_clearance(); 4] {
                class.from_obstacle = [clearance.0; 4];
            }
            class.clearance = [[clearance.0; 4]; 4];
        }
        if let Some(clearance) = options.edge_clearance {
            class.from_edge = [clearance.0; 4];
        }
    }
    Ok(design)
}

fn usable_layers(design: &Design, options: &Options) -> Result<LayerSet, OptionsError> {
    let named = design.layers_named(&options.layers).map_err(OptionsError)?;
    if let Some(power) = named
        .iter()
        .find(|&layer| !design.layers[layer].takes_wires)
    {
        let name = &design.layers[power].name;
        return Err(OptionsError(format!(
            "`{name}` is a power layer, which takes no wires"
        )));
    }
    Ok(if named.is_empty() {
        LayerSet::ALL
    } else {
        named
    })
}

/// For each net, the place of the first of `patterns` that matches it.
fn matching(patterns: &[String], design: &mut Design) -> Result<Vec<Option<usize>>, OptionsError> {
    let mut matched = vec![None; design.nets.len()];
    for (place, pattern) in patterns.iter().enumerate() {
        let nets = design.nets_matching(pattern).map_err(OptionsError)?;
        if nets.is_empty() {
            design.warnings.push(format!("no net matches `{pattern}`"));
        }
        for net in nets {
            matched[net.index()].get_or_insert(place);
        }
    }
    Ok(matched)
}

fn sites(design: &Design, bodies: &[Body], islands: &[Island], usable: LayerSet) -> Vec<Site> {
    let mut sites = Vec::new();
    for (terminal, island) in islands.iter().enumerate() {
        let copper = island.bodies.iter().map(|&place| &bodies[place]);
        for body in copper.filter(|body| body.layers.meets(usable)) {
            let mut add = |at: Point, shape, pad| {
                let (at, layers) = (at.snapped(design.resolution), body.layers.and(usable));
                sites.push(Site {
                    terminal,
                    at,
                    layers,
                    shape,
                    pad,
                    plane: None,
                });
            };
            match body.owner {
                Owner::Pad(pad) => {
                    let (at, middle) = (design.pads[pad].at, body.shape.inner_point());
                    let is_central = 2.0 * body.shape.depth(at) >= body.shape.depth(middle);
                    add(
                        if is_central { at } else { middle },
                        body.shape.clone(),
                        Some(pad),
                    );
                }
                Owner::Wire(_) => {
                    let spacing = 8.0 * design.class_of(body.net).pitch() as f64;
                    for segment in body.shape.edges() {
                        let spacing = spacing.max(segment.length() / 16.0);
                        for at in segment.samples(spacing) {
                            add(at, Shape::circle(at, 2 * body.shape.radius), None);
                        }
                    }
                }
                _ => add(body.shape.inner_point(), body.shape.clone(), None),
            }
        }
    }
    sites
}
