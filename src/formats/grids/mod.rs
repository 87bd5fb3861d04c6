//! The input files of the `path` and `steiner` commands: maps, queries, weights and instances.

mod instance;
mod map;
mod queries;
mod row;

use std::path::Path;

use super::error::ReadError;
use super::source::{open, parse};
use crate::path::Operation;
use crate::space::Map;
use crate::steiner::{SteinerInstance, SteinerTree};

impl Map {
    /// Reads a map in the Moving AI format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        open(path.as_ref(), map::read_map)
    }

    /// Reads a map from memory. `file_name` is used in error messages.
    pub fn parse(file_name: &str, content: impl AsRef<[u8]>) -> Result<Self, ReadError> {
        parse(file_name, content.as_ref(), map::read_map)
    }

    /// Takes its weights from a file with a row of numbers for each row of the map.
    pub fn open_weights(&mut self, path: impl AsRef<Path>) -> Result<(), ReadError> {
        open(path.as_ref(), |content| map::read_weights(content, self))
    }

    /// Reads the queries of a Moving AI scenario for this map.
    pub fn open_scenario(&self, path: impl AsRef<Path>) -> Result<Vec<Operation>, ReadError> {
        open(path.as_ref(), |content| {
            queries::read_scenario(content, self)
        })
    }

    /// Reads a file of `block`, `unblock`, `query` and `route` lines for this map.
    pub fn open_operations(&self, path: impl AsRef<Path>) -> Result<Vec<Operation>, ReadError> {
        open(path.as_ref(), |content| {
            queries::read_operations(content, self)
        })
    }
}

impl SteinerInstance {
    /// Reads the number of pins, `x y` for each, the number of obstacles, and `x1 y1 x2 y2` for each.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        open(path.as_ref(), instance::read_instance)
    }
}

impl SteinerTree {
    /// One line `x1 y1 x2 y2` for each segment.
    pub fn to_text(&self) -> String {
        self.segments
            .iter()
            .map(|[a, b]| format!("{} {} {} {}\n", a.x, a.y, b.x, b.y))
            .collect()
    }
}
