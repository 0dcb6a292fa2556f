//! Ctrl-C and SIGTERM. Finished points are in the journal already, so the process simply ends.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static RESUMABLE: AtomicBool = AtomicBool::new(false);

pub const RESUME: &str = "The finished points are saved; run the same command to resume (without --fresh).";

/// Says whether a journal now holds work that an interrupt should mention.
pub fn set_resumable(resumable: bool) {
    RESUMABLE.store(resumable, Relaxed);
}

#[cfg(unix)]
pub fn watch() {
    use libc::{SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::{SignalsInfo, exfiltrator::WithRawSiginfo};

    // Once SIGXFSZ is caught, a write past a file-size limit fails with an error that can be reported.
    // Should this fail, the default actions stay, and they lose nothing either.
    let heeded = [SIGINT, SIGTERM, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = SignalsInfo::<WithRawSiginfo>::new(heeded) else { return };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().find(|signal| signal.si_signo != SIGXFSZ) else { return };
        let _no_more_writes = crate::store::abandon_writes();
        let advice = if RESUMABLE.load(Relaxed) { format!(" {RESUME}") } else { String::new() };
        super::console::note(format_args!("\nInterrupted.{advice}"));
        if signal.si_signo == SIGINT && is_from_terminal(&signal) {
            // A shell goes on with its loop or script unless its child died of the signal.
            let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
        }
        std::process::exit(1);
    });
}

/// A script ignores SIGINT for what it starts in the background, so that Ctrl-C spares those.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only writes the current one into it.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Linux gives a signal that a process sent a code of zero or less. Elsewhere, running at a terminal must do as a sign.
#[cfg(unix)]
fn is_from_terminal(signal: &libc::siginfo_t) -> bool {
    use std::io::IsTerminal;
    if cfg!(target_os = "linux") { signal.si_code > 0 } else { std::io::stdin().is_terminal() }
}

#[cfg(not(unix))]
pub fn watch() {}
