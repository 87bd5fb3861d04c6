//! The commands. Each says whether its result is clean.

mod compare;
mod completions;
mod inputs;
mod inspect;
mod messages;
mod result;
mod route;
mod searches;

pub use compare::compare;
pub use completions::completions;
pub use inspect::{check, info, render};
pub use route::route;
pub use searches::{path, steiner};
