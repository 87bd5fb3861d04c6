//! What the LEF files say: the process, its vias, and the cells.

use rustc_hash::FxHashMap;

use super::caveats::Caveats;
use super::tokens::Token;
use crate::design::{CellPin, LayerId, LayerRect, Mask, MaskRules, NonDefaultRule};
use crate::formats::error::ParseError;
use crate::formats::limits::Tally;
use crate::geometry::{Axis, Point};

#[derive(Default)]
pub(super) struct Library {
    /// Each layer by name. `None` for a layer that wiring never touches, such as a well.
    pub masks: FxHashMap<String, Option<Mask>>,
    /// The rules of each metal and cut layer, indexed by mask.
    pub rules: Vec<MaskRules>,
    pub metals: Vec<Metal>,
    pub vias: Vec<ViaDefinition>,
    via_places: FxHashMap<String, usize>,
    pub cells: FxHashMap<String, Cell>,
    pub nondefault_rules: FxHashMap<String, NonDefaultRule>,
    /// Whether `USEMINSPACING OBS` is off.
    pub has_wide_obstructions: bool,
    /// The manufacturing grid, in micrometres.
    pub grid: Option<f64>,
    pub tally: Tally,
    pub caveats: Caveats,
}

/// A routing layer's direction, and its tracks if the DEF gives none.
pub(super) struct Metal {
    pub direction: Axis,
    pub pitch: Point,
    pub offset: Option<Point>,
    /// In ohms per square.
    pub resistance: Option<f64>,
}

pub(super) struct ViaDefinition {
    pub name: String,
    pub rects: Vec<LayerRect>,
    pub source: ViaSource,
}

/// Where a via is defined. Between two layers, the router uses the vias of the first source that
/// has any.
#[derive(Clone, Copy)]
pub(super) enum ViaSource {
    DefaultOfLibrary,
    Library,
    Design,
}

#[derive(Default)]
pub(super) struct Cell {
    pub size: Point,
    /// The offset that moves the cell's lower left corner to the origin.
    pub origin: Point,
    pub pins: Vec<CellPin>,
    pub obstructions: Vec<LayerRect>,
}

impl Library {
    pub fn mask(&self, name: Token) -> Result<Option<Mask>, ParseError> {
        let missing = || name.error(format!("no LEF file defines the layer `{}`", name.text));
        self.masks.get(name.text).copied().ok_or_else(missing)
    }

    pub fn metal(&self, name: Token) -> Result<LayerId, ParseError> {
        let mask = self.mask(name)?.filter(|mask| !mask.is_cut());
        let wrong = || name.error(format!("`{}` is not a routing layer", name.text));
        mask.map(Mask::layer).ok_or_else(wrong)
    }

    pub fn metal_rules(&self, layer: LayerId) -> &MaskRules {
        &self.rules[Mask::metal(layer).index()]
    }

    /// The routing layers, from the bottom up.
    pub fn layers(&self) -> impl Iterator<Item = LayerId> + use<> {
        (0..self.metals.len()).map(LayerId::new)
    }

    /// A non-default rule that changes nothing yet.
    pub fn default_rule(&self) -> NonDefaultRule {
        NonDefaultRule {
            widths: self
                .layers()
                .map(|layer| self.metal_rules(layer).width)
                .collect(),
            spacings: vec![0; self.metals.len()],
            min_cuts: vec![1; self.metals.len()],
            vias: Vec::new(),
            is_hard: false,
        }
    }

    /// The index in `vias` of the via with this name.
    pub fn via(&self, name: Token) -> Result<usize, ParseError> {
        let missing = || name.error(format!("the via `{}` is not defined", name.text));
        self.via_places.get(name.text).copied().ok_or_else(missing)
    }

    /// A later definition replaces an earlier one.
    pub fn define_via(
        &mut self,
        name: Token,
        rects: Vec<LayerRect>,
        source: ViaSource,
    ) -> Result<(), ParseError> {
        self.tally.add_rects(rects.len(), name.span())?;
        let via = ViaDefinition {
            name: name.text.to_owned(),
            rects,
            source,
        };
        let place = self.via_places.entry(via.name.clone());
        let place = *place.or_insert(self.vias.len());
        match self.vias.get_mut(place) {
            Some(earlier) => *earlier = via,
            None => self.vias.push(via),
        }
        Ok(())
    }
}
