//! The design and the options, combined into what each net needs.

mod choices;
mod plan;
mod via_prices;

pub(super) use plan::{Plan, Site};

use std::sync::{Arc, OnceLock};

use crate::check::islands_with;
use crate::design::{Body, BodyIndex, Design, NetId, Origin, Owner};
use crate::fill::{FillRegion, fill_regions};
use crate::geometry::{Nm, Point, Shape, round_up_to};
use crate::route::chip::Chip;
use crate::route::options::Method;
use crate::route::piece::Piece;
use crate::route::{Options, OptionsError, order, planes};
use crate::space::Geometry;
use crate::steiner::{MAX_EXACT_TERMINALS, Steiner, forks};
use choices::{matching, usable_layers, with_rules};
use plan::sites;
use via_prices::ViaPrices;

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

/// A chip gets the effort of a large board for each so many connections.
const BOARD_CONNECTIONS: usize = 10_000;
/// A board with fewer connections gets the effort of this many.
const MIN_CONNECTIONS: usize = 20;
/// The router's tolerance is this fraction of the check's, so that rounding never adds up to a fault.
const TOLERANCE_DIVISOR: Nm = 20;

impl Job {
    pub fn new(input: &Design, options: &Options) -> Result<Self, OptionsError> {
        Self::with_fill(input, options, fill_regions)
    }

    /// `fill` gives the regions that are relied on to connect pads.
    pub fn with_fill(
        input: &Design,
        options: &Options,
        fill: impl FnOnce(&Design, &BodyIndex) -> Vec<FillRegion>,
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
            let (rules, widths) = (design.rules(), design.rules().widths(net));
            let layers = rules.wire_layers(net).and(layers);
            let via = rules
                .via(net)
                .map(|via| (via, design.via_types[via].layers));
            let neck = round_up_to(widths.neck, design.resolution);
            let vias = ViaPrices::new(&design, rules.pitch(net), options, method.ripup);
            let mut plan = Plan {
                is_chosen: is_chosen(net),
                width: widths.preferred,
                neck: (neck < widths.preferred && unnecked[net.index()].is_none()).then_some(neck),
                pitch: rules.pitch(net),
                layers,
                via: via.filter(|(_, span)| {
                    span.and(layers).len() > 1 || options.layers.is_empty() && design.has_pour(net)
                }),
                via_cost: vias.cost,
                via_worth: vias.worth,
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
            .filter(|largest| largest.0 > MAX_EXACT_TERMINALS && method.steiner == Steiner::Exact)
        {
            return Err(OptionsError(format!(
                "the exact method takes at most {MAX_EXACT_TERMINALS} terminals, and net {} has {terminals}; skip such nets, or use auto",
                design.nets[net].name
            )));
        }
        order::arrange(&mut order, &design, options.order, options.seed);
        let listed = matching(&options.first, &mut design)?;
        order.sort_by_key(|net| listed[net.index()].unwrap_or(usize::MAX));
        let gaps = |net: &NetId| plans[net.index()].terminals.len() - 1;
        Ok(Self {
            connections: order.iter().map(gaps).sum(),
            tolerance: (design.rules().tolerance() / TOLERANCE_DIVISOR).max(1),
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

    /// An allowance of `each` for every connection, up to `most`.
    pub fn budget(&self, each: u64, most: u64) -> u64 {
        // A chip can be any number of times larger than the largest board.
        let boards = self
            .chip
            .as_ref()
            .map_or(1, |_| 1 + self.connections / BOARD_CONNECTIONS);
        (most * boards as u64).min(each * self.connections.max(MIN_CONNECTIONS) as u64)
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
            Piece::Patch(region) => Body {
                shape: Shape::rect(region.rect()),
                ..Body::wire(Some(net), region.layer, piece.segment(), 0)
            },
        }
    }
}
