//! Modulators with feedback. Each sample waits for the last, so many of them go side by side.

use super::course::Loop;
use super::tables::Tables;
use crate::dsp::RUN_SAMPLES;

/// So many keep a processor busy while each waits for its two look-ups.
const MOST_ABREAST: usize = 9;

#[inline(always)]
pub fn play(loops: &mut [Loop], tables: &Tables, samples: usize) {
    #[cfg(target_arch = "x86_64")]
    if super::vector::try_feed_back(loops, tables, samples) {
        return;
    }
    for group in loops.chunks_mut(MOST_ABREAST) {
        match group.len() {
            1 => abreast::<1>(group, tables, samples),
            2 => abreast::<2>(group, tables, samples),
            3 => abreast::<3>(group, tables, samples),
            4 => abreast::<4>(group, tables, samples),
            5 => abreast::<5>(group, tables, samples),
            6 => abreast::<6>(group, tables, samples),
            7 => abreast::<7>(group, tables, samples),
            8 => abreast::<8>(group, tables, samples),
            _ => abreast::<MOST_ABREAST>(group, tables, samples),
        }
    }
}

/// `N` is the size of the group, which lets the compiler lay their work out together.
#[inline(always)]
fn abreast<const N: usize>(group: &mut [Loop], tables: &Tables, samples: usize) {
    let mut sources: [_; N] = std::array::from_fn(|lane| group[lane].course.source(tables));
    // The older output reaches the first sample alone, so it can carry the lead.
    let mut histories: [_; N] = std::array::from_fn(|lane| {
        let Loop { course, shift, history: &mut [newer, older], .. } = group[lane];
        [newer, older + (i32::from(course.lead) << shift)]
    });
    let shifts: [_; N] = std::array::from_fn(|lane| group[lane].shift);
    for i in 0..samples.min(RUN_SAMPLES) {
        for lane in 0..N {
            let [newer, older] = histories[lane];
            let sample = sources[lane].next(i, (newer + older) >> shifts[lane]);
            group[lane].run[i] = sample as i16;
            histories[lane] = [sample, newer];
        }
    }
    for (lane, history) in group.iter_mut().zip(histories) {
        *lane.history = history;
    }
}
