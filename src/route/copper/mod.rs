//! Routed copper in exact geometry: pieces, and the tree that they form for one net. Knows no rules.

mod chain;
mod piece;
mod tree;

pub(crate) use chain::{Chain, chains};
pub(crate) use piece::{LayerPoint, NetPiece, Patch, Piece, ViaSpec};
pub(crate) use tree::RouteTree;
