//! `netloom path` and `netloom steiner`. A query without a path is a valid answer, and does not
//! change the exit status.

use std::path::Path;
use std::time::Instant;

use netloom::{
    Map, Operation, PathComparison, PathFinder, PathOptions, PathRun, SteinerInstance,
    render_path_svg, render_tree_svg, steiner_tree,
};

use super::messages::print_summary;
use super::outcome::Outcome;
use crate::cli::args::{PathArgs, SteinerArgs};
use crate::cli::context::Context;
use crate::cli::error::Error;
use crate::cli::output::{Outputs, write_all};
use crate::cli::summary::counted;

pub fn path(args: &PathArgs) -> Result<Outcome, Error> {
    let mut map = Map::open(&args.map)?;
    if let Some(weights) = &args.weights {
        map.open_weights(weights)?;
    }
    let operations = operations(args, &map)?;
    let mut outputs = Outputs::protecting(&[
        Some(&args.map),
        args.scen.as_ref(),
        args.ops.as_ref(),
        args.weights.as_ref(),
    ]);
    let svg = outputs.claim_optional(args.svg.as_ref())?;
    let html = outputs.claim_optional(args.html.as_ref())?;
    let json = outputs.claim_optional(args.json.as_ref())?;
    let answers = (!outputs.has_standard_output())
        .then(|| outputs.claim(Path::new("-")))
        .transpose()?;

    let is_comparison = !args.routers.is_empty();
    let routers = if is_comparison {
        &args.routers[..]
    } else {
        &[args.router]
    };
    let options = routers.iter().map(|&router| {
        let mut options = PathOptions::default();
        (options.router, options.space) = (router, args.space);
        (options.geometry, options.overpull) = (args.geometry, args.overpull);
        options
    });
    // Refuse bad options for any of the searches before the first one runs.
    for options in options.clone() {
        PathFinder::new(&Map::new(1, 1)?, &options)?;
    }
    let is_drawn = svg.is_some() || html.is_some();
    let runs = options.map(|options| PathRun::new(&map, &options, &operations, is_drawn));
    let runs: Vec<PathRun> = runs.collect::<Result<_, _>>()?;
    let all = PathComparison::new(&runs);
    let (report, text) = match is_comparison {
        true => (all.to_json(), all.to_text()),
        false => (runs[0].to_json(), runs[0].to_text()),
    };
    let title = format!(
        "Searches on {}",
        args.map.file_name().unwrap_or_default().display()
    );
    let files = [
        svg.as_ref().map(|svg| (svg, render_path_svg(&runs[0]))),
        html.as_ref().map(|html| (html, all.to_html(&title))),
        json.as_ref().map(|json| (json, report)),
        answers.as_ref().map(|answers| (answers, text)),
    ];
    write_all(files.into_iter().flatten())?;
    Ok(Outcome::Done)
}

fn operations(args: &PathArgs, map: &Map) -> Result<Vec<Operation>, Error> {
    Ok(match (&args.scen, &args.ops, args.from.zip(args.to)) {
        (Some(scenario), ..) => map.open_scenario(scenario)?,
        (_, Some(operations), _) => map.open_operations(operations)?,
        (.., None) => Vec::new(),
        (.., Some((from, to))) => {
            for end in [from, to] {
                map.admit(end)
                    .map_err(|error| Error::Usage(format!("{}: {error}", args.map.display())))?;
                if !map.is_free(end) {
                    log::warn!("cell {},{} is blocked", end.x, end.y);
                }
            }
            vec![Operation::Query(from, to)]
        }
    })
}

pub fn steiner(args: &SteinerArgs, context: &Context) -> Result<Outcome, Error> {
    let instance = SteinerInstance::open(&args.instance)?;
    let mut outputs = Outputs::protecting(&[Some(&args.instance)]);
    let output = outputs.claim_optional(args.output.as_ref())?;
    let svg = outputs.claim_optional(args.svg.as_ref())?;
    let json = outputs.claim_optional(args.json.as_ref())?;
    let started = Instant::now();
    let tree = steiner_tree(&instance, args.method, args.geometry);
    let tree =
        tree.map_err(|error| Error::Usage(format!("{}: {error}", args.instance.display())))?;
    let seconds = started.elapsed().as_secs_f64();
    let files = [
        output.as_ref().map(|output| (output, tree.to_text())),
        svg.as_ref()
            .map(|svg| (svg, render_tree_svg(&instance, &tree))),
        json.as_ref().map(|json| (json, tree.to_json(seconds))),
    ];
    write_all(files.into_iter().flatten())?;
    let summary = format!(
        "length {}: {}, {}, {}, {seconds:.2} s\n",
        (tree.length * 1e3).round() / 1e3,
        counted(instance.pins.len(), "pin"),
        counted(tree.junctions.len(), "junction"),
        counted(tree.bends, "bend")
    );
    print_summary(&summary, &outputs, context.is_quiet)?;
    Ok(Outcome::Done)
}
