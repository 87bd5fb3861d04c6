//! Compares the result of `redo` with the wiring that it has replaced.

use rustc_hash::FxHashMap;

use crate::check::{NetTotals, Verdict, check, islands};
use crate::design::{BodyIndex, Design};
use crate::route::options::Options;

/// How many connections each net, by name, had open before its wiring was replaced.
pub(super) struct OldWiring(FxHashMap<String, usize>);

impl OldWiring {
    pub fn new(input: &Design) -> Self {
        if input.process.is_some() {
            return Self(
                check(input)
                    .nets
                    .into_iter()
                    .map(|net| (net.name, net.unrouted))
                    .collect(),
            );
        }
        // With routes, a design gets the cautious fill by which the new wiring was judged.
        let input = &Design {
            has_routes: true,
            ..input.clone()
        };
        let nets = input
            .nets
            .iter()
            .zip(islands(input, &BodyIndex::new(input)));
        Self(
            nets.map(|(net, islands)| (net.name.clone(), islands.len().saturating_sub(1)))
                .collect(),
        )
    }

    pub fn is_more_complete_than(&self, new: &Verdict) -> bool {
        new.nets.iter().map(|net| self.open_in(net)).sum::<usize>() < new.unrouted
    }

    /// Names the nets that have more open connections than they had, if there are any.
    pub fn warning(&self, new: &Verdict) -> Option<String> {
        let worse = new
            .nets
            .iter()
            .filter(|net| net.unrouted > self.open_in(net));
        let names = Vec::from_iter(worse.map(|net| net.name.as_str())).join(", ");
        (!names.is_empty()).then(|| {
            format!("these nets are more open than with the wiring that was replaced: {names}")
        })
    }

    fn open_in(&self, net: &NetTotals) -> usize {
        self.0.get(&net.name).copied().unwrap_or(0)
    }
}

pub(super) fn without_redo(options: &Options) -> Options {
    Options {
        redo: false,
        ..options.clone()
    }
}
