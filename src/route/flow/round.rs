//! One round on a board: all passes, and then the final check.

use super::finish::{Routed, finish};
use super::pass_lists;
use crate::design::Design;
use crate::fill::FillRegion;
use crate::route::board::Board;

use crate::route::observer::Observer;
use crate::route::options::Options;
use crate::route::state::{Carryover, State};

pub(super) struct Round {
    pub routed: Routed,
    /// The design that the round started from.
    pub input: Design,
    /// The fill of the pours round the result's copper.
    pub fill: Vec<FillRegion>,
    pub carryover: Carryover,
}

impl Round {
    pub fn first(board: Board, options: &Options, observer: &dyn Observer) -> Self {
        Self::run(
            board,
            Carryover::first_round(options.records_history),
            observer,
        )
    }

    pub fn run(board: Board, carryover: Carryover, observer: &dyn Observer) -> Self {
        let mut state = State::new(&board, carryover, observer);
        let diagnoses = pass_lists::board(&mut state);
        let (routed, fill) = finish(&mut state, &diagnoses);
        Self {
            routed,
            fill,
            carryover: state.into_carryover(),
            input: board.into_design(),
        }
    }
}
