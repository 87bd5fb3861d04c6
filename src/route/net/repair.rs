//! What makes a found path legal, which differs for boards and chips.

use crate::design::NetId;
use crate::route::connect::{OtherNets, Path};
use crate::route::copper::{Piece, RouteTree};
use crate::route::layout::Layout;

/// A board tests each path as it is found. A chip takes every path, and patches the whole tree.
pub(crate) trait Repair: Sync {
    /// Whether `path` may be added to the net's `own` pieces, of which all that lie near it are given.
    fn accepts(
        &self,
        layout: &Layout,
        net: NetId,
        own: &[Piece],
        path: &Path,
        other_nets: OtherNets,
    ) -> bool;

    /// Makes `tree` obey the rules that hold between a net and itself.
    fn repair(&self, layout: &Layout, net: NetId, tree: &mut RouteTree, other_nets: OtherNets);
}
