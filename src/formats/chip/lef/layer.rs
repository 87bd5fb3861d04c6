//! The `LAYER` statement.

use super::antenna::AntennaReader;
use super::rules::RulesDraft;
use crate::design::{LayerId, LayerSet, Mask, MaskRules};
use crate::formats::chip::library::{Library, Metal};
use crate::formats::chip::tokens::{Token, Tokens};
use crate::formats::error::ParseError;
use crate::geometry::{Axis, Nm, Point, round_up_to};

/// Statements that do not constrain default-width wires or the library's vias, and need no warning.
const HARMLESS: [&str; 10] = [
    "CAPACITANCE",
    "CAPMULTIPLIER",
    "DIAGMINEDGELENGTH",
    "DIAGPITCH",
    "DIAGSPACING",
    "DIAGWIDTH",
    "EDGECAPACITANCE",
    "HEIGHT",
    "PREFERENCLOSURE",
    "SHRINKAGE",
];
/// Statements in which `;` must follow the values that are read here.
const CLOSED: [&str; 7] = [
    "AREA",
    "DIRECTION",
    "MINWIDTH",
    "OFFSET",
    "PITCH",
    "TYPE",
    "WIDTH",
];
/// Rules per layer. Every shape is tested against all of them.
const MAX_RULES: usize = 400;
/// A wire's width is a multiple of this, so that its sides are whole nanometres from its centre
/// line.
const WIDTH_STEP: Nm = 2;

#[derive(Default)]
struct Draft {
    kind: String,
    own: RulesDraft,
    antenna: AntennaReader,
    resistance: Option<f64>,
    /// How far a wire must reach beyond a via.
    wire_extension: Nm,
    direction: Option<Axis>,
    pitch: Point,
    offset: Option<Point>,
}

pub(super) fn read(tokens: &mut Tokens, library: &mut Library) -> Result<(), ParseError> {
    let (name, mut draft) = (tokens.name()?, Draft::default());
    while !tokens.eat("END") {
        draft.statement(tokens)?;
        if draft.own.count() > MAX_RULES {
            return Err(name.over_limit(MAX_RULES, "rules of one layer"));
        }
    }
    tokens.expect(name.text)?;
    if !library.masks.contains_key(name.text) {
        let mut ignored = std::mem::take(&mut draft.own.ignored);
        // Every wire reaches half its width beyond its ends.
        ignored.extend(
            (draft.wire_extension > draft.own.rules.width / 2).then(|| "WIREEXTENSION".to_owned()),
        );
        let mask = draft.define(name, library)?;
        library.masks.insert(name.text.to_owned(), mask);
        for rule in ignored.iter().filter(|_| mask.is_some()) {
            library.caveats.ignore(rule, name.text);
        }
    } else if let Some(mask) = library.masks[name.text] {
        // Cell libraries often repeat the technology's layers. Warn only if the copy is stricter.
        let (known, again) = (&library.rules[mask.index()], &draft.own.rules);
        if again.spacing > known.spacing
            || again.min_area > known.min_area
            || again.width > known.width && !mask.is_cut()
        {
            library
                .caveats
                .ignore("a second, stricter LAYER", name.text);
        }
    }
    Ok(())
}

/// Reads one length for both axes, or one for each.
fn pair<'a>(
    tokens: &mut Tokens<'a>,
    read: fn(&mut Tokens<'a>) -> Result<Nm, ParseError>,
) -> Result<Point, ParseError> {
    let x = read(tokens)?;
    let y = if tokens.sees(";") { x } else { read(tokens)? };
    Ok(Point::new(x, y))
}

impl Draft {
    fn statement(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
        let key = tokens.next()?.key();
        match &*key {
            ";" => return Ok(()),
            "TYPE" => self.kind = tokens.name()?.key().into_owned(),
            "DIRECTION" => match &*tokens.name()?.key() {
                "HORIZONTAL" => self.direction = Some(Axis::Horizontal),
                "VERTICAL" => self.direction = Some(Axis::Vertical),
                other => self.own.ignored.push(format!("DIRECTION {other}")),
            },
            "PITCH" => self.pitch = pair(tokens, Tokens::size)?,
            "OFFSET" => self.offset = Some(pair(tokens, Tokens::length)?),
            "WIDTH" => self.own.rules.width = tokens.size()?,
            "MINWIDTH" => self.own.rules.min_width = tokens.size()?,
            "AREA" => self.own.rules.min_area = tokens.area()?,
            "MINENCLOSEDAREA" => {
                // `WIDTH` only exempts holes in wide metal, so ignoring it is safe.
                self.own.rules.min_hole = tokens.area()?.max(self.own.rules.min_hole);
            }
            "ENCLOSURE" => self.own.enclosure(tokens)?,
            "MINIMUMCUT" => self.own.min_cuts(tokens)?,
            "MINSTEP" => self.own.min_step(tokens)?,
            "THICKNESS" => {
                self.own.rules.antenna.thickness = (tokens.number()? * tokens.unit).round() as Nm
            }
            "WIREEXTENSION" => self.wire_extension = tokens.size()?,
            "RESISTANCE" => {
                self.resistance = tokens.eat("RPERSQ").then(|| tokens.number()).transpose()?
            }
            key if key.starts_with("ANTENNA") => self.antenna.read(key, tokens, &mut self.own)?,
            "SPACING" => self.own.spacing(tokens)?,
            "SPACINGTABLE" => self.own.table(tokens)?,
            key @ ("ACCURRENTDENSITY" | "DCCURRENTDENSITY") => {
                self.own.ignored.push(key.to_owned());
                tokens.next()?;
                // A current density table has inner statements, such as `WIDTH`, which are skipped.
                while !tokens.sees_number() && !tokens.eat("TABLEENTRIES") {
                    tokens.finish()?;
                }
            }
            "PROPERTY" => {
                while !tokens.sees(";") {
                    let (name, _value) = (tokens.name()?.key(), tokens.next()?);
                    let is_rule = name.starts_with("LEF5") && name != "LEF58_TYPE";
                    self.own.ignored.extend(is_rule.then(|| name.into_owned()));
                }
            }
            key if HARMLESS.contains(&key) => {}
            key => self.own.ignored.push(key.to_owned()),
        }
        // A missing `;` must be an error, or the next rule would be skipped silently.
        match &*key {
            key if CLOSED.contains(&key) => tokens.expect(";"),
            "ARRAYSPACING" | "SPACINGTABLE" => tokens.finish_before(&["AREA"]),
            "SPACING" if self.kind == "CUT" => tokens.finish_before(&["SPACING"]),
            _ => tokens.finish_before(&["AREA", "SPACING"]),
        }
    }

    fn define(mut self, name: Token, library: &mut Library) -> Result<Option<Mask>, ParseError> {
        self.own.rules.name = name.text.to_owned();
        let count = library.metals.len();
        match &*self.kind {
            "ROUTING" if count == LayerSet::CAPACITY => {
                Err(name.over_limit(count, "routing layers"))
            }
            "ROUTING" if self.own.rules.width < WIDTH_STEP => {
                Err(name.error(format!("the routing layer `{}` has no WIDTH", name.text)))
            }
            "ROUTING" if self.own.rules.min_width > self.own.rules.width => Err(name.error(
                format!("the WIDTH of `{}` is less than its MINWIDTH", name.text),
            )),
            "ROUTING" => {
                if self.own.rules.min_width == 0 {
                    self.own.rules.min_width = self.own.rules.width;
                }
                let least = self.own.rules.width + self.own.rules.spacing.max(1);
                // Rounding the width up breaks no rule.
                self.own.rules.width = round_up_to(self.own.rules.width, WIDTH_STEP);
                let direction = match library.metals.last().map(|below| below.direction) {
                    Some(Axis::Horizontal) => Axis::Vertical,
                    _ => Axis::Horizontal,
                };
                library.metals.push(Metal {
                    direction: self.direction.unwrap_or(direction),
                    pitch: Point::new(self.pitch.x.max(least), self.pitch.y.max(least)),
                    offset: self.offset,
                    resistance: self.resistance,
                });
                // The second entry is for the cut layer above, which a later `LAYER` fills in.
                library.rules.extend([self.own.rules, MaskRules::default()]);
                Ok(Some(Mask::metal(LayerId::new(count))))
            }
            "CUT" if count > 0 => {
                let mask = Mask::cut_above(LayerId::new(count - 1));
                let rules = &mut library.rules[mask.index()];
                let MaskRules {
                    name,
                    spacing,
                    enclosures,
                    adjacent_cuts,
                    antenna,
                    ..
                } = self.own.rules;
                *rules = MaskRules {
                    name,
                    spacing: spacing.max(rules.spacing),
                    enclosures,
                    adjacent_cuts,
                    antenna,
                    ..MaskRules::default()
                };
                Ok(Some(mask))
            }
            _ => Ok(None),
        }
    }
}
