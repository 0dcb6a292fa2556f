//! Being stopped. Finished points and cases are in the journal already, so the process removes its partial files and ends.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static RESUMABLE: AtomicBool = AtomicBool::new(false);

pub const RESUME: &str = "What is finished is saved; run the same command to resume (without --fresh).";
const REPEAT: &str = "No partial file is left; run the same command to start again.";

/// Says whether a journal now holds work that an interrupt should mention.
pub fn set_resumable(resumable: bool) {
    RESUMABLE.store(resumable, Relaxed);
}

pub fn watch() {
    #[cfg(unix)]
    unix::watch(wind_up);
    #[cfg(windows)]
    windows::watch(wind_up);
}

/// No file can be written after this, so the process must end.
fn wind_up() {
    crate::store::abandon_writes();
    super::console::note(format_args!("\nInterrupted. {}", if RESUMABLE.load(Relaxed) { RESUME } else { REPEAT }));
}
