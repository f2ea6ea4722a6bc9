//! Plain data: devices, banks, sounds and settings.

pub mod bank;
pub mod device;
mod generation;
pub mod message;
mod sample;
pub mod score;
mod settings;
mod sound;

pub use bank::{Bank, BankKind};
pub use device::{Device, Family};
pub use generation::Generation;
pub use message::{Action, DRUM_CHANNEL, Message};
pub use sample::{Coding, Sample};
pub use settings::{Hardware, MAX_CHIPS, PARTS, Part, Rules, Settings};
pub use sound::{Sound, SoundFormat};
