//! A program, described for drawing. Envelopes are measured by playing it.

mod fm;

use std::ops::{Range, RangeInclusive};

use super::Engine;
use crate::dsp::peak;
use crate::format::bank::FIRST_SAMPLE_KEY;
use crate::model::bank::fm::{self as fm_bank, FmPatch};
use crate::model::bank::midi::MidiBank;
use crate::model::bank::sampled::Wave;
use crate::model::bank::{Instruments, gm_names};
use crate::model::{Bank, Device, Family, Rules, Settings};
use crate::player::Rack;

/// An envelope is drawn as so many sixtieths of a second, with the key down for the first share.
const ENVELOPE_TICKS: usize = 120;
const HELD_TICKS: usize = 75;
const FLOOR_DB: f32 = 48.0;
const MOST_POINTS: usize = 2048;

/// One curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    /// What it shows.
    pub title: String,
    /// Figures that go with it.
    pub caption: String,
    /// Evenly spaced values: from −1 to 1 for a wave, and otherwise from 0 to 1.
    pub points: Vec<f32>,
    /// True for a wave.
    pub bipolar: bool,
    /// A stretch to mark, as shares of the width: a wave's loop, or while a key is down.
    pub marked: Option<Range<f32>>,
}

/// What one program is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Portrait {
    /// Its waves, envelopes and curves.
    pub diagrams: Vec<Diagram>,
    /// One line on how it is put together.
    pub summary: String,
    /// The keys that sound at their own pitch, with a range for each wave.
    pub key_ranges: Vec<RangeInclusive<u8>>,
}

fn wave(
    title: &str,
    caption: String,
    samples: impl ExactSizeIterator<Item = f32>,
    marked: Option<Range<f32>>,
) -> Diagram {
    let stride = samples.len().div_ceil(MOST_POINTS).max(1);
    Diagram {
        title: title.into(),
        caption,
        points: samples.step_by(stride).collect(),
        bipolar: true,
        marked,
    }
}

fn envelope(title: &str, caption: String, peaks: &[f32], full: f32) -> Diagram {
    let points = peaks
        .iter()
        .map(|peak| (1.0 + 20.0 * (peak / full).log10() / FLOOR_DB).clamp(0.0, 1.0))
        .collect();
    Diagram {
        title: title.into(),
        caption,
        points,
        bipolar: false,
        marked: Some(0.0..HELD_TICKS as f32 / ENVELOPE_TICKS as f32),
    }
}

fn sampled_wave(memory: &[i8], part: &Wave) -> Diagram {
    let span = part.first.start as usize
        ..part.first.end.max(part.repeat.as_ref().map_or(0, |repeat| repeat.end)) as usize;
    let share = |address: u32| (address as f32 - span.start as f32) / span.len().max(1) as f32;
    let looped = part
        .repeat
        .as_ref()
        .map_or("one-shot".into(), |repeat| format!("loop of {}", repeat.len()));
    let samples =
        memory.get(span.clone()).unwrap_or_default().iter().map(|&level| f32::from(level) / 128.0);
    wave(
        "Wave",
        format!("{} bytes, {looped}", span.len()),
        samples,
        part.repeat.as_ref().map(|repeat| share(repeat.start)..share(repeat.end)),
    )
}

/// A clause for the summary, unless the amount is nothing.
fn offset(name: &str, amount: impl Into<i32>) -> String {
    match amount.into() {
        0 => String::new(),
        amount => format!(", {name} {amount:+}"),
    }
}

impl Portrait {
    fn add_fm(&mut self, patch: FmPatch) {
        let names =
            if patch.additive { ["Operator 1", "Operator 2"] } else { ["Modulator", "Carrier"] };
        self.diagrams.extend(
            names
                .into_iter()
                .zip(patch.operators)
                .flat_map(|(name, operator)| fm::operator_diagrams(name, operator)),
        );
        self.summary = format!(
            "{}, feedback {}",
            if patch.additive { "Additive" } else { "FM" },
            patch.feedback
        );
    }

    fn add_midi(&mut self, bank: &MidiBank, program: u8) {
        let mut sent = Some(program);
        if let Some(map) = &bank.map {
            let mapped = map.programs[usize::from(program)];
            let points = map.velocity_curves[usize::from(mapped.curve)]
                .iter()
                .map(|&velocity| f32::from(velocity) / 127.0)
                .collect();
            self.diagrams.push(Diagram {
                title: "Velocity curve".into(),
                caption: format!("Curve {}", mapped.curve + 1),
                points,
                bipolar: false,
                marked: None,
            });
            sent = mapped.program;
            self.summary = sent.map_or("Silent in this map. ".into(), |sent| {
                let shift = offset("key shift", mapped.key_shift);
                let volume = offset("volume", mapped.volume_adjust);
                format!("Sent as program {sent}{shift}{volume}. ")
            });
        }
        if let Some(patch) = bank
            .translation
            .as_ref()
            .zip(sent)
            .map(|(patches, sent)| patches.programs[usize::from(sent)])
        {
            let name = patch.program.map_or("silence", gm_names::name);
            self.summary +=
                &format!("Previewed as {name}{}.", offset("key shift", patch.key_shift));
        }
    }

    fn add_bank(&mut self, bank: &Bank, program: u8, key: u8) {
        match &bank.instruments {
            Instruments::Fm(bank) => self.add_fm(bank.program(program)),
            Instruments::Midi(bank) => self.add_midi(bank, program),
            Instruments::Sci0Samples(bank) => {
                let Some(instrument) = bank.program(program) else {
                    return self.key_ranges.clear();
                };
                self.diagrams.push(sampled_wave(&bank.memory, &instrument.wave));
                self.summary = format!(
                    "{}, transposed {:+}",
                    if instrument.follows_note { "Follows the key" } else { "Fixed pitch" },
                    instrument.transpose_semitones
                );
            }
            Instruments::Sci1Samples(bank) => {
                let ranges = bank.programs[usize::from(program)]
                    .map_or(&[][..], |index| &bank.instruments[index]);
                self.diagrams.extend(
                    ranges
                        .iter()
                        .find(|range| range.keys.contains(&key.into()))
                        .map(|range| sampled_wave(&bank.memory, &range.wave)),
                );
                self.key_ranges = ranges
                    .iter()
                    .map(|range| {
                        (*range.keys.start()).clamp(0, 127) as u8
                            ..=(*range.keys.end()).clamp(0, 127) as u8
                    })
                    .collect();
            }
            Instruments::Iigs(bank) => {
                let instrument =
                    &bank.instruments[usize::from(bank.programs[usize::from(program)])];
                for (name, entry) in
                    ["Oscillator A", "Oscillator B"].into_iter().zip(instrument.waves_for(key))
                {
                    let mode =
                        ["loop", "one-shot", "sync", "swap"][usize::from(entry.control >> 1 & 3)];
                    let samples = bank.ram[entry.table()]
                        .iter()
                        .map(|&byte| if byte == 0 { 0.0 } else { f32::from(byte) / 128.0 - 1.0 });
                    self.diagrams.push(wave(
                        name,
                        format!("{} bytes, {mode}", entry.table().len()),
                        samples,
                        (mode == "loop").then_some(0.0..1.0),
                    ));
                }
                let tops = instrument.waves[0]
                    .iter()
                    .rev()
                    .skip(1)
                    .rev()
                    .map(|entry| entry.top_key.clamp(1, 127));
                self.key_ranges = [0]
                    .into_iter()
                    .chain(tops.clone())
                    .zip(tops.chain([128]))
                    .map(|(low, top)| low..=top - 1)
                    .collect();
            }
            Instruments::Recordings(all) => {
                let sample = &all[usize::from(program).min(all.len() - 1)];
                let caption = format!(
                    "{} Hz, {} bits, {:.2} s",
                    sample.rate_hz,
                    sample.bits,
                    sample.seconds()
                );
                self.diagrams.push(wave(
                    "Recording",
                    caption,
                    sample.data.iter().map(|&level| f32::from(level) / 32768.0),
                    (sample.repeats == 0).then_some(0.0..1.0),
                ));
                if all.len() > 1 {
                    self.key_ranges =
                        (FIRST_SAMPLE_KEY..128).take(all.len()).map(|key| key..=key).collect();
                }
            }
            Instruments::Envelopes(_) | Instruments::Cms(_) | Instruments::Opaque => {}
        }
    }
}

impl Rack {
    /// Describes a program of the settings' device.
    pub fn portrait(&self, settings: &Settings, program: u8) -> Portrait {
        let device = settings.device;
        let program = program % 128;
        let period = settings.rules == Some(Rules::Period);
        let keys = match device.info().family {
            Family::Fm if period => fm_bank::PERIOD_KEYS,
            _ => device.info().keys.clone(),
        };
        let mut portrait =
            Portrait { diagrams: Vec::new(), summary: String::new(), key_ranges: vec![keys] };
        let bank = self.bank(device);
        let key = bank.as_ref().map_or(60, |bank| bank.audition_key(program));
        for bank in bank.iter() {
            portrait.add_bank(bank, program, key);
        }
        if let Some(midi) =
            self.map.as_ref().filter(|map| !map.devices().contains(&device)).and_then(Bank::midi)
        {
            portrait.add_midi(midi, program);
        }
        if device.makes_audio() && device.info().family != Family::Fm {
            portrait.diagrams.extend(self.measured_envelope(settings, program, key));
        }
        portrait
    }

    fn measured_envelope(&self, settings: &Settings, program: u8, key: u8) -> Option<Diagram> {
        const TICK_FRAMES: usize = 400;
        let (rack, device): (_, Device) = (Self { clip: None, ..self.clone() }, settings.device);
        let settings = Settings { generation: settings.generation, ..Settings::new(device) };
        let mut engine =
            Engine::for_devices(&[device], &rack, &settings, 60 * TICK_FRAMES as u32, false)
                .ok()?;
        engine.send([0xC0, program, 0]);
        engine.send([0x90, key, 127]);
        let tick = |tick: usize| {
            if tick == HELD_TICKS {
                engine.send([0x80, key, 0]);
            }
            let [mut left, mut right] = [[0.0; TICK_FRAMES]; 2];
            engine.render(&mut left, &mut right);
            // The swing, so that settling DC is not taken for sound.
            let mono: Vec<f32> = left.iter().zip(right).map(|(left, right)| left + right).collect();
            mono[TICK_FRAMES / 8..]
                .windows(17)
                .map(|window| (window[16] - window[0]).abs())
                .fold(0.0, f32::max)
        };
        let peaks: Vec<f32> = (0..ENVELOPE_TICKS).map(tick).collect();
        Some(envelope("Envelope", "2 s, 48 dB, measured".into(), &peaks, peak(&peaks).max(1e-6)))
    }
}
