//! The parts' strips and the width on their way to where they are set, and each voice's place.

use super::strip::Strip;
use crate::driver::ChipDriver;
use crate::dsp::Mixer;
use crate::engine::chip_input::Moment;
use crate::live::{Stereo, Trim};
use crate::model::expression::within;
use crate::model::{PARTS, Settings};

/// How long a move across a whole range takes.
const RAMP_SECONDS: f32 = 0.025;

#[derive(Clone, Copy, PartialEq)]
struct Positions {
    gains: [f32; PARTS],
    pans: [f32; PARTS],
    width: f32,
}

impl Positions {
    const OPEN: Self = Self { gains: [1.0; PARTS], pans: [0.0; PARTS], width: 1.0 };

    /// For one of a part's voices. The gains are to the left and the right.
    fn gains_and_width(&self, part: usize, trim: Trim, stereo: Stereo) -> ([f32; 2], f32) {
        let gain = self.gains[part] * trim.gain;
        if self.pans[part] == 0.0 && trim.pan == 0.0 {
            return ([gain; 2], self.width);
        }
        let pan = (self.pans[part] + trim.pan).clamp(-1.0, 1.0);
        // A voice that lies on one side is first drawn to the middle, so no pan can lose it.
        let width = self.width * (1.0 - 2.0 * pan.abs()).max(0.0);
        let sides = match stereo {
            Stereo::Wired => [1.0 - pan, 1.0 + pan],
            // The note's own share keeps its power as it crosses the middle.
            _ => balance(pan)
                .map(|side| side * (2.0 / (1.0 + (1.0 - trim.pan.abs()).powi(2))).sqrt()),
        };
        (sides.map(|side| side * gain), width)
    }
}

pub struct Faders {
    now: Positions,
    set: Positions,
    /// Each part's gain to the left and the right, as they stand now.
    part_gains: [[f32; 2]; PARTS],
    is_moving: bool,
}

/// To the left and the right, with neither above 1.
fn balance(pan: f32) -> [f32; 2] {
    [1.0 - pan, 1.0 + pan].map(|side| side.min(1.0))
}

impl Faders {
    /// With every part at full volume in the middle.
    pub fn open() -> Self {
        Self {
            now: Positions::OPEN,
            set: Positions::OPEN,
            part_gains: [[1.0; 2]; PARTS],
            is_moving: false,
        }
    }

    pub fn set(&mut self, settings: &Settings, width: f32, now: Moment) {
        let strips = Strip::all(settings);
        self.set = Positions {
            gains: strips.map(Strip::heard_gain),
            pans: strips.map(|strip| strip.pan),
            width: within(width, 0.0, 1.0),
        };
        if now.is_silent {
            self.now = self.set;
        }
        self.follow_positions();
    }

    fn follow_positions(&mut self) {
        let Positions { gains, pans, .. } = self.now;
        self.part_gains =
            std::array::from_fn(|part| balance(pans[part]).map(|side| side * gains[part]));
        self.is_moving = self.now != self.set;
    }

    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    pub fn advance(&mut self, seconds: f64) {
        if !self.is_moving {
            return;
        }
        let share = seconds as f32 / RAMP_SECONDS;
        let approach = |value: &mut f32, target: f32, range: f32| {
            *value = target.clamp(*value - share * range, *value + share * range);
        };
        for part in 0..PARTS {
            approach(&mut self.now.gains[part], self.set.gains[part], 1.0);
            approach(&mut self.now.pans[part], self.set.pans[part], 2.0);
        }
        approach(&mut self.now.width, self.set.width, 1.0);
        self.follow_positions();
    }

    /// Routes each voice to its part, and runs the chips.
    pub fn render(&mut self, driver: &mut ChipDriver, frames: usize, mixer: &mut Mixer) {
        let has_taken_gains = driver.takes_part_gains(&self.part_gains);
        let status = driver.status();
        for (index, voice) in status.voices.iter().enumerate() {
            let Some(part) = voice.channel.map(usize::from) else { continue };
            let (gains, width) = match has_taken_gains {
                true => ([1.0; 2], self.now.width),
                false => self.now.gains_and_width(part, voice.trim, status.stereo),
            };
            mixer.route(index, part, gains, width);
        }
        driver.port().render(frames, mixer);
    }
}
