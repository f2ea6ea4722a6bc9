//! Live or Period rules, resolved once into a tuning, a level curve and an allocator.

use std::ops::RangeInclusive;

use super::cable::WHEEL_SEMITONES;
use crate::model::Rules;
use crate::model::message::WHEEL_CENTRE;

/// Where a note's pitch comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tuning {
    /// The driver's own tables, its own range of keys, and its own steps of the wheel.
    Tables,
    /// The nearest that the chip has to equal temperament at 440 Hz, on every key.
    Concert,
}

impl Tuning {
    /// A note's exact distance from its key, unless the driver's tables decide.
    pub fn bend_semitones(self, wheel: u16) -> Option<f64> {
        let share = (f64::from(wheel) - f64::from(WHEEL_CENTRE)) / f64::from(WHEEL_CENTRE);
        (self == Self::Concert).then_some(share * f64::from(WHEEL_SEMITONES))
    }

    /// The keys that sound, on a driver whose tables have only `tabled`.
    pub fn keys(self, tabled: RangeInclusive<u8>) -> RangeInclusive<u8> {
        match self {
            Self::Tables => tabled,
            Self::Concert => 0..=u8::MAX,
        }
    }
}

/// How a note's level follows the player, from its start to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    /// As Sierra's driver had it, even where that ignores the volume, is a tick late, or drones.
    Drivers,
    /// Velocity and volume always count, by SCI1's curves where the driver has none. They are heard
    /// at once and through the release, and every note ends.
    Full,
}

impl Curve {
    /// The channel's volume, from 0 to 127, for a driver that had no volume of its own.
    pub fn lent_volume(self, volume: u32) -> u32 {
        match self {
            Self::Drivers => 127,
            Self::Full => volume,
        }
    }
}

/// Who may have a voice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allocator {
    /// Only a channel that has been granted some, by the driver's rule, on one machine.
    Granted,
    /// Channels with none of their own share the rest, on up to four machines. The pedal always
    /// holds a voice, and channel 10 may play the bank's kit.
    Shared,
}

impl Rules {
    pub(crate) fn resolved(self) -> (Tuning, Curve, Allocator) {
        match self {
            Self::Live => (Tuning::Concert, Curve::Full, Allocator::Shared),
            Self::Period => (Tuning::Tables, Curve::Drivers, Allocator::Granted),
        }
    }
}
