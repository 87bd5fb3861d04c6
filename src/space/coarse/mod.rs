//! The coarse grid: square cells, each of which knows how much copper runs through it on each layer
//! and in each direction. A search on it gives a long connection a [`Corridor`] for the fine search.
//! It knows only lines and layers, and so suits any fine space.

mod corridor;
mod grid;
mod view;

pub(crate) use corridor::Corridor;
pub(crate) use grid::CoarseGrid;
pub(crate) use view::CoarsePrices;
