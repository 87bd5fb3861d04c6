//! A board's second connection router, which searches a connection graph: the lines through the
//! corners of all obstacles. It sees channels that fit a wire exactly, which a grid may miss.
//!
//! Each net class has two stacks of graphs. In the first, routed wires are obstacles, so any path on
//! it is legal. The second has only fixed obstacles, and prices the wires that a path crosses. It
//! shows which nets to push aside when the first has no path.

mod costs;
mod obstacles;
mod router;
mod stack;

pub(crate) use router::graph_router;
