//! The reports of `netloom path` and `netloom steiner`.

use serde::Serialize;

use super::json::json;
use super::page::{Table, gallery, key, page};
use crate::path::PathRun;
use crate::render::{path_key, render_path_svg};
use crate::search::{Router, Space};
use crate::steiner::SteinerTree;

/// Rounds to eight decimals, or to nine significant digits for a value below 1.
fn round_for_report(length: f64) -> f64 {
    let rounded = if length < 1.0 {
        format!("{length:.8e}")
    } else {
        format!("{length:.8}")
    };
    rounded.parse().unwrap_or(length)
}

#[derive(Serialize)]
struct Run {
    router: Router,
    space: Space,
    lengths: Vec<Option<f64>>,
    bends: Vec<Option<usize>>,
    expansions: u64,
    prepare_seconds: f64,
    search_seconds: f64,
}

impl Run {
    fn new(run: &PathRun) -> Self {
        Self {
            router: run.router,
            space: run.space,
            lengths: run
                .searches
                .iter()
                .map(|search| search.length.map(round_for_report))
                .collect(),
            bends: run
                .searches
                .iter()
                .map(|search| search.length.map(|_| search.bends()))
                .collect(),
            expansions: run.expansions(),
            prepare_seconds: round_for_report(run.prepare_seconds),
            search_seconds: round_for_report(run.search_seconds),
        }
    }
}

impl PathRun {
    /// One line for each query: the length of its path, or `none`.
    pub fn to_text(&self) -> String {
        let line = |length: Option<f64>| {
            length.map_or("none\n".to_owned(), |length| {
                format!("{}\n", round_for_report(length))
            })
        };
        self.searches
            .iter()
            .map(|search| line(search.length))
            .collect()
    }

    /// The JSON report of `netloom path`.
    pub fn to_json(&self) -> String {
        json(&Run::new(self), None)
    }

    fn name(&self) -> String {
        format!("{} on {}", self.router, self.space)
    }

    fn length(&self) -> f64 {
        self.searches
            .iter()
            .filter_map(|search| search.length)
            .fold(0.0, |sum, length| sum + length)
    }
}

/// Runs of several searches on the same queries, side by side.
#[derive(Clone, Copy, Debug)]
pub struct PathComparison<'a> {
    runs: &'a [PathRun],
}

impl<'a> PathComparison<'a> {
    /// Compares `runs`.
    pub fn new(runs: &'a [PathRun]) -> Self {
        Self { runs }
    }

    fn table(&self) -> Table {
        let shortest = self
            .runs
            .iter()
            .map(PathRun::length)
            .fold(f64::MAX, f64::min);
        let row = |run: &PathRun| {
            let found = run
                .searches
                .iter()
                .filter(|search| search.length.is_some())
                .count();
            let excess = if shortest > 0.0 {
                run.length() / shortest - 1.0
            } else {
                0.0
            };
            vec![
                run.name(),
                format!("{found}/{}", run.searches.len()),
                format!("{}", (run.length() * 1e3).round() / 1e3),
                format!("{:.2}%", 100.0 * excess),
                run.searches
                    .iter()
                    .map(|search| search.bends())
                    .sum::<usize>()
                    .to_string(),
                run.expansions().to_string(),
                format!("{:.3}", 1e3 * run.prepare_seconds),
                format!("{:.3}", 1e3 * run.search_seconds),
            ]
        };
        let headings = [
            "router",
            "found",
            "length",
            "over the best",
            "bends",
            "expansions",
            "prepare ms",
            "search ms",
        ];
        Table {
            headings: headings.map(String::from).into(),
            rows: self.runs.iter().map(row).collect(),
        }
    }

    /// A table with a row for each run.
    pub fn to_text(&self) -> String {
        self.table().to_text()
    }

    /// The JSON report. Each entry of its `runs` has the keys that [`PathRun::to_json`] gives a
    /// run.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Runs {
            runs: Vec<Run>,
        }
        json(
            &Runs {
                runs: self.runs.iter().map(Run::new).collect(),
            },
            None,
        )
    }

    /// A self-contained page with the table, a picture of each run, and a key to the colours.
    pub fn to_html(&self, title: &str) -> String {
        let picture = |run: &PathRun| {
            let expansions = run.searches.last().map_or(0, |search| search.expansions);
            (
                render_path_svg(run),
                format!("{}: {expansions} expansions for the last query", run.name()),
            )
        };
        let pictures = key(&path_key(self.runs)) + &gallery(self.runs.iter().map(picture));
        page(title, &(self.table().to_html() + &pictures))
    }
}

impl SteinerTree {
    /// The JSON report of `netloom steiner`, for a run that took `seconds`.
    pub fn to_json(&self, seconds: f64) -> String {
        #[derive(Serialize)]
        struct Totals {
            length: f64,
            #[serde(skip_serializing_if = "Option::is_none")]
            spanning_length: Option<f64>,
            segments: usize,
            bends: usize,
            junctions: usize,
        }
        let totals = Totals {
            length: round_for_report(self.length),
            spanning_length: self.spanning_length.map(round_for_report),
            segments: self.segments.len(),
            bends: self.bends,
            junctions: self.junctions.len(),
        };
        json(&totals, Some(round_for_report(seconds)))
    }
}
