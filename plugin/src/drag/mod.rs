//! Dragging an export out of the editor, into another program's window.

#[cfg(target_os = "macos")]
mod appkit;
#[cfg(any(windows, target_os = "macos"))]
mod native;
#[cfg(windows)]
mod ole;
#[cfg(not(any(windows, target_os = "macos")))]
mod x11;
#[cfg(not(any(windows, target_os = "macos")))]
mod xdnd;

use std::path::Path;

#[cfg(any(windows, target_os = "macos"))]
pub use native::Dragger;
#[cfg(not(any(windows, target_os = "macos")))]
pub use x11::Dragger;

use crate::parameters::Parameters;
use crate::state::Export;

/// How a drag ended.
enum Ending {
    Taken,
    /// The user gave up, nothing there takes drops, or the program said no.
    Refused,
    /// The program never said whether it had the file, and may yet read it.
    #[cfg(not(any(windows, target_os = "macos")))]
    Unanswered,
    Failed(String),
}

/// Tells the user how it went, and deletes a file that nobody wants.
fn conclude(ending: Ending, export: &Export, path: &Path, parameters: &Parameters) {
    let notices = &parameters.state.notices;
    if matches!(ending, Ending::Refused | Ending::Failed(_)) {
        std::fs::remove_file(path).ok();
    }
    match ending {
        Ending::Taken => notices.tell(export.hand_over(parameters, path)),
        Ending::Refused => notices.tell(
            "Nothing took the drop. If your DAW will not, click the button to export instead.",
        ),
        #[cfg(not(any(windows, target_os = "macos")))]
        Ending::Unanswered => {
            notices.tell(format!("The drop was not answered. The file is {}", path.display()))
        }
        Ending::Failed(cause) => notices
            .report(format!("The drag failed ({cause}). Click the button to export instead.")),
    }
    parameters.state.repaint.request_repaint();
}
