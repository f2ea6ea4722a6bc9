//! Small helpers for making waves.

pub fn normalised(wave: Vec<f64>) -> Vec<f64> {
    let peak = wave.iter().fold(0.0, |peak: f64, level| peak.max(level.abs()));
    wave.into_iter().map(|level| level / peak).collect()
}

pub fn eight_bit(level: f64) -> i8 {
    (level * 127.0).round() as i8
}

/// As [`eight_bit`], but for a rounding of halves that vectorises.
#[inline]
pub fn quantised(level: f32) -> i8 {
    // Adding this leaves the nearest whole number in a float's low bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    (level.clamp(-1.0, 1.0) * 127.0 + ROUNDER).to_bits() as i8
}

/// White noise from −1 to 1, the same on every call.
pub fn noise() -> impl Iterator<Item = f64> {
    let next = |seed: &u32| Some(seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let seeds = std::iter::successors(Some(0x2545_F491), next).skip(1);
    seeds.map(|seed| f64::from(seed as i32) / f64::from(i32::MAX))
}
