//! Nodes, and the moves that lead from one node to the next.

/// The index of a node in a space.
pub(crate) type Node = u32;

/// How a node was entered, in a code that each space defines. A search stores this byte instead of
/// a pointer to the parent.
pub(crate) type Move = u8;

/// The move recorded for a start that has no heading.
pub(crate) const NO_MOVE: Move = Move::MAX;

/// A move less than this is the index of a compass direction.
pub(crate) const COMPASS_MOVES: Move = 8;
pub(crate) const EAST: Move = 0;
pub(crate) const NORTH: Move = 2;
pub(crate) const WEST: Move = 4;
pub(crate) const SOUTH: Move = 6;
pub(crate) const STRAIGHT_MOVES: [Move; 4] = [EAST, NORTH, WEST, SOUTH];

/// The compass move that undoes `step`.
#[inline(always)]
pub(crate) fn opposite(step: Move) -> Move {
    step ^ (COMPASS_MOVES / 2)
}

/// 0 for a horizontal move, 1 for a vertical one, and `None` for any other, such as a via.
pub(crate) fn axis_of(step: Move) -> Option<Move> {
    (step < COMPASS_MOVES && step.is_multiple_of(2)).then_some(step / 2 % 2)
}
