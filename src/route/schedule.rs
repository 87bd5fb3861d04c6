//! Runs the tasks of a pass on several threads, with the same result on any number of them.
//!
//! Each thread has its own copy of the state and of the task source. All copies issue the same tasks
//! and apply the same results in the same order, so they stay equal. Only the slow step, executing a
//! task, is shared out.
//!
//! Several tasks are *in flight* at once: issued, but not yet applied. A task never sees the results
//! of those that were in flight when it was issued, even if they have arrived. So what it sees
//! depends on its number alone, and not on the speed of any thread.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::state::State;

/// A pass as a stream of tasks. It may depend on nothing but itself and the state.
pub(crate) trait TaskSource: Clone + Send {
    type Task;
    type Result: Send + Sync;

    /// The next task. `None` waits for the oldest task in flight, or ends the pass if there is none.
    fn issue(&mut self, state: &mut State, in_flight: &[Self::Task]) -> Option<Self::Task>;

    /// Does the work of `task` on one thread. It must leave the copper as it was.
    fn execute(state: &mut State, task: &Self::Task) -> Self::Result;

    /// Takes in the result of `task`. This runs on every thread.
    fn apply(&mut self, state: &mut State, task: Self::Task, result: &Self::Result);
}

/// How far down its queue a source looks for a task that keeps clear of those in flight.
pub(crate) const QUEUE_WINDOW: usize = 32;
/// More tasks in flight would keep more threads busy, but more results would collide.
const MAX_IN_FLIGHT: usize = 8;
/// Fewer threads are used if their copies of the state would take more bytes than this.
const MAX_BYTES: usize = 800 << 20;
/// On a large grid with little to route, a copy takes longer to make than it saves.
const MAX_BYTES_PER_CONNECTION: usize = 2 << 20;

/// Runs `source` to its end, on the threads of the current pool.
pub(crate) fn run<S: TaskSource>(state: &mut State, source: &mut S) {
    let max_bytes = MAX_BYTES.min(MAX_BYTES_PER_CONNECTION.saturating_mul(state.job().connections));
    let (max_in_flight, max_threads) = match state.bytes_per_copy() {
        Some(bytes) => (MAX_IN_FLIGHT, max_bytes / bytes.max(1)),
        None => (1, 1),
    };
    let threads = max_threads
        .clamp(1, max_in_flight)
        .min(rayon::current_num_threads());
    let other_threads = (1..threads).take_while(|_| !state.should_stop());
    let copies: Vec<State> = other_threads.filter_map(|_| state.copy()).collect();

    let (outboxes, inboxes): (Vec<_>, Vec<_>) = (0..=copies.len()).map(|_| channel()).unzip();
    let next_task = AtomicUsize::new(0);
    let mut workers = inboxes.into_iter().map(|inbox| Worker {
        max_in_flight,
        next_task: &next_task,
        outboxes: &outboxes,
        inbox,
        arrived: BTreeMap::new(),
    });
    rayon::in_place_scope(|scope| {
        for (mut state, worker) in copies.into_iter().zip(&mut workers) {
            let mut source = source.clone();
            scope.spawn(move |_| worker.run(&mut state, &mut source));
        }
        if let Some(worker) = workers.next() {
            worker.run(state, source);
        }
    });
}

/// What the thread that executed a task tells all threads.
struct Report<R> {
    result: R,
    expansions: u64,
    /// All copies must agree on when the run was stopped, so none asks the observer itself.
    is_stopped: bool,
}

/// A task's number and its report. `None` says that a thread has panicked.
type Message<R> = Option<(usize, Arc<Report<R>>)>;

/// One thread, with its channels to all threads, itself included.
struct Worker<'a, R> {
    max_in_flight: usize,
    /// The number of the first task that no thread has claimed.
    next_task: &'a AtomicUsize,
    outboxes: &'a [Sender<Message<R>>],
    inbox: Receiver<Message<R>>,
    /// Reports that have arrived before their turn.
    arrived: BTreeMap<usize, Arc<Report<R>>>,
}

impl<R> Worker<'_, R> {
    fn run<S: TaskSource<Result = R>>(mut self, state: &mut State, source: &mut S) {
        let (mut in_flight, mut applied, mut is_stopped) = (Vec::new(), 0, false);
        loop {
            let claimed = self.next_task.fetch_add(1, Ordering::Relaxed);
            // Catches up to the moment at which the claimed task is issued.
            while applied + in_flight.len() <= claimed {
                let may_issue = in_flight.len() < self.max_in_flight && !is_stopped;
                if may_issue && let Some(task) = source.issue(state, &in_flight) {
                    in_flight.push(task);
                } else if !in_flight.is_empty()
                    && let Some(report) = self.wait_for(applied)
                {
                    state.count_expansions(report.expansions);
                    is_stopped |= report.is_stopped;
                    source.apply(state, in_flight.remove(0), &report.result);
                    applied += 1;
                } else {
                    return;
                }
            }
            let task = &in_flight[claimed - applied];
            let (result, expansions) = state.uncounted(|state| S::execute(state, task));
            let report = Report {
                result,
                expansions,
                is_stopped: state.should_stop(),
            };
            self.broadcast(&Some((claimed, Arc::new(report))));
        }
    }

    fn broadcast(&self, message: &Message<R>) {
        for outbox in self.outboxes {
            // This fails only for a thread that has finished, and needs no more reports.
            let _ = outbox.send(message.clone());
        }
    }

    /// The report of a task, or `None` if a thread has panicked.
    fn wait_for(&mut self, task: usize) -> Option<Arc<Report<R>>> {
        while !self.arrived.contains_key(&task) {
            let (number, report) = self.inbox.recv().ok()??;
            self.arrived.insert(number, report);
        }
        self.arrived.remove(&task)
    }
}

impl<R> Drop for Worker<'_, R> {
    fn drop(&mut self) {
        // Otherwise the other threads would wait for this one's report for ever.
        if std::thread::panicking() {
            self.broadcast(&None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::testing::{board, state};

    /// Each task's result depends on all that was applied before the task was issued.
    #[derive(Clone, Default)]
    struct Chain {
        issued: u64,
        applied: Vec<u64>,
        max_in_flight: usize,
    }

    impl TaskSource for Chain {
        type Task = (u64, u64);
        type Result = u64;

        fn issue(&mut self, _: &mut State, in_flight: &[(u64, u64)]) -> Option<(u64, u64)> {
            // Every thirteenth task waits for all before it.
            if self.issued == 200 || self.issued.is_multiple_of(13) && !in_flight.is_empty() {
                return None;
            }
            self.issued += 1;
            self.max_in_flight = self.max_in_flight.max(in_flight.len() + 1);
            Some((self.issued, self.applied.iter().sum()))
        }

        fn execute(state: &mut State, &(number, seen): &(u64, u64)) -> u64 {
            // Lets later tasks overtake this one.
            (0..number % 5).for_each(|_| std::thread::yield_now());
            state.count_expansions(1);
            (number + 31 * seen) % 1009
        }

        fn apply(&mut self, _: &mut State, _: (u64, u64), result: &u64) {
            self.applied.push(*result);
        }
    }

    #[test]
    fn any_number_of_threads_applies_the_same_results_and_counts_each_task_once() {
        let board = board("board 5 5\nnet a 1,1 2,2 3,3 4,4 1,4 4,1\n");
        let results = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let (mut state, mut chain) = (state(&board), Chain::default());
            // Otherwise the memory limit would leave only one thread.
            assert!(state.bytes_per_copy().unwrap() < MAX_BYTES_PER_CONNECTION);
            pool.unwrap().install(|| run(&mut state, &mut chain));
            assert_eq!((chain.applied.len(), state.expansions()), (200, 200));
            assert_eq!(chain.max_in_flight, MAX_IN_FLIGHT);
            chain.applied
        });
        assert_eq!([&results[1], &results[2]], [&results[0]; 2]);
    }
}
