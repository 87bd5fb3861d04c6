//! The arguments of `path` and `steiner`.

use std::path::PathBuf;

use clap::ArgGroup;
use netloom::{Geometry, Point, Router, Space, Steiner};

use super::common::one_of;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("queries").required(true).args(["from", "scen", "ops"])))]
pub struct PathArgs {
    /// A map in the Moving AI format
    pub map: PathBuf,
    /// The start: its column and row, from 0,0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = point, requires = "to", allow_hyphen_values = true)]
    pub from: Option<Point>,
    /// The goal
    #[arg(long, value_name = "X,Y", value_parser = point, requires = "from", conflicts_with_all = ["scen", "ops"], allow_hyphen_values = true)]
    pub to: Option<Point>,
    /// The queries of a Moving AI scenario
    #[arg(long, value_name = "FILE")]
    pub scen: Option<PathBuf>,
    /// Lines of `block X Y`, `unblock X Y`, `query X1 Y1 X2 Y2` and `route X1 Y1 X2 Y2`
    #[arg(long, value_name = "FILE")]
    pub ops: Option<PathBuf>,
    /// The search
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Router>(Router::NAMES))]
    pub router: Router,
    /// Several searches, side by side in a table
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = one_of::<Router>(Router::NAMES), conflicts_with_all = ["router", "svg", "ops"], hide_possible_values = true)]
    pub routers: Vec<Router>,
    /// The space to search: all cells, the connection graph, or the cells on that graph
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Space>(Space::NAMES))]
    pub space: Space,
    /// Half the number of directions: 2 is rectilinear, and 4 adds 45°
    #[arg(long, default_value_t, value_parser = one_of::<Geometry>(Geometry::NAMES))]
    pub geometry: Geometry,
    /// A table with a positive number for each cell: the cost of a unit of length there
    #[arg(long, value_name = "FILE")]
    pub weights: Option<PathBuf>,
    /// The weight that the korn router puts on the remaining distance [default: 1.5]
    #[arg(long, value_name = "FACTOR")]
    pub overpull: Option<f64>,
    /// Draw the paths, and what the last query explored
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Write a page with the table and a picture for each search
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct SteinerArgs {
    /// The number of pins, `x y` for each, the number of obstacles, `x1 y1 x2 y2` for each
    pub instance: PathBuf,
    /// Where to write the tree, one segment `x1 y1 x2 y2` a line; - is standard output
    #[arg(short, long, value_name = "TREE")]
    pub output: Option<PathBuf>,
    /// How the pins are joined
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of::<Steiner>(Steiner::NAMES))]
    pub method: Steiner,
    /// 2 is rectilinear, and 4 adds 45°
    #[arg(long, default_value_t, value_parser = one_of::<Geometry>(&["2", "4"]))]
    pub geometry: Geometry,
    /// Also draw the tree
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also write a report; - is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
}

fn point(text: &str) -> Result<Point, &'static str> {
    let point = text
        .split_once(',')
        .and_then(|(x, y)| Some(Point::new(x.trim().parse().ok()?, y.trim().parse().ok()?)));
    point.ok_or("expected a column and a row, such as 3,12")
}
