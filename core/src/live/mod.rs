//! What a player's gestures mean, once for every device.
//!
//! A [`Performer`] follows the keys, pedals and controllers, and gives a driver's [`Voices`] a
//! pitch and a level for each note. A module at the end of a cable does that for itself, and
//! [`Cable`] only puts the messages in terms that it understands.

mod arpeggio;
mod cable;
mod chase;
mod clock;
mod conduct;
mod copies;
mod drums;
mod keys;
mod motion;
mod part;
mod parts;
mod performer;
mod pitch;
mod registered;
mod timbre;
mod tone;
mod tones;
mod voices;
mod zones;

pub use cable::{BendRange, Cable, MODULE_BEND_SEMITONES, WHEEL_SEMITONES, rescale_wheel};
pub use chase::Chase;
pub use clock::Clock;
pub use conduct::{Allocator, Curve, Tuning};
pub use copies::{Copies, Copying};
pub use keys::{Doubling, Keys};
pub use motion::Design;
pub use part::{EXPRESSIVE, Manner, as_controllers, overridden};
pub use parts::MOST_VOICES;
pub use performer::{CONTROL_STEP_SECONDS, Performer};
pub use registered::{Entry, Parameter};
pub use timbre::Timbre;
pub use voices::{
    Colour, DAMPING_SECONDS, DAMPING_STEP_SECONDS, Reach, Shape, Stereo, Strike, TAGS, Tag, Trim,
    Voices,
};
pub use zones::Zones;
