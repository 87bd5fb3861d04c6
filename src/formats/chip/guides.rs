//! A global router's guide file, as OpenROAD and the ISPD contests write it.
//!
//! Each net has its name and then, in brackets, a line `LEFT BOTTOM RIGHT TOP LAYER` for each area.

use rustc_hash::FxHashMap;

use super::def::Metadata;
use super::tokens::Tokens;
use crate::design::{Design, LayerId};
use crate::formats::error::ParseError;
use crate::geometry::{MICRON, Rect};

/// The areas of each net, by its name in `design`.
pub(in crate::formats) fn read_guides(
    content: &str,
    design: &Design,
    metadata: &Metadata,
) -> Result<FxHashMap<String, Vec<(LayerId, Rect)>>, ParseError> {
    // Programs differ in which letters of a name they escape.
    let plain = |name: &str| name.replace('\\', "").to_lowercase();
    let names = || design.nets.iter().map(|net| &net.name);
    let mut known = FxHashMap::from_iter(names().map(|name| (plain(name), name)));
    known.extend(names().map(|name| (name.clone(), name)));
    let mut tokens = Tokens::new(content, MICRON as f64 / metadata.units_per_micron as f64);
    let mut guides = FxHashMap::<String, Vec<_>>::default();
    while tokens.peek().is_some() {
        let name = tokens.name()?;
        let net = known
            .get(name.text)
            .or_else(|| known.get(&plain(name.text)));
        let missing = || name.error(format!("the design has no net `{}`", name.text));
        let areas = guides
            .entry((*net.ok_or_else(missing)?).clone())
            .or_default();
        tokens.expect("(")?;
        while !tokens.eat(")") {
            let (rect, layer) = (tokens.rect()?, tokens.name()?);
            let missing = || layer.error(design.no_layer(layer.text));
            areas.push((design.layer_named(layer.text).ok_or_else(missing)?, rect));
        }
    }
    Ok(guides)
}
