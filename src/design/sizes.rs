//! The sizes and kinds of track and via that a board may have besides those of its classes.

use std::fmt;
use std::str::FromStr;

use super::ids::ViaTypeId;
use super::length::{Length, ParseLengthError};
use crate::choice::choice;
use crate::geometry::{Nm, to_mm};

choice! {
    /// The layers that a via joins.
    ViaKind {
        /// All layers.
        #[default]
        Through,
        /// From an outer layer to an inner one.
        Blind,
        /// From one inner layer to another.
        Buried,
        /// A small via from an outer layer to the next.
        Micro,
    }
}

/// The diameter of a via and that of its hole.
///
/// ```
/// assert_eq!("0.6mm/0.3".parse::<netloom::ViaSize>()?.to_string(), "0.6/0.3");
/// # Ok::<(), netloom::ParseLengthError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ViaSize {
    pub(crate) diameter: Nm,
    pub(crate) drill: Nm,
}

impl FromStr for ViaSize {
    type Err = ParseLengthError;

    /// Reads two lengths with a slash between them.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let error = |why: &str| ParseLengthError(format!("`{text}` {why}"));
        let (diameter, drill) = text
            .split_once('/')
            .ok_or_else(|| error("is no DIAMETER/DRILL, such as 0.6/0.3"))?;
        let (Length(diameter), Length(drill)) = (diameter.parse()?, drill.parse()?);
        match 0 < drill && drill < diameter {
            true => Ok(Self { diameter, drill }),
            false => Err(error(
                "needs a drill that is more than zero and less than the via",
            )),
        }
    }
}

impl fmt::Display for ViaSize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}/{}",
            to_mm(self.diameter as f64),
            to_mm(self.drill as f64)
        )
    }
}

/// What a design offers where the sizes of a class do not fit.
#[derive(Clone, Debug, Default)]
pub(crate) struct OfferedSizes {
    pub tracks: Vec<Nm>,
    pub vias: Vec<ViaSize>,
    /// Whether the minimums of tracks, and of vias, are the board maker's and so may be used.
    pub has_least_track: bool,
    pub has_least_via: bool,
    /// The kinds besides through vias that the board has already.
    pub kinds: Vec<ViaKind>,
    /// Vias that do not go through the board, and that the design lists by name.
    pub partial_vias: Vec<ViaTypeId>,
}

/// Which vias the design's format can hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ViaFormat {
    /// Only that of the net's class.
    #[default]
    OfClass,
    /// Any, under a name.
    Named,
    /// Any, by its sizes.
    Sized,
}
