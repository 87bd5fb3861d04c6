//! The placed cells. All instances of a macro share its shapes, so a filler costs only its name and place.

use super::mask::{LayerRect, Mask};
use crate::design::ids::{NetId, PadId};
use crate::geometry::{PackedRect, Point, Rect, RectBins};

/// A macro of the library in one orientation, with its lower left corner at the origin.
#[derive(Debug)]
pub(crate) struct Master {
    pub size: Point,
    pub pins: Vec<CellPin>,
    pub obstructions: Vec<LayerRect>,
    /// For each mask, its rectangles, each with the index of its pin. Obstructions come after the pins.
    bins_of_mask: Vec<RectBins<u32>>,
    /// The box round all its rectangles.
    extent: Rect,
}

#[derive(Clone, Debug)]
pub(crate) struct CellPin {
    pub name: String,
    pub rects: Vec<LayerRect>,
    /// The areas of the gates and of the diffusion that it leads to, in µm².
    pub gate: f64,
    pub diffusion: f64,
}

#[derive(Debug)]
pub(crate) struct Instance {
    pub name: Box<str>,
    pub master: usize,
    pub at: Point,
    /// Where its pins begin in [`Cells::pins`].
    pub first_pin: usize,
}

/// What one pin of an instance is connected to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PinUse {
    pub net: Option<NetId>,
    /// Only the pins of nets that need wires have a pad.
    pub pad: Option<PadId>,
}

#[derive(Debug, Default)]
pub(crate) struct Cells {
    pub masters: Vec<Master>,
    pub instances: Vec<Instance>,
    pub pins: Vec<PinUse>,
    /// The instance and the pin of each of the design's first pads. The pads of the die's pins follow.
    pub pads: Vec<(u32, u32)>,
    bins: RectBins<u32>,
    /// No cell has a rectangle on this mask or above.
    mask_count: usize,
}

/// A rectangle of a placed cell.
#[derive(Clone, Copy)]
pub(crate) struct CellRect {
    pub rect: Rect,
    pub instance: u32,
    /// The index of its pin in the master, and what that is connected to. `None` for an obstruction.
    pub pin: Option<(u32, PinUse)>,
}

impl Instance {
    /// What messages and pictures call its obstructions.
    pub fn obstruction_name(&self) -> String {
        format!("an obstruction in {}", self.name)
    }
}

impl Master {
    pub fn new(size: Point, pins: Vec<CellPin>, obstructions: Vec<LayerRect>) -> Self {
        let (mut of_mask, mut extent) = (Vec::<Vec<_>>::new(), Rect::default());
        let parts = pins.iter().map(|pin| &pin.rects).chain([&obstructions]);
        for (rects, part) in parts.zip(0..) {
            for &(mask, rect) in rects {
                of_mask.resize(of_mask.len().max(mask.index() + 1), Vec::new());
                of_mask[mask.index()].push((PackedRect::new(rect), part));
                extent = extent.union(rect);
            }
        }
        let bins_of_mask = of_mask.into_iter().map(RectBins::new).collect();
        Self {
            size,
            pins,
            obstructions,
            bins_of_mask,
            extent,
        }
    }

    pub fn rects(&self) -> impl Iterator<Item = &LayerRect> {
        self.pins
            .iter()
            .flat_map(|pin| &pin.rects)
            .chain(&self.obstructions)
    }
}

impl Cells {
    /// Indexes the instances. [`near`](Self::near) sees only those that were there at this call.
    pub fn build_index(&mut self) {
        let extent =
            |instance: &Instance| self.masters[instance.master].extent.shifted(instance.at);
        let extents = self.instances.iter().map(extent).map(PackedRect::new);
        self.bins = RectBins::new(extents.zip(0..).collect());
        let masks = self.masters.iter().map(|master| master.bins_of_mask.len());
        self.mask_count = masks.max().unwrap_or(0);
    }

    /// How many pins of the instances have metal.
    pub fn pin_count(&self) -> usize {
        let pins = self
            .instances
            .iter()
            .flat_map(|instance| &self.masters[instance.master].pins);
        pins.filter(|pin| !pin.rects.is_empty()).count()
    }

    /// The instance and the pin that `pad` stands for, unless it is a pin of the die.
    pub fn pin_of(&self, pad: PadId) -> Option<(&Instance, &CellPin)> {
        let &(instance, pin) = self.pads.get(pad.index())?;
        Some(self.pin(instance, pin))
    }

    pub fn pin(&self, instance: u32, pin: u32) -> (&Instance, &CellPin) {
        let instance = &self.instances[instance as usize];
        (instance, &self.masters[instance.master].pins[pin as usize])
    }

    /// Visits each rectangle that meets `area` once, `except` those of one instance.
    #[inline]
    pub fn near(
        &self,
        (mask, area): (Mask, Rect),
        except: Option<u32>,
        mut visit: impl FnMut(CellRect),
    ) {
        if mask.index() >= self.mask_count {
            return;
        }
        self.bins.near(area, |_, index| {
            let instance = &self.instances[index as usize];
            let master = &self.masters[instance.master];
            let Some(bins) = master
                .bins_of_mask
                .get(mask.index())
                .filter(|_| except != Some(index))
            else {
                return;
            };
            bins.near(area.shifted(instance.at * -1), |rect, part| {
                let is_pin = (part as usize) < master.pins.len();
                visit(CellRect {
                    rect: rect.shifted(instance.at),
                    instance: index,
                    pin: is_pin.then(|| (part, self.pins[instance.first_pin + part as usize])),
                });
            });
        });
    }
}
