//! What the readers of a DEF's statements share.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::claims::Claims;
use super::metadata::Metadata;
use crate::design::{Design, NetId, PadId, Process, ViaTypeId};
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
    /// The pads of each component.
    pub components: FxHashMap<&'a str, Range<usize>>,
    /// The pad of each I/O pin in `PINS`.
    pub pins: FxHashMap<&'a str, PadId>,
    pub nets: FxHashMap<&'a str, NetId>,
    /// For each pad named `COMPONENT/PIN`, the offset of `PIN` in the name. Zero for an I/O pin.
    pub pin_name_starts: Vec<usize>,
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
            pin_name_starts: Vec::new(),
            claims: Claims::default(),
            turned_vias: FxHashMap::default(),
        }
    }
}
