//! The antenna rules in a `LAYER` statement.

use super::rules::RulesDraft;
use crate::formats::chip::tokens::Tokens;
use crate::formats::error::ParseError;

/// The corners of one limit. Real ones have a handful.
const MAX_CORNERS: usize = 100;

/// Reads a layer's statements that begin with `ANTENNA`.
#[derive(Default)]
pub(super) struct AntennaReader {
    /// The model that the statements now belong to, unless it is the first and usual one.
    other_model: Option<String>,
}

impl AntennaReader {
    /// Reads what follows `key`, but not the `;`.
    pub fn read(
        &mut self,
        key: &str,
        tokens: &mut Tokens,
        draft: &mut RulesDraft,
    ) -> Result<(), ParseError> {
        if key == "ANTENNAMODEL" {
            self.other_model =
                Some(tokens.name()?.key().into_owned()).filter(|model| model != "OXIDE1");
        } else if let Some(model) = &self.other_model {
            draft.ignored.push(format!("ANTENNAMODEL {model}"));
        } else if key == "ANTENNAGATEPLUSDIFF" {
            draft.rules.antenna.gate_plus_diffusion = tokens.number()?.max(0.0);
        } else if let Some([is_cumulative, has_diffusion, is_side]) = kind_of_ratio(key) {
            let limit = draft.rules.antenna.limit_mut(is_side, is_cumulative);
            match has_diffusion {
                true => limit.by_diffusion = line(tokens)?,
                false => limit.plain = Some(tokens.number()?),
            }
        } else {
            draft.ignored.push(key.to_owned());
        }
        Ok(())
    }
}

/// Whether the name of a ratio has `CUM`, `DIFF` and `SIDE`. `None` if `key` names no ratio.
fn kind_of_ratio(key: &str) -> Option<[bool; 3]> {
    let mut rest = key.strip_prefix("ANTENNA")?.strip_suffix("AREARATIO")?;
    let kind = ["CUM", "DIFF", "SIDE"].map(|part| {
        rest.strip_prefix(part)
            .inspect(|&after| rest = after)
            .is_some()
    });
    rest.is_empty().then_some(kind)
}

/// Reads a number, or `PWL` and the corners of a line.
fn line(tokens: &mut Tokens) -> Result<Vec<[f64; 2]>, ParseError> {
    if !tokens.eat("PWL") {
        return Ok(vec![[0.0, tokens.number()?]]);
    }
    let mut corners = Vec::new();
    tokens.expect("(")?;
    while tokens.eat("(") {
        corners.push([tokens.number()?, tokens.number()?]);
        tokens.expect(")")?;
        if corners.len() > MAX_CORNERS {
            return Err(tokens.last.over_limit(MAX_CORNERS, "corners"));
        }
    }
    tokens.expect(")")?;
    Ok(corners)
}
