//! The SN76496's noise generator under drum keys.

/// A drum key for each value of the noise control register.
pub const NOISE_KEYS: [u8; 8] = [76, 77, 36, 24, 42, 38, 45, 84];

#[derive(Clone, Copy)]
pub struct Noise {
    /// The control register: bit 2 for white noise, and the rate in bits 0 and 1.
    pub control: u8,
    /// As a drum, how long it takes to lose each 2 dB.
    pub ticks_per_step: Option<f32>,
}

impl Noise {
    /// Keys outside the General MIDI kit follow the third tone, and have no decay of their own.
    pub fn of_key(key: u8) -> Self {
        let drum = |control, ticks| Self { control, ticks_per_step: Some(ticks) };
        match key {
            ..35 => Self { control: 3, ticks_per_step: None },
            82.. => Self { control: 7, ticks_per_step: None },
            35 | 36 => drum(2, 0.5),
            37 | 56 | 60..=63 | 67 | 75 | 76 | 80 | 81 => drum(0, 0.3),
            64..=66 | 68 | 77..=79 => drum(1, 0.4),
            38..=40 => drum(5, 0.6),
            41 | 43 | 45 | 47 | 48 | 50 => drum(6, 0.8),
            46 | 51 | 53 | 59 => drum(4, 1.2),
            49 | 52 | 55 | 57 => drum(4, 3.0),
            _ => drum(4, 0.25),
        }
    }

    /// From 0, the fastest, to 2; 3 follows the third tone.
    pub fn rate(self) -> usize {
        usize::from(self.control & 3)
    }

    pub fn follows_third_tone(self) -> bool {
        self.rate() == 3
    }

    pub fn is_white(self) -> bool {
        self.control & 4 != 0
    }
}
