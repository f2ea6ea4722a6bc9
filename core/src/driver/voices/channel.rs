//! What a driver remembers of each channel.

use crate::model::message::WHEEL_CENTRE;

#[derive(Clone, Copy)]
pub struct Channel {
    pub number: u8,
    pub program: u8,
    /// `None` until controller 7 arrives, since the drivers start from different values.
    pub volume: Option<u8>,
    pub pan: u8,
    pub wheel: u16,
    pub pedal: bool,
    /// Controller 4Eh, for the SCI0 AdLib driver.
    pub obeys_velocity: bool,
    /// The value of the latest controller of any number, which the IIgs takes as a volume.
    pub last_control: u8,
    /// For AGI, where no note carries it.
    pub divisor: u16,
    /// Voices asked for with controller 4Bh.
    pub wanted_voices: usize,
    /// How many of those are still to come.
    pub owed_voices: usize,
    pub last_voice: usize,
}

impl Channel {
    pub fn new(number: usize) -> Self {
        Self {
            number: number as u8,
            program: 0,
            volume: None,
            pan: 64,
            wheel: WHEEL_CENTRE,
            pedal: false,
            obeys_velocity: false,
            last_control: 127,
            divisor: 0,
            wanted_voices: 0,
            owed_voices: 0,
            last_voice: 0,
        }
    }

    pub fn wheel_offset(&self) -> i32 {
        i32::from(self.wheel) - i32::from(WHEEL_CENTRE)
    }

    /// The bend in quarter semitones, for a driver that divides the wheel by 170 or 171.
    pub fn bend_quarters(&self, divisor: i32) -> i32 {
        self.wheel_offset() / divisor
    }
}
