//! Antenna rules. While a layer is etched, its metal gathers charge, which can break the gates that it
//! is joined to. The rules limit the ratio of that metal to the gates' area.

use crate::geometry::Nm;

/// The antenna rules of one mask.
#[derive(Clone, Debug, Default)]
pub(crate) struct AntennaRules {
    pub limits: Vec<AntennaLimit>,
    /// The metal's thickness, which gives its side area.
    pub thickness: Nm,
    /// This many times the area of diffusion counts as gate.
    pub gate_plus_diffusion: f64,
}

/// The limit on one kind of ratio.
#[derive(Clone, Debug, Default)]
pub(crate) struct AntennaLimit {
    /// Whether the metal's side area counts, and not its top area.
    pub is_side: bool,
    /// Whether the ratios of the layers below are added.
    pub is_cumulative: bool,
    /// The limit for metal that is joined to no diffusion.
    pub plain: Option<f64>,
    /// The limit by the area of diffusion in µm², as the corners of a line. Empty if there is none.
    pub by_diffusion: Vec<[f64; 2]>,
}

impl AntennaLimit {
    /// The limit for metal that is joined to so many µm² of diffusion.
    pub fn at(&self, diffusion: f64) -> Option<f64> {
        let on_line = match self.by_diffusion[..] {
            [] => None,
            [[_, limit]] => Some(limit),
            ref corners => {
                let next = corners.partition_point(|corner| corner[0] <= diffusion);
                let next = next.clamp(1, corners.len() - 1);
                let ([x0, y0], [x1, y1]) = (corners[next - 1], corners[next]);
                Some(if x1 > x0 {
                    y0 + (y1 - y0) * (diffusion - x0) / (x1 - x0)
                } else {
                    y1
                })
            }
        };
        self.plain.filter(|_| diffusion == 0.0).or(on_line)
    }
}

impl AntennaRules {
    /// The limit of this kind, which is added if it is new.
    pub fn limit_mut(&mut self, is_side: bool, is_cumulative: bool) -> &mut AntennaLimit {
        let is_it =
            |limit: &AntennaLimit| (limit.is_side, limit.is_cumulative) == (is_side, is_cumulative);
        let index = self.limits.iter().position(is_it).unwrap_or_else(|| {
            self.limits.push(AntennaLimit {
                is_side,
                is_cumulative,
                ..AntennaLimit::default()
            });
            self.limits.len() - 1
        });
        &mut self.limits[index]
    }
}
