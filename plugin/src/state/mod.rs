//! What one instance's audio thread, workers and editor share, each part with one job.

mod audio_link;
mod instance;
mod keeper;
mod notices;
mod programs;
mod session;
mod tasks;
mod view;

pub use audio_link::{AudioEnd, Command, Delivery, Origin};
pub use instance::InstanceState;
pub use session::Session;
pub use tasks::{Asked, Export, Load, Request, Role, Task, TaskReceivers};
pub use view::View;
