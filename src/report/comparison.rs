//! The reports of `netloom compare`.

use std::collections::BTreeSet;

use serde::Serialize;

use super::json::json;
use super::options::OptionsInForce;
use super::page::{Table, gallery, note, page, wide};
use crate::compare::{Comparison, Run};
use crate::render::{Bar, bar_chart, embedded_svg};
use crate::search::Router;

/// The columns that the JSON and CSV reports share.
#[derive(Serialize)]
struct Row {
    order: String,
    router: Router,
    seed: u64,
    best: bool,
    connections: usize,
    unrouted: usize,
    violations: usize,
    length_mm: f64,
    vias: usize,
    bends: usize,
    expansions: u64,
    seconds: f64,
    stopped: bool,
}

/// A row of the JSON report.
#[derive(Serialize)]
struct JsonRow<'a> {
    #[serde(flatten)]
    row: Row,
    open_nets: Vec<&'a str>,
    warnings: &'a [String],
    ran: bool,
}

/// The last columns of the CSV report.
#[derive(Serialize)]
struct CsvEnd {
    /// The nets' names, separated by spaces.
    open_nets: String,
    ran: bool,
}

fn open_nets(run: &Run) -> Vec<&str> {
    let open = run.verdict.nets.iter().filter(|net| net.unrouted > 0);
    open.map(|net| net.name.as_str()).collect()
}

/// Puts `'` before text that a spreadsheet would take for a formula.
fn escape_formula(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// Formats a length. One under a millimetre gets more decimals, to tell runs on a small chip apart.
fn millimetres(length: f64) -> String {
    format!(
        "{length:.*}",
        if 0.0 < length && length < 1.0 { 4 } else { 1 }
    )
}

impl Comparison {
    fn rows(&self) -> impl Iterator<Item = (Row, &Run)> {
        let best = self.best_index();
        self.runs().iter().enumerate().map(move |(index, run)| {
            let (verdict, options) = (&run.verdict, &run.options);
            let row = Row {
                order: run.order.clone(),
                router: options.router,
                seed: options.seed,
                best: index == best,
                connections: verdict.connections,
                unrouted: verdict.unrouted,
                violations: verdict.violations,
                length_mm: verdict.length_mm,
                vias: verdict.vias,
                bends: verdict.bends,
                expansions: run.expansions,
                seconds: (run.seconds * 1e6).round() / 1e6,
                stopped: run.is_stopped,
            };
            (row, run)
        })
    }

    /// A label for each run, made of those of order, router and seed that differ between the runs.
    fn labels(&self) -> Vec<String> {
        let parts = |run: &Run| {
            [
                run.order.clone(),
                run.options.router.to_string(),
                format!("seed {}", run.options.seed),
            ]
        };
        let all: Vec<[String; 3]> = self.runs().iter().map(parts).collect();
        let mut varied: Vec<usize> = (0..3)
            .filter(|&part| {
                all.iter()
                    .map(|run| &run[part])
                    .collect::<BTreeSet<_>>()
                    .len()
                    > 1
            })
            .collect();
        varied.extend(varied.is_empty().then_some(0));
        all.iter()
            .map(|run| Vec::from_iter(varied.iter().map(|&part| run[part].as_str())).join(", "))
            .collect()
    }

    fn table(&self) -> Table {
        let cells = |(row, run): (Row, &Run)| {
            let stop = if run.has_run { "stopped" } else { "not run" };
            let notes = [(row.best, "best"), (row.stopped, stop)]
                .into_iter()
                .filter_map(|(applies, note)| applies.then_some(note));
            let figures = [
                row.unrouted.to_string(),
                row.vias.to_string(),
                millimetres(row.length_mm),
                row.bends.to_string(),
                row.expansions.to_string(),
                format!("{:.2}", row.seconds),
            ];
            let mut cells = vec![row.order, row.router.to_string(), row.seed.to_string()];
            cells.extend(figures.map(|figure| if run.has_run { figure } else { "-".into() }));
            cells.push(Vec::from_iter(notes).join(", "));
            cells
        };
        let headings = [
            "order",
            "router",
            "seed",
            "open",
            "vias",
            "wire mm",
            "bends",
            "expansions",
            "seconds",
            "",
        ];
        Table {
            headings: headings.map(String::from).into(),
            rows: self.rows().map(cells).collect(),
        }
    }

    /// A table with the best run marked.
    pub fn to_text(&self) -> String {
        self.table().to_text()
    }

    /// The JSON report of `netloom compare`.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Report<'a> {
            version: &'static str,
            /// Those of the best run.
            options: Option<OptionsInForce<'a>>,
            runs: Vec<JsonRow<'a>>,
        }
        let runs = self.rows().map(|(row, run)| JsonRow {
            row,
            open_nets: open_nets(run),
            warnings: &run.verdict.warnings,
            ran: run.has_run,
        });
        let Run {
            options, design, ..
        } = self.best();
        json(
            &Report {
                version: env!("CARGO_PKG_VERSION"),
                options: design
                    .as_ref()
                    .map(|design| OptionsInForce::new(options, design)),
                runs: runs.collect(),
            },
            None,
        )
    }

    /// The table as CSV: a header line, and one line for each run.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for (row, run) in self.rows() {
            let record = (
                Row {
                    order: escape_formula(&row.order),
                    ..row
                },
                CsvEnd {
                    open_nets: escape_formula(&open_nets(run).join(" ")),
                    ran: run.has_run,
                },
            );
            writer
                .serialize(record)
                .expect("a row holds only text and numbers");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into_owned()
    }

    /// A chart of the runs, as SVG. It leaves the times out, so it is the same on any machine.
    /// Where `auto` only repeats `shortest`, the two share a row.
    pub fn to_svg(&self) -> String {
        self.without_repeats().chart()
    }

    fn chart(&self) -> String {
        let rows = self.rows().zip(self.labels());
        let bars = rows
            .filter(|((_, run), _)| run.has_run)
            .map(|((row, _), label)| Bar {
                label,
                is_best: row.best,
                values: vec![
                    row.unrouted as f64,
                    row.vias as f64,
                    row.length_mm,
                    row.expansions as f64 / 1e3,
                ],
            });
        let headings = ["open connections", "vias", "wire, mm", "effort, 1000 nodes"];
        bar_chart(&self.name, &headings, &bars.collect::<Vec<_>>())
    }

    /// A self-contained page with the table, the chart, and the best layouts side by side.
    /// Where `auto` only repeats `shortest`, the two share a row.
    pub fn to_html(&self) -> String {
        self.without_repeats().page()
    }

    fn page(&self) -> String {
        let layouts = self
            .rows()
            .zip(self.labels())
            .filter_map(|((row, run), label)| {
                let best = if row.best { ", best" } else { "" };
                let caption = format!(
                    "{label}{best}: {} open, {} vias, {} mm",
                    row.unrouted,
                    row.vias,
                    millimetres(row.length_mm)
                );
                Some((embedded_svg(run.design.as_ref()?, &run.verdict), caption))
            });
        let parts = [
            self.table().to_html(),
            wide(&self.chart()),
            self.left_out().as_deref().map(note).unwrap_or_default(),
            gallery(layouts),
        ];
        page(&format!("Runs on {}", self.name), &parts.concat())
    }

    /// Says which runs have no picture on the page, if any has none.
    fn left_out(&self) -> Option<String> {
        let count = |has: fn(&Run) -> bool| self.runs().iter().filter(|run| has(run)).count();
        let (all, drawn) = (self.runs().len(), count(|run| run.design.is_some()));
        let not_run = count(|run| !run.has_run);
        let reasons = [
            (all - drawn - not_run, "ranked below these"),
            (not_run, "did not run"),
        ];
        let reasons = reasons.iter().filter(|(count, _)| *count > 0);
        let reasons = Vec::from_iter(reasons.map(|(count, why)| format!("{count} {why}")));
        (drawn < all).then(|| {
            format!(
                "Layouts are shown for {drawn} of the {all} runs: {}.",
                reasons.join(", and ")
            )
        })
    }
}
