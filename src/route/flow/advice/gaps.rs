//! Decides which gaps the failures report, once their advice is known.

use crate::check::{Cause, Failure};

/// A gap this near to a trapped pad is found by going to the pad.
const AT_THE_PAD_MM: f64 = 2.0;

/// There is always some gap between the wires that crowd a connection out. It is worth reporting
/// only if a smaller rule would pass it, and then it becomes part of the reason. A failure that names
/// a gap has its place there.
pub(in crate::route::flow) fn settle_gaps(failures: &mut [Failure]) {
    for failure in failures {
        let is_crowded = failure.cause == Cause::Crowded;
        (failure.gap).take_if(|_| is_crowded && failure.suggestion.is_none());
        let Some(gap) = &failure.gap else { continue };
        if is_crowded {
            failure.reason += &format!(": it {gap}");
        }
        let ([x, y], middle) = (failure.at, gap.middle());
        if is_crowded || (middle[0] - x).hypot(middle[1] - y) > AT_THE_PAD_MM {
            failure.at = middle;
        }
    }
}
