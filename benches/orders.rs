//! Compares each net order with random orders, on every design under a folder.
//!
//! `cargo bench --bench orders -- [FOLDER [FILE_NAME [RIPUP ...]]]`

#[path = "common/designs.rs"]
mod designs;

use std::error::Error;

use netloom::{Comparison, Document, Options, Order, Ripup};

const RANDOM_ORDERS: u64 = 3;

/// Complete boards, open connections, vias, wire in metres, and millions of expansions.
type Totals = [f64; 5];

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args()
        .skip(1)
        .filter(|arg| arg != "--bench")
        .collect();
    let mut paths = Vec::new();
    designs::designs(
        args.first().map_or("designs", String::as_str).as_ref(),
        args.get(1).map(String::as_str),
        &mut paths,
    )?;
    let mut ripups: Vec<Ripup> = args
        .iter()
        .skip(2)
        .map(|arg| arg.parse())
        .collect::<Result<_, _>>()?;
    if ripups.is_empty() {
        ripups = vec![Ripup::None, Ripup::Negotiate];
    }
    let named = Order::NAMES
        .iter()
        .filter_map(|name| name.parse().ok())
        .filter(|order| ![Order::Auto, Order::Random].contains(order));
    let orders: Vec<(Order, u64)> = named
        .map(|order| (order, 0))
        .chain((0..RANDOM_ORDERS).map(|seed| (Order::Random, seed)))
        .collect();
    for ripup in ripups {
        let entry = |&(order, seed): &(Order, u64)| {
            let mut options = Options::default();
            (options.order, options.seed, options.ripup) = (order, seed, Some(ripup));
            (order.to_string(), options)
        };
        let mut totals = vec![Totals::default(); orders.len()];
        for path in &paths {
            let comparison = Comparison::new(
                Document::open(path)?.design(),
                orders.iter().map(entry).collect(),
                &(),
            )?;
            for (run, totals) in comparison.runs().iter().zip(&mut totals) {
                let verdict = &run.verdict;
                let figures = [
                    f64::from(verdict.is_clean()),
                    verdict.unrouted as f64,
                    verdict.vias as f64,
                    verdict.length_mm / 1e3,
                    run.expansions as f64 / 1e6,
                ];
                totals
                    .iter_mut()
                    .zip(figures)
                    .for_each(|(total, figure)| *total += figure);
            }
        }
        println!(
            "\n| `--ripup {ripup}` | complete | open | vias | wire, m | effort |\n|---|{}",
            "---:|".repeat(5)
        );
        let (fixed, random) = totals.split_at(orders.len() - RANDOM_ORDERS as usize);
        let shown = |column: usize, figure: f64| format!("{figure:.*}", usize::from(column == 3));
        for ((order, _), totals) in orders.iter().zip(fixed) {
            println!(
                "| `{order}` | {} |",
                Vec::from_iter((0..5).map(|column| shown(column, totals[column]))).join(" | ")
            );
        }
        let spread = |column: usize| {
            [f64::min, f64::max]
                .map(|pick| {
                    shown(
                        column,
                        random
                            .iter()
                            .map(|totals| totals[column])
                            .reduce(pick)
                            .unwrap_or(0.0),
                    )
                })
                .join(" to ")
        };
        println!(
            "| `random`, {RANDOM_ORDERS} seeds | {} |",
            Vec::from_iter((0..5).map(spread)).join(" | ")
        );
    }
    Ok(())
}
