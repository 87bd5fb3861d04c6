//! The progress bar, the time limit, signals and requests to stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use netloom::{Observer, Progress};

use super::context::Context;

/// Shows the router's progress, and stops the router at the time limit, on a signal or on request.
pub struct Watch {
    bar: ProgressBar,
    deadline: Option<Instant>,
    is_signalled: Arc<AtomicBool>,
    is_input_closed: Arc<AtomicBool>,
    /// Whether the router has been told to stop.
    has_stopped: AtomicBool,
}

impl Watch {
    pub fn new(context: &Context) -> Self {
        let is_signalled = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_signalled);
        if let Err(error) = ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed)) {
            log::warn!("Ctrl-C will not save the result: {error}");
        }
        let bar = match context.is_quiet {
            true => ProgressBar::hidden(),
            false => context.terminal.add(ProgressBar::new(0)),
        };
        if let Ok(style) = ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {pos}/{len} {msg}")
        {
            bar.set_style(style.progress_chars("=> "));
        }
        Self {
            bar,
            deadline: None,
            is_signalled,
            is_input_closed: Arc::default(),
            has_stopped: AtomicBool::new(false),
        }
    }

    /// The limit counts from the start of the program.
    pub fn set_time_limit(&mut self, context: &Context, limit: Option<Duration>) {
        self.deadline = limit.and_then(|limit| context.started.checked_add(limit));
    }

    /// Takes the end of standard input as a request to stop. On Windows a parent has no signal to send.
    pub fn stop_on_eof(&self) {
        let flag = Arc::clone(&self.is_input_closed);
        thread::spawn(move || {
            // An input that cannot be read has ended too.
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            flag.store(true, Ordering::Relaxed);
        });
    }

    /// When the time limit is reached.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Clears the bar. Gives a warning if the run was cut short.
    pub fn finish(self) -> Option<String> {
        self.bar.finish_and_clear();
        let cause = if self.is_signalled.load(Ordering::Relaxed) {
            "a signal"
        } else if self.is_input_closed.load(Ordering::Relaxed) {
            "a request to stop"
        } else {
            "the time limit"
        };
        let warning = format!("{cause} ended the run; this is the best legal result so far");
        self.has_stopped.into_inner().then_some(warning)
    }
}

impl Observer for Watch {
    fn progress(&self, progress: &Progress) {
        if !self.bar.is_hidden() {
            self.bar.set_length(progress.connections as u64);
            self.bar
                .set_position((progress.connections - progress.unrouted) as u64);
            self.bar.set_message(format!(
                "pass {}, {} conflicts",
                progress.pass, progress.conflicts
            ));
        }
    }

    fn should_stop(&self) -> bool {
        let is_late = self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline);
        let should_stop = is_late
            || self.is_signalled.load(Ordering::Relaxed)
            || self.is_input_closed.load(Ordering::Relaxed);
        if should_stop {
            self.has_stopped.store(true, Ordering::Relaxed);
        }
        should_stop
    }
}
