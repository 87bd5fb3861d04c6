//! `netloom compare`. The best run decides the exit status.

use netloom::{Comparison, Document};

use super::inputs::outputs_for;
use super::messages::{print_summary, warn};
use super::outcome::Outcome;
use super::result::ResultFiles;
use crate::cli::args::CompareArgs;
use crate::cli::context::Context;
use crate::cli::error::Error;
use crate::cli::output::write_all;
use crate::cli::summary::caveats;
use crate::cli::watch::Watch;

pub fn compare(args: &CompareArgs, context: &Context) -> Result<Outcome, Error> {
    let mut watch = Watch::new(context);
    let document = Document::open_with_lefs(&args.design, &args.lefs.files)?;
    let settings = (args
        .settings
        .open(&args.design, document.design(), context)?)
    .unwrap_or_default();
    watch.set_time_limit(context, args.routing.time_limit(&settings));
    let guide_file = args.routing.guide_file(&settings);
    let guides = guide_file
        .map(|file| document.open_guides(file))
        .transpose()?;
    let mut entries = args.entries(document.design(), &settings)?;
    entries
        .iter_mut()
        .for_each(|(_, options)| options.guides.clone_from(&guides));
    let orders = args.orders(&settings);
    let lists = orders.iter().map(|order| order.file());
    let inputs = Vec::from_iter(lists.chain([args.settings.file.as_ref(), guide_file]));
    let mut outputs = outputs_for(&document, &args.design, &args.lefs, &inputs);
    let output = args
        .output
        .as_ref()
        .map(|name| ResultFiles::claim(&document, &args.design, Some(name), &mut outputs))
        .transpose()?;
    type Writer = fn(&Comparison) -> String;
    let writers: [(_, Writer); 4] = [
        (&args.csv, Comparison::to_csv),
        (&args.json, Comparison::to_json),
        (&args.html, Comparison::to_html),
        (&args.svg, Comparison::to_svg),
    ];
    let mut reports = Vec::new();
    for (name, writer) in writers {
        reports.extend(
            outputs
                .claim_optional(name.as_ref())?
                .map(|report| (report, writer)),
        );
    }

    let comparison =
        Comparison::with_deadline(document.design(), entries, watch.deadline(), &watch);
    let stopped = watch.finish();
    let comparison = comparison?;
    let best = comparison.best();
    warn(&best.verdict.warnings);
    warn(stopped.as_slice());
    warn(unfinished_runs(&comparison).as_slice());
    let routing = output
        .as_ref()
        .zip(best.design.as_ref())
        .into_iter()
        .flat_map(|(output, design)| output.contents(design));
    let reports = reports
        .iter()
        .map(|(report, writer)| (report, writer(&comparison).into_bytes()));
    write_all(reports.chain(routing))?;
    let caveats = String::from_iter(caveats(&best.verdict).map(|caveat| caveat + "\n"));
    print_summary(
        &(comparison.to_text() + &caveats),
        &outputs,
        context.is_quiet,
    )?;
    Ok(Outcome::of(&best.verdict, &args.strictness, &settings))
}

/// A warning if the runs are not all finished, since their ranking then says less.
fn unfinished_runs(comparison: &Comparison) -> Option<String> {
    let runs = comparison.runs();
    let not_run = runs.iter().filter(|run| !run.has_run).count();
    let stopped = runs.iter().filter(|run| run.is_stopped).count() - not_run;
    let all = runs.len();
    (all > 1 && stopped + not_run > 0)
        .then(|| format!("of {all} runs, {stopped} stopped early and {not_run} did not run"))
}
