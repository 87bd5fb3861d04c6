//! The statements that put a pin on a net. They are collected first, since they may disagree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::{NetId, PadId};

/// That a pin is on a net.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub net: NetId,
    /// Whether a list in `NETS` says so, and thereby asks for a route to the pin.
    pub is_routed: bool,
}

/// Who says which net a pin is on. A claim that names the pin beats one that does not.
#[derive(Default)]
pub(super) struct Claims<'a> {
    /// By a net's list.
    pub listed: FxHashMap<PadId, Claim>,
    /// By `( * PIN )` in a net's list.
    pub by_name: FxHashMap<&'a str, Claim>,
    /// By `+ NET` in `PINS`.
    pub of_die: Vec<(PadId, NetId)>,
    pub special: FxHashSet<NetId>,
    /// The nets that say `USE POWER` or `USE GROUND`.
    pub power: FxHashSet<NetId>,
}
