//! The command line.

mod compare;
mod routing;
mod searches;

use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Parser, Subcommand};

pub use compare::CompareArgs;
use routing::RoutingArgs;
pub use searches::{PathArgs, SteinerArgs};

const EXAMPLES: &str = "\
Examples:
  netloom route board.kicad_pcb              writes board.routed.kicad_pcb
  netloom route board.dsn                    writes board.ses for your CAD tool to import
  netloom route board.loom --svg board.svg   writes board.routed.loom and a picture
  netloom route chip.def --lef cells.lef     writes chip.routed.def
  netloom check board.dsn board.ses
  netloom compare board.dsn --ripup none --html orders.html
  netloom path hall.map --from 1,9 --to 21,2 --routers lee,hadlock,soukup --html searches.html

Exit status: 0 done; 1 connections are open or rules are broken; 2 bad input or usage.";

const DESIGN: &str = "A .kicad_pcb, .loom, Specctra .dsn or placed .def file";

/// The files that a chip needs besides its DEF.
#[derive(clap::Args)]
pub struct Lefs {
    /// For a .def: a LEF file of its process or its cells; may be repeated
    #[arg(long = "lef", value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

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
    /// Draw a design as SVG, or as a page to explore
    Render(RenderArgs),
    /// Route a design in several orders, with several searches or seeds, and rank the results
    Compare(Box<CompareArgs>),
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
    #[arg(help = DESIGN)]
    pub design: PathBuf,
    #[command(flatten)]
    pub lefs: Lefs,
    /// Where to write the result, or - [default: NAME.ses for a .dsn, and else NAME.routed.EXTENSION, beside the design]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also write a page on which to inspect the result and replay the routing
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Also draw the result
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    #[command(flatten)]
    pub routing: RoutingArgs,
}

#[derive(clap::Args)]
pub struct Inputs {
    #[arg(help = DESIGN)]
    pub design: PathBuf,
    #[command(flatten)]
    pub lefs: Lefs,
    /// A Specctra session (.ses) for that .dsn or .kicad_pcb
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
    /// Where to write the picture (.svg or -), or the page (.html)
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The layers to draw [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub layers: Vec<String>,
    /// Lay the connection graph G_C over it
    #[arg(long)]
    pub show_graph: bool,
}

#[derive(clap::Args)]
pub struct InfoArgs {
    #[arg(help = DESIGN)]
    pub design: PathBuf,
    #[command(flatten)]
    pub lefs: Lefs,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
}

fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}
