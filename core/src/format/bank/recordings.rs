//! Recordings made into instruments: for the sampler as they are, or cut to fit Paula or the DOC.

use std::sync::Arc;

use super::parsed::Parsed;
use crate::dsp::interpolate;
use crate::error::Result;
use crate::format::recording;
use crate::model::bank::Instruments;
use crate::model::bank::iigs::{
    IigsBank, IigsInstrument, SCAN_RATE_HZ, Segment, WaveEntry, frequency, wave_ram,
};
use crate::model::bank::sampled::{KeyRange, Sci1Bank, Wave, WaveMemory, period_table};
use crate::model::{BankKind, Sample};

const ROOT_KEY: i32 = crate::model::bank::ROOT_KEY as i32;
/// Paula counts 65,535 words and can read at 28 kHz; the DOC's largest table is 32 KiB.
const PAULA_BYTES: usize = 131_070;
const PAULA_TOP_HZ: f64 = 28_000.0;
const DOC_BYTES: usize = 32_768;

pub fn parse(data: &[u8], kind: BankKind) -> Result<Parsed> {
    let samples = recording::unwrap(data)?;
    let programs = (0..).zip(samples.iter().map(|sample| sample.name.clone())).collect();
    let instruments = match kind {
        BankKind::PaulaRecording => Instruments::Sci1Samples(Arc::new(for_paula(&samples[0]))),
        BankKind::DocRecording => Instruments::Iigs(Arc::new(for_doc(&samples[0]))),
        _ => Instruments::Recordings(samples.into()),
    };
    Ok((instruments, programs))
}

/// Eight-bit mono, taking one sample for each `step` frames.
fn resampled(sample: &Sample, step: f64, most: usize) -> impl Iterator<Item = i8> {
    let length = ((sample.frames() as f64 / step).round() as usize).min(most);
    (0..length).map(move |i| {
        let frame = |index| sample.frame(index);
        let [left, right] =
            if step == 1.0 { frame(i as i64) } else { interpolate(i as f64 * step, step, frame) };
        ((left + right) * 64.0).round() as i8
    })
}

/// Each octave that Paula could not reach gets a copy at half the rate of the one below.
fn for_paula(sample: &Sample) -> Sci1Bank {
    let mut memory = WaveMemory::new();
    let mut ranges = Vec::new();
    let rate_hz = f64::from(sample.rate_hz).max(1000.0);
    let mut step =
        (sample.frames() as f64 / PAULA_BYTES as f64).clamp(1.0, (rate_hz / 4000.0).max(1.0));
    let mut lowest = 0;
    while lowest < 128 && ranges.len() < 8 {
        let highest = ROOT_KEY + (12.0 * (PAULA_TOP_HZ * step / rate_hz).log2()).floor() as i32;
        let bytes: Vec<i8> = resampled(sample, step, PAULA_BYTES).collect();
        let start = memory.add(bytes.iter().copied());
        let whole = start..start + bytes.len().next_multiple_of(2) as u32;
        ranges.push(KeyRange {
            keys: lowest as i16..=highest as i16,
            wave: Wave {
                repeat: (sample.repeats == 0 && !whole.is_empty()).then(|| whole.clone()),
                first: whole,
            },
            native_note: ROOT_KEY,
            table: period_table(rate_hz / step),
            tuning_sixteenths: 0,
            speeds: [0, 0, 7],
            attack_target: 64,
            decay_target: 64,
            fixed_note: None,
            enveloped: true,
        });
        lowest = highest + 1;
        step *= 2.0;
    }
    Sci1Bank {
        memory: memory.finish(),
        instruments: vec![ranges],
        programs: [Some(0); 128],
        drums: None,
        ega: false,
    }
}

/// A loop must fill its table exactly; a one-shot ends on the zero that follows it.
fn for_doc(sample: &Sample) -> IigsBank {
    let frames = sample.frames().max(1);
    let rate_hz = f64::from(sample.rate_hz);
    let table_bytes = frames.next_power_of_two().clamp(256, DOC_BYTES);
    let fitting = frames as f64 / table_bytes as f64;
    let step = if sample.repeats == 0 { fitting } else { fitting.max(1.0) }
        .min((rate_hz / 4000.0).max(1.0));
    let mut ram = [0; 0x10000];
    for (cell, level) in ram.iter_mut().zip(resampled(sample, step, table_bytes)) {
        *cell = (level as u8 ^ 0x80).max(1);
    }
    let root_hz = SCAN_RATE_HZ * f64::from(frequency(256 * ROOT_KEY)) / 512.0;
    let wave = WaveEntry {
        top_key: 127,
        page: 0,
        size: 9 * (table_bytes / 256).ilog2() as u8,
        control: if sample.repeats == 0 { 0 } else { 2 },
        relative_pitch: (3072.0 * (rate_hz / step / root_hz).log2()) as i16,
    };
    let mut envelope = [Segment::default(); 8];
    envelope[..3].copy_from_slice(
        &[(127, 0x7F00), (127, 0), (0, 0x1000)].map(|(target, step)| Segment { target, step }),
    );
    let instrument = IigsInstrument {
        envelope,
        release_segment: 2,
        waves: [vec![wave], vec![wave]],
        ..IigsInstrument::default()
    };
    IigsBank {
        ram: wave_ram(&ram, &ram),
        instruments: vec![instrument],
        programs: [0; 128],
        drums: Vec::new(),
    }
}
