//! Routes every design under a folder, and then the ten slowest on one thread and on two.
//!
//! `cargo bench --bench boards -- [FOLDER [FILE_NAME]] [--baseline PROGRAM] [routing options]`
//!
//! FOLDER is `designs` by default. With a FILE_NAME, such as `board.dsn` or `board.kicad_pcb`, only
//! files of that name count. PROGRAM is another build of netloom, which routes each design too, for
//! a comparison of time and memory. Fails on a violation, a crash, or bytes that depend on the
//! threads.

mod common;
#[path = "common/designs.rs"]
mod designs;

use std::path::{Path, PathBuf};

use common::{Failure, Run, arguments};
use designs::designs;

const SLOWEST: usize = 10;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0
}

/// Removes the option `name` from `args`, and gives its value.
fn take_option(args: &mut Vec<String>, name: &str) -> Result<Option<String>, Failure> {
    let Some(at) = args
        .iter()
        .position(|arg| arg.split('=').next() == Some(name))
    else {
        return Ok(None);
    };
    match args.remove(at).split_once('=') {
        Some((_, value)) => Ok(Some(value.to_owned())),
        None if at < args.len() => Ok(Some(args.remove(at))),
        None => Err(format!("{name} needs a value").into()),
    }
}

fn print_row(run: &Run, name: &str) {
    let [connections, open, length, vias] =
        ["connections", "unrouted", "length_mm", "vias"].map(|key| run.figure(key));
    println!(
        "{connections:11} {open:5} {length:9.1} {vias:5} {:8.2} {:5.0}  {name}",
        run.seconds, run.megabytes,
    );
}

/// Prints how the runs compare with the baseline's runs on the same designs.
fn print_against_baseline(pairs: &[[&Run; 2]]) {
    let mean_ratio = |of: fn(&Run) -> f64| {
        let logs = pairs.iter().map(|[own, base]| (of(own) / of(base)).ln());
        (logs.sum::<f64>() / pairs.len() as f64).exp()
    };
    let of_baseline = || pairs.iter().map(|[_, base]| base);
    println!(
        "baseline: {} complete, median {:.2} seconds, most {:.2} MB",
        of_baseline()
            .filter(|run| run.figure("unrouted") == 0.0)
            .count(),
        median(of_baseline().map(|run| run.seconds).collect()),
        of_baseline().map(|run| run.megabytes).fold(0.0, f64::max),
    );
    println!(
        "over the baseline, geometric mean: time {:.3}, memory {:.3}",
        mean_ratio(|run| run.seconds),
        mean_ratio(|run| run.megabytes),
    );
}

fn main() -> Result<(), Failure> {
    let mut args = arguments();
    let baseline = take_option(&mut args, "--baseline")?.map(PathBuf::from);
    let (positional, options) =
        args.split_at(args.iter().take_while(|arg| !arg.starts_with('-')).count());
    let limit = take_option(&mut options.to_vec(), "--time-limit")?;
    let limit = limit.map_or(Ok(f64::INFINITY), |seconds| seconds.parse())?;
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
    let (mut runs, mut baseline_runs) = (Vec::new(), Vec::new());
    for path in &paths {
        let run = Run::route(path, options)?;
        print_row(&run, &name(path));
        // Straight after the other, so that both meet the same load on the machine.
        if let Some(program) = &baseline {
            let base = Run::route_with(program, path, options)?;
            print_row(&base, "  baseline");
            baseline_runs.push(base);
        }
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
    if limit.is_finite() {
        let late = runs.iter().filter(|(_, run)| run.seconds >= limit);
        println!("{} reached the time limit", late.count());
    }
    if baseline.is_some() {
        let pairs = runs.iter().zip(&baseline_runs);
        print_against_baseline(&Vec::from_iter(pairs.map(|((_, own), base)| [own, base])));
    }

    if options.iter().any(|arg| arg.starts_with("--threads")) {
        return Ok(());
    }
    println!("\none thread against two");
    runs.sort_by(|a, b| b.1.seconds.total_cmp(&a.1.seconds));
    let mut totals = [0.0; 2];
    for (path, _) in runs.iter().take(SLOWEST) {
        let route_with =
            |threads: u32| Run::route(path, &[options, &[format!("--threads={threads}")]].concat());
        let (one, two) = (route_with(1)?, route_with(2)?);
        // A run that was stopped has neither its full time nor its final bytes.
        if one.seconds.max(two.seconds) >= limit {
            println!("     -  {}, which reached the time limit", name(path));
            continue;
        } else if one.output != two.output {
            return Err(format!("the result for {} depends on the threads", name(path)).into());
        }
        println!("{:6.2}  {}", one.seconds / two.seconds, name(path));
        totals = [totals[0] + one.seconds, totals[1] + two.seconds];
    }
    if totals[1] > 0.0 {
        println!("{:6.2}  in all, with the same bytes", totals[0] / totals[1]);
    }
    Ok(())
}
