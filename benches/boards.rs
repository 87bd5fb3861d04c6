//! Routes every design under a folder, and then the ten slowest on one thread and on two.
//!
//! `cargo bench --bench boards -- [FOLDER [FILE_NAME]] [routing options]`
//!
//! FOLDER is `designs` by default. With a FILE_NAME, such as `board.dsn`, only files of that name
//! count. Fails on a violation, a crash, or bytes that depend on the threads.

mod common;
#[path = "common/designs.rs"]
mod designs;

use std::path::Path;

use common::{Failure, Run, arguments};
use designs::designs;

const SLOWEST: usize = 10;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0
}

fn main() -> Result<(), Failure> {
    let args = arguments();
    let (positional, options) =
        args.split_at(args.iter().take_while(|arg| !arg.starts_with('-')).count());
    let folder = Path::new(positional.first().map_or("designs", String::as_str));
    let mut paths = Vec::new();
    designs(folder, positional.get(1).map(String::as_str), &mut paths)?;
    if paths.is_empty() {
        return Err(format!("{} holds no designs", folder.display()).into());
    }
    paths.sort();
    let name = |path: &Path| {
        path.strip_prefix(folder)
            .unwrap_or(path)
            .display()
            .to_string()
    };

    println!("connections  open   wire mm  vias  seconds    MB  design");
    let mut runs = Vec::new();
    for path in &paths {
        let run = Run::route(path, options)?;
        let [connections, open, length, vias] =
            ["connections", "unrouted", "length_mm", "vias"].map(|key| run.figure(key));
        println!(
            "{connections:11} {open:5} {length:9.1} {vias:5} {:8.2} {:5.0}  {}",
            run.seconds,
            run.megabytes,
            name(path)
        );
        if run.figure("violations") != 0.0 {
            return Err(format!("{} has a violation", name(path)).into());
        }
        runs.push((path, run));
    }
    let column = |of: &dyn Fn(&Run) -> f64| Vec::from_iter(runs.iter().map(|(_, run)| of(run)));
    let total = |key: &str| column(&|run| run.figure(key)).iter().sum::<f64>();
    println!(
        "\n{} of {} complete, {} of {} connections open, {:.0} mm of wire, {} vias",
        runs.iter()
            .filter(|(_, run)| run.figure("unrouted") == 0.0)
            .count(),
        runs.len(),
        total("unrouted"),
        total("connections"),
        total("length_mm"),
        total("vias"),
    );
    for (unit, values) in [
        ("seconds", column(&|run| run.seconds)),
        ("MB", column(&|run| run.megabytes)),
    ] {
        let max = values.iter().copied().fold(0.0, f64::max);
        println!("{unit}: median {:.2}, most {max:.2}", median(values));
    }

    if options
        .iter()
        .any(|arg| arg.starts_with("--threads") || arg.starts_with("--time-limit"))
    {
        return Ok(());
    }
    println!("\none thread against two");
    runs.sort_by(|a, b| b.1.seconds.total_cmp(&a.1.seconds));
    let mut totals = [0.0; 2];
    for (path, _) in runs.iter().take(SLOWEST) {
        let route_with =
            |threads: u32| Run::route(path, &[options, &[format!("--threads={threads}")]].concat());
        let (one, two) = (route_with(1)?, route_with(2)?);
        if one.output != two.output {
            return Err(format!("the result for {} depends on the threads", name(path)).into());
        }
        println!("{:6.2}  {}", one.seconds / two.seconds, name(path));
        totals = [totals[0] + one.seconds, totals[1] + two.seconds];
    }
    println!("{:6.2}  in all, with the same bytes", totals[0] / totals[1]);
    Ok(())
}
