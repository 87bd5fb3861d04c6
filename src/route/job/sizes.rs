//! The sizes to which a net may step down where those of its class do not fit.

use crate::geometry::Nm;
use crate::route::copper::ViaSpec;

/// How far the sizes of tracks and vias have stepped down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SizeStep {
    #[default]
    Class,
    /// To the smallest that the design or the user lists.
    Listed,
    /// To the design's minimums.
    Least,
}

impl SizeStep {
    pub const ALL: [Self; 3] = [Self::Class, Self::Listed, Self::Least];
}

/// A search chooses between the preferred size and the smallest of its step. The polish then gives
/// each smaller track and via the largest size that fits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sizes {
    /// For each step, the width of its narrow tracks, if it has any.
    pub(super) widths: [Option<Nm>; SizeStep::ALL.len()],
    /// For each step, its vias. The preferred one comes first.
    pub(super) vias: [Vec<ViaSpec>; SizeStep::ALL.len()],
    /// Every width below the class's, and every via, the largest first.
    pub all_widths: Vec<Nm>,
    pub all_vias: Vec<ViaSpec>,
}

impl Sizes {
    pub fn width(&self, step: SizeStep) -> Option<Nm> {
        self.widths[step as usize]
    }

    pub fn vias(&self, step: SizeStep) -> &[ViaSpec] {
        &self.vias[step as usize]
    }

    /// The next step that has something smaller than `step` has.
    pub fn below(&self, step: SizeStep) -> Option<SizeStep> {
        let sizes = |step| (self.width(step), self.vias(step));
        SizeStep::ALL
            .into_iter()
            .find(|&next| next > step && sizes(next) != sizes(step))
    }
}
