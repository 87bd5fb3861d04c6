//! Marks a verdict's open connections and violations on a picture. Sizes are in [`Canvas::dot`]s.

use svg::Node;
use svg::node::element::Group;

use super::canvas::{Canvas, tooltip, with_children};
use super::notes::{NOTED_FAILURES, explained};
use super::palette;
use crate::check::Verdict;
use crate::design::Design;
use crate::geometry::{MM, Nm, Point};

/// The diameters of the rings. They differ, so that both are visible at the same position.
const FAILURE_RING: Nm = 22;
const VIOLATION_RING: Nm = 24;
/// A failure's number stands just outside its ring.
const NUMBER_OFFSET: Point = Point::new(11, 13);
const NUMBER_SIZE: Nm = 14;
/// The width of air wires, of a failure's ring and of the bar across its gap.
const LINE: Nm = 2;
const VIOLATION_LINE: Nm = 3;
const DASH: Nm = 5;
/// Rings are nearly transparent, so that they do not hide the copper.
const FAILURE_OPACITY: f64 = 0.1;
const VIOLATION_OPACITY: f64 = 0.2;

/// Converts a position in a verdict to a point of the design.
fn to_point(design: &Design, [x, y]: [f64; 2]) -> Point {
    design.as_in_file(Point::rounded(x * MM as f64, y * MM as f64))
}

/// A numbered ring where each explained failure is blocked, and a bar across its gap.
pub(super) fn failures(canvas: &Canvas, design: &Design, verdict: &Verdict) -> Group {
    let dot = canvas.dot;
    let mut group = canvas.group("failures", palette::AIR_WIRE);
    for (number, failure) in (1..).zip(explained(verdict)) {
        let at = to_point(design, failure.at);
        let ring = canvas
            .circle(at, FAILURE_RING * dot)
            .set("fill-opacity", FAILURE_OPACITY)
            .set("stroke-width", canvas.length(LINE * dot));
        group.append(ring.add(tooltip(&failure.to_string())));
        if let Some(gap) = &failure.gap {
            let bar = canvas.line(&gap.ends.map(|end| to_point(design, end)), LINE * dot);
            group.append(bar.set("stroke", palette::VIOLATION));
        }
        if number <= NOTED_FAILURES {
            let beside = at + NUMBER_OFFSET * dot;
            let label = canvas.text(&number.to_string(), beside, NUMBER_SIZE * dot);
            group.append(label.set("stroke", "none"));
        }
    }
    group
}

/// A dashed line for each open connection.
pub(super) fn air_wires(canvas: &Canvas, design: &Design, verdict: &Verdict) -> Group {
    let lines = verdict.failures.iter().map(|failure| {
        let ends = failure.ends.map(|end| to_point(design, end));
        let line = canvas.line(&ends, LINE * canvas.dot);
        line.add(tooltip(&failure.to_string()))
    });
    let group = canvas
        .group("air-wires", palette::AIR_WIRE)
        .set("stroke-dasharray", canvas.length(DASH * canvas.dot));
    with_children(group, lines)
}

/// A ring round each violation.
pub(super) fn violations(canvas: &Canvas, design: &Design, verdict: &Verdict) -> Group {
    let rings = verdict.findings.iter().map(|finding| {
        let ring = canvas.circle(to_point(design, finding.at), VIOLATION_RING * canvas.dot);
        ring.add(tooltip(&finding.to_string()))
    });
    let group = canvas
        .group("violations", palette::VIOLATION)
        .set("fill-opacity", VIOLATION_OPACITY)
        .set("stroke-width", canvas.length(VIOLATION_LINE * canvas.dot));
    with_children(group, rings)
}
