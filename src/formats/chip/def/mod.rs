//! Reads DEF into a [`Design`].

mod build;
mod definitions;
mod nets;
mod parts;
mod settings;
mod shapes;
mod wiring;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::library::Library;
use super::orientation::Orientation;
use super::tokens::{Token, Tokens};
use crate::design::{Design, NetId, PadId, Process, ViaTypeId};
use crate::formats::Flaw;
use crate::geometry::MICRON;

/// Of one layer, in one direction. Each takes memory, and one short statement can ask for any number.
const MAX_TRACKS: usize = 100_000;
/// The first version of DEF that has rectangles in a net's wiring.
pub(super) const RECT_VERSION: f64 = 5.8;
/// What holds in a file without `UNITS`.
const USUAL_UNITS_PER_MICRON: i64 = 100;

/// What the writer needs to know of the text.
#[derive(Debug, Default)]
pub(in crate::formats) struct Notes {
    pub(super) units_per_micron: i64,
    /// Where the number of the version is, if that is below [`RECT_VERSION`].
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
    pin_name_starts: Vec<usize>,
    claims: nets::Claims<'a>,
    /// The via types that wiring has used in an orientation other than north.
    turned_vias: FxHashMap<(usize, Orientation), ViaTypeId>,
}

/// Whether the text begins as DEF or LEF does.
pub(in crate::formats) fn is_def(content: &str) -> bool {
    const OPENERS: [&str; 4] = [
        "VERSION",
        "NAMESCASESENSITIVE",
        "DIVIDERCHAR",
        "BUSBITCHARS",
    ];
    /// These could also begin a .loom file, which has no `;`.
    const SHARED_OPENERS: [&str; 3] = ["DESIGN", "TECHNOLOGY", "UNITS"];
    /// As in `UNITS DISTANCE MICRONS 100 ;`.
    const MAX_WORDS_AFTER: usize = 4;
    let mut tokens = Tokens::new(content, 1.0);
    let first = tokens.next().unwrap_or_default();
    let is_among = |openers: &[&str]| openers.iter().any(|opener| first.is(opener));
    is_among(&OPENERS)
        || is_among(&SHARED_OPENERS)
            && (0..MAX_WORDS_AFTER).any(|_| tokens.next().is_ok_and(|token| token.is(";")))
}

pub(super) fn read(content: &str, library: Library) -> Result<(Design, Notes), Flaw> {
    let mut reader = Reader {
        tokens: Tokens::new(content, MICRON as f64 / USUAL_UNITS_PER_MICRON as f64),
        notes: Notes {
            units_per_micron: USUAL_UNITS_PER_MICRON,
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
        pin_name_starts: Vec::new(),
        claims: nets::Claims::default(),
        turned_vias: FxHashMap::default(),
    };
    while reader
        .statement()
        .map_err(|flaw| reader.tokens.blame(flaw))?
    {}
    reader.build()
}

impl Reader<'_> {
    /// Reads a statement or a section. Gives false for `END DESIGN`.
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
            "COMPONENTS" => {
                self.foresee_components()?;
                self.section(keyword, Self::component)?;
            }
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
            // Free text, in which any word may begin a line.
            "HISTORY" => while !self.tokens.next()?.is(";") {},
            "BEGINEXT" => while !self.tokens.next()?.is("ENDEXT") {},
            "LAYER" | "MACRO" | "SITE" | "MANUFACTURINGGRID" => return Err(is_lef(keyword)),
            _ => {
                self.setting(keyword)?;
                self.tokens.finish()?;
            }
        }
        Ok(true)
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
}

fn is_lef(keyword: Token) -> Flaw {
    keyword.flaw("this is a LEF file; name the DEF file as the design, and this one with --lef")
}
