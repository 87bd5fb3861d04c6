//! The state of a run, which the passes work on.
//!
//! [`State`] is the only writer of copper. It keeps the layout and the connection router in step,
//! counts the effort, and reports progress. A pass tries a change in a [`Txn`], and keeps or drops it.

mod recorder;
mod reporter;
mod run_state;
mod txn;

pub(crate) use recorder::Recorder;
pub(crate) use run_state::{Carryover, State};
pub(crate) use txn::{Edit, NetEdit, Txn};
