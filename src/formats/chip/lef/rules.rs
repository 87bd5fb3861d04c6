//! The rules in a `LAYER` statement, other than those for antennas.

use crate::design::{
    AdjacentCuts, Enclosure, LineEnd, MaskRules, MinCuts, MinStep, Turn, WideSpacing,
};
use crate::formats::chip::figures::MAX_REPEATS;
use crate::formats::chip::tokens::Tokens;
use crate::formats::error::ParseError;
use crate::geometry::Nm;

/// The width and parallel run length of a [`WideSpacing`] that applies to every shape.
const ANY_WIDTH: Nm = -1;
const ANY_RUN: Nm = Nm::MIN;
/// The rules of a layer that is being read. Each reader stops before its statement's `;`.
#[derive(Default)]
pub(super) struct RulesDraft {
    pub rules: MaskRules,
    /// The names of the rules that are not obeyed.
    pub ignored: Vec<String>,
}

impl RulesDraft {
    pub fn spacing(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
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
        } else if tokens.eat("ADJACENTCUTS") {
            let count = tokens.count(MAX_REPEATS)?;
            tokens.expect("WITHIN")?;
            let within = tokens.size()?;
            self.rules.adjacent_cuts.push(AdjacentCuts {
                spacing,
                count,
                within,
            });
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

    pub fn table(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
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

    pub fn enclosure(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
        let sides = [!tokens.eat("ABOVE"), !tokens.eat("BELOW")];
        let overhangs = [tokens.size()?, tokens.size()?];
        let width = if tokens.eat("WIDTH") {
            tokens.size()?
        } else {
            0
        };
        // `LENGTH` and `EXCEPTEXTRACUT` only allow more, so ignoring them is safe.
        if !tokens.sees("LENGTH") {
            for (rules, _) in self
                .rules
                .enclosures
                .iter_mut()
                .zip(sides)
                .filter(|side| side.1)
            {
                rules.push(Enclosure { overhangs, width });
            }
        }
        Ok(())
    }

    pub fn min_cuts(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
        let count = tokens.count(MAX_REPEATS)?;
        tokens.expect("WIDTH")?;
        let width = tokens.size()?;
        let within = tokens.eat("WITHIN").then(|| tokens.size()).transpose()?;
        let sides = [!tokens.eat("FROMABOVE"), !tokens.eat("FROMBELOW")];
        match tokens.sees("LENGTH") {
            true => self.ignored.push("MINIMUMCUT LENGTH".to_owned()),
            false => self.rules.min_cuts.push(MinCuts {
                count,
                width,
                within,
                sides,
            }),
        }
        Ok(())
    }

    pub fn min_step(&mut self, tokens: &mut Tokens) -> Result<(), ParseError> {
        let mut rule = MinStep {
            length: tokens.size()?,
            turn: Some(Turn::OutsideCorner),
            max_edges: 1,
            max_sum: 0,
        };
        if tokens.eat("MAXEDGES") {
            (rule.turn, rule.max_edges) = (None, tokens.count(MAX_REPEATS)?);
        } else if tokens.eat("INSIDECORNER") {
            rule.turn = Some(Turn::InsideCorner);
        } else if tokens.eat("STEP") {
            (rule.turn, rule.max_edges) = (Some(Turn::Step), 0);
        } else {
            tokens.eat("OUTSIDECORNER");
        }
        if tokens.eat("LENGTHSUM") {
            rule.max_sum = tokens.size()?;
        }
        self.rules.min_steps.push(rule);
        Ok(())
    }

    /// How many rules there are, of the kinds of which a layer may have any number.
    pub fn count(&self) -> usize {
        let rules = &self.rules;
        rules.wide_spacings.len()
            + rules.line_ends.len()
            + rules.adjacent_cuts.len()
            + rules.min_cuts.len()
            + rules.min_steps.len()
            + rules.enclosures.iter().map(Vec::len).sum::<usize>()
    }
}
