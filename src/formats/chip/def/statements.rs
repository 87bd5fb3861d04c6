//! The top-level statements and sections of a DEF file.

use super::build::build;
use super::components::read_component;
use super::context::Context;
use super::definitions::{read_nondefault_rule, read_via};
use super::metadata::Metadata;
use super::nets::{NetKind, read_net};
use super::parts::{read_blockage, read_pin};
use super::settings::{lef_as_design, read_setting};
use crate::design::Design;
use crate::formats::chip::library::Library;
use crate::formats::chip::tokens::{Token, Tokens};
use crate::formats::error::ParseError;
use crate::formats::text::Text;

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
    /// The `;` must be among this many words after the keyword, as in
    /// `UNITS DISTANCE MICRONS 100 ;`.
    const MAX_WORDS_AFTER: usize = 4;
    let mut tokens = Tokens::new(content, 1.0);
    let first = tokens.next().unwrap_or_default();
    let is_among = |openers: &[&str]| openers.iter().any(|opener| first.is(opener));
    is_among(&OPENERS)
        || is_among(&SHARED_OPENERS)
            && (0..MAX_WORDS_AFTER).any(|_| tokens.next().is_ok_and(|token| token.is(";")))
}

pub(in crate::formats::chip) fn read(
    text: &Text,
    library: Library,
) -> Result<(Design, Metadata), ParseError> {
    let mut context = Context::new(&text.content, library);
    context.process.file.clone_from(&text.file_name);
    while read_statement(&mut context).map_err(|error| context.tokens.explain_if_cut_off(error))? {}
    build(context)
}

/// Reads a statement or a section. Returns false at `END DESIGN`.
fn read_statement(context: &mut Context) -> Result<bool, ParseError> {
    let keyword = context.tokens.next()?;
    match &*keyword.key() {
        ";" => {}
        "END" => return context.tokens.expect("DESIGN").map(|()| false),
        "VIAS" if !context.design.via_types.is_empty() => {
            return Err(keyword.error("VIAS must come before all wiring"));
        }
        "VIAS" => read_section(context, keyword, read_via)?,
        "NONDEFAULTRULES" => read_section(context, keyword, read_nondefault_rule)?,
        "COMPONENTS" => read_section(context, keyword, read_component)?,
        "PINS" => read_section(context, keyword, read_pin)?,
        "BLOCKAGES" | "FILLS" => read_section(context, keyword, read_blockage)?,
        "NETS" => read_section(context, keyword, |context| {
            read_net(context, NetKind::Regular)
        })?,
        "SPECIALNETS" => read_section(context, keyword, |context| {
            read_net(context, NetKind::Special)
        })?,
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
            context.tokens.skip_block(keyword.text)?;
        }
        // Free text, in which any word may begin a line.
        "HISTORY" => while !context.tokens.next()?.is(";") {},
        "BEGINEXT" => while !context.tokens.next()?.is("ENDEXT") {},
        "LAYER" | "MACRO" | "SITE" | "MANUFACTURINGGRID" => return Err(lef_as_design(keyword)),
        _ => {
            read_setting(context, keyword)?;
            context.tokens.finish()?;
        }
    }
    Ok(true)
}

/// Calls `item` after each `-` of a section. Ignores the section's count, which is often wrong.
fn read_section(
    context: &mut Context,
    keyword: Token,
    item: fn(&mut Context) -> Result<(), ParseError>,
) -> Result<(), ParseError> {
    context.tokens.number()?;
    context.tokens.expect(";")?;
    while !context.tokens.eat("END") {
        context.tokens.read(|token| match token.is("-") {
            true => Ok(()),
            false => Err(token.unexpected(&format!("`-` or `END {}`", keyword.key()))),
        })?;
        item(context)?;
    }
    context.tokens.expect(keyword.text)
}
