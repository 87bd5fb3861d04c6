//! Measures how time and memory grow with board size. Run with `cargo bench --bench panel`.
//!
//! Tiles bundled boards five by two, each copy with nets of its own. Fails if a panel is left
//! incomplete, or takes more than fifteen times the time or memory of one board.

mod common;

use std::fmt::Write;

use common::{Failure, Run, arguments};

/// The name, the text, and the width and height of each board.
const BOARDS: [(&str, &str, [f64; 2]); 2] = [
    (
        "controller",
        include_str!("../designs/controller.loom"),
        [64.0, 40.0],
    ),
    ("bga", include_str!("../designs/bga.loom"), [50.0, 50.0]),
];
const MAX_GROWTH: f64 = 15.0;
/// A single board's time is the mean over this many seeds, because a panel of ten boards also
/// averages out chance.
const SEEDS: u32 = 5;

fn panel(
    board: &str,
    [width, height]: [f64; 2],
    [columns, rows]: [u32; 2],
) -> Result<String, Failure> {
    let mut text = format!(
        "board {} {}\n",
        width * f64::from(columns),
        height * f64::from(rows)
    );
    for line in board.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words.first().copied() {
            Some("board" | "outline") => continue,
            Some("component" | "net" | "obstacle") => {}
            _ => {
                writeln!(text, "{line}")?;
                continue;
            }
        }
        for tile in 0..columns * rows {
            for (index, word) in words.iter().enumerate() {
                if let Some((x, y)) = word.split_once(',') {
                    let x = x.parse::<f64>()? + width * f64::from(tile % columns);
                    let y = y.parse::<f64>()? + height * f64::from(tile / columns);
                    write!(text, "{x},{y} ")?;
                } else if words[0] != "obstacle" && index == 1
                    || words[0] == "net" && word.contains('.')
                {
                    write!(text, "T{tile}_{word} ")?;
                } else {
                    write!(text, "{word} ")?;
                }
            }
            text.push('\n');
        }
    }
    Ok(text)
}

fn main() -> Result<(), Failure> {
    let file = tempfile::NamedTempFile::new()?;
    let mut is_met = true;
    for (name, board, size) in BOARDS {
        let route = |tiles: [u32; 2], seed: u32| {
            std::fs::write(&file, panel(board, size, tiles)?)?;
            Run::route(
                file.path(),
                &[arguments(), vec![format!("--seed={seed}")]].concat(),
            )
        };
        let singles: Vec<Run> = (0..SEEDS)
            .map(|seed| route([1, 1], seed))
            .collect::<Result<_, _>>()?;
        let tiled = route([5, 2], 0)?;
        let growth = |of: &dyn Fn(&Run) -> f64| {
            of(&tiled) * f64::from(SEEDS) / singles.iter().map(of).sum::<f64>()
        };
        let (time, memory) = (growth(&|run| run.seconds), growth(&|run| run.megabytes));
        println!(
            "{name}: connections x{:.1}, output x{:.1}, time x{time:.1}, memory x{memory:.1}, {} open",
            growth(&|run| run.figure("connections")),
            growth(&|run| run.output.len() as f64),
            tiled.figure("unrouted"),
        );
        is_met &= time.max(memory) <= MAX_GROWTH && tiled.figure("unrouted") == 0.0;
    }
    if is_met {
        Ok(())
    } else {
        Err("a panel missed its target".into())
    }
}
