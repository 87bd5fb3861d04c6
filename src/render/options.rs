//! What a picture shows, and the error for options that do not fit the design.

use crate::design::{Design, LayerSet};

/// What to draw. Start from [`RenderOptions::default`] and set what differs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The names of the layers to draw. Empty means all.
    pub layers: Vec<String>,
    /// Whether to overlay the connection graph: the lines that run between the pads, obstacles
    /// and board edges.
    pub show_graph: bool,
}

impl RenderOptions {
    /// The layers to draw. Fails if the options do not fit `design`.
    pub(super) fn layers_of(&self, design: &Design) -> Result<LayerSet, RenderError> {
        if self.show_graph && design.process.is_some() {
            let message = "a chip is routed on its tracks, and has no connection graph to show";
            return Err(RenderError(message.to_owned()));
        }
        let named = design.layers_named(&self.layers).map_err(RenderError)?;
        Ok(if named.is_empty() {
            design.all_layers()
        } else {
            named
        })
    }
}

/// Why a picture cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RenderError(String);
