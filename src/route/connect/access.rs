//! Access points: the ways from a port onto the nodes that a search runs on.

use std::sync::OnceLock;

use crate::design::{LayerId, NetId};
use crate::geometry::{Direction, Nm, Point};
use crate::route::copper::Piece;
use crate::route::job::Job;

/// A node near a port, with a stub that joins the two and keeps clear of everything fixed.
#[derive(Clone, Debug)]
pub(crate) struct AccessPoint {
    /// The position of the node.
    pub entry: Point,
    /// The layer of the node.
    pub layer: LayerId,
    /// Where the stub starts, on the port's copper.
    pub contact: Point,
    /// The layer of `contact`. It differs from `layer` if the stub has a via.
    pub contact_layer: LayerId,
    /// The stub. It is empty if the node lies on the port.
    pub pieces: Vec<Piece>,
    /// The direction in which the stub reaches the node, if the wire should go on that way.
    pub heading: Option<Direction>,
    /// The cost of the stub, as a length.
    pub cost: Nm,
    /// Whether the stub lies wholly on the port's copper, where no other net can be in its way.
    pub is_covered: bool,
}

/// The access points of every port of every net. Each list is found on first use.
#[derive(Default)]
pub(crate) struct AccessCache(Vec<Vec<OnceLock<Vec<AccessPoint>>>>);

impl AccessCache {
    pub fn new(job: &Job) -> Self {
        let ports = |net| vec![OnceLock::new(); job.spec(net).ports.len()];
        Self(job.design.net_ids().map(ports).collect())
    }

    pub fn get_or_find(
        &self,
        net: NetId,
        port: usize,
        find: impl FnOnce() -> Vec<AccessPoint>,
    ) -> &[AccessPoint] {
        self.0[net.index()][port].get_or_init(find)
    }
}
