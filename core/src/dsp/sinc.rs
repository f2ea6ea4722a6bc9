//! Windowed-sinc interpolation, for playing a recording without its staircase.

use std::sync::LazyLock;

use super::kernel::{kaiser, sinc};

const ZERO_CROSSINGS: usize = 16;
const RESOLUTION: usize = 128;
/// Bounds the work for each frame. Beyond three octaves above the host's rate, aliases get in.
const MAX_STRETCH: f64 = 8.0;

static HALF_KERNEL: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let value = |i: usize| {
        let x = (i as f64 / RESOLUTION as f64).min(ZERO_CROSSINGS as f64);
        sinc(x) * kaiser(x / ZERO_CROSSINGS as f64, 8.7)
    };
    (0..ZERO_CROSSINGS * RESOLUTION + 2).map(|i| value(i) as f32).collect()
});

/// Builds the table now, so that the audio thread never has to.
pub fn prepare_interpolation() {
    LazyLock::force(&HALF_KERNEL);
}

/// The signal at a fractional `position`, when it is read `speed` samples to a frame.
pub fn interpolate(position: f64, speed: f64, sample: impl Fn(i64) -> [f32; 2]) -> [f32; 2] {
    let table = HALF_KERNEL.as_slice();
    // The transition band ends where the images, or the aliases, would begin.
    let cutoff = 0.85 / speed.clamp(1.0, MAX_STRETCH);
    let reach = ZERO_CROSSINGS as f64 / cutoff;
    let mut sum = [0.0; 2];
    for index in (position - reach).ceil() as i64..=(position + reach).floor() as i64 {
        let at = ((index as f64 - position).abs() * cutoff * RESOLUTION as f64) as f32;
        if let Some(&[near, far]) = table.get(at as usize..at as usize + 2) {
            let weight = near + (far - near) * (at - (at as usize) as f32);
            let [left, right] = sample(index);
            sum = [sum[0] + left * weight, sum[1] + right * weight];
        }
    }
    sum.map(|side| side * cutoff as f32)
}
