//! An operator's envelope: an attenuation from 0 to 511, in units of 0.1875 dB.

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
        self.is_released() && self.attenuation == SILENT
    }

    fn is_released(&self) -> bool {
        !self.key && self.state == State::Release
    }

    /// True in a release that moves on every sample or two, and that the next step cannot end.
    /// [`Self::fall`] is then all that [`Self::update`] does.
    #[inline(always)]
    pub fn is_falling_fast(&self) -> bool {
        const LONGEST_STEP: u16 = 4;
        let is_fast = self.rate() >> 2 >= FIRST_FAST_RATE;
        is_fast && self.is_released() && self.attenuation + LONGEST_STEP < OFF
    }

    #[inline(always)]
    pub fn fall(&mut self, n: u64) {
        self.attenuation += (1 << step_size(self.rate(), n)) >> 1;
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
            _ => self.fall(n),
        }
        if !self.key {
            self.state = State::Release;
        }
    }
}

/// The size of the step at sample `n`, from 0 (none) to 3.
#[inline(always)]
fn step_size(rate: u8, n: u64) -> u32 {
    let coarse = u32::from(rate >> 2).min(15);
    let fine = usize::from(rate & 3);
    let count = (n >> 1).saturating_sub(1);
    let odd = n % 2 == 1;
    if rate == 0 {
        0
    } else if coarse < 12 {
        let due = match coarse + count.trailing_zeros() {
            11 => true,
            12 => fine & 2 != 0,
            13 => fine & 1 != 0,
            _ => false,
        };
        u32::from(due && odd && !count.is_multiple_of(8192))
    } else {
        let extra = [0b0000, 0b0001, 0b0101, 0b0111][fine] >> (count % 4) & 1;
        match (coarse - 12 + extra).min(3) {
            0 => u32::from(odd),
            step => step,
        }
    }
}
