//! The stubs of one net's ports, and what conflicts have taught about them.

use crate::design::LayerSet;
use crate::geometry::{PackedRect, Rect};
use crate::route::chip::patterns::Patterns;
use crate::route::chip::pin_access::PinAccess;
use crate::route::chip::stub::Stub;

#[derive(Default)]
pub(super) struct Access {
    /// Links refer to these by their indices, so none is ever removed.
    pub stubs: Vec<PortStub>,
    pub ports: Vec<PortAccess>,
}

#[derive(Clone, Copy)]
pub(super) struct PortStub {
    pub stub: Stub,
    pub port: u32,
    /// How often it has been in a conflict.
    pub history: u32,
}

#[derive(Clone, Copy)]
pub(super) struct PortAccess {
    /// The first of its stubs, and the one after its last.
    span: [u32; 2],
    /// The box round their nodes, and the layers of those.
    pub area: PackedRect,
    pub layers: LayerSet,
    /// The box round their metal, and the layers of that.
    pub metal: PackedRect,
    pub metal_layers: LayerSet,
    is_exhaustive: bool,
}

impl PortAccess {
    pub fn stubs(&self) -> std::ops::Range<usize> {
        self.span[0] as usize..self.span[1] as usize
    }
}

impl Access {
    /// A few good stubs for each port.
    pub fn new(pins: PinAccess, patterns: &Patterns) -> Self {
        let mut access = Self::default();
        for port in 0..pins.job.spec(pins.net).ports.len() {
            let found = access.add(
                pins,
                port,
                patterns.stubs(pins, &pins.job.spec(pins.net).ports[port]),
            );
            access.ports.push(found);
            if found.stubs().is_empty() {
                access.exhaust(pins, port);
            }
        }
        access.stubs.shrink_to_fit();
        access
    }

    /// Gives `port` every legal stub.
    pub fn exhaust(&mut self, pins: PinAccess, port: usize) {
        let old = self.ports[port];
        if !old.is_exhaustive {
            let pins = PinAccess {
                is_exhaustive: true,
                ..pins
            };
            self.ports[port] =
                self.add(pins, port, pins.stubs(&pins.job.spec(pins.net).ports[port]));
            for index in self.ports[port].stubs() {
                let same = self.stubs[old.stubs()]
                    .iter()
                    .find(|other| other.stub == self.stubs[index].stub);
                self.stubs[index].history = same.map_or(0, |same| same.history);
            }
        }
    }

    /// Counts a conflict of the stub with this index.
    pub fn blame(&mut self, index: usize) {
        let PortStub { stub, port, .. } = self.stubs[index];
        let now = self.stubs[self.ports[port as usize].stubs()].iter_mut();
        now.filter(|other| other.stub == stub)
            .for_each(|same| same.history += 1);
    }

    fn add(&mut self, pins: PinAccess, port: usize, stubs: Vec<Stub>) -> PortAccess {
        let first = self.stubs.len();
        let nodes = stubs.iter().map(|stub| pins.die.tracks.point(stub.node));
        self.stubs.extend(stubs.iter().map(|&stub| PortStub {
            stub,
            port: port as u32,
            history: 0,
        }));
        let (mut metal, mut metal_layers) = (None::<Rect>, LayerSet::default());
        for stub in &stubs {
            stub.for_metal(pins.die, |mask, rect| {
                metal = Some(metal.map_or(rect, |known| known.union(rect)));
                metal_layers = metal_layers.or(LayerSet::only(mask.layer()));
            });
        }
        PortAccess {
            metal: PackedRect::new(metal.unwrap_or_default()),
            metal_layers,
            span: [first, self.stubs.len()].map(|index| index as u32),
            area: PackedRect::new(Rect::around(nodes.clone().map(|node| node.0))),
            layers: nodes.map(|node| node.1).collect(),
            is_exhaustive: pins.is_exhaustive,
        }
    }
}
