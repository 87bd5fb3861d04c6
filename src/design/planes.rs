//! Which layers are planes, and so are best kept free of other nets' tracks.

use super::ids::LayerId;
use super::layer::LayerSet;
use super::model::Design;
use crate::geometry::{Point, Rect, ring_contains};

/// The share of a board that pours cover is measured at this many points along each side.
const SAMPLES: i64 = 32;

impl Design {
    /// The layers that the user has chosen as planes. Without a choice, the inner layers of which
    /// pours with a net cover more than half, and the layers that take no wires and have a pour.
    pub(crate) fn planes(&self) -> LayerSet {
        if let Some(chosen) = self.chosen_planes {
            return chosen;
        }
        let poured: LayerSet = self.pours.iter().map(|pour| pour.layer).collect();
        let is_plane = |&layer: &LayerId| {
            !self.layers[layer].takes_wires
                || self.is_plane_layer(layer) && self.is_mostly_poured(layer)
        };
        poured.iter().filter(is_plane).collect()
    }

    fn is_mostly_poured(&self, layer: LayerId) -> bool {
        let pours = (self.pours.iter()).filter(|pour| pour.layer == layer && pour.net.is_some());
        let outlines = Vec::from_iter(pours.map(|pour| (pour.bounds(), &pour.outline)));
        let (mut on_board, mut covered) = (0, 0);
        for point in samples(self.bounds()).filter(|&point| self.is_on_board(point)) {
            let mut near = outlines.iter().filter(|(bounds, _)| bounds.contains(point));
            on_board += 1;
            covered += usize::from(near.any(|(_, outline)| ring_contains(outline, point)));
        }
        2 * covered > on_board
    }
}

/// The centres of the cells of a grid over `bounds`.
fn samples(bounds: Rect) -> impl Iterator<Item = Point> {
    let steps = |size: i64| (0..SAMPLES).map(move |step| size * (2 * step + 1) / (2 * SAMPLES));
    steps(bounds.width())
        .flat_map(move |x| steps(bounds.height()).map(move |y| bounds.min + Point::new(x, y)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::Pour;
    use crate::geometry::MM;

    /// A board of four layers. Each pour is a layer, and its left and right side in millimetres.
    fn poured(pours: &[(usize, i64, i64)]) -> Design {
        let mut design = crate::testing::design("board 20 20\nnet ground 1,1");
        design.layers = vec![design.layers[0].clone(); 4];
        for &(layer, left, right) in pours {
            let outline = Rect::new(Point::new(left * MM, 0), Point::new(right * MM, 20 * MM));
            let (net, layer) = (design.net_ids().next(), LayerId::new(layer));
            let pour = Pour::with_defaults(net, layer, outline.corners().into());
            design.pours.push(pour);
        }
        design
    }

    fn planes(design: &Design) -> Vec<usize> {
        design.planes().iter().map(LayerId::index).collect()
    }

    #[test]
    fn an_inner_layer_is_a_plane_if_pours_together_cover_most_of_the_board() {
        let mut design = poured(&[(0, 0, 20), (1, 0, 6), (1, 14, 20), (2, -40, 8), (2, 0, 8)]);
        assert_eq!(planes(&design), [1]);
        design.pours[1].net = None;
        assert!(planes(&design).is_empty());
    }

    #[test]
    fn a_layer_without_wires_needs_only_some_pour() {
        let mut design = poured(&[(0, 0, 2)]);
        (design.layers.iter_mut()).for_each(|layer| layer.takes_wires = false);
        assert_eq!(planes(&design), [0]);
    }

    #[test]
    fn a_choice_replaces_what_is_found() {
        let mut design = poured(&[(1, 0, 20)]);
        design.chosen_planes = Some(LayerSet::only(LayerId::new(3)));
        assert_eq!(planes(&design), [3]);
    }
}
