//! What a settings file holds.

use std::path::PathBuf;
use std::time::Duration;

use crate::check::Verdict;
use crate::choice::OptionsError;
use crate::design::Design;
use crate::route::{Options, check_under};

/// The version of the file's format.
pub(super) const FORMAT: u64 = 1;

/// A designer's saved choices for one design.
///
/// ```
/// use netloom::{Document, Settings, route};
///
/// let document = Document::parse("demo.loom", "board 20 10\nnet VBUS 2,5 18,5\n")?;
/// let text = "effort = 'quick'\n[[net]]\nmatch = ['V*']\nwidth = '0.6mm'\n";
/// let settings = Settings::parse("demo.netloom.toml", text, document.design())?;
/// let routed = route(document.design(), &settings.options)?;
/// assert_eq!(routed.verdict.smallest.track_mm, Some(0.6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The routing options. They also carry the file's rules for nets, pairs and lengths.
    pub options: Options,
    /// The file that `order = "@FILE"` names. Its nets are in [`Options::first`].
    pub order_file: Option<PathBuf>,
    /// The file that `guides` names, for [`Document::open_guides`](crate::Document::open_guides).
    pub guide_file: Option<PathBuf>,
    /// When an [`Observer`](crate::Observer) should stop the run.
    pub time_limit: Option<Duration>,
    /// Whether a result must be [strictly clean](Verdict::is_strictly_clean).
    pub is_strict: bool,
}

impl Settings {
    /// Like [`check`](crate::check()), by the rules under which these settings route `design`.
    pub fn check(&self, design: &Design) -> Result<Verdict, OptionsError> {
        check_under(design, &self.options)
    }
}
