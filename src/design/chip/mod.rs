//! A chip's metal as rectangles on masks, which is the form that its rules apply to.

mod chip_metal;
mod drawing;
mod metal;
mod tapers;

pub(crate) use chip_metal::{ChipMetal, NETS_PER_TASK};
pub(crate) use metal::{MetalRect, Role};
pub(crate) use tapers::Tapers;
