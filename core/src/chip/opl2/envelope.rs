//! An operator's envelope: an attenuation from 0 to 511, in units of 0.1875 dB.

use super::rate::{Falls, fall, quick_falls, step_size};
use super::tables::Tables;

/// From here on an envelope counts as off.
const OFF: u16 = 504;
const SILENT: u16 = 511;
/// From this value of a rate's register on, an envelope may move on any sample.
const FIRST_FAST_RATE: u8 = 12;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Attack,
    Decay,
    Sustain,
    Release,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Envelope {
    pub attenuation: u16,
    pub key: bool,
    pub sustain_level: u16,
    /// Four times the register plus key scaling, for each state; 0 never moves.
    pub rates: [u8; 4],
    state: State,
}

impl Default for Envelope {
    fn default() -> Self {
        Self {
            attenuation: SILENT,
            key: false,
            sustain_level: 0,
            rates: [0; 4],
            state: State::Release,
        }
    }
}

impl Envelope {
    pub fn is_keying_on(&self) -> bool {
        self.key && self.state == State::Release
    }

    /// The OPL2 leaves an operator that is off out of its sum.
    pub fn is_heard(&self) -> bool {
        self.attenuation < OFF || self.state == State::Attack || self.is_keying_on()
    }

    pub fn has_died_away(&self) -> bool {
        !self.key && self.state == State::Release && self.attenuation == SILENT
    }

    /// Passes a run at once, if it falls at a quick rate and reaches nothing that would stop it.
    #[inline(always)]
    pub fn fall_quickly(&mut self, now: u64, samples: usize) -> Option<Fall> {
        let fall = Fall { start: self.attenuation, falls: quick_falls(self.rate(), now)? };
        let stop = match self.state {
            _ if self.key == (self.state == State::Release) => return None,
            State::Attack => return None,
            State::Decay if self.attenuation >> 4 <= self.sustain_level => self.sustain_level << 4,
            _ => OFF,
        };
        if fall.at(samples) >= stop {
            return None;
        }
        self.attenuation = fall.at(samples);
        Some(fall)
    }

    /// From 0 to 1. An attack counts as what it will reach.
    pub fn loudness(&self, tables: &Tables) -> f32 {
        if self.state == State::Attack || self.is_keying_on() {
            return 1.0;
        }
        f32::from(tables.levels[8 * usize::from(self.attenuation)]) / f32::from(tables.levels[0])
    }

    fn rate(&self) -> u8 {
        self.rates[self.state as usize]
    }

    /// The first sample, from `n` on, at which [`Self::update`] can change anything.
    #[inline(always)]
    pub fn next_change(&self, n: u64) -> u64 {
        let at_once = self.key == (self.state == State::Release)
            || match self.state {
                State::Attack => self.attenuation == 0,
                State::Decay if self.attenuation >> 4 == self.sustain_level => true,
                _ => (OFF..SILENT).contains(&self.attenuation),
            };
        let coarse = self.rate() >> 2;
        if at_once {
            n
        } else if self.rate() == 0 || self.state != State::Attack && self.attenuation == SILENT {
            u64::MAX
        } else if coarse >= FIRST_FAST_RATE {
            n
        } else {
            // Slow rates step only on odd samples whose count has enough trailing zeros.
            let spacing = 1 << (12 - coarse);
            n + (3u64.wrapping_sub(n) & (spacing - 1))
        }
    }

    /// What the chip does after it has made sample `n`.
    #[inline(always)]
    pub fn update(&mut self, n: u64) {
        let step = step_size(self.rate(), n);
        let instant_attack = self.rates[State::Attack as usize] >= 60;
        match self.state {
            State::Release if self.key => {
                self.state = State::Attack;
                if instant_attack {
                    self.attenuation = 0;
                }
            }
            State::Attack if self.attenuation == 0 => self.state = State::Decay,
            State::Attack if self.key && step > 0 && !instant_attack => {
                self.attenuation -= (self.attenuation + 1).div_ceil(16 >> step);
            }
            State::Attack => {}
            State::Decay if self.attenuation >> 4 == self.sustain_level => {
                self.state = State::Sustain;
                if self.attenuation >= OFF {
                    self.attenuation = SILENT;
                }
            }
            _ if self.attenuation >= OFF => self.attenuation = SILENT,
            _ => self.attenuation += fall(self.rate(), n),
        }
        if !self.key {
            self.state = State::Release;
        }
    }
}

/// The attenuations of a run in which an envelope only falls.
#[derive(Clone, Copy)]
pub struct Fall {
    start: u16,
    falls: &'static Falls,
}

impl Fall {
    #[inline(always)]
    pub fn at(self, i: usize) -> u16 {
        self.start + (self.falls[i] - self.falls[0])
    }
}
