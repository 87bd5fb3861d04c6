//! A chip's metal as rectangles on masks, which is the form that its rules apply to.

mod metal;
mod rect_index;

pub(crate) use metal::{MetalRect, Role};
pub(crate) use rect_index::RectIndex;
