//! Many runs of the router on one design, ranked. Knows no formats.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use crate::check::Verdict;
use crate::choice::OptionsError;
use crate::design::Design;
use crate::route::{Observer, Options, Progress, route_without_advice, vet};

/// Runs with different options, side by side.
///
/// ```
/// use netloom::{Comparison, Document, Options, Order};
///
/// let document = Document::parse("demo.loom", "board 20 10\nnet a 2,5 18,5\nnet b 10,1 10,9\n")?;
/// let entries = [Order::Shortest, Order::Longest].map(|order| {
///     let mut options = Options::default();
///     options.order = order;
///     (order.to_string(), options)
/// });
/// let comparison = Comparison::new(document.design(), entries.into(), &())?;
/// assert!(comparison.best().verdict.is_clean());
/// print!("{}", comparison.to_text());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    /// Never empty.
    runs: Vec<Run>,
    pub(crate) name: String,
}

/// One row of a [`Comparison`]: what [`route`](crate::route()) gives with its options.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The name of its order of nets.
    pub order: String,
    /// Its options.
    pub options: Options,
    /// The check of its result. Failures have no suggestions, which take time to verify.
    pub verdict: Verdict,
    /// The routed design, if this run is among the best 24.
    pub design: Option<Design>,
    /// How many nodes its searches expanded.
    pub expansions: u64,
    /// Its wall time, while other runs were at work too.
    pub seconds: f64,
    /// Whether the observer had asked for a stop by its end.
    pub is_stopped: bool,
}

/// More layouts would crowd the page, and the memory.
const KEPT_DESIGNS: usize = 24;

impl Run {
    /// The least is the best: the fewest open connections, then vias, then length.
    fn rank(&self) -> (usize, usize, u64) {
        (
            self.verdict.unrouted,
            self.verdict.vias,
            self.verdict.length_mm.to_bits(),
        )
    }
}

/// Shows the runs to an observer as one whose connections are those of all.
struct Joint<'a> {
    observer: &'a dyn Observer,
    runs: usize,
    done: AtomicUsize,
}

impl Observer for Joint<'_> {
    fn progress(&self, progress: &Progress) {
        let left = self.runs - self.done.load(Ordering::Relaxed);
        self.observer.progress(&Progress {
            connections: self.runs * progress.connections,
            unrouted: left * progress.connections,
            ..*progress
        });
    }

    fn should_stop(&self) -> bool {
        self.observer.should_stop()
    }
}

impl Comparison {
    /// Routes `design` once for each entry: a name for its order, and its options. The runs share
    /// the threads that the first entry asks for. Options that do not fit are refused before any run.
    pub fn new(
        design: &Design,
        entries: Vec<(String, Options)>,
        observer: &dyn Observer,
    ) -> Result<Self, OptionsError> {
        let threads = match entries.first().map(|(_, options)| options.threads) {
            None => return Err(OptionsError("there is nothing to compare".to_owned())),
            Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
            Some(threads) => threads,
        };
        entries
            .iter()
            .try_for_each(|(_, options)| vet(design, options))?;
        let workers = threads.min(entries.len());
        let joint = Joint {
            observer,
            runs: entries.len(),
            done: 0.into(),
        };
        let (claims, runs) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let work = || {
            while let place = claims.fetch_add(1, Ordering::Relaxed)
                && let Some((order, options)) = entries.get(place)
            {
                let started = Instant::now();
                let routed = route_without_advice(
                    design,
                    &Options {
                        threads: threads / workers,
                        ..options.clone()
                    },
                    &joint,
                )?;
                let run = Run {
                    order: order.clone(),
                    options: options.clone(),
                    verdict: routed.verdict,
                    design: Some(routed.design),
                    expansions: routed.expansions,
                    seconds: started.elapsed().as_secs_f64(),
                    is_stopped: observer.should_stop(),
                };
                joint.done.fetch_add(1, Ordering::Relaxed);
                keep(
                    &mut runs.lock().expect("no worker has panicked"),
                    place,
                    run,
                );
            }
            Ok(())
        };
        // Threads of their own: a pool's thread would begin a second run while it waits in its first.
        std::thread::scope(|scope| {
            let others: Vec<_> = (1..workers)
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            others
                .into_iter()
                .fold(work(), |result: Result<(), OptionsError>, other| {
                    result.and(other.join().expect("no worker has panicked"))
                })
        })?;
        let mut runs = runs.into_inner().expect("no worker has panicked");
        runs.sort_by_key(|(place, _)| *place);
        Ok(Self {
            runs: runs.into_iter().map(|(_, run)| run).collect(),
            name: design.name.clone(),
        })
    }

    /// In the order of the entries.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The run with the fewest open connections, then vias, then length; the first of equals.
    pub fn best(&self) -> &Run {
        &self.runs[self.best_place()]
    }

    pub(crate) fn best_place(&self) -> usize {
        (0..self.runs.len())
            .min_by_key(|&place| self.runs[place].rank())
            .unwrap_or(0)
    }
}

/// Adds `run` to `runs`, which are in order of rank.
fn keep(runs: &mut Vec<(usize, Run)>, place: usize, run: Run) {
    let rank = runs.partition_point(|(other, known)| (known.rank(), *other) < (run.rank(), place));
    runs.insert(rank, (place, run));
    if let Some((_, outranked)) = runs.get_mut(rank.max(KEPT_DESIGNS)) {
        outranked.design = None;
    }
}
