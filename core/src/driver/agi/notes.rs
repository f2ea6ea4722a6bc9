//! AGI's notes as MIDI.
//!
//! A divisor travels as a key and a bend, and an attenuation as a velocity and then a volume, so
//! the drivers can get both back exactly from a clip that has been through a DAW.

use crate::chip::sn76496::TOP_HZ;
use crate::chip::speaker::TIMER_HZ;
use crate::driver::curves::square_amplitude;
use crate::driver::voices::Note;
use crate::live::Curve;
use crate::model::Device;
use crate::model::message::{WHEEL_CENTRE, key_hz};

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
    let share = f64::from(note.channel.wheel_offset()) / f64::from(WHEEL_CENTRE);
    let hz = key_hz(f64::from(note.key) + share * f64::from(BEND_SEMITONES));
    (top_hz(note.setup.device) / hz).round().clamp(1.0, 1023.0) as u32
}

pub fn velocity(attenuation: u8) -> u8 {
    127 - 8 * attenuation
}

pub fn attenuation(note: Note) -> i32 {
    if note.setup.curve == Curve::Full {
        return 15 - square_amplitude(note, 15) as i32;
    }
    let struck = 15 - i32::from(note.velocity / 8);
    let faded = (127 - note.volume() as i32) / 8;
    (struck + faded).min(15)
}

/// A volume below full stands for a new AGI note at the same pitch; full volume only prepares
/// for the next MIDI note.
pub fn volume_restarts(note: Note) -> bool {
    note.setup.reads_agi_notes() && note.is_keyed() && note.volume() < 127
}
