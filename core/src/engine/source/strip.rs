//! One part's gain, pan, mute and solo, made safe to use.

use crate::model::{PARTS, Settings};

#[derive(Clone, Copy, PartialEq)]
pub struct Strip {
    pub gain: f32,
    pub pan: f32,
    pub is_heard: bool,
}

impl Strip {
    pub const OPEN: Self = Self { gain: 1.0, pan: 0.0, is_heard: true };

    pub fn all(settings: &Settings) -> [Self; PARTS] {
        let within =
            |value: f32, low: f32| if value.is_finite() { value.clamp(low, 1.0) } else { 0.0 };
        std::array::from_fn(|part| Self {
            gain: within(settings.parts[part].gain, 0.0),
            pan: within(settings.parts[part].pan, -1.0),
            is_heard: settings.is_heard(part),
        })
    }

    /// With mute and solo.
    pub fn heard_gain(self) -> f32 {
        if self.is_heard { self.gain } else { 0.0 }
    }
}
