//! Live or Period rules, resolved into what each means for a driver.

use super::cable::WHEEL_SEMITONES;
use crate::model::Rules;
use crate::model::message::WHEEL_CENTRE;

/// Where a note's pitch comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tuning {
    /// The driver's own tables, and its own steps of the wheel.
    Tables,
    /// The nearest that the chip has to equal temperament at 440 Hz.
    Concert,
}

impl Tuning {
    /// A note's exact distance from its key, unless the driver's tables decide.
    pub fn bend_semitones(self, wheel: u16) -> Option<f64> {
        let share = (f64::from(wheel) - f64::from(WHEEL_CENTRE)) / f64::from(WHEEL_CENTRE);
        (self == Self::Concert).then_some(share * f64::from(WHEEL_SEMITONES))
    }
}

/// The ways in which a driver may depart from Sierra's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conduct {
    /// What is played goes through a performer, or a cable's rules, before the driver hears of it.
    pub is_performed: bool,
    pub tuning: Tuning,
    /// Velocity and volume always count, by SCI1's curves where the driver has none.
    pub full_dynamics: bool,
    /// A key outside the driver's range sounds all the same.
    pub plays_every_key: bool,
    /// A note that would drone after its key is up is stopped.
    pub ends_every_note: bool,
    /// Bend and volume still reach a note that is dying away.
    pub follows_releases: bool,
    /// An envelope is heard on the tick that computes it, and runs afresh for every note.
    pub prompt_envelopes: bool,
    /// The pedal works even where the driver had none.
    pub lends_pedal: bool,
    /// Channels with no voices of their own share the rest, so every voice must sound alike.
    pub shares_voices: bool,
    /// Channel 10 may play the bank's drums, whether or not the driver had any.
    pub offers_kit: bool,
    /// An FM instrument keeps the note offset and the depths that Sierra's bank could not hold.
    pub exceeds_formats: bool,
    /// There may be several copies of the machine.
    pub multiplies_chips: bool,
    /// The mix is kept under full scale, since those copies together can pass it.
    pub is_limited: bool,
}

impl Conduct {
    pub fn of(rules: Rules) -> Self {
        let live = rules == Rules::Live;
        Self {
            is_performed: live,
            tuning: if live { Tuning::Concert } else { Tuning::Tables },
            full_dynamics: live,
            plays_every_key: live,
            ends_every_note: live,
            follows_releases: live,
            prompt_envelopes: live,
            lends_pedal: live,
            shares_voices: live,
            offers_kit: live,
            exceeds_formats: live,
            multiplies_chips: live,
            is_limited: live,
        }
    }
}
