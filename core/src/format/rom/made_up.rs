//! Images for tests and benchmarks, with no Roland data. Programs are a square, a sawtooth, a PCM
//! sine, and a square with that sine an octave up, in turn. Keys 35 to 75 are a burst of noise.

use zerocopy::IntoBytes;

use super::control::{PATCH_LIMITS, RHYTHM_LIMITS, SYSTEM_LIMITS};
use super::timbre::Timbre;
use super::versions::{Model, TO_PANS, TO_PROGRAMS, VERSIONS, Version, WAVE_BYTES};
use crate::format::{Bytes, put};
use crate::model::message::key_hz;

const BLOCK_SAMPLES: usize = 2048;
const SINE_CYCLES: f64 = 16.0;
const PCM_PAIR: u8 = 5;

/// A steady tone with an instant attack and a short release.
fn partial(waveform: u8, wave: u8, semitones: u8) -> Vec<u8> {
    let wave = [36 + semitones, 50, 11, 1, waveform, wave, 0, 7];
    let filter = [80, 0, 11, 0, 7];
    let level = [85, 50, 0, 12, 0, 12, 0, 0, 0, 0, 0, 0, 20, 100, 100, 100, 100];
    [&wave[..], &[0; 7], &[50; 5], &[0; 3], &filter, &[0; 13], &level].concat()
}

fn timbre(number: usize, is_rhythm: bool) -> Timbre {
    let (structures, switches, first) = match number % 4 {
        _ if is_rhythm => ([PCM_PAIR, 0], 1, partial(0, 1, 0)),
        0 => ([0, 0], 1, partial(0, 0, 0)),
        1 => ([0, 0], 1, partial(1, 0, 0)),
        2 => ([PCM_PAIR, 0], 1, partial(0, 0, 0)),
        _ => ([0, PCM_PAIR], 5, partial(0, 0, 0)),
    };
    let bytes =
        [&b"Made up   "[..], &structures, &[switches, 0], &first, &partial(0, 0, 12).repeat(3)]
            .concat();
    bytes.record(0).unwrap_or(Timbre::silent())
}

fn control(version: &Version) -> Vec<u8> {
    let mut image = vec![0; version.model.control_bytes()];
    let sine_octaves = (key_hz(60.0) * BLOCK_SAMPLES as f64 / (SINE_CYCLES * 32_000.0)).log2();
    let [low, high] = ((20_480.0 + 4096.0 * sine_octaves).round() as u16).to_le_bytes();
    let waves = [0, 0x80, low, high, 1, 0, 0, 0x50].repeat(version.waves().len() / WAVE_BYTES / 2);
    image[version.waves()].copy_from_slice(&waves);

    let is_first = version.model == Model::First;
    let starts = if is_first { [0x8080, 0xC080, 0x3300] } else { [0x8800, 0xC000, 0xE000] };
    for (which, (group, mut at)) in version.groups().iter().zip(starts).enumerate() {
        for index in 0..group.count {
            let timbre = timbre(index, which == 2);
            let bytes = if group.is_packed { timbre.packed() } else { timbre.as_bytes().into() };
            put(&mut image, group.pointers + 2 * index, &((at - group.base) as u16).to_le_bytes());
            image[at..][..bytes.len()].copy_from_slice(&bytes);
            at += bytes.len();
        }
    }
    for (index, key) in (24..=108u8).enumerate() {
        let off = if is_first { 94 } else { 127 };
        let timbre = if (35..=75).contains(&key) { 64 + key % 30 } else { off };
        put(&mut image, version.rhythm_keys + 4 * index, &[timbre, 100, 7, 1]);
    }
    put(&mut image, version.reserves, &[4u8, 4, 4, 4, 3, 3, 3, 3, 4]);
    put(&mut image, version.reserves + TO_PROGRAMS, &[0u8, 1, 2, 3, 4, 5, 6, 7]);
    put(&mut image, version.reserves + TO_PANS, &[7u8; 9]);
    let limits = version.limits();
    put(&mut image, limits.rhythm, &RHYTHM_LIMITS);
    put(&mut image, limits.patch, &PATCH_LIMITS);
    put(&mut image, limits.system, &SYSTEM_LIMITS);
    put(&mut image, limits.timbre, &[127u8; 72]);
    image
}

/// Logarithmic, with its bits moved about.
fn stored(sample: f64) -> [u8; 2] {
    let level = (32_767.0 + 2048.0 * sample.abs().log2()).round().max(0.0) as u16;
    let first = u16::from(sample < 0.0) << 7 | level >> 7 & 0x7F;
    let second = (level & 1) << 7 | level >> 14 << 6 | level >> 1 & 0x3F;
    [first as u8, second as u8]
}

fn pcm(model: Model) -> Vec<u8> {
    let shares = (0..BLOCK_SAMPLES).map(|index| (index as f64 + 0.5) / BLOCK_SAMPLES as f64);
    let sine = shares.clone().map(|share| (std::f64::consts::TAU * SINE_CYCLES * share).sin());
    let noise = shares.map(|share| (1e7 * share * share).sin() * (1.0 - share));
    let mut image: Vec<u8> = sine.chain(noise).flat_map(stored).collect();
    image.resize(model.pcm_bytes(), 0);
    image
}

/// For each version: its name, its control image and its PCM image.
pub fn made_up_roms() -> impl Iterator<Item = (&'static str, Vec<u8>, Vec<u8>)> {
    VERSIONS.iter().map(|version| (version.name, control(version), pcm(version.model)))
}
