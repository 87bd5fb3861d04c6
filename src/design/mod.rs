//! The model that every format is read into: layers, rules, pads, nets, obstacles and wiring.
//!
//! [`RuleResolver`] answers every question about a width, a via or a clearance. Nothing here knows
//! how routing works.

mod body;
mod chip;
mod class;
mod diff_pair;
mod guides;
mod history;
mod ids;
mod index;
mod layer;
mod length;
mod length_rules;
mod mask;
mod model;
mod obstacle;
mod pad;
mod pairs;
mod planes;
mod pour;
mod process;
mod rings;
mod rulebook;
mod rules;
mod sizes;
mod stackup;
mod supplies;
mod tables;
mod via_types;
mod wiring;

pub(crate) use body::{Body, BodyKind, Owner};
pub(crate) use chip::{ChipMetal, MetalRect, NETS_PER_TASK, Role, Tapers};
pub(crate) use class::{Class, CopperKind, Minimums, ViaType};
pub(crate) use diff_pair::{DiffPair, PairProfile};
pub use guides::Guides;
pub(crate) use history::{History, Step, Stroke};
pub(crate) use ids::{ClassId, LayerId, NetId, PadId, ViaTypeId};
pub(crate) use index::BodyIndex;
pub(crate) use layer::{Layer, LayerSet};
pub use length::{Length, ParseLengthError};
pub(crate) use length::{MAX_COORDINATE, parse_number, to_nm, unit_in_nm};
pub(crate) use length_rules::{Delays, Domain, FromTo, LengthRule, LengthRules, PICOSECOND, Skew};
pub(crate) use mask::{MaskMargins, SolderMask};
pub use model::Design;
pub(crate) use model::Net;
pub(crate) use obstacle::{Obstacle, ObstacleKind};
pub(crate) use pad::{Component, Pad};
pub(crate) use pairs::pair_base;
pub(crate) use pour::{PadConnection, Pour, PourOverrides};
pub(crate) use process::{
    AdjacentCuts, CellPin, Enclosure, Instance, LayerRect, LineEnd, Mask, MaskRules, Master,
    MinCuts, MinStep, NonDefaultRule, PinUse, Process, Turn, ViaRects, WideSpacing,
};
pub(crate) use rulebook::{
    Condition, Constraint, Limits, Measure, Overlap, Place, Region, Rule, Rulebook, Severity, Tags,
    Test, Trait, Truth, net_slot,
};
pub use rules::ViolationKind;
pub(crate) use rules::{
    NECK_FLOOR, NECK_REACH, NECK_SAMPLE_STEP, PairLimits, Relief, RuleResolver, Widths,
};
pub(crate) use sizes::{OfferedSizes, ViaFormat};
pub use sizes::{ViaKind, ViaSize};
pub(crate) use stackup::Stackup;
pub(crate) use tables::{LengthTable, NetTable, PairTable, Tables, Width, quoted_list};
pub(crate) use wiring::{Origin, RectWiring, Via, Wire, Wiring};
