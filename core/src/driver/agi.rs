//! AGI's notes as MIDI, and the decay that its interpreters add.
//!
//! A divisor travels as a key and a bend, and an attenuation as a velocity and then a volume, so
//! the drivers can get both back exactly from a clip that has been through a DAW.

use super::Note;
use crate::chip::sn76496::TOP_HZ;
use crate::chip::speaker::TIMER_HZ;
use crate::model::message::{WHEEL_CENTRE, key_hz};
use crate::model::{Device, Generation};

pub const BEND_SEMITONES: u8 = 2;
/// Divisors too small for any key go on this one, and are given by controller.
pub const TOP_KEY: u8 = 127;

/// The pitch of divisor 1. The speaker's count is 12 times the divisor, a whole tone flat.
fn top_hz(device: Device) -> f64 {
    if device == Device::Speaker { TIMER_HZ / 12.0 } else { TOP_HZ }
}

/// The key and wheel position at which a divisor sounds.
pub fn key_and_wheel(divisor: u16, device: Device) -> (u8, u16) {
    let exact = 69.0 + 12.0 * (top_hz(device) / f64::from(divisor) / 440.0).log2();
    let key = exact.round().min(TOP_KEY.into());
    let wheel = f64::from(WHEEL_CENTRE) * (1.0 + (exact - key) / f64::from(BEND_SEMITONES));
    (key as u8, wheel.round().min(16383.0) as u16)
}

pub fn divisor(note: Note) -> u32 {
    if note.key == TOP_KEY && note.channel.divisor != 0 {
        return note.channel.divisor.into();
    }
    let bend = f64::from(note.channel.wheel_offset()) / f64::from(WHEEL_CENTRE)
        * f64::from(BEND_SEMITONES);
    (top_hz(note.setup.device) / key_hz(f64::from(note.key) + bend)).round().clamp(1.0, 1023.0)
        as u32
}

pub fn velocity(attenuation: u8) -> u8 {
    127 - 8 * attenuation
}

pub fn attenuation(note: Note) -> i32 {
    if note.setup.is_live() {
        return 15 - super::step_envelope::amplitude(note, 15) as i32;
    }
    (15 - i32::from(note.velocity / 8) + (127 - note.channel.volume() as i32) / 8).min(15)
}

/// A volume below full stands for a new AGI note at the same pitch; full volume only prepares
/// for the next MIDI note.
pub fn volume_restarts(note: Note) -> bool {
    !note.setup.is_live() && note.state == super::VoiceState::Keyed && note.channel.volume() < 127
}

/// A drum key for each value of the noise control register.
pub const NOISE_KEYS: [u8; 8] = [76, 77, 36, 24, 42, 38, 45, 84];

/// The noise control bits for a drum key, and the ticks for each 2 dB of its decay. Keys outside
/// the General MIDI kit follow the third tone, and have no decay of their own.
pub fn noise(key: u8) -> (u8, Option<f32>) {
    match key {
        ..35 => (3, None),
        82.. => (7, None),
        35 | 36 => (2, Some(0.5)),
        37 | 56 | 60..=63 | 67 | 75 | 76 | 80 | 81 => (0, Some(0.3)),
        64..=66 | 68 | 77..=79 => (1, Some(0.4)),
        38..=40 => (5, Some(0.6)),
        41 | 43 | 45 | 47 | 48 | 50 => (6, Some(0.8)),
        46 | 51 | 53 | 59 => (4, Some(1.2)),
        49 | 52 | 55 | 57 => (4, Some(3.0)),
        _ => (4, Some(0.25)),
    }
}

/// Offsets to a note's attenuation: an opening, then how many ticks each of 0, 1, 2… lasts.
#[derive(Clone, Copy)]
pub struct Decay(&'static [i8], &'static [u8]);

impl Decay {
    const RISE: &[i8] = &[-2, -3, -2, -1];
    const NONE: Self = Self(&[], &[1]);

    pub fn of_dos(generation: Generation) -> Self {
        match generation {
            Generation::Agi2089 | Generation::Agi2411 => Self::NONE,
            Generation::Agi3 => Self(Self::RISE, &[5, 6, 10, 8, 5, 5, 5, 4, 4, 4, 4, 6, 6, 1]),
            _ => Self(Self::RISE, &[2, 4, 8, 7, 4, 4, 5, 4, 4, 4, 4, 6, 6, 1]),
        }
    }

    pub fn of_amiga(generation: Generation) -> Self {
        match generation {
            Generation::AgiAmiga2082 => Self::NONE,
            Generation::AgiAmiga2176 => {
                Self(Self::RISE, &[2, 4, 8, 7, 4, 4, 4, 4, 4, 4, 4, 5, 5, 1])
            }
            _ => Self(&[2, 1], &[4, 4, 8, 7, 5, 5, 5, 5, 5, 5, 5, 1]),
        }
    }

    pub fn ticks(self) -> usize {
        self.0.len() + self.1.iter().map(|&ticks| usize::from(ticks)).sum::<usize>()
    }

    /// The last offset holds.
    pub fn offset(self, tick: usize) -> i32 {
        if let Some(&offset) = self.0.get(tick) {
            return offset.into();
        }
        let mut end = self.0.len();
        let run = self.1.iter().position(|&ticks| {
            end += usize::from(ticks);
            tick < end
        });
        run.unwrap_or(self.1.len() - 1) as i32
    }
}
