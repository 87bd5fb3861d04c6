//! The arguments of `route`, `init`, `check`, `render` and `info`.

use std::path::PathBuf;

use super::common::{DESIGN, Lefs, Strictness};
use super::routing::RoutingArgs;
use super::settings::SettingsArgs;

#[derive(clap::Args)]
pub struct RouteArgs {
    #[arg(help = DESIGN)]
    pub design: PathBuf,
    #[command(flatten)]
    pub lefs: Lefs,
    /// Where to write the result, or - [default: NAME.ses for a .dsn, and else
    /// NAME.routed.EXTENSION, beside the design]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also write a page on which to review the result and replay the routing
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Also draw the result
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Stop when standard input closes, and write the best legal result so far
    #[arg(long)]
    pub stop_on_eof: bool,
    #[command(flatten)]
    pub settings: SettingsArgs,
    #[command(flatten)]
    pub strictness: Strictness,
    #[command(flatten)]
    pub routing: RoutingArgs,
}

#[derive(clap::Args)]
pub struct InitArgs {
    #[arg(help = DESIGN)]
    pub design: PathBuf,
    #[command(flatten)]
    pub lefs: Lefs,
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
    #[command(flatten)]
    pub settings: SettingsArgs,
    #[command(flatten)]
    pub strictness: Strictness,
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
    /// Overlay the connection graph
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
