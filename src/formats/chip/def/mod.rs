//! Reads DEF into a [`Design`].

mod build;
mod nets;
mod parts;
mod wiring;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::figures::{Orientation, ViaRecipe, tiles_on};
use super::library::{Library, ViaSource};
use super::tokens::{Token, Tokens};
use crate::design::{Design, Level, NetId, PadId, Process, Tile, ViaTypeId};
use crate::formats::Flaw;
use crate::geometry::{Nm, Point, Rect, rects_within};

/// Of one layer, in one direction.
const MOST_TRACKS: usize = 100_000;

/// What the writer needs to know of the text.
#[derive(Debug, Default)]
pub(in crate::formats) struct Notes {
    pub(super) units_per_micron: i64,
    /// The number of the version, if that is too old for rectangles in a net's wiring.
    pub(super) old_version: Option<Range<usize>>,
    /// For each net that `NETS` lists.
    pub(super) nets: FxHashMap<NetId, NetNotes>,
    /// The wiring statements that may be replaced. The mark of an item is where its statement starts.
    pub(super) routes: Vec<Range<usize>>,
}

#[derive(Debug)]
pub(super) struct NetNotes {
    /// Where the last word before its `;` ends.
    pub end: usize,
    /// Whether it has a non-default rule, from which new wires must be excepted.
    pub has_rule: bool,
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    library: Library,
    design: Design,
    process: Process,
    notes: Notes,
    /// The pads of each component.
    components: FxHashMap<&'a str, Range<usize>>,
    /// The pads of the die's own pins.
    pins: FxHashMap<&'a str, PadId>,
    nets: FxHashMap<&'a str, NetId>,
    /// For each pad, where the pin's own name begins in the pad's. Zero for a pin of the die.
    pin_names: Vec<usize>,
    claims: nets::Claims<'a>,
    /// The via types that wiring has used in an orientation other than north.
    turned_vias: FxHashMap<(usize, Orientation), ViaTypeId>,
}

/// Whether the text begins as DEF or LEF does.
pub(in crate::formats) fn is_def(content: &str) -> bool {
    const OPENERS: [&str; 7] = [
        "VERSION",
        "NAMESCASESENSITIVE",
        "DIVIDERCHAR",
        "BUSBITCHARS",
        "DESIGN",
        "TECHNOLOGY",
        "UNITS",
    ];
    let mut tokens = Tokens::new(content, 1.0);
    let first = tokens.next().unwrap_or_default();
    // The last three could begin a .loom file, which has no `;`.
    OPENERS[..4].iter().any(|opener| first.is(opener))
        || OPENERS.iter().any(|opener| first.is(opener))
            && (0..4).any(|_| tokens.next().is_ok_and(|token| token.is(";")))
}

pub(super) fn read(content: &str, library: Library) -> Result<(Design, Notes), Flaw> {
    let mut reader = Reader {
        // Without `UNITS`, a micrometre has a hundred.
        tokens: Tokens::new(content, 10.0),
        notes: Notes {
            units_per_micron: 100,
            ..Notes::default()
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
        pin_names: Vec::new(),
        claims: nets::Claims::default(),
        turned_vias: FxHashMap::default(),
    };
    while reader
        .statement()
        .map_err(|flaw| reader.tokens.blame(flaw))?
    {}
    reader.build()
}

impl<'a> Reader<'a> {
    /// False after the last.
    fn statement(&mut self) -> Result<bool, Flaw> {
        let keyword = self.tokens.next()?;
        match &*keyword.key() {
            ";" => {}
            "END" => return self.tokens.expect("DESIGN").map(|()| false),
            "VIAS" if !self.design.via_types.is_empty() => {
                return Err(keyword.flaw("VIAS must come before all wiring"));
            }
            "VIAS" => self.section(keyword, Self::via)?,
            "NONDEFAULTRULES" => self.section(keyword, Self::wide_rule)?,
            "COMPONENTS" => self.section(keyword, Self::component)?,
            "PINS" => self.section(keyword, Self::pin)?,
            "BLOCKAGES" | "FILLS" => self.section(keyword, Self::blockage)?,
            "NETS" => self.section(keyword, |reader| reader.net(false))?,
            "SPECIALNETS" => self.section(keyword, |reader| reader.net(true))?,
            "PROPERTYDEFINITIONS"
            | "REGIONS"
            | "GROUPS"
            | "SCANCHAINS"
            | "PINPROPERTIES"
            | "SLOTS"
            | "STYLES"
            | "CONSTRAINTS"
            | "ASSERTIONS"
            | "IOTIMINGS" => {
                self.tokens.skip_block(keyword.text)?;
            }
            "BEGINEXT" => while !self.tokens.next()?.is("ENDEXT") {},
            "LAYER" | "MACRO" | "SITE" | "MANUFACTURINGGRID" => return Err(is_lef(keyword)),
            _ => {
                self.setting(keyword)?;
                self.tokens.finish()?;
            }
        }
        Ok(true)
    }

    /// A statement that is no section, up to its `;`.
    fn setting(&mut self, keyword: Token<'a>) -> Result<(), Flaw> {
        let tokens = &mut self.tokens;
        match &*keyword.key() {
            "VERSION" => {
                let version = tokens.name()?;
                let is_old = version.number().is_ok_and(|number| number < 5.8);
                self.notes.old_version = is_old.then(|| version.span());
            }
            "DESIGN" => self.design.name = tokens.name()?.text.to_owned(),
            "UNITS" => {
                tokens.read(|word| {
                    word.is("DISTANCE")
                        .then_some(())
                        .ok_or_else(|| is_lef(keyword))
                })?;
                tokens.expect("MICRONS")?;
                let units = tokens.count(1_000_000)?;
                if units == 0 {
                    return Err(tokens.last.unexpected("at least one unit to the micron"));
                }
                (tokens.unit, self.notes.units_per_micron) = (1000.0 / units as f64, units as i64);
            }
            "DIEAREA" => self.die(keyword)?,
            "TRACKS" => self.tracks()?,
            key if key.bytes().all(|byte| byte.is_ascii_alphabetic()) => {}
            _ => return Err(keyword.unexpected("a statement of DEF")),
        }
        Ok(())
    }

    /// `item` reads what follows each `-`. The count that a section begins with is often wrong.
    fn section(
        &mut self,
        keyword: Token,
        item: fn(&mut Self) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        self.tokens.number()?;
        self.tokens.expect(";")?;
        while !self.tokens.eat("END") {
            self.tokens.read(|token| match token.is("-") {
                true => Ok(()),
                false => Err(token.unexpected(&format!("`-` or `END {}`", keyword.key()))),
            })?;
            item(self)?;
        }
        self.tokens.expect(keyword.text)
    }

    fn die(&mut self, keyword: Token) -> Result<(), Flaw> {
        let points = self.tokens.points()?;
        let bounds = Rect::around(points.iter().copied());
        if bounds.short_side() == 0 {
            return Err(keyword.flaw("the die has no area"));
        }
        if points.len() == 2 {
            self.design.outlines = vec![bounds.corners().to_vec()];
            return Ok(());
        }
        for rect in rects_within(&[&points, &bounds.corners()]) {
            let layers = (0..self.library.metals.len()).map(crate::design::LayerId::new);
            let tiles = Vec::from_iter(layers.map(|layer| (Level::metal(layer), rect)));
            self.obstruct("the outside of the die", tiles, keyword)?;
        }
        self.design.outlines = vec![points];
        Ok(())
    }

    fn tracks(&mut self) -> Result<(), Flaw> {
        let tokens = &mut self.tokens;
        let axis = tokens.read(|token| match &*token.key() {
            "X" => Ok(0),
            "Y" => Ok(1),
            _ => Err(token.unexpected("X or Y")),
        })?;
        let start = tokens.length()?;
        tokens.expect("DO")?;
        let count = tokens.count(MOST_TRACKS)? as Nm;
        tokens.expect("STEP")?;
        let step = tokens.number()? * tokens.unit;
        while !tokens.sees(";") && !tokens.eat("LAYER") {
            tokens.next()?;
        }
        while !tokens.sees(";") {
            let Some(level) = tokens.read(|name| self.library.level(name))? else {
                continue;
            };
            let tracks = &mut self.process.tracks[level.layer().index()][axis];
            let at = |number: Nm| start.saturating_add((number as f64 * step).round() as Nm);
            tracks.extend((0..count).map(at).filter(|_| !level.is_cut()));
            if tracks.len() > MOST_TRACKS {
                return Err(tokens
                    .last
                    .flaw(format!("over the limit of {MOST_TRACKS} tracks")));
            }
        }
        Ok(())
    }

    /// What follows `+ RECT`, `+ POLYGON` or a pin's `+ LAYER`: a layer, options and a figure.
    fn shape(&mut self, keyword: Token) -> Result<Vec<Tile>, Flaw> {
        let tokens = &mut self.tokens;
        let (level, name) = (tokens.read(|name| self.library.level(name))?, tokens.last);
        while !tokens.sees("(") && !tokens.sees(";") {
            if tokens.next()?.is("SPACING") || tokens.last.is("DESIGNRULEWIDTH") {
                let rule = format!("{} of a pin", tokens.last.key());
                self.library.ignore(&rule, name.text);
            }
        }
        let rects = tokens.figure(keyword, &mut self.library.has_slants)?;
        Ok(tiles_on(level, rects))
    }

    fn via(&mut self) -> Result<(), Flaw> {
        let (name, mut recipe, mut tiles) = (self.tokens.name()?, ViaRecipe::default(), Vec::new());
        while let Some(option) = self.tokens.option()? {
            if option.is("RECT") || option.is("POLYGON") {
                tiles.extend(self.shape(option)?);
            }
            recipe.read(option, &mut self.tokens, &self.library)?;
        }
        tiles.extend(recipe.tiles(name)?);
        self.library.define_via(name, tiles, ViaSource::Design)
    }

    fn wide_rule(&mut self) -> Result<(), Flaw> {
        let (name, mut widths) = (self.tokens.name()?, Vec::new());
        while let Some(option) = self.tokens.option()? {
            if option.is("LAYER") {
                let layer = self.tokens.read(|name| self.library.metal(name))?;
                self.tokens.expect("WIDTH")?;
                widths.push((layer, self.tokens.size()?));
            }
        }
        self.library.wide_rules.insert(name.text.to_owned(), widths);
        Ok(())
    }

    /// The tiles of the via whose name comes next, at each of the points that follow it.
    fn placed_vias(&mut self) -> Result<Vec<Tile>, Flaw> {
        let via = self.tokens.read(|name| self.library.via(name))?;
        let mut orientation = Orientation::NORTH;
        while !self.tokens.sees("(") && !self.tokens.sees(";") {
            orientation = Orientation::named(self.tokens.next()?).unwrap_or(orientation);
        }
        let (points, tiles) = (self.tokens.points()?, &self.library.vias[via].tiles);
        self.library
            .quota
            .take(points.len() * tiles.len(), self.tokens.last)?;
        let place = |at: Point| orientation.place(tiles, at);
        Ok(points.into_iter().flat_map(place).collect())
    }
}

fn is_lef(keyword: Token) -> Flaw {
    keyword.flaw("this is a LEF file; name the DEF file as the design, and this one with --lef")
}
