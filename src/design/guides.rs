//! The route guides of a chip.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ids::LayerId;
use crate::geometry::Rect;

/// The areas in which a global router wants each net of a chip to run. Read them with
/// [`Document::open_guides`](crate::Document::open_guides).
#[derive(Clone, Debug, PartialEq)]
pub struct Guides {
    /// The name of their file, for the report.
    pub(crate) file: String,
    /// By the name of the net.
    pub(crate) of_net: Arc<FxHashMap<String, Vec<(LayerId, Rect)>>>,
}
