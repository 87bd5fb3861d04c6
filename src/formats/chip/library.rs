//! What the LEF files say: the process, its vias, and the cells.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::figures::Quota;
use super::tokens::Token;
use crate::design::{LayerId, Level, MaskRules, Tile};
use crate::formats::Flaw;
use crate::geometry::{Axis, Nm, Point};

#[derive(Default)]
pub(super) struct Library {
    /// `None` for a layer that wiring never touches, such as a well.
    pub levels: FxHashMap<String, Option<Level>>,
    /// For each level.
    pub rules: Vec<MaskRules>,
    pub metals: Vec<Metal>,
    pub vias: Vec<ViaDefinition>,
    pub via_places: FxHashMap<String, usize>,
    pub cells: FxHashMap<String, Cell>,
    /// The widths of each non-default rule.
    pub wide_rules: FxHashMap<String, Vec<(LayerId, Nm)>>,
    /// The manufacturing grid, in micrometres.
    pub grid: Option<f64>,
    pub quota: Quota,
    /// Each rule that is read and not obeyed, with the layers or nets that have it.
    pub ignored: BTreeMap<String, BTreeSet<String>>,
    pub has_slants: bool,
    pub has_rounded: bool,
}

/// Where a routing layer's tracks lie if the DEF does not say.
pub(super) struct Metal {
    pub direction: Axis,
    pub pitch: Point,
    pub offset: Option<Point>,
}

pub(super) struct ViaDefinition {
    pub name: String,
    pub tiles: Vec<Tile>,
    pub source: ViaSource,
}

/// The router takes the first kind of which there is any between two layers.
#[derive(Clone, Copy)]
pub(super) enum ViaSource {
    DefaultOfLibrary,
    Library,
    Design,
}

#[derive(Default)]
pub(super) struct Cell {
    pub size: Point,
    /// What is added to its shapes to put its lower left corner at zero.
    pub origin: Point,
    pub pins: Vec<(String, Vec<Tile>)>,
    pub obstructions: Vec<Tile>,
}

/// The layers or nets that one warning names.
const NAMED: usize = 10;

impl Library {
    pub fn level(&self, name: Token) -> Result<Option<Level>, Flaw> {
        let missing = || name.flaw(format!("no LEF file defines the layer `{}`", name.text));
        self.levels.get(name.text).copied().ok_or_else(missing)
    }

    pub fn metal(&self, name: Token) -> Result<LayerId, Flaw> {
        let level = self.level(name)?.filter(|level| !level.is_cut());
        let wrong = || name.flaw(format!("`{}` is not a routing layer", name.text));
        level.map(Level::layer).ok_or_else(wrong)
    }

    /// Its place in `vias`.
    pub fn via(&self, name: Token) -> Result<usize, Flaw> {
        let missing = || name.flaw(format!("the via `{}` is not defined", name.text));
        self.via_places.get(name.text).copied().ok_or_else(missing)
    }

    /// A later definition replaces an earlier one.
    pub fn define_via(
        &mut self,
        name: Token,
        tiles: Vec<Tile>,
        source: ViaSource,
    ) -> Result<(), Flaw> {
        self.quota.take(tiles.len(), name)?;
        let via = ViaDefinition {
            name: name.text.to_owned(),
            tiles,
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

    pub fn ignore(&mut self, rule: &str, subject: &str) {
        let subjects = self.ignored.entry(rule.to_owned()).or_default();
        subjects.insert(subject.to_owned());
    }

    pub fn warnings(&self) -> Vec<String> {
        // Rules that the same layers have share a line.
        let mut lines: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for (rule, subjects) in &self.ignored {
            lines.entry(subjects).or_default().push(rule);
        }
        let lines = lines.into_iter().map(|(subjects, rules)| {
            let mut named = Vec::from_iter(subjects.iter().take(NAMED).cloned());
            let more = subjects.len() - named.len();
            named.extend((more > 0).then(|| format!("and {more} more")));
            format!(
                "read and not obeyed: {} ({})",
                rules.join(", "),
                named.join(", ")
            )
        });
        let slants = "shapes with slanted sides are taken as the rectangles that cover them";
        let rounded = "lengths that are not whole nanometres are rounded";
        let others = [(self.has_slants, slants), (self.has_rounded, rounded)];
        let others = others.into_iter().filter(|other| other.0);
        lines
            .chain(others.map(|other| other.1.to_owned()))
            .collect()
    }
}
