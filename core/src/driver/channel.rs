//! What a driver remembers of each channel and each voice.

use super::live::LIVE_BEND_SEMITONES;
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
    /// Voices asked for with controller 4Bh, and how many of them are still to come.
    pub wanted: usize,
    pub owed: usize,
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
            wanted: 0,
            owed: 0,
            last_voice: 0,
        }
    }

    pub fn volume(&self) -> u32 {
        self.volume.unwrap_or(127).into()
    }

    pub fn wheel_offset(&self) -> i32 {
        i32::from(self.wheel) - i32::from(WHEEL_CENTRE)
    }

    /// The bend in quarter semitones, for a driver that divides the wheel by 170 or 171.
    pub fn bend_quarters(&self, divisor: i32) -> i32 {
        self.wheel_offset() / divisor
    }

    pub fn live_bend_semitones(&self) -> f64 {
        f64::from(self.wheel_offset()) / f64::from(WHEEL_CENTRE) * f64::from(LIVE_BEND_SEMITONES)
    }

    /// The frequency of a bent key at concert pitch.
    pub fn live_hz(&self, key: u8) -> f64 {
        crate::model::message::key_hz(f64::from(key) + self.live_bend_semitones())
    }

    pub fn live_bend_ratio(&self) -> f64 {
        (self.live_bend_semitones() / 12.0).exp2()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum VoiceState {
    /// Free for a new note, though an FM release may still be heard.
    #[default]
    Idle,
    Releasing,
    Keyed,
}

#[derive(Clone, Copy, Default)]
pub struct Voice {
    pub state: VoiceState,
    /// The channel that last had it, and its note.
    pub channel: Option<u8>,
    pub key: u8,
    /// False for the slots of a chip that the driver never plays.
    pub in_use: bool,
    pub(super) velocity: u8,
    pub(super) program: Option<u8>,
    pub(super) owner: Option<u8>,
    /// Its key is up, but the pedal holds it.
    pub(super) sustained: bool,
    /// The tick of its note-on.
    pub(super) started_tick: u64,
    /// When it was last keyed on or off, counted in such events.
    pub(super) touched: u64,
    pub(super) priority: u8,
    /// The coming tick's envelope step has been taken already.
    pub(super) stepped: bool,
}
