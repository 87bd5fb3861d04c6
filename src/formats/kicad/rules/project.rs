//! The rules in a `.kicad_pro`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::pattern::Pattern;
use super::settings::{NetClass, Settings};
use crate::design::to_nm;
use crate::formats::error::ParseError;
use crate::formats::limits::{MAX_CLASSES, MAX_WORDS, over, too_many_words};
use crate::formats::lines::lines;
use crate::geometry::{MM, Nm};

#[derive(Deserialize)]
struct Project {
    board: Option<Board>,
    net_settings: Option<NetSettings>,
    text_variables: Option<BTreeMap<String, String>>,
}

#[derive(Deserialize)]
struct Board {
    design_settings: Option<DesignSettings>,
}

#[derive(Deserialize)]
struct DesignSettings {
    rules: Option<Minimums>,
}

#[derive(Default, Deserialize)]
struct Minimums {
    min_clearance: Option<Millimetres>,
    min_track_width: Option<Millimetres>,
    min_via_diameter: Option<Millimetres>,
    min_through_hole_diameter: Option<Millimetres>,
    min_via_annular_width: Option<Millimetres>,
    min_copper_edge_clearance: Option<Millimetres>,
    min_hole_clearance: Option<Millimetres>,
    min_hole_to_hole: Option<Millimetres>,
    solder_mask_to_copper_clearance: Option<Millimetres>,
    min_resolved_spokes: Option<usize>,
}

#[derive(Default, Deserialize)]
struct NetSettings {
    classes: Option<Vec<Class>>,
    netclass_assignments: Option<BTreeMap<String, Names>>,
    netclass_patterns: Option<Vec<Assignment>>,
}

#[derive(Deserialize)]
struct Class {
    name: String,
    priority: Option<i64>,
    clearance: Option<Millimetres>,
    track_width: Option<Millimetres>,
    via_diameter: Option<Millimetres>,
    via_drill: Option<Millimetres>,
    diff_pair_gap: Option<Millimetres>,
    nets: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Names {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
struct Assignment {
    pattern: String,
    netclass: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Millimetres(Nm);

impl TryFrom<f64> for Millimetres {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        to_nm(value.max(0.0) * MM as f64, &value.to_string()).map(Self)
    }
}

pub(super) fn read(content: &str, version: u32) -> Result<Settings, ParseError> {
    // Count commas instead of words, since JSON needs no spaces between its values.
    if let Some((at, _)) = content.match_indices(',').nth(MAX_WORDS) {
        return Err(too_many_words(at..at + 1));
    }
    let project: Project =
        serde_json::from_str(content).map_err(|error| json_error(content, &error))?;
    let mut settings = Settings::usual(version);
    let given = project
        .board
        .and_then(|board| board.design_settings?.rules)
        .unwrap_or_default();
    let least = &mut settings.least;
    least.spokes = given.min_resolved_spokes.unwrap_or(least.spokes).max(1);
    for (given, value) in [
        (given.min_clearance, &mut least.clearance),
        (given.min_track_width, &mut least.width),
        (given.min_via_diameter, &mut least.via),
        (given.min_through_hole_diameter, &mut least.drill),
        (given.min_via_annular_width, &mut least.annular_ring),
        (given.min_copper_edge_clearance, &mut least.from_edge),
        (given.min_hole_clearance, &mut least.from_hole),
        (
            given.solder_mask_to_copper_clearance,
            &mut least.from_mask_opening,
        ),
        (given.min_hole_to_hole, &mut least.between_holes),
    ] {
        *value = given.map_or(*value, |given| given.0);
    }

    settings.variables = project.text_variables.unwrap_or_default();
    let nets = project.net_settings.unwrap_or_default();
    let [classes, patterns] = [
        nets.classes.as_ref().map(Vec::len),
        nets.netclass_patterns.as_ref().map(Vec::len),
    ];
    if classes.max(patterns) > Some(MAX_CLASSES) {
        return Err(ParseError::whole_file(over(
            MAX_CLASSES,
            "classes, and as many patterns",
        )));
    }
    let size = |value: Option<Millimetres>| value.map(|value| value.0).filter(|&value| value > 0);
    for class in nets.classes.into_iter().flatten() {
        let members = class.nets.into_iter().flatten();
        settings
            .assignments
            .extend(members.map(|net| (net, vec![class.name.clone()])));
        settings.classes.push(NetClass {
            name: class.name,
            priority: class.priority.unwrap_or(0),
            clearance: class.clearance.map(|value| value.0),
            width: size(class.track_width),
            via: size(class.via_diameter),
            drill: size(class.via_drill),
            pair_gap: size(class.diff_pair_gap),
        });
    }
    settings
        .assignments
        .extend(
            nets.netclass_assignments
                .into_iter()
                .flatten()
                .map(|(net, names)| match names {
                    Names::One(name) => (net, vec![name]),
                    Names::Many(names) => (net, names),
                }),
        );
    let patterns = nets.netclass_patterns.into_iter().flatten();
    settings.patterns = patterns
        .map(|entry| (Pattern::new(&entry.pattern), entry.netclass))
        .collect();
    Ok(settings)
}

fn json_error(content: &str, error: &serde_json::Error) -> ParseError {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let line = lines(content).take(error.line().max(1)).last();
    let read = line
        .as_ref()
        .and_then(|line| line.text.as_bytes().get(..error.column()));
    let hint = match read {
        Some([.., b'0'..=b'9', b',', b'0'..=b'9']) => "; write decimals with a point",
        _ => "",
    };
    let start = line.map_or(0, |line| {
        line.start + line.text.len() - line.text.trim_start().len()
    });
    ParseError::at(
        start..content.len(),
        format!("the project's rules cannot be read: {cause}{hint}"),
    )
}
