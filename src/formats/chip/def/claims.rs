//! The statements that put a pin on a net. They are collected first, since they may disagree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::NetId;

/// One statement that a pin is on a net.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub net: NetId,
    /// Whether the statement is in `NETS`, which asks for a route to the pin.
    pub is_routed: bool,
}

/// All claims, by their source. One that names the component and pin wins over the others.
#[derive(Default)]
pub(super) struct Claims<'a> {
    /// From `( COMPONENT PIN )` in a net, for each pin of the cells.
    pub of_cells: Vec<Option<Claim>>,
    /// From `( PIN NAME )` in a net, for each pin of the die.
    pub of_die: Vec<Option<Claim>>,
    /// From `( * PIN )` in a net.
    pub by_name: FxHashMap<&'a str, Claim>,
    /// From `+ NET` in `PINS`.
    pub declared: FxHashMap<usize, NetId>,
    pub special: FxHashSet<NetId>,
    /// The nets that say `USE POWER` or `USE GROUND`.
    pub power: FxHashSet<NetId>,
}
