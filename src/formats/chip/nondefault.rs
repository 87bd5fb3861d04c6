//! The words of a non-default rule, which LEF and DEF share.

use super::figures::MAX_REPEATS;
use super::library::Library;
use super::tokens::{Token, Tokens};
use crate::design::{LayerId, NonDefaultRule, ViaTypeId};
use crate::formats::error::ParseError;
use crate::geometry::round_up_to;

/// A rule that is being read.
pub(super) struct RuleDraft<'a> {
    name: Token<'a>,
    rule: NonDefaultRule,
    layer: Option<LayerId>,
}

impl<'a> RuleDraft<'a> {
    pub fn new(name: Token<'a>, library: &Library) -> Self {
        Self {
            name,
            rule: library.default_rule(),
            layer: None,
        }
    }

    /// Reads the values that follow `keyword`. A word that it does not know is not obeyed.
    pub fn read(
        &mut self,
        keyword: Token,
        tokens: &mut Tokens,
        library: &mut Library,
    ) -> Result<(), ParseError> {
        match (&*keyword.key(), self.layer.map(LayerId::index)) {
            ("HARDSPACING", _) => self.rule.is_hard = true,
            ("LAYER", _) => self.layer = Some(tokens.read(|name| library.metal(name))?),
            // Its sides must be whole nanometres from a wire's centre line.
            ("WIDTH", Some(layer)) => self.rule.widths[layer] = round_up_to(tokens.size()?, 2),
            ("SPACING", Some(layer)) => self.rule.spacings[layer] = tokens.size()?,
            ("VIA" | "USEVIA", _) => self.add_via(tokens.read(|name| library.via(name))?),
            ("MINCUTS", _) => {
                let mask = tokens.read(|name| library.mask(name))?;
                let count = tokens.count(MAX_REPEATS)?;
                mask.inspect(|mask| self.rule.min_cuts[mask.layer().index()] = count);
            }
            ("CAPACITANCE" | "DIAGWIDTH" | "EDGECAPACITANCE" | "PROPERTY" | "RESISTANCE", _) => {}
            // The value of a word that is not obeyed.
            _ if keyword.number().is_ok() => {}
            (key, _) => library
                .caveats
                .ignore(&format!("{key} of a NONDEFAULTRULE"), self.name.text),
        }
        Ok(())
    }

    /// `via` is an index into the library's vias, which are the design's first via types.
    pub fn add_via(&mut self, via: usize) {
        self.rule.vias.push(ViaTypeId::new(via));
    }

    pub fn define(self, library: &mut Library) -> Result<(), ParseError> {
        for (layer, &width) in library.layers().zip(&self.rule.widths) {
            let rules = library.metal_rules(layer);
            if width < rules.min_width {
                let (rule, layer) = (self.name.text, &rules.name);
                return Err(self.name.error(format!(
                    "the rule `{rule}` is narrower than `{layer}` allows"
                )));
            }
        }
        library
            .nondefault_rules
            .insert(self.name.text.to_owned(), self.rule);
        Ok(())
    }
}
