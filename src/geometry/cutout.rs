//! An outline with shapes cut out of it, and a cache for the areas that are left.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::area::Area;
use super::point::Point;
use super::shape::Shape;
use super::units::Nm;

/// About this many bytes are kept. That holds many fills of an ordinary board.
const CAPACITY: usize = 48 << 20;

/// Everything that decides the result of clipping one outline.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cutout {
    pub outline: Vec<Point>,
    /// What is cut out of it.
    pub shapes: Vec<Shape>,
    pub areas: Vec<Arc<Area>>,
    /// How far a polygon may reach beyond the arc that it stands for.
    pub arc_error: Nm,
}

/// The connected parts that are left of an outline.
pub(crate) type Parts = Vec<Arc<Area>>;

/// The results of the cutouts that were used last.
pub(crate) struct CutoutCache {
    capacity: usize,
    entries: Mutex<Entries>,
}

#[derive(Default)]
struct Entries {
    parts: FxHashMap<Arc<Cutout>, Parts>,
    /// The keys with the bytes of their entries, from the one that was used longest ago.
    by_age: VecDeque<(Arc<Cutout>, usize)>,
    bytes: usize,
}

impl CutoutCache {
    pub fn get(&self, cutout: &Cutout) -> Option<Parts> {
        let Entries { parts, by_age, .. } = &mut *self.entries();
        let (key, parts) = parts.get_key_value(cutout)?;
        let age = by_age
            .iter()
            .rposition(|(other, _)| Arc::ptr_eq(key, other))?;
        let entry = by_age.remove(age)?;
        by_age.push_back(entry);
        Some(parts.clone())
    }

    pub fn insert(&self, cutout: Arc<Cutout>, parts: Parts) {
        let areas = parts.iter().chain(&cutout.areas);
        let bytes = size_of_val(&cutout.outline[..])
            + size_of_val(&cutout.shapes[..])
            + areas.map(|area| area.bytes()).sum::<usize>();
        let mut entries = self.entries();
        if bytes > self.capacity || entries.parts.insert(cutout.clone(), parts).is_some() {
            return;
        }
        entries.by_age.push_back((cutout, bytes));
        entries.bytes += bytes;
        while entries.bytes > self.capacity
            && let Some((oldest, bytes)) = entries.by_age.pop_front()
        {
            entries.parts.remove(&oldest);
            entries.bytes -= bytes;
        }
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for CutoutCache {
    fn default() -> Self {
        Self {
            capacity: CAPACITY,
            entries: Mutex::default(),
        }
    }
}

impl fmt::Debug for CutoutCache {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("CutoutCache").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_drops_what_was_used_longest_ago() {
        let cache = CutoutCache {
            capacity: 2 * size_of::<Point>(),
            ..CutoutCache::default()
        };
        let [a, b, c] = [0, 1, 2].map(|x| {
            Arc::new(Cutout {
                outline: vec![Point::new(x, 0)],
                ..Cutout::default()
            })
        });
        cache.insert(a.clone(), Vec::new());
        cache.insert(b.clone(), Vec::new());
        assert!(cache.get(&a).is_some());
        cache.insert(c.clone(), Vec::new());
        assert_eq!(
            [a, b, c].map(|key| cache.get(&key).is_some()),
            [true, false, true]
        );
    }
}
