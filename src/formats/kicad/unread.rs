//! Tells the parser which parts of a board nothing reads. They are most of a large file.

use super::graphic::ARTWORK;
use crate::design::Design;
use crate::formats::sexpr::{List, Omission, skim};

/// Pictures, models and embedded files.
const ATTACHMENTS: [&str; 3] = ["image", "model", "embedded_files"];
/// The zone fills that the file stores. Only their spans are needed.
const FILLS: [&str; 2] = ["filled_polygon", "fill_segments"];
// These keywords lack their `gr_` or `fp_`. Barcodes and zones are always read.
const DRAWINGS: [&str; 7] = ["line", "rect", "circle", "arc", "poly", "curve", "bezier"];
const ANNOTATIONS: [&str; 4] = ["text_box", "table", "dimension", "target"];

/// What is read beyond that which every board needs.
#[derive(Default)]
pub(super) struct Needs {
    /// Whether a rule may keep vias away from silkscreen, paste and the like.
    artwork: bool,
    /// Copper layers whose names are those of other layers in most files.
    odd_copper: Vec<String>,
}

/// What an item's layer is used for.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Notes,
    Artwork,
    Silkscreen,
    /// Copper, edges, the mask, courtyards, and any layer with an unknown name.
    Routing,
}

impl Needs {
    /// The needs of `design`, which has its layers, if they exceed the default.
    pub fn beyond_default(design: &Design, has_physical_rules: bool) -> Option<Self> {
        let names = design.layers.iter().map(|layer| &layer.name);
        let names = names.chain(design.layer_aliases.iter().map(|(alias, _)| alias));
        let odd_copper = Vec::from_iter(names.filter(|name| use_of(name) != Use::Routing).cloned());
        (has_physical_rules || !odd_copper.is_empty()).then_some(Self {
            artwork: has_physical_rules,
            odd_copper,
        })
    }

    /// What to leave out of the list that `text` begins with. It lies in `parent`, which is `depth`
    /// lists deep.
    pub fn omission(&self, parent: &List, depth: usize, text: &str) -> Option<Omission> {
        let whole = || skim(text, |_, _| true).map(Omission::Whole);
        let is_in_footprint = depth == 2 && (parent.is("footprint") || parent.is("module"));
        if depth != 1 && !is_in_footprint {
            return is_among(&parent.head.text, &FILLS).then(whole)?;
        }
        let mut words = text[1..].split(|c: char| c.is_ascii_whitespace() || c == '(' || c == ')');
        let keyword = words.next()?;
        let prefixed = (keyword.strip_prefix("gr_")).or_else(|| keyword.strip_prefix("fp_"));
        let kind = prefixed.unwrap_or(keyword);
        // An `arc` without a prefix is a track.
        let is_drawing = prefixed.is_some() && is_among(kind, &DRAWINGS);
        let is_text = is_among(kind, &["text", "property"]);
        if is_among(keyword, &ATTACHMENTS) {
            return whole();
        } else if !is_drawing && !is_text && !is_among(kind, &ANNOTATIONS) {
            return None;
        }

        let (mut is_artwork, mut is_hidden) = (false, false);
        let length = skim(text, |field, word| {
            is_hidden |= field == "hide" && word == "yes";
            if !is_among(field, &["layer", "layers"]) || word == "knockout" {
                return true;
            }
            let used_for = use_of(word);
            is_artwork |= used_for != Use::Notes;
            // Pictures show the silkscreen outlines of footprints.
            let is_outline = used_for == Use::Silkscreen && is_drawing && is_in_footprint;
            used_for != Use::Routing && !is_outline && !is_among(word, &self.odd_copper)
        })?;
        if self.artwork && is_artwork && !(is_hidden && is_text && is_in_footprint) {
            return None;
        }
        // Rules and text variables may ask for a field's value. A `user` text is no field.
        let is_field =
            is_text && prefixed.is_none() || keyword == "fp_text" && words.next() != Some("user");
        Some(match is_field {
            true => Omission::InnerLists,
            false => Omission::Whole(length),
        })
    }
}

fn use_of(layer: &str) -> Use {
    match layer.split_once('.') {
        Some(("Dwgs" | "Cmts" | "Eco1" | "Eco2", "User") | ("User", _)) => Use::Notes,
        Some(("F" | "B", "Mask" | "CrtYd")) => Use::Routing,
        Some(("F" | "B", "SilkS")) => Use::Silkscreen,
        Some(("F" | "B", kind)) if ARTWORK.contains(&kind) => Use::Artwork,
        _ => Use::Routing,
    }
}

fn is_among(word: &str, words: &[impl AsRef<str>]) -> bool {
    let mut words = words.iter();
    words.any(|other| other.as_ref().eq_ignore_ascii_case(word))
}
