//! Applies the options to a design: their rules, their layers and their choice of nets.

use std::sync::OnceLock;

use super::chosen_pairs::{choose_pairs, narrow_to_pairs};
use super::net_spec::{NetSpec, Port};
use super::overrides::with_rules;
use super::planes::Planes;
use super::redo::remove_old_wiring;
use super::sizes::{SizeStep, Sizes};
use super::skipped_pairs::keep_room;
use super::vias::choose_vias;
use crate::check::{Island, islands};
use crate::choice::OptionsError;
use crate::design::{BodyIndex, Design, LayerId, LayerSet, NetId};
use crate::geometry::{Nm, round_up_to};
use crate::route::copper::ViaSpec;
use crate::route::cost::model::{CostModel, ViaCosts};
use crate::route::method::Method;
use crate::route::options::{Effort, Options};

/// The first step towards a [`Job`](super::Job).
pub(crate) struct Setup<'a> {
    pub options: &'a Options,
    /// The design with the options' rules, and without the wiring that is to be redone.
    pub design: Design,
    pub method: Method,
    /// The layers that the options allow.
    layers: LayerSet,
    /// For each net, whether it is to be routed.
    is_chosen: Vec<bool>,
    /// For each net, whether it may have necks.
    may_neck: Vec<bool>,
    /// For each class, its vias.
    vias: Vec<Sizes>,
    pub(super) planes: Planes,
}

impl<'a> Setup<'a> {
    pub fn new(input: &Design, options: &'a Options) -> Result<Self, OptionsError> {
        let method = Method::new(options, input)?;
        let mut design = with_rules(input, options)?;
        let layers = allowed_layers(&design, options)?;
        let wanted = first_matches(&options.nets, &mut design)?;
        let skipped = first_matches(&options.skip, &mut design)?;
        let never_necked = first_matches(&options.no_neck, &mut design)?;
        if !options.nets.is_empty() && wanted.iter().all(Option::is_none) {
            let patterns = options.nets.join(",");
            return Err(OptionsError(format!("no net matches `{patterns}`")));
        }
        let mut is_chosen = Vec::from_iter(wanted.iter().zip(&skipped).map(|(wanted, skipped)| {
            (options.nets.is_empty() || wanted.is_some()) && skipped.is_none()
        }));
        leave_out_fixed_nets(&mut design, &mut is_chosen);
        if let Some(patterns) = &options.pairs {
            let named = first_matches(patterns, &mut design)?;
            choose_pairs(&mut design, |net| named[net.index()].is_some());
        }
        if !options.keep_sizes {
            narrow_to_pairs(&mut design);
        }
        if options.redo {
            remove_old_wiring(&mut design, |net| is_chosen[net.index()]);
        }
        keep_room(&mut design, |net| skipped[net.index()].is_some());
        (design.has_routes, design.history) = (true, None);
        Ok(Self {
            vias: choose_vias(&mut design, options)?,
            planes: Planes::new(&design, options),
            options,
            design,
            method,
            layers,
            is_chosen,
            may_neck: never_necked.iter().map(Option::is_none).collect(),
        })
    }

    /// Whether vias are worth long detours. On a board that is described in full they are not: a detour
    /// cuts its pours and lengthens its return paths.
    pub fn saves_vias(&self) -> bool {
        match self.options.effort {
            _ if self.options.via_cost.is_some() || self.design.has_chip_scale() => true,
            Effort::Quick => false,
            Effort::Normal => !self.design.describes_fabrication,
            Effort::High => true,
        }
    }

    /// The layers on which the options allow wires.
    pub fn allowed_layers(&self) -> LayerSet {
        self.layers.and(self.design.all_layers())
    }

    pub fn is_chosen(&self, net: NetId) -> bool {
        self.is_chosen[net.index()]
    }

    /// The layers on which both the rules and the options allow wires of `net`.
    pub fn layers(&self, net: NetId) -> LayerSet {
        self.design.rules().wire_layers(net).and(self.layers)
    }

    /// The spec of `net`, whose terminals are `islands`.
    pub fn net_spec(
        &self,
        net: NetId,
        islands: &[Island],
        ports: Vec<Port>,
        via_costs: ViaCosts,
    ) -> NetSpec {
        let (design, rules) = (&self.design, self.design.rules());
        let (pitch, layers) = (rules.pitch(net), self.layers(net));
        let preferred = |layer| {
            design
                .rulebook
                .places()
                .map(move |place| rules.at(place).widths(net, layer).preferred)
        };
        let narrowest = layers.iter().flat_map(preferred).min().unwrap_or(0);
        let old_vias = || {
            design
                .wiring
                .vias
                .iter()
                .filter(|via| via.net == Some(net))
                .count()
        };
        let max_vias = rules
            .max_vias(net)
            .map(|most| most.saturating_sub(old_vias()));
        // A net with one layer for its wires can still use a via to reach a pour.
        let is_useful = |via: &ViaSpec| {
            via.layers.and(layers).len() > 1
                || self.options.layers.is_empty() && design.has_pour(net)
        };
        let mut sizes = self.vias[design.nets[net].class.index()].clone();
        for vias in sizes.vias.iter_mut().chain([&mut sizes.all_vias]) {
            vias.retain(|via| is_useful(via) && max_vias != Some(0));
        }
        if self.may_neck[net.index()] && islands.len() > 1 {
            self.add_reduced_widths(net, layers, &mut sizes);
        }
        NetSpec {
            is_chosen: self.is_chosen[net.index()],
            widths: design
                .all_layers()
                .iter()
                .map(|layer| self.widths(net, layer))
                .collect(),
            pitch,
            layers,
            via: sizes.vias(SizeStep::Class).first().copied(),
            sizes,
            has_pour: design.has_pour(net),
            areas: Vec::new(),
            max_vias,
            min_angle: rules.min_angle(net),
            costs: CostModel::new(
                narrowest,
                pitch,
                self.planes.layers(),
                if max_vias.is_some() {
                    via_costs.when_scarce()
                } else if !rules.length_rules_of(net).is_empty() {
                    via_costs.without_detours()
                } else {
                    via_costs
                },
            ),
            terminal_of: islands
                .iter()
                .zip(0..)
                .flat_map(|(island, terminal)| island.pads.iter().map(move |&pad| (pad, terminal)))
                .collect(),
            terminals: islands.iter().map(|island| island.pads.clone()).collect(),
            ports,
            steiner_points: OnceLock::new(),
        }
    }

    /// Adds the widths to which `net` may step down on all its `layers`.
    fn add_reduced_widths(&self, net: NetId, layers: LayerSet, sizes: &mut Sizes) {
        let rules = self.design.rules();
        let of_layers = layers
            .iter()
            .map(|layer| rules.reduced_widths(&rules.dot(net, layer)));
        let narrowest = |(listed, least): &(Vec<Nm>, Option<Nm>)| {
            least.or(listed.last().copied()).unwrap_or(Nm::MAX)
        };
        let (listed, least) = of_layers.max_by_key(narrowest).unwrap_or_default();
        sizes.widths = [
            None,
            listed.last().copied(),
            least.or(listed.last().copied()),
        ];
        sizes.all_widths = listed.into_iter().chain(least).collect();
    }

    /// The width of the net's wires on `layer`, and the narrowest of its necks there.
    fn widths(&self, net: NetId, layer: LayerId) -> (Nm, Option<Nm>) {
        let (design, rules) = (&self.design, self.design.rules());
        let width = rules.widths(net, layer).preferred;
        let necks = design.rulebook.places().filter_map(|place| {
            let widths = rules.at(place).widths(net, layer);
            Some(round_up_to(widths.neck, design.resolution))
                .filter(|&neck| neck < widths.preferred.min(width))
        });
        (width, necks.min().filter(|_| self.may_neck[net.index()]))
    }
}

/// Drops the nets that the design fixes from the chosen ones, and warns of those that are open.
fn leave_out_fixed_nets(design: &mut Design, is_chosen: &mut [bool]) {
    let is_left_out = |net: &NetId| is_chosen[net.index()] && design.fixed_nets.contains(net);
    let fixed = Vec::from_iter(design.net_ids().filter(is_left_out));
    if fixed.is_empty() {
        return;
    }
    fixed.iter().for_each(|net| is_chosen[net.index()] = false);
    let islands = islands(design, &BodyIndex::new(design));
    let is_open = |net: &&NetId| {
        let parts = islands[net.index()].iter();
        parts.filter(|island| !island.pads.is_empty()).count() > 1
    };
    let open = fixed.iter().filter(is_open);
    let names = Vec::from_iter(open.map(|&net| design.nets[net].name.as_str())).join(", ");
    let warning = format!("these nets stay open, because the design fixes them: {names}");
    if !names.is_empty() && !design.warnings.contains(&warning) {
        design.warnings.push(warning);
    }
}

fn allowed_layers(design: &Design, options: &Options) -> Result<LayerSet, OptionsError> {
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
    let local = design.process.as_ref().map(|process| process.local_layers);
    Ok(if named.is_empty() {
        LayerSet::ALL.without(local.unwrap_or_default())
    } else {
        named
    })
}

/// For each net, the index of the first of `patterns` that matches it. A pattern that matches no
/// net adds a warning to `design`.
pub(super) fn first_matches(
    patterns: &[String],
    design: &mut Design,
) -> Result<Vec<Option<usize>>, OptionsError> {
    let mut matched = vec![None; design.nets.len()];
    for (index, pattern) in patterns.iter().enumerate() {
        let nets = design.nets_matching(pattern).map_err(OptionsError)?;
        if nets.is_empty() {
            design.warnings.push(format!("no net matches `{pattern}`"));
        }
        for net in nets {
            matched[net.index()].get_or_insert(index);
        }
    }
    Ok(matched)
}
