//! Ends the command on Ctrl-C or SIGTERM without leaving a temporary file.

use halfdome_core::exit_leaving_nothing;

/// A shell reports a program that a signal has ended as this plus the signal's number.
const SIGNALLED: i32 = 128;

#[cfg(unix)]
pub fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            crossterm::terminal::disable_raw_mode().ok();
            exit_leaving_nothing(SIGNALLED + signal);
        }
    });
}

#[cfg(not(unix))]
pub fn watch() {
    const SIGINT: i32 = 2;
    ctrlc::set_handler(|| exit_leaving_nothing(SIGNALLED + SIGINT)).ok();
}
