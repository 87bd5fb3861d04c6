//! Draws designs, searches and trees as SVG, and writes the HTML viewer. Knows nothing of how
//! routing works.

mod canvas;
mod chart;
mod graph;
mod highlights;
mod legend;
mod lines;
mod marks;
mod masks;
mod notes;
mod options;
mod palette;
mod picture;
mod search;
mod tree;
mod viewer;

pub(crate) use canvas::escaped;
pub(crate) use chart::{Bar, bar_chart};
pub use options::{RenderError, RenderOptions};
pub use search::render_path_svg;
pub use tree::render_tree_svg;

use crate::check::Verdict;
use crate::design::Design;
use picture::Style;

/// Draws `design` as SVG, with the open connections and violations of `verdict`.
pub fn render_svg(
    design: &Design,
    verdict: &Verdict,
    options: &RenderOptions,
) -> Result<String, RenderError> {
    let style = Style {
        layers: options.layers_of(design)?,
        shows_graph: options.show_graph,
        group_key: "id",
    };
    Ok(picture::draw(&design.drawn(), verdict, style).to_string() + "\n")
}

/// Draws `design` and `verdict` as a self-contained HTML page, on which the user can pan, zoom,
/// find nets and replay the routing.
pub fn render_html(
    design: &Design,
    verdict: &Verdict,
    options: &RenderOptions,
) -> Result<String, RenderError> {
    Ok(viewer::page(
        &design.drawn(),
        verdict,
        options.layers_of(design)?,
        options.show_graph,
    ))
}

/// Draws `design` for a page with several pictures. Its groups have classes in place of ids, which
/// must be unique on a page.
pub(crate) fn embedded_svg(design: &Design, verdict: &Verdict) -> String {
    let style = Style {
        layers: design.all_layers(),
        shows_graph: false,
        group_key: "class",
    };
    picture::draw(&design.drawn(), verdict, style).to_string() + "\n"
}
