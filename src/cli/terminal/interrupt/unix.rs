//! Ctrl-C, Ctrl-\, a closed terminal, and SIGTERM.

use std::fs::File;
use std::os::fd::AsRawFd;

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::SignalsInfo;
use signal_hook::iterator::exfiltrator::WithRawSiginfo;

pub(super) fn watch(wind_up: fn()) {
    // Once SIGXFSZ is caught, a write past a file-size limit fails with an error that can be reported.
    let heeded = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
    // Should this fail, the default actions stay, and they lose no result either.
    let Ok(mut signals) = SignalsInfo::<WithRawSiginfo>::new(heeded) else { return };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().find(|signal| signal.si_signo != SIGXFSZ) else { return };
        wind_up();
        if signal.si_signo == SIGINT && is_from_terminal(&signal) {
            // A shell goes on with its loop or script unless its child died of the signal.
            let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
        }
        std::process::exit(1);
    });
}

/// nohup ignores SIGHUP, and a script ignores SIGINT for what it starts in the background. Both are meant to hold.
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only writes the current one into it.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Linux gives a signal that a process sent a code of zero or less. Elsewhere, being where Ctrl-C goes must do as a sign.
fn is_from_terminal(signal: &libc::siginfo_t) -> bool {
    if cfg!(target_os = "linux") { signal.si_code > 0 } else { is_in_foreground() }
}

/// A terminal signals the foreground process group of its session, wherever their stdin comes from (POSIX, "General
/// Terminal Interface").
#[allow(unsafe_code)]
fn is_in_foreground() -> bool {
    // SAFETY: both calls only read, and the descriptor stays open while they do.
    File::open("/dev/tty").is_ok_and(|terminal| unsafe { libc::tcgetpgrp(terminal.as_raw_fd()) == libc::getpgrp() })
}
