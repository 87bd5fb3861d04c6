//! Reads the vias and non-default rules that a DEF adds to the library.

use super::context::Context;
use super::shapes::read_shape;
use crate::formats::chip::library::ViaSource;
use crate::formats::chip::nondefault::RuleDraft;
use crate::formats::chip::via_recipe::ViaRecipe;
use crate::formats::error::ParseError;

pub(super) fn read_via(context: &mut Context) -> Result<(), ParseError> {
    let (name, mut recipe, mut rects) = (context.tokens.name()?, ViaRecipe::default(), Vec::new());
    while let Some(option) = context.tokens.option()? {
        if option.is("RECT") || option.is("POLYGON") {
            rects.extend(read_shape(context, option)?);
            context
                .library
                .tally
                .check_room_for_rects(rects.len(), name.span())?;
        }
        recipe.read(option, &mut context.tokens, &context.library)?;
    }
    rects.extend(recipe.rects(name)?);
    context.library.define_via(name, rects, ViaSource::Design)
}

pub(super) fn read_nondefault_rule(context: &mut Context) -> Result<(), ParseError> {
    let Context {
        tokens, library, ..
    } = context;
    let mut draft = RuleDraft::new(tokens.name()?, library);
    while let Some(option) = tokens.option()? {
        draft.read(option, tokens, library)?;
        while option.is("LAYER") && !tokens.is_at_option_end() && !tokens.sees("-") {
            draft.read(tokens.next()?, tokens, library)?;
        }
    }
    draft.define(library)
}
