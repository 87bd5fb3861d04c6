//! Routes placed chips on one thread and on all. With `--qrouter`, compares the results with
//! qrouter's.
//!
//! `cargo bench --bench chips -- [--qrouter] [--cells=COUNT] [LEF DEF]...`
//!
//! `--cells` adds a generated design. With neither that nor files, it routes `designs/counter.def`.
//! Fails on an open connection, a violation, or output that depends on the number of threads.
//! netloom's reader measures the wires and vias of both routers.

#[path = "../common/mod.rs"]
mod common;
mod generate;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use common::{Failure, Run, arguments};
use netloom::{Document, Info, Verdict, check};

/// Runs qrouter's standard script on all layers. Returns its time in seconds, and netloom's check
/// of its result.
fn qrouter(lef: &str, def: &str, layers: usize) -> Result<(f64, Verdict), Failure> {
    let folder = tempfile::tempdir()?;
    fs::copy(lef, folder.path().join("in.lef"))?;
    fs::copy(def, folder.path().join("in.def"))?;
    let script = format!(
        "read_lef in.lef\ncatch {{layers {layers}}}\nvia stack all\nvdd vdd\ngnd gnd\n\
         read_def in.def\nqrouter::standard_route out.def false\nquit\n"
    );
    fs::write(folder.path().join("route.tcl"), script)?;
    let mut command = Command::new("qrouter");
    command
        .args(["-nog", "-s", "route.tcl"])
        .current_dir(&folder);
    let start = Instant::now();
    let run = command.stdin(Stdio::null()).output();
    let seconds = start.elapsed().as_secs_f64();
    run.map_err(|error| format!("cannot run qrouter: {error}"))?;
    let routed = Document::open_with_lefs(folder.path().join("out.def"), &[lef])?;
    Ok((seconds, check(routed.design())))
}

fn main() -> Result<(), Failure> {
    let (flags, mut files): (Vec<_>, Vec<_>) = arguments()
        .into_iter()
        .partition(|word| word.starts_with("--"));
    let (has_peer, folder) = (
        flags.iter().any(|flag| flag == "--qrouter"),
        tempfile::tempdir()?,
    );
    if let Some(cells) = flags.iter().find_map(|flag| flag.strip_prefix("--cells=")) {
        let def = folder.path().join("generated.def");
        fs::write(&def, generate::placed_design(cells.parse()?))?;
        files.extend(["designs/cells.lef".into(), def.display().to_string()]);
    }
    if files.is_empty() {
        files = vec!["designs/cells.lef".into(), "designs/counter.def".into()];
    }
    let (chips, []) = files.as_chunks() else {
        return Err("give a LEF file and a DEF file for each chip".into());
    };
    println!("  nets   wire µm    vias  seconds  1 thread  ms a net    MB  design");
    let mut totals = [0.0; 2];
    for [lef, def] in chips {
        let info = Info::new(&Document::open_with_lefs(def, &[lef])?);
        let route_with = |threads: u32| {
            Run::route(
                Path::new(def),
                &[format!("--lef={lef}"), format!("--threads={threads}")],
            )
        };
        let (run, one_thread) = (route_with(0)?, route_with(1)?);
        if run.output != one_thread.output
            || run.figure("unrouted") + run.figure("violations") > 0.0
        {
            return Err(format!("{def} is not clean, or depends on the threads").into());
        }
        let (wire, vias) = (1e3 * run.figure("length_mm"), run.figure("vias"));
        let [ms_per_net, nets] = [1e3 / info.nets as f64, info.nets as f64];
        println!(
            "{nets:6} {wire:9.0} {vias:7} {:8.2} {:9.2} {:9.2} {:5.0}  {}",
            run.seconds,
            one_thread.seconds,
            run.seconds * ms_per_net,
            run.megabytes,
            info.name
        );
        if has_peer {
            let (seconds, peer) = qrouter(lef, def, info.copper_layers)?;
            let (peer_wire, peer_vias) = (1e3 * peer.length_mm, peer.vias as f64);
            println!(
                "{nets:6} {peer_wire:9.0} {peer_vias:7} {seconds:8.2} {:19.2}        \
                 by qrouter: netloom has {:.3} of its wire and {:.3} of its vias, and is {:.1} times as fast",
                seconds * ms_per_net,
                wire / peer_wire,
                vias / peer_vias,
                seconds / run.seconds
            );
            totals = [totals[0] + seconds, totals[1] + run.seconds];
        }
    }
    if has_peer {
        println!(
            "in all, netloom is {:.1} times as fast",
            totals[0] / totals[1]
        );
    }
    Ok(())
}
