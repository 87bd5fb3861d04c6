//! The detailed router: negotiated congestion on the nodes of the tracks.
//!
//! It does for a chip what the core's passes do for a board. But a net here is a few node numbers, and not
//! a list of shapes, which makes it several times quicker and smaller.
//!
//! [`router`] runs the rounds. In each, threads route a batch of nets on one [`field`], which they only
//! read, and then bring its layers up to date. So any number of threads gives the same result.

mod access;
mod connect;
mod field;
mod forest;
mod improve;
mod jumpers;
mod links;
mod net;
mod route;
mod router;
mod task;

pub(crate) use router::DetailedRouter;
