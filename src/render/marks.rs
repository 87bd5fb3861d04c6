//! What a verdict marks on a picture: open connections and violations. Sizes are in dots.

use svg::Node;
use svg::node::element::Group;

use super::canvas::tooltip;
use super::notes::{NOTED_FAILURES, explained};
use super::palette;
use super::picture::{Picture, filled};
use crate::check::Verdict;
use crate::geometry::{MM, Nm, Point};

/// The diameters of rings. They differ, so that both show at one place.
const FAILURE_RING: Nm = 22;
const VIOLATION_RING: Nm = 24;
/// A failure's number stands just outside its ring.
const NUMBER_OFFSET: Point = Point::new(11, 13);
const NUMBER_SIZE: Nm = 14;
/// The width of air wires, of a failure's ring and of the bar across its gap.
const LINE: Nm = 2;
const VIOLATION_LINE: Nm = 3;
const DASH: Nm = 5;
/// A ring must not hide the copper that it is about.
const FAILURE_OPACITY: f64 = 0.1;
const VIOLATION_OPACITY: f64 = 0.2;

impl Picture<'_> {
    /// The point that a verdict means.
    fn place(&self, [x, y]: [f64; 2]) -> Point {
        self.design
            .as_in_file(Point::rounded(x * MM as f64, y * MM as f64))
    }

    /// A numbered ring where each failure's trouble is, and a bar across its gap.
    pub fn failures(&self, verdict: &Verdict) -> Group {
        let mut group = self.group("failures", palette::AIR_WIRE);
        for (number, failure) in (1..).zip(explained(verdict)) {
            let (at, dot) = (self.place(failure.at), self.dot);
            let ring = self
                .canvas
                .circle(at, FAILURE_RING * dot)
                .set("fill-opacity", FAILURE_OPACITY)
                .set("stroke-width", self.canvas.length(LINE * dot));
            group.append(ring.add(tooltip(&failure.to_string())));
            if let Some(gap) = &failure.gap {
                group.append(
                    self.canvas
                        .line(&gap.ends.map(|end| self.place(end)), LINE * dot)
                        .set("stroke", palette::VIOLATION),
                );
            }
            if number <= NOTED_FAILURES {
                group.append(
                    self.canvas
                        .text(
                            &number.to_string(),
                            at + NUMBER_OFFSET * dot,
                            NUMBER_SIZE * dot,
                        )
                        .set("stroke", "none"),
                );
            }
        }
        group
    }

    pub fn air_wires(&self, verdict: &Verdict) -> Group {
        let lines = verdict.failures.iter().map(|failure| {
            self.canvas
                .line(&failure.ends.map(|end| self.place(end)), LINE * self.dot)
                .add(tooltip(&failure.to_string()))
        });
        let dashes = self.canvas.length(DASH * self.dot);
        filled(
            self.group("air-wires", palette::AIR_WIRE)
                .set("stroke-dasharray", dashes),
            lines,
        )
    }

    pub fn violations(&self, verdict: &Verdict) -> Group {
        let rings = verdict.findings.iter().map(|finding| {
            self.canvas
                .circle(self.place(finding.at), VIOLATION_RING * self.dot)
                .add(tooltip(&finding.to_string()))
        });
        let group = self
            .group("violations", palette::VIOLATION)
            .set("fill-opacity", VIOLATION_OPACITY);
        filled(
            group.set(
                "stroke-width",
                self.canvas.length(VIOLATION_LINE * self.dot),
            ),
            rings,
        )
    }
}
