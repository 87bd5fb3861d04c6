//! Pictures of a design. Knows nothing of how routing works.

mod canvas;
mod palette;
mod picture;
mod search;
mod tree;

pub(crate) use canvas::escaped;
pub use search::render_path_svg;
pub use tree::render_tree_svg;

use crate::check::Verdict;
use crate::design::Design;

/// What to draw. Start from [`RenderOptions::default`] and set what differs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The names of the layers to draw. Empty means all.
    pub layers: Vec<String>,
}

/// Why a picture cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RenderError(String);

/// Draws `design` as SVG, with the open connections and violations of `verdict`.
pub fn render_svg(
    design: &Design,
    verdict: &Verdict,
    options: &RenderOptions,
) -> Result<String, RenderError> {
    let named = design.layers_named(&options.layers).map_err(RenderError)?;
    let layers = if named.is_empty() {
        design.all_layers()
    } else {
        named
    };
    Ok(picture::draw(design, verdict, layers).to_string() + "\n")
}
