//! `netloom route`.

use std::path::Path;

use netloom::{
    Document, Format, RenderOptions, render_svg, route_html, route_json, route_observed,
};

use super::inputs::outputs_for;
use super::messages::{print_summary, warn};
use super::outcome::Outcome;
use super::result::ResultFiles;
use crate::cli::args::RouteArgs;
use crate::cli::context::Context;
use crate::cli::error::Error;
use crate::cli::output::write_all;
use crate::cli::summary::{repairs, smallest_sizes, summary};
use crate::cli::watch::Watch;

pub fn route(args: &RouteArgs, context: &Context) -> Result<Outcome, Error> {
    let mut watch = Watch::new(context);
    if args.stop_on_eof {
        watch.stop_on_eof();
    }
    let document = Document::open_with_lefs(&args.design, &args.lefs.files)?;
    let settings = (args
        .settings
        .open(&args.design, document.design(), context)?)
    .unwrap_or_default();
    watch.set_time_limit(context, args.routing.time_limit(&settings));
    let (mut options, order) = (
        args.routing.options(&settings),
        args.routing.order(&settings).unwrap_or_default(),
    );
    order.apply(&mut options, document.design())?;
    options.records_history = args.html.is_some();
    let guide_file = args.routing.guide_file(&settings);
    options.guides = guide_file
        .map(|file| document.open_guides(file))
        .transpose()?;
    let inputs = [order.file(), args.settings.file.as_ref(), guide_file];
    let mut outputs = outputs_for(&document, &args.design, &args.lefs, &inputs);
    let result = ResultFiles::claim(&document, &args.design, args.output.as_ref(), &mut outputs)?;
    let svg = outputs.claim_optional(args.svg.as_ref())?;
    let html = outputs.claim_optional(args.html.as_ref())?;
    let json = outputs.claim_optional(args.json.as_ref())?;

    let routed = route_observed(document.design(), &options, &watch);
    let stopped = watch.finish();
    let mut routed = routed?;
    routed.verdict.warnings.extend(stopped);
    let verdict = &routed.verdict;
    warn(&verdict.warnings);
    let seconds = context.started.elapsed().as_secs_f64();
    let mut files = result.contents(&routed.design);
    if let Some(svg) = &svg {
        let picture = render_svg(&routed.design, verdict, &RenderOptions::default())?;
        files.push((svg, picture.into()));
    }
    if let Some(html) = &html {
        files.push((
            html,
            route_html(document.design(), &routed, &options).into(),
        ));
    }
    files.extend(
        json.as_ref()
            .map(|json| (json, route_json(&routed, &options, seconds).into())),
    );
    write_all(files.iter().map(|(file, content)| (*file, content)))?;
    let names = files
        .iter()
        .map(|(file, _)| file.name())
        .filter(|&name| name != Path::new("-"));
    let written: String = names
        .map(|name| format!("wrote {}\n", name.display()))
        .collect();
    // Only there does the router choose sizes unasked.
    let sizes = match document.format() {
        Format::Kicad => smallest_sizes(verdict),
        _ => String::new(),
    };
    let changes = String::from_iter(options.repair.then(|| repairs(&routed.changes)));
    print_summary(
        &(written + &changes + &sizes + &summary(verdict, seconds)),
        &outputs,
        context.is_quiet,
    )?;
    let outcome = Outcome::of(&routed.verdict, &args.strictness, &settings);
    // The program ends here, and the system frees a chip's many small allocations far more quickly.
    std::mem::forget((document, routed));
    Ok(outcome)
}
