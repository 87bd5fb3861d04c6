//! Reads the vias and non-default rules that a DEF adds to the library.

use super::context::Context;
use super::shapes::read_shape;
use crate::formats::chip::library::ViaSource;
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
    let (name, mut widths) = (context.tokens.name()?, Vec::new());
    while let Some(option) = context.tokens.option()? {
        if option.is("LAYER") {
            let layer = context.tokens.read(|name| context.library.metal(name))?;
            context.tokens.expect("WIDTH")?;
            widths.push((layer, context.tokens.size()?));
        }
    }
    context
        .library
        .wide_rules
        .insert(name.text.to_owned(), widths);
    Ok(())
}
