//! The command line.

mod searches;

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Parser, Subcommand};
use netloom::{Angles, Length, Options, Order, Ripup, Router, Space, Steiner};

pub use searches::{PathArgs, SteinerArgs};

const EXAMPLES: &str = "\
Examples:
  netloom route board.dsn                    writes board.ses for your CAD tool to import
  netloom route board.loom --svg board.svg   writes board.routed.loom and a picture
  netloom check board.dsn board.ses
  netloom path hall.map --from 1,9 --to 21,2 --routers lee,hadlock,soukup --html searches.html

Exit status: 0 done; 1 connections are open or rules are broken; 2 bad input or usage.";

/// An autorouter for circuit boards and chips.
#[derive(Parser)]
#[command(name = "netloom", version, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// Log each pass; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    pub verbose: u8,
    /// Show no warnings and no progress
    #[arg(
        short,
        long,
        global = true,
        conflicts_with = "verbose",
        display_order = 100
    )]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Route a design and write its wires
    Route(Box<RouteArgs>),
    /// Find open connections and broken rules
    Check(CheckArgs),
    /// Draw a design as SVG
    Render(RenderArgs),
    /// Count a design's layers, parts, pads and nets
    Info(InfoArgs),
    /// Find shortest paths on a map of cells, with any of the searches
    Path(Box<PathArgs>),
    /// Join pins among obstacles by a short tree
    Steiner(SteinerArgs),
    /// Print a script that completes netloom's commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
pub struct RouteArgs {
    /// A .loom or Specctra .dsn file
    pub design: PathBuf,
    /// Where to write the result, or - [default: NAME.routed.loom or NAME.ses, beside the design]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also draw the result
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Stop after this many seconds, and write the best legal result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub routing: RoutingArgs,
}

#[derive(clap::Args)]
pub struct Inputs {
    /// A .loom or Specctra .dsn file
    pub design: PathBuf,
    /// A Specctra session (.ses) for that .dsn
    pub routes: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct RenderArgs {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Where to write the picture, or -
    #[arg(short, long, value_name = "FILE.svg")]
    pub output: PathBuf,
    /// The layers to draw [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub layers: Vec<String>,
}

#[derive(clap::Args)]
pub struct InfoArgs {
    /// A .loom or Specctra .dsn file
    pub design: PathBuf,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Routing options (a LENGTH is 0.2mm, 8mil, or a bare number of mm)")]
pub struct RoutingArgs {
    /// The search that finds each connection
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Router>(Router::NAMES))]
    router: Router,
    /// What it walks on: the full grid, the connection graph, or the cells on that graph
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Space>(Space::NAMES))]
    space: Space,
    /// Korn's weight on the distance left [default: 1.5]
    #[arg(long, value_name = "FACTOR")]
    overpull: Option<f64>,
    /// How a net of more than two pads is joined
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Steiner>(Steiner::NAMES))]
    steiner: Steiner,
    /// The order of the nets
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Order>(Order::NAMES))]
    order: Order,
    /// What to do when one net is in another's way [default: negotiate; blockers for a maze search]
    #[arg(long, ignore_case = true, value_parser = one_of::<Ripup>(Ripup::NAMES))]
    ripup: Option<Ripup>,
    /// Wires run at multiples of this [default: 45; 90 on chips, and for searches that know no diagonal]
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
    /// Never narrow a wire (of these nets), not even at a fine pad
    #[arg(long, value_name = "GLOBS", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    no_neck: Vec<String>,
    /// No neck is narrower [default: half the class's width, at least 0.1mm]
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
    /// Another seed may give another result; the same seed gives the same
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many threads may work; the result is the same [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
}

impl RoutingArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.router = self.router;
        options.space = self.space;
        options.overpull = self.overpull;
        options.steiner = self.steiner;
        options.order = self.order;
        options.ripup = self.ripup;
        options.angles = self.angles;
        options.nets = self.nets.clone();
        options.skip = self.skip.clone();
        options.layers = self.layers.clone();
        options.redo = self.redo;
        options.no_neck = self.no_neck.clone();
        options.min_width = self.min_width;
        options.width = self.width;
        options.clearance = self.clearance;
        options.edge_clearance = self.edge_clearance;
        options.via_cost = self.via_cost;
        options.seed = self.seed;
        options.threads = self.threads.unwrap_or(0);
        options
    }
}

fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60 or 0.5")
}
