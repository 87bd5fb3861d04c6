//! Routes one design with many sets of options, and ranks the results. Knows no file formats.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::check::Verdict;
use crate::choice::OptionsError;
use crate::design::Design;
use crate::route::{Observer, Options, Order, Progress, route_without_advice, validate_options};

/// The results of routing one design with different options.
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

/// One row of a [`Comparison`]: the result of [`route`](crate::route()) with one set of options.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The name of the run's net order.
    pub order: String,
    /// The options of the run.
    pub options: Options,
    /// The check of the result. Its failures have no suggestions, because verifying those takes
    /// time.
    pub verdict: Verdict,
    /// The routed design, if this run is among the best 24.
    pub design: Option<Design>,
    /// How many nodes its searches expanded.
    pub expansions: u64,
    /// The run's wall-clock time. Other runs may have been running meanwhile.
    pub seconds: f64,
    /// Whether the observer had asked for a stop, or the run's share of the time was used up, by
    /// the time that the run ended.
    pub is_stopped: bool,
    /// False if the comparison was stopped before this run began. Such a run is never the best. Its
    /// verdict only counts every connection as open.
    pub has_run: bool,
}

/// How many runs keep their routed design. More would crowd the HTML page and use much memory.
const KEPT_DESIGNS: usize = 24;
/// A shorter share of the time would go into setting the run up, and no run would route anything.
const MIN_SHARE: Duration = Duration::from_millis(100);

impl Run {
    /// The row of an entry that did not run.
    fn not_run((order, options): (String, Options), connections: usize) -> Self {
        Self {
            order,
            options,
            verdict: Verdict {
                connections,
                unrouted: connections,
                ..Verdict::default()
            },
            design: None,
            expansions: 0,
            seconds: 0.0,
            is_stopped: true,
            has_run: false,
        }
    }

    /// The sort key, smallest for the best run: open connections, then vias, then length.
    fn rank(&self) -> (usize, usize, u64) {
        (
            self.verdict.unrouted,
            self.verdict.vias,
            self.verdict.length_mm.to_bits(),
        )
    }
}

/// Reports all runs to an observer as one run, whose connections are the sum of theirs.
struct CombinedProgress<'a> {
    observer: &'a dyn Observer,
    runs: usize,
    done: AtomicUsize,
}

impl Observer for CombinedProgress<'_> {
    fn progress(&self, progress: &Progress) {
        let remaining = self.runs - self.done.load(Ordering::Relaxed);
        self.observer.progress(&Progress {
            connections: self.runs * progress.connections,
            unrouted: remaining * progress.connections,
            ..*progress
        });
    }

    fn should_stop(&self) -> bool {
        self.observer.should_stop()
    }
}

/// Stops a run at a deadline, if `observer` does not stop it before.
struct Until<'a> {
    observer: &'a dyn Observer,
    deadline: Option<Instant>,
}

impl Observer for Until<'_> {
    fn progress(&self, progress: &Progress) {
        self.observer.progress(progress);
    }

    fn should_stop(&self) -> bool {
        self.observer.should_stop() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

/// The time for the next of the `waiting` runs, of which `workers` run at once.
fn share(left: Duration, waiting: usize, workers: usize) -> Duration {
    let rounds = waiting.div_ceil(workers).try_into().unwrap_or(u32::MAX);
    (left / rounds).max(MIN_SHARE).min(left)
}

impl Comparison {
    /// Routes `design` once for each entry, which is the name of a net order and the options. The
    /// runs share the number of threads that the first entry asks for. If any entry's options
    /// cannot be used, this fails before the first run. Once `observer` asks for a stop, no run
    /// begins but the first.
    pub fn new(
        design: &Design,
        entries: Vec<(String, Options)>,
        observer: &dyn Observer,
    ) -> Result<Self, OptionsError> {
        Self::with_deadline(design, entries, None, observer)
    }

    /// Like [`new`](Self::new), but ends at `deadline`. Each run gets an equal share of the time
    /// that is left when it begins, and at least a tenth of a second.
    pub fn with_deadline(
        design: &Design,
        entries: Vec<(String, Options)>,
        deadline: Option<Instant>,
        observer: &dyn Observer,
    ) -> Result<Self, OptionsError> {
        let threads = match entries.first().map(|(_, options)| options.threads) {
            None => return Err(OptionsError("there is nothing to compare".to_owned())),
            Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
            Some(threads) => threads,
        };
        entries
            .iter()
            .try_for_each(|(_, options)| validate_options(design, options))?;
        let workers = threads.min(entries.len());
        let observer = &Until { observer, deadline };
        let combined = CombinedProgress {
            observer,
            runs: entries.len(),
            done: 0.into(),
        };
        let (next_entry, runs) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let work = || {
            while let index = next_entry.fetch_add(1, Ordering::Relaxed)
                && let Some((order, options)) = entries.get(index)
                // The first entry runs in any case, so that there is a best run.
                && (index == 0 || !observer.should_stop())
            {
                let started = Instant::now();
                let left = deadline.map(|end| end.saturating_duration_since(started));
                let waiting = entries.len() - index;
                let own = Until {
                    observer: &combined,
                    deadline: left.map(|left| started + share(left, waiting, workers)),
                };
                let routed = route_without_advice(
                    design,
                    &Options {
                        threads: threads / workers,
                        ..options.clone()
                    },
                    &own,
                )?;
                let run = Run {
                    order: order.clone(),
                    options: options.clone(),
                    verdict: routed.verdict,
                    design: Some(routed.design),
                    expansions: routed.expansions,
                    seconds: started.elapsed().as_secs_f64(),
                    is_stopped: own.should_stop(),
                    has_run: true,
                };
                combined.done.fetch_add(1, Ordering::Relaxed);
                insert_ranked(
                    &mut runs.lock().expect("no worker has panicked"),
                    index,
                    run,
                );
            }
            Ok(())
        };
        // Plain threads, not rayon's: a pool thread that waits inside one run would start another.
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
        let mut runs = BTreeMap::from_iter(runs.into_inner().expect("no worker has panicked"));
        let connections = runs[&0].verdict.connections;
        let row = |(index, entry)| {
            let run = runs.remove(&index);
            run.unwrap_or_else(|| Run::not_run(entry, connections))
        };
        Ok(Self {
            runs: entries.into_iter().enumerate().map(row).collect(),
            name: design.name.clone(),
        })
    }

    /// The runs, in the order of the entries.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The run with the fewest open connections, then vias, then length. The earlier run wins a
    /// tie.
    pub fn best(&self) -> &Run {
        &self.runs[self.best_index()]
    }

    /// The same, but where an `auto` run only repeats a `shortest` one, a single run stands for both.
    pub(crate) fn without_repeats(&self) -> Self {
        let key = |run: &Run| (run.options.router.to_string(), run.options.seed);
        let of_order = |order: Order| {
            let is_wanted = move |run: &Run| run.order == order.to_string() && run.has_run;
            (self.runs.iter().enumerate()).filter(move |(_, run)| is_wanted(run))
        };
        let shortest =
            BTreeMap::from_iter(of_order(Order::Shortest).map(|(at, run)| (key(run), at)));
        let mut runs = Vec::from_iter(self.runs.iter().cloned().map(Some));
        for (index, auto) in of_order(Order::Auto) {
            let twin = shortest.get(&key(auto));
            if let Some(&twin) = twin.filter(|&&twin| self.runs[twin].verdict == auto.verdict) {
                // The earlier one wins the tie, and so has the design if either has.
                runs[index.max(twin)] = None;
                if let Some(kept) = &mut runs[index.min(twin)] {
                    kept.order = format!("{} ({})", Order::Shortest, Order::Auto);
                }
            }
        }
        Self {
            runs: runs.into_iter().flatten().collect(),
            name: self.name.clone(),
        }
    }

    pub(crate) fn best_index(&self) -> usize {
        (0..self.runs.len())
            .filter(|&index| self.runs[index].has_run)
            .min_by_key(|&index| self.runs[index].rank())
            .unwrap_or(0)
    }
}

/// Inserts `run` and its entry's index into `runs`, which are sorted by rank. Drops the design of a
/// run that falls out of the best [`KEPT_DESIGNS`].
fn insert_ranked(runs: &mut Vec<(usize, Run)>, index: usize, run: Run) {
    let rank = runs.partition_point(|(other, known)| (known.rank(), *other) < (run.rank(), index));
    runs.insert(rank, (index, run));
    if let Some((_, outranked)) = runs.get_mut(rank.max(KEPT_DESIGNS)) {
        outranked.design = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_round_of_runs_gets_an_equal_share_of_the_time_left() {
        let millis = |left, waiting, workers| {
            share(Duration::from_millis(left), waiting, workers).as_millis()
        };
        assert_eq!(millis(6000, 10, 1), 600);
        assert_eq!(millis(6000, 5, 2), 2000);
        assert_eq!(millis(6000, 2, 2), 6000);
        assert_eq!(millis(6000, 10_000, 1), 100);
        assert_eq!(millis(30, 10, 1), 30);
    }
}
