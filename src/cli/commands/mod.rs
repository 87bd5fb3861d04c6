//! The commands. Each says whether its result is clean.

mod compare;
mod result;
mod searches;

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use netloom::{
    Design, Document, Info, RenderError, RenderOptions, Verdict, render_html, render_svg,
    route_observed, verdict_json,
};

pub use compare::compare;
pub use searches::{path, steiner};

use super::Context;
use super::args::{Args, CheckArgs, InfoArgs, Inputs, Lefs, RenderArgs, RouteArgs};
use super::error::Error;
use super::output::{Outputs, print, write_all};
use super::summary::summary;
use super::watch::Watch;
use result::{ResultFiles, rule_inputs};

type Renderer = fn(&Design, &Verdict, &RenderOptions) -> Result<String, RenderError>;

pub fn route(args: &RouteArgs, context: &Context) -> Result<bool, Error> {
    let watch = Watch::new(context, args.routing.time_limit);
    let document = Document::open_with_lefs(&args.design, &args.lefs.files)?;
    let (mut options, order) = (
        args.routing.options(),
        args.routing.order.clone().unwrap_or_default(),
    );
    order.apply(&mut options, document.design())?;
    options.records_history = args.html.is_some();
    let mut outputs = beside(&document, &args.design, &args.lefs, &[order.file()]);
    let result = ResultFiles::claim(&document, &args.design, args.output.as_ref(), &mut outputs)?;
    let svg = outputs.claim_optional(args.svg.as_ref())?;
    let html = outputs.claim_optional(args.html.as_ref())?;
    let json = outputs.claim_optional(args.json.as_ref())?;

    let routed = route_observed(document.design(), &options, &watch);
    let stopped = watch.finish();
    let mut routed = routed?;
    let verdict = &mut routed.verdict;
    verdict.warnings.extend(stopped);
    warn(&verdict.warnings);
    let seconds = context.started.elapsed().as_secs_f64();
    let mut files = result.contents(&routed.design);
    for (file, draw) in [(&svg, render_svg as Renderer), (&html, render_html)] {
        if let Some(file) = file {
            files.push((
                file,
                draw(&routed.design, verdict, &RenderOptions::default())?.into(),
            ));
        }
    }
    files.extend(
        json.as_ref()
            .map(|json| (json, verdict_json(verdict, seconds).into())),
    );
    write_all(files.iter().map(|(file, content)| (*file, content)))?;
    let names = files
        .iter()
        .map(|(file, _)| file.name())
        .filter(|&name| name != Path::new("-"));
    let written: String = names
        .map(|name| format!("wrote {}\n", name.display()))
        .collect();
    tell(
        &(written + &summary(verdict, seconds)),
        &outputs,
        context.is_quiet,
    )?;
    Ok(verdict.is_clean())
}

pub fn check(args: &CheckArgs, context: &Context) -> Result<bool, Error> {
    let (design, mut outputs) = open(&args.inputs)?;
    let json = outputs.claim_optional(args.json.as_ref())?;
    let verdict = netloom::check(&design);
    warn(&verdict.warnings);
    let seconds = context.started.elapsed().as_secs_f64();
    write_all(
        json.as_ref()
            .map(|json| (json, verdict_json(&verdict, seconds))),
    )?;
    tell(&summary(&verdict, seconds), &outputs, context.is_quiet)?;
    Ok(verdict.is_clean())
}

pub fn render(args: &RenderArgs) -> Result<bool, Error> {
    let (design, mut outputs) = open(&args.inputs)?;
    let ending = args
        .output
        .extension()
        .map(|ending| ending.to_string_lossy().to_lowercase());
    let draw: Renderer = match ending.as_deref() {
        None | Some("svg") => render_svg,
        Some("html" | "htm") => render_html,
        Some(other) => {
            return Err(Error::Usage(format!(
                "render writes .svg or .html, not .{other}"
            )));
        }
    };
    let output = outputs.claim(&args.output, false)?;
    let mut options = RenderOptions::default();
    options.layers = args.layers.clone();
    options.show_graph = args.show_graph;
    let verdict = netloom::check(&design);
    warn(&verdict.warnings);
    write_all([(&output, draw(&design, &verdict, &options)?)])?;
    Ok(true)
}

pub fn info(args: &InfoArgs) -> Result<bool, Error> {
    let document = Document::open_with_lefs(&args.design, &args.lefs.files)?;
    let info = Info::new(&document);
    let mut outputs = beside(&document, &args.design, &args.lefs, &[]);
    let json = outputs.claim_optional(args.json.as_ref())?;
    warn(&info.warnings);
    write_all(json.as_ref().map(|json| (json, info.to_json())))?;
    tell(&info.to_string(), &outputs, true)?;
    Ok(true)
}

pub fn completions(shell: clap_complete::Shell) -> Result<bool, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "netloom", &mut script);
    write_all([(&Outputs::beside(&[]).claim(Path::new("-"), false)?, script)])?;
    Ok(true)
}

fn open(inputs: &Inputs) -> Result<(Design, Outputs), Error> {
    let document = Document::open_with_lefs(&inputs.design, &inputs.lefs.files)?;
    let design = match &inputs.routes {
        Some(routes) => document.open_routes(routes)?,
        None => document.design().clone(),
    };
    let outputs = beside(
        &document,
        &inputs.design,
        &inputs.lefs,
        &[inputs.routes.as_ref()],
    );
    Ok((design, outputs))
}

/// Outputs that keep off all files of `document`, and off the `other` inputs.
fn beside(
    document: &Document,
    design: &PathBuf,
    lefs: &Lefs,
    other: &[Option<&PathBuf>],
) -> Outputs {
    let rules = rule_inputs(document, design);
    let own = lefs.files.iter().chain(&rules).chain([design]);
    let all = own.map(Some).chain(other.iter().copied());
    Outputs::beside(&Vec::from_iter(all))
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
}

/// Prints text for people: on standard output or, if a file has taken that, on standard error.
fn tell(text: &str, outputs: &Outputs, is_quiet: bool) -> Result<(), Error> {
    let told = match outputs.has_standard_output() {
        false => print(text.as_bytes()),
        true if is_quiet => Ok(()),
        true => std::io::stderr().write_all(text.as_bytes()),
    };
    let lost = |error| format!("cannot write the summary: {error}");
    match told {
        Err(error) if outputs.is_empty() => return Err(Error::Usage(lost(error))),
        // The files are written by now, and a failure would say that none is.
        Err(error) => log::warn!("{}", lost(error)),
        Ok(()) => {}
    }
    Ok(())
}
