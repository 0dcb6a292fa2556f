//! What `--progress` prints: a line a second, for a log or another program.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::console;

const BETWEEN_LINES: Duration = Duration::from_secs(1);

pub struct ProgressLines {
    /// What is counted.
    unit: &'static str,
    total: u64,
    state: Mutex<State>,
}

struct State {
    done: u64,
    since: Instant,
    has_spoken: bool,
}

impl ProgressLines {
    pub fn new(done: u64, total: u64, unit: &'static str) -> Self {
        Self { unit, total, state: Mutex::new(State { done, since: Instant::now(), has_spoken: false }) }
    }

    /// A short run says nothing. One that has spoken says when it is done.
    pub fn advance(&self, more: u64) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.done += more;
        if state.since.elapsed() >= BETWEEN_LINES || (state.has_spoken && state.done == self.total) {
            state.since = Instant::now();
            state.has_spoken = true;
            console::note(format_args!("progress: {}/{} {}", state.done, self.total, self.unit));
        }
    }
}
