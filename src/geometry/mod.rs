//! Integer points, rectangles, shapes and directions. Nothing here knows nets.

mod area;
mod box_index;
mod curve;
mod cutout;
mod direction;
mod offset;
mod packed_rect;
mod point;
mod rect;
mod rect_bins;
mod rect_union;
mod rectilinear;
mod ring;
mod segment;
mod shape;
mod transform;
mod units;

pub(crate) use area::Area;
pub(crate) use box_index::BoxIndex;
pub(crate) use curve::{arc_about, arc_through, bezier, chord_angle};
pub(crate) use cutout::{Cutout, CutoutCache, Parts};
pub(crate) use direction::{Axis, Direction, dogleg};
pub(crate) use offset::{headings, offset_lines};
pub(crate) use packed_rect::PackedRect;
pub use point::Point;
pub use rect::Rect;
pub(crate) use rect_bins::{LiveBins, RectBins};
pub(crate) use rect_union::{borders, has_loop, signed_area, union_size, wide_rects};
pub(crate) use rectilinear::{rects_within, slabs, union_area};
pub(crate) use ring::{cut_window, ring_area, ring_contains, ring_edges, ring_has_area};
pub(crate) use segment::{Segment, corners_of};
pub(crate) use shape::{Core, Shape};
pub(crate) use transform::Transform;
pub(crate) use units::{MICRON, MM, Nm, round_to, round_up_to, to_mm};
