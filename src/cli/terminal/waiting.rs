//! Signs of life during the stages before a run, which a long record makes slow. A quick stage says nothing.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::console;
use crate::crypto::Progress;

const BETWEEN_LINES: Duration = Duration::from_secs(5);

struct Done(AtomicU64);

impl Progress for Done {
    fn advanced(&self, work: u64) {
        self.0.fetch_add(work, Relaxed);
    }
}

/// Runs a stage that may report its progress, up to `total`.
pub fn stage<T>(doing: &str, total: u64, work: impl FnOnce(&dyn Progress) -> T) -> T {
    stage_told(BETWEEN_LINES, console::note, doing, total, work)
}

fn stage_told<T>(
    between_lines: Duration,
    tell: impl Fn(String) + Send,
    doing: &str,
    total: u64,
    work: impl FnOnce(&dyn Progress) -> T,
) -> T {
    let done = &Done(0.into());
    let start = Instant::now();
    // Nothing is sent: the sender is dropped when the work ends, and that wakes the thread.
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        // With no thread to spare, the stage is merely silent.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            while ended.recv_timeout(between_lines) == Err(RecvTimeoutError::Timeout) {
                let percent = (100 * done.0.load(Relaxed)).checked_div(total).filter(|percent| *percent > 0);
                let share = percent.map(|percent| format!(", {percent}% done")).unwrap_or_default();
                tell(format!("{doing}: {} s so far{share}.", start.elapsed().as_secs()));
            }
        });
        let _running = running;
        work(done)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stage_that_lasts_says_how_far_it_is() {
        let (sender, lines) = channel();
        let tell = move |line| drop(sender.send(line));
        // The work lasts until it has been spoken of, however fast the machine is.
        let line = stage_told(Duration::from_millis(1), tell, "Reading", 8, |progress| {
            progress.advanced(2);
            lines.iter().find(|line: &String| line.contains('%')).unwrap()
        });
        assert!(line.starts_with("Reading: ") && line.ends_with(" s so far, 25% done."), "{line}");
    }
}
