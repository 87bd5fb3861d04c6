//! The connection graph G_C of Zheng, Lim and Iyengar, *Finding obstacle-avoiding shortest paths
//! using implicit connection graphs* (1996).
//!
//! A *seed* is a corner of an obstacle, a corner of the bounds, or a terminal. A horizontal and a
//! vertical *line* run through each free seed, as far as the obstacles allow. The nodes are the
//! crossings of these lines.

mod connection_graph;
mod cover;
mod index;
mod line;
mod maze;
mod stops;
mod sweep;
mod topology;
mod update;
mod view;

pub use connection_graph::ConnectionGraph;
pub(crate) use connection_graph::Limits;
pub(crate) use cover::{cover, outwards};
pub(crate) use sweep::free_lines;
pub(crate) use update::Edit;
pub(crate) use view::{EdgeCosts, GraphView};
