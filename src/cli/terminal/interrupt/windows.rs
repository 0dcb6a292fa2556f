//! Ctrl-C, Ctrl-Break, and a console that is closed.

use std::sync::OnceLock;

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::core::BOOL;

static WIND_UP: OnceLock<fn()> = OnceLock::new();

#[allow(unsafe_code)]
pub(super) fn watch(wind_up: fn()) {
    WIND_UP.get_or_init(|| wind_up);
    // SAFETY: the handler is a plain function, which lives as long as the process.
    // Should this fail, the default action stays, and it loses no result either.
    unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
}

/// Windows runs this on a thread of its own. A closed console ends the process as soon as it returns, so the work is
/// done here. The status is the one that batch files heed. It is not left to the default handler, since Wine 8's
/// exits with 0, which would pass for success.
extern "system" fn handle(_event: u32) -> BOOL {
    if let Some(wind_up) = WIND_UP.get() {
        wind_up();
    }
    std::process::exit(STATUS_CONTROL_C_EXIT)
}
