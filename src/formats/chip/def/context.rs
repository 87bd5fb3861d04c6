//! What the readers of a DEF's statements share.

use rustc_hash::FxHashMap;

use super::claims::Claims;
use super::metadata::Metadata;
use crate::design::{Design, NetId, Pad, Process, ViaTypeId};
use crate::formats::chip::library::Library;
use crate::formats::chip::orientation::Orientation;
use crate::formats::chip::tokens::Tokens;
use crate::geometry::MICRON;

/// The database units of a file without `UNITS`.
const USUAL_UNITS_PER_MICRON: i64 = 100;

/// The position in the text, and the design so far.
pub(super) struct Context<'a> {
    pub tokens: Tokens<'a>,
    pub library: Library,
    pub design: Design,
    pub process: Process,
    pub metadata: Metadata,
    /// The index of each component among the instances.
    pub components: FxHashMap<&'a str, usize>,
    /// The index and the size in rectangles of each master, by its macro and orientation.
    pub masters: FxHashMap<(&'a str, Orientation), (usize, usize)>,
    /// The pads of the I/O pins in `PINS`, and the index of each by its name.
    pub die_pads: Vec<Pad>,
    pub pins: FxHashMap<&'a str, usize>,
    pub nets: FxHashMap<&'a str, NetId>,
    pub claims: Claims<'a>,
    /// The via types that wiring has used in an orientation other than north.
    pub turned_vias: FxHashMap<(usize, Orientation), ViaTypeId>,
}

impl<'a> Context<'a> {
    pub fn new(content: &'a str, library: Library) -> Self {
        Self {
            tokens: Tokens::new(content, MICRON as f64 / USUAL_UNITS_PER_MICRON as f64),
            metadata: Metadata {
                units_per_micron: USUAL_UNITS_PER_MICRON,
                ..Metadata::default()
            },
            process: Process {
                tracks: vec![Default::default(); library.metals.len()],
                ..Process::default()
            },
            library,
            design: Design::default(),
            components: FxHashMap::default(),
            pins: FxHashMap::default(),
            nets: FxHashMap::default(),
            masters: FxHashMap::default(),
            die_pads: Vec::new(),
            claims: Claims::default(),
            turned_vias: FxHashMap::default(),
        }
    }
}
