//! Net classes, minimum sizes and custom rules, combined into the design's classes.

mod classes;
mod condition;
mod custom;
mod files;
mod grammar;
mod item_rules;
mod legacy;
mod pattern;
mod project;
mod rulebook;
mod settings;

use super::version;
use crate::design::Design;
use crate::formats::error::{ParseError, ReadError};
use crate::formats::sexpr::List;
pub(in crate::formats) use files::RuleFiles;
use files::{CUSTOM_RULES, PROJECT};
pub(super) use item_rules::ItemRules;
use rulebook::Rulebook;
use settings::Settings;

/// Reads all rules, and adds the classes to `design`, which must have its layers and nets.
pub(super) fn read(
    root: &List,
    version: u32,
    files: &RuleFiles,
    design: &mut Design,
    in_board: impl Fn(ParseError) -> ReadError,
) -> Result<ItemRules, ReadError> {
    let settings = if root.find("net_class").is_some() {
        legacy::read(root).map_err(&in_board)?
    } else if let Some(settings) = files.read(PROJECT, |content| project::read(content, version))? {
        settings
    } else {
        let settings = Settings::usual(version);
        design.warnings.push(format!(
            "there is no .{PROJECT} beside the board, or it is empty, so these rules are used: {settings}"
        ));
        settings
    };
    let custom = files.read(CUSTOM_RULES, |content| custom::read(content, design))?;
    let custom = custom.unwrap_or_default();
    let book =
        Rulebook::new(&settings, &custom, version >= version::NINE, design).map_err(in_board)?;
    Ok(classes::apply(&book, design))
}
