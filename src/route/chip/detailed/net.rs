//! What the detailed router keeps for one net.

use super::access::Access;
use super::field::Shape;
use super::jumpers::Jumpers;
use super::route::Route;
use crate::design::NetId;
use crate::route::chip::global::Guide;
use crate::space::tracks::Restrictions;

#[derive(Default)]
pub(super) struct NetState {
    pub access: Access,
    pub route: Route,
    /// How often it has been routed.
    pub turns: usize,
    /// Its shapes that were in conflict when they were last tested, each with the other net.
    pub suspects: Vec<(Shape, NetId)>,
    /// One stub of each pin, which other nets avoid until this one is routed.
    pub reserved: Vec<Shape>,
    pub restrictions: Restrictions,
    pub jumpers: Jumpers,
    /// It is empty if the net may run anywhere.
    pub guide: Guide,
}

impl NetState {
    pub fn is_in_trouble(&self) -> bool {
        !self.suspects.is_empty() || !self.route.faults.is_empty()
    }
}
