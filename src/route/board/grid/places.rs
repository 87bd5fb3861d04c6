//! The place of each node of a tile among the regions that have rules of their own.

use std::f64::consts::SQRT_2;

use super::profile::{Dot, Profile};
use crate::design::{LayerId, Place, RuleResolver};
use crate::geometry::{Nm, Point, Rect};
use crate::route::job::Job;
use crate::space::grid::{Raster, TILE_NODES};

/// The places at which one profile can lie in one tile. Near a border a place is uncertain, and there
/// the profile keeps the rules of both sides.
pub(super) struct PlaceMap {
    /// Each place, with the profile's dots there.
    places: Vec<(Place, Vec<Dot>)>,
    /// For each node, an index into `places`. Empty if there is only one.
    labels: Vec<u8>,
}

/// Some nodes of a tile, with the rules that hold there and the profile's dot there.
pub(super) struct Part<'a> {
    pub raster: Raster<'a>,
    pub place: Place,
    pub rules: RuleResolver<'a>,
    pub dot: &'a Dot,
}

impl PlaceMap {
    /// The map of a tile that lies wholly at one place.
    pub fn uniform(job: &Job, profile: &Profile, place: Place) -> Self {
        Self {
            places: vec![(place, profile.dots(job, place))],
            labels: Vec::new(),
        }
    }

    /// The map of the tile `raster`. `None` if all of it is outside every region. No dot of the
    /// profile is larger than `radius`.
    pub fn of_tile(job: &Job, profile: &Profile, radius: Nm, raster: Raster) -> Option<Self> {
        let place_of = |area: Rect| {
            // A node's place must hold for the steps that begin there too.
            let step = if profile.is_via() {
                0.0
            } else {
                SQRT_2 * raster.pitch as f64
            };
            let slack = area.min.distance(area.max) / 2.0 + step;
            job.design
                .rulebook
                .place_near(area.centre(), radius, slack as Nm)
        };
        let whole = place_of(raster.area());
        if whole.is_certain() {
            return (whole != Place::OUTSIDE).then(|| Self::uniform(job, profile, whole));
        }
        // The first place serves for any node for which the labels run out.
        let mut map = Self {
            labels: vec![0; TILE_NODES],
            ..Self::uniform(job, profile, whole)
        };
        // Each area, whose corners are nodes, is halved until its place is certain.
        let (mut areas, pitch) = (vec![raster.area()], raster.pitch);
        while let Some(area @ Rect { min, max }) = areas.pop() {
            let place = place_of(area);
            if !place.is_certain() && min != max {
                let is_wide = area.width() > area.height();
                let step = Point::new(is_wide.into(), (!is_wide).into());
                let (length, half) = (area.long_side(), area.long_side() / pitch / 2 * pitch);
                areas.push(Rect::new(min, max - step * (length - half)));
                areas.push(Rect::new(min + step * (half + pitch), max));
                continue;
            }
            let known = map.places.iter().position(|(other, _)| *other == place);
            if let Ok(label) = u8::try_from(known.unwrap_or(map.places.len())) {
                map.places
                    .extend(known.is_none().then(|| (place, profile.dots(job, place))));
                raster.rows_of(area, |run| map.labels[run].fill(label));
            }
        }
        Some(map)
    }

    /// The parts of the tile `raster`, on `layer` of the profile's map.
    pub fn parts<'a>(
        &'a self,
        job: &'a Job,
        raster: Raster<'a>,
        layer: LayerId,
    ) -> impl Iterator<Item = Part<'a>> {
        self.places
            .iter()
            .enumerate()
            .map(move |(label, (place, dots))| Part {
                raster: match self.labels.is_empty() {
                    true => raster,
                    false => raster.labelled(&self.labels, label as u8),
                },
                place: *place,
                rules: job.rules().at(*place),
                dot: &dots[layer.index()],
            })
    }
}
