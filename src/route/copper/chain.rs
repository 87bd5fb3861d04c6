//! A tree's wires as polylines.

use super::piece::Piece;
use super::tree::RouteTree;
use crate::design::LayerId;
use crate::geometry::{Nm, Point, corners_of};

/// A run of wire of one width, between two terminals, vias, forks or changes of width.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chain {
    pub layer: LayerId,
    pub width: Nm,
    pub points: Vec<Point>,
}

impl Chain {
    pub fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// The vector along which the chain leaves `end`, if it ends there.
    pub fn direction_from(&self, end: Point) -> Option<Point> {
        match self.points[..] {
            [first, next, ..] if first == end => Some(next - end),
            [.., next, last] if last == end => Some(next - end),
            _ => None,
        }
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        Piece::along(self.layer, &self.points, self.width)
    }
}

pub(crate) fn chains(tree: &RouteTree) -> Vec<Chain> {
    let joints = tree.joints();
    let mut is_taken = vec![false; tree.pieces.len()];
    let mut chains = Vec::new();
    for (first, piece) in tree.pieces.iter().enumerate() {
        let Piece::Wire {
            layer,
            segment,
            width,
        } = *piece
        else {
            continue;
        };
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let mut points = vec![segment.a, segment.b];
        // Extends one end as far as the chain goes, and then the other.
        for _ in 0..2 {
            while let spot = (points[points.len() - 1], layer)
                && !tree.contacts.contains_key(&spot)
                && joints.at(spot).count() == 2
                && let Some(next) = joints.at(spot).find(|&index| !is_taken[index])
                && let Piece::Wire {
                    segment,
                    width: next_width,
                    ..
                } = tree.pieces[next]
                && next_width == width
            {
                is_taken[next] = true;
                points.push(if segment.a == spot.0 {
                    segment.b
                } else {
                    segment.a
                });
            }
            points.reverse();
        }
        chains.push(Chain {
            layer,
            width,
            points: corners_of(points),
        });
    }
    chains.retain(|chain| chain.points.len() > 1);
    chains
}
