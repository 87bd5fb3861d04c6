//! The top-level statements of a LEF file.

use super::{cell, layer};
use crate::formats::chip::library::{Library, ViaSource};
use crate::formats::chip::nondefault::RuleDraft;
use crate::formats::chip::tokens::{LEF_UNIT, Tokens};
use crate::formats::chip::via_recipe::ViaRecipe;
use crate::formats::error::ParseError;

/// In micrometres. No process has a coarser manufacturing grid.
const COARSEST_GRID: f64 = 1000.0;

/// Whether this is a technology LEF, which must be read before the files that have only cells.
pub(in crate::formats::chip) fn defines_layers(content: &str) -> bool {
    let mut tokens = Tokens::new(content, LEF_UNIT);
    while let Ok(token) = tokens.next() {
        if token.is("PORT") {
            break;
        } else if token.is("TYPE") && tokens.sees("ROUTING") {
            return true;
        }
    }
    false
}

pub(in crate::formats::chip) fn read(
    content: &str,
    library: &mut Library,
) -> Result<(), ParseError> {
    let mut tokens = Tokens::new(content, LEF_UNIT);
    statements(&mut tokens, library).map_err(|error| tokens.explain_if_cut_off(error))
}

fn statements(tokens: &mut Tokens, library: &mut Library) -> Result<(), ParseError> {
    while tokens.peek().is_some() {
        let keyword = tokens.next()?;
        match &*keyword.key() {
            "LAYER" => layer::read(tokens, library)?,
            "VIA" => via(tokens, library).map(|_| ())?,
            "MACRO" => cell::read(tokens, library)?,
            "NONDEFAULTRULE" => nondefault_rule(tokens, library)?,
            "VIARULE" | "SITE" | "ARRAY" => {
                let name = tokens.name()?;
                tokens.skip_block(name.text)?;
            }
            "UNITS" | "PROPERTYDEFINITIONS" | "IRDROP" | "NOISETABLE" | "CORRECTIONTABLE" => {
                tokens.skip_block(keyword.text)?;
            }
            "SPACING" => {
                library.caveats.ignore("SPACING SAMENET", "the library");
                tokens.skip_block(keyword.text)?;
            }
            "BEGINEXT" => while !tokens.next()?.is("ENDEXT") {},
            "MANUFACTURINGGRID" => {
                let grid = tokens.number()?;
                if !(0.0..=COARSEST_GRID).contains(&grid) {
                    let wanted = format!("a grid from 0 to {COARSEST_GRID} µm");
                    return Err(tokens.last.unexpected(&wanted));
                }
                library.grid = Some(grid);
                tokens.finish()?;
            }
            "CLEARANCEMEASURE" if tokens.sees("MAXXY") => {
                library
                    .caveats
                    .ignore("CLEARANCEMEASURE MAXXY", "the library");
                tokens.finish()?;
            }
            // The next word is `OBS` or `PIN`, which `finish` could take for a new statement.
            "USEMINSPACING" => {
                if tokens.name()?.is("OBS") {
                    library.has_wide_obstructions = tokens.sees("OFF");
                }
                tokens.finish()?;
            }
            "MAXVIASTACK" => {
                library.caveats.ignore("MAXVIASTACK", "the library");
                tokens.finish()?;
            }
            "END" => {
                tokens.expect("LIBRARY")?;
                break;
            }
            "DESIGN" => return Err(keyword.error("this is a DEF file, and not a LEF file")),
            ";" => {}
            key if key.bytes().all(|byte| byte.is_ascii_alphabetic()) => tokens.finish()?,
            _ => return Err(keyword.unexpected("a statement of LEF")),
        }
    }
    library.caveats.has_rounded |= tokens.has_rounded;
    Ok(())
}

/// Returns the via's index in the library.
fn via(tokens: &mut Tokens, library: &mut Library) -> Result<usize, ParseError> {
    let name = tokens.name()?;
    let source = match tokens.eat("DEFAULT") {
        true => ViaSource::DefaultOfLibrary,
        false => ViaSource::Library,
    };
    while tokens.eat("GENERATED") || tokens.eat("TOPOFSTACKONLY") {}
    let (mut recipe, mut shapes) = (ViaRecipe::default(), cell::Shapes::default());
    while !tokens.eat("END") {
        let keyword = tokens.next()?;
        recipe.read(keyword, tokens, library)?;
        shapes.read(keyword, tokens, library)?;
    }
    tokens.expect(name.text)?;
    shapes.rects.extend(recipe.rects(name)?);
    library.define_via(name, shapes.rects, source)?;
    library.via(name)
}

fn nondefault_rule(tokens: &mut Tokens, library: &mut Library) -> Result<(), ParseError> {
    let name = tokens.name()?;
    let mut draft = RuleDraft::new(name, library);
    loop {
        let keyword = tokens.next()?;
        match &*keyword.key() {
            "END" if tokens.name()?.text == name.text => return draft.define(library),
            "END" | ";" => {}
            "VIA" => draft.add_via(via(tokens, library)?),
            "LAYER" => draft.read(keyword, tokens, library)?,
            "SPACING" if !tokens.sees_number() => tokens.skip_block("SPACING")?,
            _ => {
                draft.read(keyword, tokens, library)?;
                tokens.finish()?;
            }
        }
    }
}
