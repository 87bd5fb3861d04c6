//! The options that `route` and `compare` share.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use netloom::{
    Angles, Design, Effort, Length, Options, Order, ReadError, Ripup, Router, Settings, Space,
    Steiner, Stitch, ViaKind, ViaSize,
};

use super::common::one_of;

#[derive(clap::Args)]
#[command(next_help_heading = "Routing options (a LENGTH is 0.2mm, 8mil, or a bare number of mm)")]
pub struct RoutingArgs {
    /// The search that finds each connection [default: auto]
    #[arg(long, ignore_case = true, value_parser = one_of::<Router>(Router::NAMES))]
    router: Option<Router>,
    /// The space to search: the full grid, the connection graph, or the cells on that graph [default: auto]
    #[arg(long, ignore_case = true, value_parser = one_of::<Space>(Space::NAMES))]
    space: Option<Space>,
    /// The weight that the korn router puts on the remaining distance [default: 1.5]
    #[arg(long, value_name = "FACTOR")]
    overpull: Option<f64>,
    /// How a net of more than two pads is joined [default: auto]
    #[arg(long, ignore_case = true, value_parser = one_of::<Steiner>(Steiner::NAMES))]
    steiner: Option<Steiner>,
    #[arg(long, help = format!("The order of the nets: {}, or @FILE, which lists the nets to route first [default: auto]", Order::NAMES.join(", ")))]
    order: Option<NetOrder>,
    /// What to do when one net is in another's way [default: negotiate; blockers for a maze search]
    #[arg(long, ignore_case = true, value_parser = one_of::<Ripup>(Ripup::NAMES))]
    ripup: Option<Ripup>,
    /// Wires run at multiples of this [default: 45; 90 on chips, and for searches that know no
    /// diagonal]
    #[arg(long, value_parser = one_of::<Angles>(Angles::NAMES))]
    angles: Option<Angles>,
    /// Route only these nets
    #[arg(long, value_name = "GLOBS", value_delimiter = ',')]
    nets: Vec<String>,
    /// Leave these nets alone
    #[arg(long, value_name = "GLOBS", value_delimiter = ',')]
    skip: Vec<String>,
    /// The layers that may carry new wires; one gives a single-sided board
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    layers: Vec<String>,
    /// Replace the unlocked wiring of the chosen nets, instead of connecting to it
    #[arg(long)]
    redo: bool,
    /// Remove only the unlocked wiring that breaks a rule or dangles, and reconnect
    #[arg(long, conflicts_with = "redo")]
    repair: bool,
    /// Never narrow a wire (of these nets), not even at a fine pad
    #[arg(long, value_name = "GLOBS", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    no_neck: Vec<String>,
    /// The minimum width of a neck [default: half the class's width, at least 0.1mm]
    #[arg(long, value_name = "LENGTH")]
    min_width: Option<Length>,
    /// The width of all new wires [default: from the design]
    #[arg(long, value_name = "LENGTH")]
    width: Option<Length>,
    /// The clearance between all nets [default: from the design]
    #[arg(long, value_name = "LENGTH")]
    clearance: Option<Length>,
    /// The distance from the board's edge [default: from the design]
    #[arg(long, value_name = "LENGTH")]
    edge_clearance: Option<Length>,
    /// The length of wire that is worth one via [default: up to 40mm when negotiating, else 2.5mm]
    #[arg(long, value_name = "LENGTH")]
    via_cost: Option<Length>,
    /// The layers to keep free of tracks, or `none` [default: inner layers that pours mostly cover,
    /// if the board can be finished so]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    planes: Option<Vec<String>>,
    /// The pairs to route coupled, or `none` [default: those that the design names or declares]
    #[arg(long, value_name = "GLOBS", value_delimiter = ',')]
    pairs: Option<Vec<String>>,
    /// The skew within a pair that needs no correction [default: 0.1mm, or less by a rule]
    #[arg(long, value_name = "LENGTH")]
    max_skew: Option<Length>,
    /// The nets whose wires get as wide as there is room for, or `none` [default: the supplies and
    /// grounds of a KiCad board]
    #[arg(long, value_name = "GLOBS", value_delimiter = ',')]
    supplies: Option<Vec<String>>,
    /// The pitch of a field of ground vias, or `none` [default: on a KiCad board, vias beside those of
    /// pairs and where a pour would be lost]
    #[arg(long, value_name = "PITCH")]
    stitch: Option<Stitch>,
    /// A via size that may be used; repeat it, the preferred one first [default: from the design]
    #[arg(long = "via", value_name = "DIAMETER/DRILL")]
    vias: Vec<ViaSize>,
    /// The kinds of via that may be used [default: through, and those that the design has]
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = one_of::<ViaKind>(ViaKind::NAMES))]
    via_kinds: Vec<ViaKind>,
    /// Allow vias in the surface pads (of these parts)
    #[arg(long, value_name = "GLOBS", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    via_in_pad: Vec<String>,
    /// Never step down to a smaller track or via, except for necks
    #[arg(long)]
    keep_sizes: bool,
    /// A global router's guide file, for the nets of a chip to follow [default: netloom's own guides]
    #[arg(long, value_name = "FILE")]
    guides: Option<PathBuf>,
    /// How hard to try; the result is the same on any machine [default: normal]
    #[arg(long, ignore_case = true, value_parser = one_of::<Effort>(Effort::NAMES))]
    effort: Option<Effort>,
    /// Another seed may give another result; the same seed gives the same [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// How many threads may work; the result is the same [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
    /// Stop after this many seconds, and write the best legal result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

impl RoutingArgs {
    /// The options of `settings`, with each flag that was given in place of the file's value. The net
    /// order is left to [`NetOrder::apply`].
    pub fn options(&self, settings: &Settings) -> Options {
        let mut options = settings.options.clone();
        options.router = self.router.unwrap_or(options.router);
        options.space = self.space.unwrap_or(options.space);
        options.overpull = self.overpull.or(options.overpull);
        options.steiner = self.steiner.unwrap_or(options.steiner);
        options.ripup = self.ripup.or(options.ripup);
        options.angles = self.angles.or(options.angles);
        replace_list(&mut options.nets, &self.nets);
        replace_list(&mut options.skip, &self.skip);
        replace_list(&mut options.layers, &self.layers);
        if self.redo || self.repair {
            (options.redo, options.repair) = (self.redo, self.repair);
        }
        replace_list(&mut options.no_neck, &self.no_neck);
        options.min_width = self.min_width.or(options.min_width);
        if self
            .width
            .is_some_and(|width| options.override_width(width))
        {
            log::warn!("--width replaces the widths and currents that the settings give nets");
        }
        options.clearance = self.clearance.or(options.clearance);
        options.edge_clearance = self.edge_clearance.or(options.edge_clearance);
        options.via_cost = self.via_cost.or(options.via_cost);
        options.planes = self.planes.as_deref().map(list_or_none).or(options.planes);
        options.pairs = self.pairs.as_deref().map(list_or_none).or(options.pairs);
        options.max_skew = self.max_skew.or(options.max_skew);
        options.supplies = (self.supplies.as_deref().map(list_or_none)).or(options.supplies);
        options.stitch = self.stitch.unwrap_or(options.stitch);
        replace_list(&mut options.vias, &self.vias);
        replace_list(&mut options.via_kinds, &self.via_kinds);
        replace_list(&mut options.via_in_pad, &self.via_in_pad);
        options.keep_sizes |= self.keep_sizes;
        options.effort = self.effort.unwrap_or(options.effort);
        options.seed = self.seed.unwrap_or(options.seed);
        options.threads = self.threads.unwrap_or(options.threads);
        options
    }

    /// The order that the flag or else the file chooses, if either does.
    pub fn order(&self, settings: &Settings) -> Option<NetOrder> {
        let listed = settings.order_file.clone().map(NetOrder::Listed);
        let named = Some(settings.options.order).filter(|&order| order != Order::Auto);
        (self.order.clone().or(listed)).or(named.map(NetOrder::Named))
    }

    /// The guide file that the flag or else the settings name.
    pub fn guide_file<'a>(&'a self, settings: &'a Settings) -> Option<&'a PathBuf> {
        self.guides.as_ref().or(settings.guide_file.as_ref())
    }

    pub fn time_limit(&self, settings: &Settings) -> Option<Duration> {
        self.time_limit.or(settings.time_limit)
    }
}

fn replace_list<T: Clone>(list: &mut Vec<T>, given: &[T]) {
    if !given.is_empty() {
        *list = given.to_vec();
    }
}

fn list_or_none(names: &[String]) -> Vec<String> {
    match names {
        [only] if only.eq_ignore_ascii_case("none") => Vec::new(),
        _ => names.to_vec(),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60 or 0.5")
}

/// A value of `--order`.
#[derive(Clone)]
pub enum NetOrder {
    Named(Order),
    Listed(PathBuf),
}

impl NetOrder {
    pub fn file(&self) -> Option<&PathBuf> {
        match self {
            Self::Named(_) => None,
            Self::Listed(file) => Some(file),
        }
    }

    pub fn apply(&self, options: &mut Options, design: &Design) -> Result<(), ReadError> {
        (options.order, options.first) = match self {
            Self::Named(order) => (*order, Vec::new()),
            Self::Listed(file) => (Order::Auto, design.open_net_list(file)?),
        };
        Ok(())
    }
}

impl Default for NetOrder {
    fn default() -> Self {
        Self::Named(Order::Auto)
    }
}

impl FromStr for NetOrder {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.strip_prefix('@') {
            Some(file) if !file.is_empty() => Ok(Self::Listed(file.into())),
            _ => text
                .parse()
                .map(Self::Named)
                .map_err(|_| format!("the orders are {} and @FILE", Order::NAMES.join(", "))),
        }
    }
}

impl fmt::Display for NetOrder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(order) => order.fmt(f),
            Self::Listed(file) => write!(f, "@{}", file.display()),
        }
    }
}
