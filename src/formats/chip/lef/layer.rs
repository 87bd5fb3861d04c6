//! The `LAYER` statement, and the rules in it.

use crate::design::{LayerId, LayerSet, LineEnd, Mask, MaskRules, WideSpacing};
use crate::formats::chip::library::{Library, Metal};
use crate::formats::chip::tokens::{LEF_UNIT, MAX_LENGTH, Token, Tokens};
use crate::formats::error::ParseError;
use crate::geometry::{Axis, Nm, Point, round_up_to};

/// Statements that do not constrain default-width wires or the library's vias, and need no warning.
const HARMLESS: [&str; 12] = [
    "CAPACITANCE",
    "CAPMULTIPLIER",
    "DIAGMINEDGELENGTH",
    "DIAGPITCH",
    "DIAGSPACING",
    "DIAGWIDTH",
    "EDGECAPACITANCE",
    "HEIGHT",
    "PREFERENCLOSURE",
    "RESISTANCE",
    "SHRINKAGE",
    "THICKNESS",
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
/// Spacing rules per layer. Every pair of shapes is tested against all of them.
const MAX_RULES: usize = 400;
/// The width and parallel run length of a [`WideSpacing`] that applies to every shape.
const ANY_WIDTH: Nm = -1;
const ANY_RUN: Nm = Nm::MIN;
/// A wire's width is a multiple of this, so that its sides are whole nanometres from its centre
/// line.
const WIDTH_STEP: Nm = 2;

#[derive(Default)]
struct Draft {
    kind: String,
    rules: MaskRules,
    direction: Option<Axis>,
    pitch: Point,
    offset: Option<Point>,
    ignored: Vec<String>,
}

pub(super) fn read(tokens: &mut Tokens, library: &mut Library) -> Result<(), ParseError> {
    let (name, mut draft) = (tokens.name()?, Draft::default());
    while !tokens.eat("END") {
        draft.statement(tokens)?;
        if draft.rules.wide_spacings.len() + draft.rules.line_ends.len() > MAX_RULES {
            return Err(name.over_limit(MAX_RULES, "spacing rules"));
        }
    }
    tokens.expect(name.text)?;
    if !library.masks.contains_key(name.text) {
        let ignored = std::mem::take(&mut draft.ignored);
        let mask = draft.define(name, library)?;
        library.masks.insert(name.text.to_owned(), mask);
        for rule in ignored.iter().filter(|_| mask.is_some()) {
            library.caveats.ignore(rule, name.text);
        }
    } else if let Some(mask) = library.masks[name.text] {
        // Cell libraries often repeat the technology's layers. Warn only if the copy is stricter.
        let (known, again) = (&library.rules[mask.index()], &draft.rules);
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
fn pair(tokens: &mut Tokens) -> Result<Point, ParseError> {
    let x = tokens.size()?;
    let y = if tokens.sees(";") { x } else { tokens.size()? };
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
                other => self.ignored.push(format!("DIRECTION {other}")),
            },
            "PITCH" => self.pitch = pair(tokens)?,
            "OFFSET" => self.offset = Some(pair(tokens)?),
            "WIDTH" => self.rules.width = tokens.size()?,
            "MINWIDTH" => self.rules.min_width = tokens.size()?,
            "AREA" => {
                let area = tokens.number()? * LEF_UNIT * LEF_UNIT;
                self.rules.min_area = area.clamp(0.0, MAX_LENGTH.pow(2) as f64).round() as i64;
            }
            "SPACING" => self.spacing(tokens)?,
            "SPACINGTABLE" => self.table(tokens)?,
            key @ ("ACCURRENTDENSITY" | "DCCURRENTDENSITY") => {
                self.ignored.push(key.to_owned());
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
                    self.ignored.extend(is_rule.then(|| name.into_owned()));
                }
            }
            key if HARMLESS.contains(&key) => {}
            key => self.ignored.push(key.to_owned()),
        }
        // A missing `;` must be an error, or the next rule would be skipped silently.
        match &*key {
            key if CLOSED.contains(&key) => tokens.expect(";"),
            "ARRAYSPACING" | "SPACINGTABLE" => tokens.finish_before(&["AREA"]),
            "SPACING" if self.kind == "CUT" => tokens.finish_before(&["SPACING"]),
            _ => tokens.finish_before(&["AREA", "SPACING"]),
        }
    }

    fn spacing(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
        let spacing = tokens.size()?;
        if tokens.sees(";") {
            self.require_spacing(spacing);
        } else if tokens.eat("ENDOFLINE") {
            // `PARALLELEDGE` only exempts some line ends, so ignoring it is safe.
            let width = tokens.size()?;
            tokens.expect("WITHIN")?;
            let within = tokens.size()?;
            self.rules.line_ends.push(LineEnd {
                spacing,
                width,
                within,
            });
        } else if tokens.eat("RANGE") {
            // `RANGE` includes its minimum, hence the `- 1`. Ignoring its maximum is safe.
            let (width, _) = (tokens.size()? - 1, tokens.size()?);
            if tokens.sees(";") {
                self.add_wide(width, ANY_RUN, spacing);
            } else {
                let variant = tokens.name()?.key();
                self.ignored.push(format!("SPACING RANGE {variant}"));
            }
        } else if tokens.eat("CENTERTOCENTER") && tokens.sees(";") {
            // The spacing is applied between the cuts' edges, which is stricter.
            self.require_spacing(spacing);
        } else {
            self.ignored
                .push(format!("SPACING {}", tokens.name()?.key()));
        }
        Ok(())
    }

    /// Adds a spacing that applies to all shapes. The widest one wins.
    fn require_spacing(&mut self, spacing: Nm) {
        self.rules.spacing = self.rules.spacing.max(spacing);
    }

    fn add_wide(&mut self, width: Nm, run: Nm, spacing: Nm) {
        let rule = WideSpacing {
            width,
            run,
            spacing,
        };
        self.rules.wide_spacings.push(rule);
    }

    fn table(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
        let kind = tokens.name()?;
        if !kind.is("PARALLELRUNLENGTH") {
            self.ignored.push(format!("SPACINGTABLE {}", kind.key()));
            // The table's first entry is the minimum spacing, which may be given nowhere else.
            if kind.is("TWOWIDTHS") && tokens.eat("WIDTH") {
                tokens.size()?;
                if tokens.eat("PRL") {
                    tokens.length()?;
                }
                self.require_spacing(tokens.size()?);
            }
            return Ok(());
        }
        // The first row applies to any width, and the first column to any run length.
        let mut runs = vec![ANY_RUN];
        tokens.length()?;
        while tokens.sees_number() {
            runs.push(tokens.length()?);
        }
        let mut is_first = true;
        while tokens.eat("WIDTH") {
            let width = Some(tokens.size()?).filter(|_| !is_first);
            is_first = false;
            for &run in &runs {
                match (width, run, tokens.size()?) {
                    (None, ANY_RUN, least) => self.require_spacing(least),
                    (_, _, spacing) => self.add_wide(width.unwrap_or(ANY_WIDTH), run, spacing),
                }
            }
        }
        // Check for the `;`, but leave it to the caller.
        tokens.clone().expect(";")
    }

    fn define(mut self, name: Token, library: &mut Library) -> Result<Option<Mask>, ParseError> {
        self.rules.name = name.text.to_owned();
        let count = library.metals.len();
        match &*self.kind {
            "ROUTING" if count == LayerSet::CAPACITY => {
                Err(name.over_limit(count, "routing layers"))
            }
            "ROUTING" if self.rules.width < WIDTH_STEP => {
                Err(name.error(format!("the routing layer `{}` has no WIDTH", name.text)))
            }
            "ROUTING" if self.rules.min_width > self.rules.width => Err(name.error(format!(
                "the WIDTH of `{}` is less than its MINWIDTH",
                name.text
            ))),
            "ROUTING" => {
                if self.rules.min_width == 0 {
                    self.rules.min_width = self.rules.width;
                }
                let least = self.rules.width + self.rules.spacing.max(1);
                // Rounding the width up breaks no rule.
                self.rules.width = round_up_to(self.rules.width, WIDTH_STEP);
                let direction = match library.metals.last().map(|below| below.direction) {
                    Some(Axis::Horizontal) => Axis::Vertical,
                    _ => Axis::Horizontal,
                };
                library.metals.push(Metal {
                    direction: self.direction.unwrap_or(direction),
                    pitch: Point::new(self.pitch.x.max(least), self.pitch.y.max(least)),
                    offset: self.offset,
                });
                // The second entry is for the cut layer above, which a later `LAYER` fills in.
                library.rules.extend([self.rules, MaskRules::default()]);
                Ok(Some(Mask::metal(LayerId::new(count))))
            }
            "CUT" if count > 0 => {
                let mask = Mask::cut_above(LayerId::new(count - 1));
                let rules = &mut library.rules[mask.index()];
                rules.spacing = rules.spacing.max(self.rules.spacing);
                rules.name = self.rules.name;
                Ok(Some(mask))
            }
            _ => Ok(None),
        }
    }
}
