//! One part's gain, pan, mute and solo, made safe to use.

use crate::model::{PARTS, Settings};

#[derive(Clone, Copy, PartialEq)]
pub struct Strip {
    pub gain: f32,
    pub pan: f32,
    pub is_heard: bool,
}

impl Strip {
    pub fn all(settings: &Settings) -> [Self; PARTS] {
        let within =
            |value: f32, low: f32| if value.is_finite() { value.clamp(low, 1.0) } else { 0.0 };
        std::array::from_fn(|part| Self {
            gain: within(settings.parts[part].gain, 0.0),
            pan: within(settings.parts[part].pan, -1.0),
            is_heard: settings.is_heard(part),
        })
    }

    /// To the left and the right.
    pub fn gains(self) -> [f32; 2] {
        let gain = if self.is_heard { self.gain } else { 0.0 };
        [1.0 - self.pan, 1.0 + self.pan].map(|side| side.min(1.0) * gain)
    }
}
