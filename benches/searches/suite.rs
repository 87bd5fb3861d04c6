//! A map with its published queries.

use std::fs;
use std::path::Path;

use netloom::{Geometry, Map, Operation, PathRun};

pub struct Suite {
    pub name: String,
    pub map: Map,
    /// For geometry 2 and 4: the queries, and their shortest lengths.
    scenarios: [(Vec<Operation>, Vec<f64>); 2],
}

/// Some lengths are published with five digits.
const TOLERANCE: f64 = 1e-5;

impl Suite {
    pub fn all(folder: &Path) -> Vec<Self> {
        let paths = fs::read_dir(folder)
            .expect("the folder can be read")
            .flatten()
            .map(|entry| entry.path());
        let mut maps: Vec<_> = paths
            .filter(|path| path.extension().is_some_and(|extension| extension == "map"))
            .collect();
        maps.sort();
        maps.iter().map(|path| Self::open(path)).collect()
    }

    fn open(path: &Path) -> Self {
        let map = Map::open(path).expect("the map can be read");
        let scenarios = ["4conn.scen", "map.scen"].map(|extension| {
            let path = path.with_extension(extension);
            let text = fs::read_to_string(&path).expect("the scenario can be read");
            let lengths = text
                .lines()
                .skip(1)
                .filter_map(|line| line.split_whitespace().last()?.parse().ok());
            (
                map.open_scenario(&path).expect("the scenario fits"),
                lengths.collect(),
            )
        });
        Self {
            name: path.file_stem().unwrap_or_default().display().to_string(),
            map,
            scenarios,
        }
    }

    fn scenario(&self, geometry: Geometry) -> &(Vec<Operation>, Vec<f64>) {
        &self.scenarios[usize::from(geometry != Geometry::Rectilinear)]
    }

    pub fn queries(&self, geometry: Geometry) -> &[Operation] {
        &self.scenario(geometry).0
    }

    pub fn verify(&self, run: &PathRun, geometry: Geometry) {
        let lengths: Vec<_> = run.searches.iter().map(|search| search.length).collect();
        self.verify_lengths(&run.router.to_string(), &lengths, geometry);
    }

    pub fn verify_lengths(&self, search: &str, lengths: &[Option<f64>], geometry: Geometry) {
        let published = &self.scenario(geometry).1;
        assert_eq!(lengths.len(), published.len());
        for (query, (found, published)) in lengths.iter().zip(published).enumerate() {
            let is_right =
                found.is_some_and(|found| (found - published).abs() <= TOLERANCE * published);
            assert!(
                is_right,
                "{search} on {}, query {query}: {found:?} and not {published}",
                self.name
            );
        }
    }
}
