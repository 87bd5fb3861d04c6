//! Groups the rectangles of one net into polygons: the pieces of metal that they form on each mask.

use petgraph::unionfind::UnionFind;

use crate::design::{Mask, MetalRect, Process, Role};
use crate::geometry::{Nm, PackedRect, RectBins};

/// Up to this many rectangles of one mask are compared without an index.
const FEW_RECTS: usize = 96;
/// Of more than that, the fixed ones count only within this many wire widths of some wiring. This keeps
/// most of a power grid out.
const CONTEXT_WIDTHS: Nm = 8;

/// The polygons that have some wiring, signal or special, from the lowest mask up. Each cut is a polygon of its own.
pub(crate) struct Polygons {
    /// The indices of the rectangles, polygon by polygon.
    members: Vec<usize>,
    ends: Vec<usize>,
}

impl Polygons {
    pub fn new(process: &Process, rects: &[MetalRect]) -> Self {
        Self::with_pairs(process, rects, |_| 0, |_, _| {})
    }

    /// Also visits each two rectangles of one mask that are within its `reach` of each other.
    pub fn with_pairs(
        process: &Process,
        rects: &[MetalRect],
        reach: impl Fn(Mask) -> Nm,
        mut visit: impl FnMut(usize, usize),
    ) -> Self {
        if !rects.iter().any(joins_by_touch) {
            return Self {
                members: Vec::new(),
                ends: Vec::new(),
            };
        }
        let mut order = Vec::from_iter(
            rects
                .iter()
                .zip(0..)
                .map(|(metal, index)| (metal.mask, metal.rect.min.x as i32, index)),
        );
        order.sort_unstable();
        let mut joined = UnionFind::<u32>::new(rects.len());
        let mut polygons = Self {
            members: Vec::with_capacity(rects.len()),
            ends: Vec::with_capacity(rects.len()),
        };
        let (mut own, mut by_root) = (Vec::new(), Vec::new());
        let is_wiring = |index: u32| joins_by_touch(&rects[index as usize]);
        for of_mask in order.chunk_by(|a, b| a.0 == b.0) {
            let mask = of_mask[0].0;
            own.clear();
            own.extend(of_mask.iter().map(|entry| entry.2));
            if !own.iter().any(|&index| is_wiring(index)) {
                continue;
            } else if own.len() > FEW_RECTS {
                keep_near_wiring(
                    rects,
                    &mut own,
                    CONTEXT_WIDTHS * process.rules(mask).width + reach(mask),
                );
            }
            near_pairs(rects, &own, reach(mask), |a, b| {
                if !mask.is_cut() && rects[a as usize].rect.joins(rects[b as usize].rect) {
                    joined.union(a, b);
                }
                visit(a as usize, b as usize);
            });
            by_root.clear();
            by_root.extend(own.iter().map(|&index| (joined.find_mut(index), index)));
            by_root.sort_unstable();
            for polygon in by_root.chunk_by(|a, b| a.0 == b.0) {
                if polygon.iter().any(|member| is_wiring(member.1)) {
                    polygons
                        .members
                        .extend(polygon.iter().map(|member| member.1 as usize));
                    polygons.ends.push(polygons.members.len());
                }
            }
        }
        polygons
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The indices of each polygon's rectangles, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.members[start..end])
    }
}

/// A pin is a whole already, and so is the power grid.
fn joins_by_touch(metal: &MetalRect) -> bool {
    matches!(metal.role, Role::Wiring | Role::Special)
}

fn bins_of(rects: &[MetalRect], chosen: impl Iterator<Item = u32>) -> RectBins<u32> {
    RectBins::new(
        chosen
            .map(|index| (PackedRect::new(rects[index as usize].rect), index))
            .collect(),
    )
}

fn keep_near_wiring(rects: &[MetalRect], own: &mut Vec<u32>, reach: Nm) {
    let is_wiring = |index: &u32| joins_by_touch(&rects[*index as usize]);
    if !own.iter().all(is_wiring) {
        let wiring = bins_of(rects, own.iter().copied().filter(is_wiring));
        own.retain(|index| {
            let mut is_near = is_wiring(index);
            wiring.near(rects[*index as usize].rect.grown(reach), |_, _| {
                is_near = true
            });
            is_near
        });
    }
}

/// `own` is sorted by the rectangles' left sides.
fn near_pairs(rects: &[MetalRect], own: &[u32], reach: Nm, mut visit: impl FnMut(u32, u32)) {
    let rect = |index: u32| rects[index as usize].rect;
    let bins = (own.len() > FEW_RECTS).then(|| bins_of(rects, own.iter().copied()));
    for (place, &index) in own.iter().enumerate() {
        let area = rect(index).grown(reach);
        if let Some(bins) = &bins {
            bins.near(area, |_, other| {
                if index < other {
                    visit(index, other);
                }
            });
            continue;
        }
        for &other in own[place + 1..]
            .iter()
            .take_while(|&&other| rect(other).min.x <= area.max.x)
        {
            if rect(other).meets(area) {
                visit(index, other);
            }
        }
    }
}
