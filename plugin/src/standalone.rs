//! Halfdome as an application, for playing without a DAW.
#![windows_subsystem = "windows"]

/// Opened from the Start menu it has no console. From a terminal, `--help` must have one to print on.
#[cfg(windows)]
#[allow(unsafe_code)]
fn use_parents_console() {
    use windows::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: it takes no pointer, and fails harmlessly if there is no console.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) }.ok();
}

fn main() -> std::process::ExitCode {
    #[cfg(windows)]
    use_parents_console();
    if halfdome_plugin::run_standalone() {
        std::process::ExitCode::SUCCESS
    } else {
        std::process::ExitCode::FAILURE
    }
}
