//! What one instance's audio thread, workers and editor share, each part with one job.

mod audio_link;
mod capture;
mod fit;
mod history;
mod instance;
mod keeper;
mod notices;
mod programs;
mod roms;
mod session;
mod sysex;
mod tasks;
mod unreported;
mod view;

pub use audio_link::{AudioEnd, Command, Delivery, Origin, Retired};
pub use capture::{Capture, Captured};
pub use fit::{MatchedGains, estimate_grid, fullest_score};
pub use history::{Direction, Setting, Step};
pub use instance::InstanceState;
pub use keeper::CurrentSession;
pub use roms::RomWish;
pub use session::Session;
pub use tasks::{
    Asked, BankChange, Export, ExportKind, Load, PadChange, PartChange, Pick, Request, Role,
    Saving, Target, Task, TaskReceivers,
};
pub use view::View;
