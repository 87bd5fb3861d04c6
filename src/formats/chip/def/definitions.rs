//! What a DEF adds to the library: vias and non-default rules.

use super::Reader;
use crate::formats::Flaw;
use crate::formats::chip::library::ViaSource;
use crate::formats::chip::via_recipe::ViaRecipe;

impl Reader<'_> {
    pub(super) fn via(&mut self) -> Result<(), Flaw> {
        let (name, mut recipe, mut rects) = (self.tokens.name()?, ViaRecipe::default(), Vec::new());
        while let Some(option) = self.tokens.option()? {
            if option.is("RECT") || option.is("POLYGON") {
                rects.extend(self.shape(option)?);
                self.library.tally.foresee_rects(rects.len(), name.span())?;
            }
            recipe.read(option, &mut self.tokens, &self.library)?;
        }
        rects.extend(recipe.rects(name)?);
        self.library.define_via(name, rects, ViaSource::Design)
    }

    pub(super) fn wide_rule(&mut self) -> Result<(), Flaw> {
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
}
