//! Says why a connection is open, and where.
//!
//! [`diagnose`] is a pass, which finds out what is in the way while searches are still possible.
//! [`explain`] is called by the final check for each open connection, and puts that into words.

mod crowding;
mod diagnosis;
mod pairs;
mod reasons;
mod supplies;

pub(crate) use crowding::crowded_regions;
pub(crate) use diagnosis::{Diagnoses, diagnose};
pub(crate) use pairs::{is_apart, pair_warnings};
pub(crate) use reasons::explain;
pub(crate) use supplies::thin_supplies;
