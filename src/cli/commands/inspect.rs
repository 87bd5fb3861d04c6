//! The commands that only read a design: `check`, `render` and `info`.

use netloom::{Document, Info, RenderOptions, render_html, render_svg, verdict_json};

use super::inputs::{beside, open};
use super::messages::{tell, warn};
use crate::cli::args::{CheckArgs, InfoArgs, RenderArgs};
use crate::cli::context::Context;
use crate::cli::error::Error;
use crate::cli::output::write_all;
use crate::cli::summary::summary;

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
    let draw = match ending.as_deref() {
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
