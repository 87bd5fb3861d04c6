//! Spreads tasks over threads, with the same result on any number of them.
//!
//! Each thread has its own copy of the engine and of the campaign, and all copies go through the
//! same states: they issue the same tasks and settle the same results in the same order. Only the
//! attempts are shared out. An attempt does not see the results of the tasks that were in flight
//! when it was issued, so no thread waits until the oldest of those is needed.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::engine::Engine;

/// A stage of routing, as a stream of tasks. It must depend on nothing but the engine's state.
pub(super) trait Campaign: Clone + Send {
    type Task;
    type Result: Send + Sync;

    /// `None` waits for the oldest task in flight, or ends the campaign if there is none.
    fn issue(&mut self, engine: &mut Engine, in_flight: &[Self::Task]) -> Option<Self::Task>;

    /// Must leave the engine's copper as it was.
    fn attempt(engine: &mut Engine, task: &Self::Task) -> Self::Result;

    fn settle(&mut self, engine: &mut Engine, task: Self::Task, result: &Self::Result);
}

/// How far down its queue a campaign looks for a task that keeps clear of those in flight.
pub(super) const LOOKAHEAD: usize = 32;
/// More would keep more threads busy, but more attempts would run into each other.
const MAX_IN_FLIGHT: usize = 8;
/// Fewer threads work if their copies would take more bytes than this.
const MAX_BYTES: usize = 800 << 20;
/// On a large grid with little to route, a copy takes longer to make than it saves.
const MAX_BYTES_PER_CONNECTION: usize = 2 << 20;

struct Report<R> {
    result: R,
    expansions: u64,
    /// The copies must agree on when the run was stopped, so that too is passed round.
    is_stopped: bool,
}

/// A task's number and report. `None` says that a thread has panicked.
type Message<R> = Option<(usize, Arc<Report<R>>)>;

/// One thread's ends of the channels between all threads.
struct Post<'a, R> {
    outboxes: &'a [Sender<Message<R>>],
    inbox: Receiver<Message<R>>,
    early: BTreeMap<usize, Arc<Report<R>>>,
}

impl<R> Post<'_, R> {
    fn send(&self, message: &Message<R>) {
        for outbox in self.outboxes {
            // A thread that has finished needs no more.
            let _ = outbox.send(message.clone());
        }
    }

    fn receive(&mut self, number: usize) -> Option<Arc<Report<R>>> {
        while !self.early.contains_key(&number) {
            let (number, report) = self.inbox.recv().ok()??;
            self.early.insert(number, report);
        }
        self.early.remove(&number)
    }
}

impl<R> Drop for Post<'_, R> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.send(&None);
        }
    }
}

/// Runs `campaign` to its end, on the threads of the current pool.
pub(super) fn run<C: Campaign>(engine: &mut Engine, campaign: &mut C) {
    let budget =
        MAX_BYTES.min(MAX_BYTES_PER_CONNECTION.saturating_mul(engine.layout.job.connections));
    let (most, threads) = match engine.finder.bytes_per_copy() {
        Some(bytes) => (MAX_IN_FLIGHT, budget / bytes.max(1)),
        None => (1, 1),
    };
    let threads = threads.clamp(1, most).min(rayon::current_num_threads());
    let (outboxes, inboxes): (Vec<_>, Vec<_>) = (0..threads).map(|_| channel()).unzip();
    let mut posts = inboxes.into_iter().map(|inbox| Post {
        outboxes: &outboxes,
        inbox,
        early: BTreeMap::new(),
    });
    let claims = &AtomicUsize::new(0);
    let others = (1..threads).take_while(|_| !engine.should_stop());
    let copies: Vec<_> = others.filter_map(|_| engine.copy()).collect();
    rayon::in_place_scope(|scope| {
        for (mut engine, post) in copies.into_iter().zip(&mut posts) {
            let mut campaign = campaign.clone();
            scope.spawn(move |_| work(&mut engine, &mut campaign, most, claims, post));
        }
        if let Some(post) = posts.next() {
            // A thread that was not started must not keep its reports.
            drop(posts);
            work(engine, campaign, most, claims, post);
        }
    });
}

fn work<C: Campaign>(
    engine: &mut Engine,
    campaign: &mut C,
    most_in_flight: usize,
    claims: &AtomicUsize,
    mut post: Post<C::Result>,
) {
    let (mut in_flight, mut settled, mut is_stopped) = (Vec::new(), 0, false);
    loop {
        let claim = claims.fetch_add(1, Ordering::Relaxed);
        while settled + in_flight.len() <= claim {
            let has_room = in_flight.len() < most_in_flight && !is_stopped;
            if has_room && let Some(task) = campaign.issue(engine, &in_flight) {
                in_flight.push(task);
            } else if !in_flight.is_empty()
                && let Some(report) = post.receive(settled)
            {
                engine.expansions += report.expansions;
                is_stopped |= report.is_stopped;
                campaign.settle(engine, in_flight.remove(0), &report.result);
                settled += 1;
            } else {
                return;
            }
        }
        let before = engine.expansions;
        let report = Report {
            result: C::attempt(engine, &in_flight[claim - settled]),
            expansions: std::mem::replace(&mut engine.expansions, before) - before,
            is_stopped: engine.should_stop(),
        };
        post.send(&Some((claim, Arc::new(report))));
    }
}
