//! Ctrl-C and SIGTERM. Finished points are in the journal already, so the process simply exits.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static RESUMABLE: AtomicBool = AtomicBool::new(false);

pub const RESUME: &str = "The finished points are saved; run the same command to resume (without --fresh).";

/// Says whether a journal now holds work that an interrupt should mention.
pub fn set_resumable(resumable: bool) {
    RESUMABLE.store(resumable, Relaxed);
}

#[cfg(unix)]
pub fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // Once SIGXFSZ is caught, a write past a file-size limit fails with an error that can be reported.
    // Should this fail, the default actions stay, and they lose nothing either.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    std::thread::spawn(move || {
        if signals.forever().any(|signal| signal != SIGXFSZ) {
            let _no_more_writes = crate::store::abandon_writes();
            let advice = if RESUMABLE.load(Relaxed) { format!(" {RESUME}") } else { String::new() };
            super::console::note(format_args!("\nInterrupted.{advice}"));
            std::process::exit(1);
        }
    });
}

#[cfg(not(unix))]
pub fn watch() {}
