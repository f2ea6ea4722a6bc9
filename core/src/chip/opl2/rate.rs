//! When an envelope steps, and how far. All operators step by the chip's one count of samples.

use crate::dsp::RUN_SAMPLES;

/// From this rate on an envelope steps several times in a run, and its falls are tabled.
const FIRST_QUICK_RATE: u8 = 32;
const QUICK_RATES: usize = 32;
/// Every quick rate repeats in so many samples.
const PERIOD_SAMPLES: usize = 128;
/// The chip's count stands still for its first few.
const STARTING_SAMPLES: u64 = 4;

/// How far an envelope has fallen before each sample of a run, and before the one after.
pub type Falls = [u16; RUN_SAMPLES + 1];

static FALLS: [[u16; PERIOD_SAMPLES + RUN_SAMPLES]; QUICK_RATES] = {
    let mut table = [[0; _]; _];
    let mut row = 0;
    while row < QUICK_RATES {
        let mut i = 1;
        while i < table[row].len() {
            let n = (PERIOD_SAMPLES + i - 1) as u64;
            table[row][i] = table[row][i - 1] + fall(FIRST_QUICK_RATE + row as u8, n);
            i += 1;
        }
        row += 1;
    }
    table
};

/// For a run that starts at sample `now`, if the rate is quick. They do not start from 0.
#[inline(always)]
pub fn quick_falls(rate: u8, now: u64) -> Option<&'static Falls> {
    // Above the top rate, only the last two bits still count.
    let row = rate.min(60 | rate & 3).checked_sub(FIRST_QUICK_RATE)?;
    let falls = FALLS[usize::from(row)][now as usize % PERIOD_SAMPLES..].first_chunk();
    falls.filter(|_| now >= STARTING_SAMPLES)
}

/// What a decay or a release adds to the attenuation after sample `n`.
#[inline(always)]
pub const fn fall(rate: u8, n: u64) -> u16 {
    (1 << step_size(rate, n)) >> 1
}

/// The size of the step at sample `n`, from 0 (none) to 3.
#[inline(always)]
pub const fn step_size(rate: u8, n: u64) -> u32 {
    let coarse = if rate < 60 { rate as u32 >> 2 } else { 15 };
    let fine = rate as usize & 3;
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
        (due && odd && !count.is_multiple_of(8192)) as u32
    } else {
        let extra = [0b0000, 0b0001, 0b0101, 0b0111][fine] >> (count % 4) & 1;
        match coarse - 12 + extra {
            0 => odd as u32,
            step @ 1..3 => step,
            _ => 3,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tabled_falls_are_the_steps_one_by_one() {
        for rate in FIRST_QUICK_RATE..=75 {
            for now in (STARTING_SAMPLES..600).chain(16_300..16_500) {
                for (n, pair) in (now..).zip(quick_falls(rate, now).unwrap().windows(2)) {
                    assert_eq!(pair[1] - pair[0], fall(rate, n), "rate {rate}, sample {n}");
                }
            }
        }
    }
}
