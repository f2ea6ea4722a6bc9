//! An operator's envelope, as an attenuation in steps of 0.094 dB.

pub const SILENT: u16 = 1023;
/// From here it drops straight to silence.
const NEARLY_SILENT: u16 = 1008;
/// From here an attack takes no time.
const INSTANT_RATE: u8 = 62;
/// From here there is a step on every beat.
const FAST_RATE: u8 = 48;

/// Envelopes move in every third sample, by a count of such samples.
#[derive(Clone, Copy)]
pub struct Beat {
    count: u16,
    /// A bit for each rate that takes a step.
    moving_rates: u64,
}

impl Beat {
    pub const NONE: Self = Self { count: 0, moving_rates: 0 };

    pub fn of_sample(sample: u64) -> Self {
        if sample % 3 != 1 {
            return Self::NONE;
        }
        // Each group of four slow rates steps half as often as the next. Within a group, bits 1
        // and 0 of the rate add the beats of the two groups below.
        let count = (sample / 3) as u16;
        let patterns: u64 = 0b1010_1100_1111 << 44;
        let slow = if count.is_multiple_of(16_384) {
            0
        } else {
            patterns.unbounded_shr(4 * count.trailing_zeros())
        };
        Self { count, moving_rates: slow | u64::MAX << FAST_RATE }
    }

    pub fn is_due(self) -> bool {
        self.moving_rates != 0
    }

    pub fn moves(self, rate: Option<u8>) -> bool {
        rate.is_some_and(|rate| self.moving_rates >> rate & 1 != 0)
    }

    /// From 0, for no step, to 4. Each doubles the last.
    fn step_size(self, rate: Option<u8>) -> u8 {
        const LONGER_STEPS: [u8; 4] = [0b0000, 0b0010, 0b1010, 0b1011];
        match rate {
            _ if !self.moves(rate) => 0,
            Some(rate @ FAST_RATE..) => {
                let extra = LONGER_STEPS[usize::from(rate % 4)] >> (self.count % 4) & 1;
                (rate / 4 - 11 + extra).min(4)
            }
            _ => 1,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stage {
    Attack,
    FirstDecay,
    SecondDecay,
    #[default]
    Release,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Envelope {
    pub attenuation: u16,
    pub stage: Stage,
}

impl Default for Envelope {
    fn default() -> Self {
        Self { attenuation: SILENT, stage: Stage::Release }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Up,
    /// It was up in the sample before.
    Struck,
    Down,
}

impl Envelope {
    fn is_at_sustain(self, sustain_level: u8) -> bool {
        self.stage == Stage::FirstDecay && self.attenuation >> 4 == 2 * u16::from(sustain_level)
    }

    /// True if only a beat, a key or a write can change it.
    pub fn is_settled(self, sustain_level: u8) -> bool {
        match self.stage {
            Stage::Attack => self.attenuation > 0,
            _ if self.attenuation >= NEARLY_SILENT => self == Self::default(),
            _ => !self.is_at_sustain(sustain_level),
        }
    }

    /// One sample on. `rate` is the attack's for a struck key, and `None` never moves.
    pub fn next(self, key: Key, rate: Option<u8>, sustain_level: u8, beat: Beat) -> Self {
        let Self { attenuation: old, stage } = self;
        let size = beat.step_size(rate);
        let is_instant = rate >= Some(INSTANT_RATE);
        let is_at_sustain = self.is_at_sustain(sustain_level);

        let attenuation = match stage {
            _ if key == Key::Struck && is_instant => 0,
            Stage::Attack if key != Key::Up && old > 0 && size > 0 && !is_instant => {
                old - (old + 1).div_ceil(32 >> size)
            }
            Stage::Attack => old,
            // An attack starts from wherever the release had got to.
            _ if key == Key::Struck => old,
            _ if old >= NEARLY_SILENT => SILENT,
            _ if is_at_sustain => old,
            _ => old + (1 << size >> 1),
        };
        let stage = match stage {
            _ if key == Key::Struck => Stage::Attack,
            _ if key == Key::Up => Stage::Release,
            Stage::Attack if old == 0 => Stage::FirstDecay,
            Stage::FirstDecay | Stage::SecondDecay if old >= NEARLY_SILENT => Stage::Release,
            _ if is_at_sustain => Stage::SecondDecay,
            _ => stage,
        };
        Self { attenuation, stage }
    }
}
