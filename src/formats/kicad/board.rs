//! A board's items to a design.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::drawing::Drawing;
use super::footprint::Part;
use super::layers::read_layers;
use super::mask::open_what_holds_pads;
use super::nets::{Nets, differential_pairs, skip_advice};
use super::outline::add_outline;
use super::rules::{RuleFiles, Rules};
use super::syntax::field;
use super::tracks::locked_members;
use super::{Notes, version};
use crate::design::Design;
use crate::formats::sexpr::{List, parse_kicad};
use crate::formats::{Flaw, ReadError};
use crate::geometry::{Nm, Transform};

/// New copper lies on multiples of this. KiCad could take finer, but its numbers stay short so.
const RESOLUTION: Nm = 100;

pub(super) struct Reader<'a> {
    pub root: &'a List<'a>,
    pub setup: &'a List<'a>,
    pub design: Design,
    pub notes: Notes,
    pub nets: Nets,
    pub rules: Rules,
    pub budget: Budget,
    pub locked_members: FxHashSet<&'a str>,
    /// The drawings on `Edge.Cuts`.
    pub edges: Vec<Drawing>,
}

pub(in crate::formats) fn read(
    file_name: &str,
    content: &str,
    files: &RuleFiles,
) -> Result<(Design, Notes), ReadError> {
    let in_board = |flaw: Flaw| flaw.in_file(file_name, content);
    let root = parse_kicad(content).map_err(in_board)?;
    let mut design = Design {
        resolution: RESOLUTION,
        is_y_down: true,
        ..Design::default()
    };
    let mut notes = read_head(&root, content, &mut design).map_err(in_board)?;
    let nets = Nets::read(&root, content, &mut design, &mut notes).map_err(in_board)?;
    let rules = Rules::read(&root, notes.version, files, &mut design, in_board)?;
    let mut reader = Reader {
        root: &root,
        setup: root.section("setup"),
        design,
        notes,
        nets,
        rules,
        locked_members: locked_members(&root),
        budget: Budget::default(),
        edges: Vec::new(),
    };
    reader.items().map_err(in_board)?;

    let Reader {
        mut design,
        notes,
        rules,
        edges,
        ..
    } = reader;
    open_what_holds_pads(&mut design);
    add_outline(edges, &mut design);
    let pairs = differential_pairs(&design);
    let advice = [
        (
            pairs.as_flattened(),
            "some nets look like differential pairs, and are routed as single wires",
        ),
        (
            &rules.length_bound,
            "rules tie some nets to a length, which is not kept",
        ),
    ];
    let advice = advice.map(|(nets, why)| skip_advice(&design, nets, why));
    design.warnings.extend(advice.into_iter().flatten());
    Ok((design, notes))
}

/// The version and the layers.
fn read_head(root: &List, content: &str, design: &mut Design) -> Result<Notes, Flaw> {
    let version = field(root, "version")?.atom(0, "a number")?.number()? as u32;
    if version > version::NEWEST_KNOWN {
        design.warnings.push(format!(
            "format {version} is newer than KiCad 10.0's ({}), the newest that netloom knows; check the result in KiCad",
            version::NEWEST_KNOWN
        ));
    }
    let mut notes = Notes {
        version,
        end: root.span.end - 1,
        ..Notes::default()
    };
    read_layers(root, content, design, &mut notes)?;
    Ok(notes)
}

impl Reader<'_> {
    fn items(&mut self) -> Result<(), Flaw> {
        let root = self.root;
        let board = Part {
            item: root,
            inherited: &List::default(),
            reference: String::new(),
            place: Transform::IDENTITY,
        };
        for item in &root.lists {
            match item.head.text.to_ascii_lowercase().as_str() {
                "footprint" | "module" => self.footprint(item)?,
                "segment" | "arc" => self.track(item)?,
                "via" => self.via(item)?,
                _ => self.figure(item, &board)?,
            }
            self.count(item)?;
        }
        Ok(())
    }
}
