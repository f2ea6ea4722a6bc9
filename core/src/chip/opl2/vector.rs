//! Operators in AVX-512, with both ROMs held in registers: 32 samples of one that has no feedback,
//! or one sample each of 32 that have.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::{cast, cast_slice, pod_read_unaligned};

use super::course::{Course, Loop, Run};
use super::tables::Tables;
use crate::dsp::{Aligned, RUN_SAMPLES, has_avx512};

const LANES: usize = 32;

/// With less work than this, turning it on its side and back costs more than it saves.
const FEWEST_LOOPS: usize = 12;
const FEWEST_SAMPLES: usize = 3;

/// Loops are turned on their side so many samples at a time, which fill a quarter of a vector.
const STRIP_SAMPLES: usize = 8;

/// Bits of a phase.
const FALLING: i16 = 256;
const SECOND_HALF: i16 = 512;

/// For each waveform, the bit of the phase that silences it, and the one that negates it.
const SILENCED_BY: [i16; 4] = [0, SECOND_HALF, 0, FALLING];
const NEGATED_BY: [i16; 4] = [SECOND_HALF, 0, 0, 0];

/// [`LANES`] numbers of 16 bits.
type Words = __m512i;

/// As [`Course::play`]. False if the processor cannot.
#[inline(always)]
pub fn try_play(course: &Course, tables: &Tables, run: &mut Run, samples: usize) -> bool {
    let can = has_avx512();
    if can {
        // SAFETY: the processor has AVX-512F and BW.
        unsafe { play(course, tables, run, samples) };
    }
    can
}

/// False if the processor cannot, or if it would gain nothing.
#[inline(always)]
pub fn try_feed_back(loops: &mut [Loop], tables: &Tables, samples: usize) -> bool {
    if !has_avx512() || loops.len() < FEWEST_LOOPS || samples < FEWEST_SAMPLES {
        return false;
    }
    for group in loops.chunks_mut(2 * LANES) {
        let work = if group.len() > LANES { feed_back::<2> } else { feed_back::<1> };
        // SAFETY: the processor has AVX-512F and BW.
        unsafe { work(group, tables, samples) };
    }
    true
}

struct Roms {
    log_sine: [Words; 8],
    power: [Words; 8],
}

impl Roms {
    #[inline(always)]
    fn of(tables: &Tables) -> Self {
        Self {
            log_sine: pod_read_unaligned(cast_slice(&tables.waves[0][..256])),
            power: pod_read_unaligned(cast_slice(&tables.levels[..256])),
        }
    }
}

#[derive(Clone, Copy)]
struct Waveforms {
    silenced_by: Words,
    negated_by: Words,
}

#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn play(course: &Course, tables: &Tables, run: &mut Run, samples: usize) {
    let roms = Roms::of(tables);
    let waveforms = Waveforms {
        silenced_by: _mm512_set1_epi16(SILENCED_BY[course.waveform % 4]),
        negated_by: _mm512_set1_epi16(NEGATED_BY[course.waveform % 4]),
    };
    let increment = _mm512_set1_epi32(course.increment as i32);
    let travelled =
        _mm512_mullo_epi32(increment, cast::<[i32; LANES / 2], _>(from_fn(|i| i as i32)));
    let stride = _mm512_slli_epi32::<{ (LANES / 2).ilog2() }>(increment);
    let mut first = _mm512_add_epi32(_mm512_set1_epi32(course.accumulator as i32), travelled);

    let runs = run.as_chunks_mut::<LANES>().0.iter_mut();
    let vectors = runs.zip(course.attenuations.as_chunks::<LANES>().0);
    for (run, attenuations) in vectors.take(samples.div_ceil(LANES)) {
        let second = _mm512_add_epi32(first, stride);
        let phases = _mm512_add_epi16(phases_of([first, second]), cast(*run));
        *run = cast(levels(&roms, waveforms, phases, cast(*attenuations)));
        first = _mm512_add_epi32(second, stride);
    }
}

/// Up to [`LANES`] modulators, one in each lane.
struct Abreast {
    waveforms: Waveforms,
    shifts: Words,
    /// These have 32 bits, and so take two vectors each.
    accumulators: [__m512i; 2],
    increments: [__m512i; 2],
    leads: Words,
    newer: Words,
    older: Words,
}

impl Abreast {
    #[inline(always)]
    fn of(loops: &[Loop]) -> Self {
        // Lanes that are left over play nothing that is used.
        let [mut silenced_by, mut negated_by, mut shifts] = [[0; LANES]; _];
        let [mut leads, mut newer, mut older] = [[0; LANES]; _];
        let [mut accumulators, mut increments] = [[0; LANES]; _];
        for (lane, Loop { course, shift, history, .. }) in loops.iter().enumerate().take(LANES) {
            silenced_by[lane] = SILENCED_BY[course.waveform % 4];
            negated_by[lane] = NEGATED_BY[course.waveform % 4];
            shifts[lane] = *shift as i16;
            leads[lane] = course.lead;
            newer[lane] = history[0] as i16;
            older[lane] = history[1] as i16;
            accumulators[lane] = course.accumulator;
            increments[lane] = course.increment;
        }
        Self {
            waveforms: Waveforms { silenced_by: cast(silenced_by), negated_by: cast(negated_by) },
            shifts: cast(shifts),
            accumulators: cast(accumulators),
            increments: cast(increments),
            leads: cast(leads),
            newer: cast(newer),
            older: cast(older),
        }
    }

    #[target_feature(enable = "avx512f,avx512bw")]
    #[inline]
    fn next(&mut self, roms: &Roms, attenuations: Words) -> Words {
        let leads = std::mem::replace(&mut self.leads, _mm512_setzero_si512());
        let unmodulated = _mm512_add_epi16(phases_of(self.accumulators), leads);
        for (accumulator, &increment) in self.accumulators.iter_mut().zip(&self.increments) {
            *accumulator = _mm512_add_epi32(*accumulator, increment);
        }
        let fed_back = _mm512_srav_epi16(_mm512_add_epi16(self.newer, self.older), self.shifts);
        let phases = _mm512_add_epi16(unmodulated, fed_back);
        self.older = self.newer;
        self.newer = levels(roms, self.waveforms, phases, attenuations);
        self.newer
    }
}

/// The top ten bits of each.
#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn phases_of([first, second]: [__m512i; 2]) -> Words {
    let upper_halves: [i16; LANES] = from_fn(|lane| 2 * lane as i16 + 1);
    _mm512_srli_epi16::<6>(_mm512_permutex2var_epi16(first, cast(upper_halves), second))
}

/// The loops must need all `N` vectors.
#[target_feature(enable = "avx512f,avx512bw")]
fn feed_back<const N: usize>(loops: &mut [Loop], tables: &Tables, samples: usize) {
    let roms = Roms::of(tables);
    let mut groups: [_; N] = from_fn(|group| Abreast::of(&loops[group * LANES..]));
    // Attenuations, and then outputs.
    let mut strips = Aligned([[[0u16; STRIP_SAMPLES]; LANES]; N]);
    for strip in 0..samples.min(RUN_SAMPLES).div_ceil(STRIP_SAMPLES) {
        for (strips, loops) in strips.0.iter_mut().zip(loops.chunks(LANES)) {
            for (lane, Loop { course, .. }) in loops.iter().enumerate() {
                strips[place_of(lane)] = course.attenuations.as_chunks().0[strip];
            }
        }
        let mut by_sample: [_; N] = from_fn(|group| transpose(cast(strips.0[group])));
        for i in 0..STRIP_SAMPLES.min(samples - strip * STRIP_SAMPLES) {
            for (group, rows) in groups.iter_mut().zip(&mut by_sample) {
                rows[i] = group.next(&roms, rows[i]);
            }
        }
        strips.0 = from_fn(|group| cast(transpose(by_sample[group])));
        for (strips, loops) in strips.0.iter().zip(loops.chunks_mut(LANES)) {
            for (lane, Loop { run, .. }) in loops.iter_mut().enumerate() {
                run.as_chunks_mut::<STRIP_SAMPLES>().0[strip] = cast(strips[place_of(lane)]);
            }
        }
    }
    for lane in loops {
        *lane.history = [lane.run[samples - 1].into(), lane.run[samples - 2].into()];
    }
}

/// Where a strip must lie for [`transpose`] to put its samples in this lane.
#[inline(always)]
fn place_of(lane: usize) -> usize {
    const QUARTERS: usize = LANES / STRIP_SAMPLES;
    lane % STRIP_SAMPLES * QUARTERS + lane / STRIP_SAMPLES % QUARTERS
}

/// Turns rows into columns, in each quarter of the vectors by itself. Three perfect shuffles do it.
#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn transpose(mut rows: [Words; STRIP_SAMPLES]) -> [Words; STRIP_SAMPLES] {
    for _ in 0..STRIP_SAMPLES.ilog2() {
        let old = rows;
        for (pair, rows) in rows.as_chunks_mut().0.iter_mut().enumerate() {
            let [upper, lower] = [old[pair], old[pair + STRIP_SAMPLES / 2]];
            *rows = [_mm512_unpacklo_epi16(upper, lower), _mm512_unpackhi_epi16(upper, lower)];
        }
    }
    rows
}

#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn levels(roms: &Roms, waveforms: Waveforms, phases: Words, attenuations: Words) -> Words {
    let ones_if_falling = _mm512_srai_epi16::<15>(_mm512_slli_epi16::<7>(phases));
    let in_quarter = _mm512_xor_si512(phases, ones_if_falling);
    let logs = _mm512_add_epi16(look_up(&roms.log_sine, in_quarter), attenuations);
    let heard = _mm512_testn_epi16_mask(phases, waveforms.silenced_by);
    let magnitudes =
        _mm512_maskz_srlv_epi16(heard, look_up(&roms.power, logs), _mm512_srli_epi16::<8>(logs));
    let negated = _mm512_test_epi16_mask(phases, waveforms.negated_by);
    _mm512_xor_si512(magnitudes, _mm512_movm_epi16(negated))
}

/// By the low byte of each index. One instruction chooses among 64 entries.
#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn look_up(rom: &[Words; 8], indices: Words) -> Words {
    let has_bit = |bit: i16| _mm512_test_epi16_mask(indices, _mm512_set1_epi16(bit));
    let quarter = |n: usize| _mm512_permutex2var_epi16(rom[2 * n], indices, rom[2 * n + 1]);
    let half = |n: usize| _mm512_mask_blend_epi16(has_bit(64), quarter(2 * n), quarter(2 * n + 1));
    _mm512_mask_blend_epi16(has_bit(128), half(0), half(1))
}

/// A processor without these instructions has nothing to compare.
#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::tables::{INAUDIBLE, TABLES};
    use super::*;

    #[test]
    fn an_operator_agrees_with_the_tables_at_every_phase_and_attenuation() {
        for (waveform, wave) in TABLES.waves.iter().enumerate() {
            for attenuation in (0..=INAUDIBLE).step_by(8) {
                for first in (0..1024).step_by(RUN_SAMPLES) {
                    let attenuations = &[attenuation; _];
                    let course = Course {
                        waveform,
                        accumulator: 0,
                        increment: 1 << 22,
                        lead: 0,
                        attenuations,
                    };
                    let mut run = [first as i16 - 4096; _];
                    let expected: Run =
                        from_fn(|i| TABLES.levels[usize::from(wave[first + i] + attenuation)]);
                    assert_eq!(try_play(&course, &TABLES, &mut run, RUN_SAMPLES), has_avx512());
                    assert!(run == expected || !has_avx512());
                }
            }
        }
    }

    proptest! {
        #[test]
        fn many_loops_agree_with_each_alone(
            seeds in prop::collection::vec(any::<[u32; 4]>(), FEWEST_LOOPS..=72),
            samples in FEWEST_SAMPLES..=RUN_SAMPLES,
        ) {
            let slopes: Vec<[u16; RUN_SAMPLES]> =
                seeds.iter().map(|seed| from_fn(|i| 8 * ((seed[2] as usize + i) % 385) as u16)).collect();
            let play = |abreast: usize| {
                let mut results = vec![([-900, 4000], [0; RUN_SAMPLES]); seeds.len()];
                let mut loops = Vec::new();
                for ((seed, attenuations), (history, run)) in seeds.iter().zip(&slopes).zip(&mut results) {
                    let course = Course { waveform: seed[3] as usize % 4, accumulator: seed[0], increment: seed[1], lead: (seed[2] >> 22) as i16, attenuations };
                    loops.push(Loop { course, shift: 2 + seed[3] % 7, history, run });
                }
                for group in loops.chunks_mut(abreast) {
                    super::super::feedback::play(group, &TABLES, samples);
                }
                Vec::from_iter(results.iter().map(|(history, run)| (*history, run[..samples].to_vec())))
            };
            prop_assert_eq!(play(seeds.len()), play(1));
        }
    }
}
