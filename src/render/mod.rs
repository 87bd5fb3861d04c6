//! Draws designs, searches and trees as SVG, and writes the review page. Knows nothing of how
//! routing works.

mod canvas;
mod chart;
mod graph;
mod highlights;
mod legend;
mod lines;
mod marks;
mod masks;
mod names;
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
pub(crate) use search::path_key;
pub use search::render_path_svg;
pub use tree::render_tree_svg;
pub(crate) use viewer::{Before, RunNotes};

use crate::check::Verdict;
use crate::design::Design;
use picture::Style;
use viewer::Extras;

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

/// Draws `design` and `verdict` as a self-contained HTML page, on which the user can read the
/// verdict, sort the nets, explore the board and replay the routing.
pub fn render_html(
    design: &Design,
    verdict: &Verdict,
    options: &RenderOptions,
) -> Result<String, RenderError> {
    let extras = Extras {
        layers: options.layers_of(design)?,
        shows_graph: options.show_graph,
        run: None,
    };
    Ok(viewer::page(design, verdict, &extras))
}

/// Like [`render_html`], with what is known of the `run`.
pub(crate) fn review_page(design: &Design, verdict: &Verdict, run: &RunNotes) -> String {
    let extras = Extras {
        layers: design.all_layers(),
        shows_graph: false,
        run: Some(run),
    };
    viewer::page(design, verdict, &extras)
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
