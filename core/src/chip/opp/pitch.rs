//! From a note and its detuning to a step of the phase.

const STEPS_PER_OCTAVE: i32 = 12 * 64;
const HIGHEST: i32 = 8 * STEPS_PER_OCTAVE - 1;
const COARSE_DETUNES: [i32; 4] = [0, 384, 500, 608];
const FINE_DETUNES: [u32; 8] = [16, 17, 19, 20, 22, 24, 27, 29];

/// The frequency number of each quarter of a semitone, and how the first 37 rise to the next.
#[rustfmt::skip]
const BASES: [u32; 48] = [
    1299, 1318, 1337, 1356, 1376, 1396, 1416, 1437, 1458, 1479, 1501, 1523, 1545, 1567, 1590, 1613,
    1637, 1660, 1685, 1709, 1734, 1759, 1785, 1811, 1837, 1864, 1891, 1918, 1946, 1975, 2003, 2032,
    2062, 2092, 2122, 2153, 2185, 2216, 2249, 2281, 2315, 2348, 2382, 2417, 2452, 2488, 2524, 2561,
];
#[rustfmt::skip]
const SLOPES: [u32; 37] = [
    19, 19, 19, 20, 20, 20, 21, 20, 21, 21, 22, 22, 22, 22, 23, 23, 23, 24, 24,
    24, 25, 25, 26, 26, 26, 27, 27, 28, 28, 28, 29, 30, 30, 30, 31, 31, 31,
];

/// In 64ths of a semitone above the lowest C♯.
#[derive(Clone, Copy, Default)]
pub struct Pitch(i32);

impl Pitch {
    /// Every fourth note code is unused.
    pub fn of_registers(key_code: u8, key_fraction: u8) -> Self {
        let octave = i32::from(key_code >> 4 & 7);
        let code = i32::from(key_code & 15);
        Self(STEPS_PER_OCTAVE * octave + 64 * (code - (code >> 2)) + i32::from(key_fraction >> 2))
    }

    pub fn moved(self, steps: i32) -> Self {
        Self((self.0 + steps).clamp(0, HIGHEST))
    }

    pub fn detuned(self, coarse_detune: u8) -> Self {
        self.moved(COARSE_DETUNES[usize::from(coarse_detune)])
    }

    /// From 0 to 31. It scales the fine detune and the envelope's rates.
    pub fn key_code(self) -> u8 {
        (self.0 / 192) as u8
    }

    fn frequency_number(self) -> u32 {
        let quarter = (self.0 % STEPS_PER_OCTAVE) as usize / 16;
        let [b3, b2, b1, b0] = [3, 2, 1, 0].map(|bit| self.0 as u32 >> bit & 1);
        let rise = match SLOPES.get(quarter) {
            Some(slope) => b3 * slope + b2 * (slope >> 1) + b1 * (slope >> 2) + b0 * (slope >> 3),
            None if quarter < 42 => 32 * b3 + 15 * b2 + 8 * b1 + 5 * b0,
            None => 32 * b3 + 15 * b2 + 8 * b1 + 5 * b0 + 4 * b3 * b2,
        };
        BASES[quarter] + (rise >> 1)
    }

    /// `size` is from 0 to 3.
    fn fine_detune(self, size: u8) -> u32 {
        if size == 0 {
            return 0;
        }
        let key_code = usize::from(self.key_code().min(28));
        let half_octaves = key_code / 4 + [9, 11, 12][usize::from(size - 1)];
        FINE_DETUNES[4 * (half_octaves % 2) + key_code % 4] >> (9 - half_octaves / 2)
    }

    /// What a 20-bit phase gains in each sample.
    pub fn step(self, fine_detune: u8, multiplier: u8) -> u32 {
        let plain = (self.frequency_number() << (self.key_code() / 4)) >> 2;
        let offset = self.fine_detune(fine_detune & 3);
        let detuned = if fine_detune & 4 == 0 { plain + offset } else { plain - offset };
        if multiplier == 0 { detuned / 2 } else { detuned * u32::from(multiplier) }
    }
}
