//! What each kind of instrument is made of.

use std::ops::RangeInclusive;

use super::diagram::Diagram;
use super::{fb01, fm, measured};
use crate::model::bank::fb01::Fb01Voice;
use crate::model::bank::fm::{FmPatch, PERIOD_KEYS};
use crate::model::bank::iigs::IigsBank;
use crate::model::bank::midi::MidiBank;
use crate::model::bank::sampled::{KeyRange, Sci0Bank, Sci1Bank, Wave};
use crate::model::bank::{FIRST_SAMPLE_KEY, Instruments, ROOT_KEY, gm_names};
use crate::model::modulation::VoiceField;
use crate::model::{Family, Rules, Sample, Settings};
use crate::rack::Rack;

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

impl Rack {
    /// Describes a program of the settings' device.
    pub fn portrait(&self, settings: &Settings, program: u8) -> Portrait {
        let device = settings.device;
        let program = program % 128;
        let is_fm = device.info().family == Family::Fm;
        let is_period = settings.rules == Some(Rules::Period);
        let keys = if is_fm && is_period { PERIOD_KEYS } else { device.info().keys.clone() };
        let mut portrait =
            Portrait { diagrams: Vec::new(), summary: String::new(), key_ranges: vec![keys] };

        let bank = self.bank(device);
        let key = bank.as_ref().map_or(ROOT_KEY, |bank| bank.audition_key(program));
        if let Some(bank) = &bank {
            portrait.add(&bank.instruments, program, key);
        }
        if let Some(map) = self.borrowed_map(device) {
            portrait.add_midi(map, program);
        }
        if device.makes_audio() && !is_fm {
            portrait.diagrams.extend(measured::envelope(self, settings, program, key));
        }
        portrait
    }
}

fn sampled_wave(memory: &[i8], wave: &Wave) -> Diagram {
    let end = wave.first.end.max(wave.repeat.as_ref().map_or(0, |repeat| repeat.end));
    let span = wave.first.start as usize..end as usize;
    let share = |address: u32| (address as f32 - span.start as f32) / span.len().max(1) as f32;
    let caption = match &wave.repeat {
        Some(repeat) => format!("{} bytes, loop of {}", span.len(), repeat.len()),
        None => format!("{} bytes, one-shot", span.len()),
    };

    let bytes = memory.get(span.clone()).unwrap_or_default();
    let looped = wave.repeat.as_ref().map(|repeat| share(repeat.start)..share(repeat.end));
    Diagram::wave("Wave", caption, bytes.iter().map(|&level| f32::from(level) / 128.0))
        .marking(looped)
}

/// A clause for the summary, unless the amount is nothing.
fn offset(name: &str, amount: i8) -> String {
    if amount == 0 { String::new() } else { format!(", {name} {amount:+}") }
}

impl Portrait {
    /// `key` chooses among the waves of an instrument that has several.
    fn add(&mut self, instruments: &Instruments, program: u8, key: u8) {
        match instruments {
            Instruments::Fm(bank) => self.add_fm(bank.program(program)),
            Instruments::Fb01(bank) => self.add_fb01(&bank.program(program)),
            Instruments::Midi(bank) => self.add_midi(bank, program),
            Instruments::Sci0Samples(bank) => self.add_sci0(bank, program),
            Instruments::Sci1Samples(bank) => self.add_sci1(bank, program, key),
            Instruments::Iigs(bank) => self.add_iigs(bank, program, key),
            Instruments::Recordings(all) => self.add_recording(all, program),
            Instruments::Envelopes(_)
            | Instruments::Cms(_)
            | Instruments::Casio(_)
            | Instruments::Opaque => {}
        }
    }

    fn add_fm(&mut self, patch: FmPatch) {
        let names =
            if patch.additive { ["Operator 1", "Operator 2"] } else { ["Modulator", "Carrier"] };
        for (name, operator) in names.into_iter().zip(patch.operators) {
            self.diagrams.push(fm::wave(name, operator));
            self.diagrams.push(fm::envelope(name, operator));
        }
        let connection = if patch.additive { "Additive" } else { "FM" };
        self.summary = format!("{connection}, feedback {}", patch.feedback);
    }

    fn add_fb01(&mut self, voice: &Fb01Voice) {
        let [algorithm, feedback] =
            [VoiceField::Algorithm, VoiceField::Feedback].map(|field| voice.get(field));
        self.summary = format!("Algorithm {}, feedback {feedback}", algorithm + 1);
        self.diagrams.push(Diagram::wave(
            "Wave",
            self.summary.clone(),
            fb01::resulting_wave(voice).into_iter(),
        ));
    }

    fn add_midi(&mut self, bank: &MidiBank, program: u8) {
        let mut sent = Some(program);
        if let Some(map) = &bank.map {
            let mapped = map.programs[usize::from(program)];
            let curve = map.velocity_curves[usize::from(mapped.curve)];
            let points = curve.map(|velocity| f32::from(velocity) / 127.0).into();
            self.diagrams.push(Diagram::curve(
                "Velocity curve",
                format!("Curve {}", mapped.curve + 1),
                points,
            ));

            sent = mapped.program;
            let shift = offset("key shift", mapped.key_shift);
            let volume = offset("volume", mapped.volume_adjust);
            self.summary = match sent {
                Some(sent) => format!("Sent as program {sent}{shift}{volume}. "),
                None => "Silent in this map. ".into(),
            };
        }
        if let (Some(translation), Some(sent)) = (&bank.translation, sent) {
            let patch = translation.programs[usize::from(sent)];
            let name = patch.program.map_or("silence", gm_names::name);
            self.summary +=
                &format!("Previewed as {name}{}.", offset("key shift", patch.key_shift));
        }
    }

    fn add_sci0(&mut self, bank: &Sci0Bank, program: u8) {
        let Some(instrument) = bank.program(program) else { return self.key_ranges.clear() };
        self.diagrams.push(sampled_wave(&bank.memory, &instrument.wave));
        let pitch = if instrument.follows_note { "Follows the key" } else { "Fixed pitch" };
        self.summary = format!("{pitch}, transposed {:+}", instrument.transpose_semitones);
    }

    fn add_sci1(&mut self, bank: &Sci1Bank, program: u8, key: u8) {
        let ranges =
            bank.programs[usize::from(program)].map_or(&[][..], |index| &bank.instruments[index]);
        if let Some(range) = ranges.iter().find(|range| range.keys.contains(&key.into())) {
            self.diagrams.push(sampled_wave(&bank.memory, &range.wave));
        }
        let on_keyboard = |key: &i16| (*key).clamp(0, 127) as u8;
        let keys =
            |range: &KeyRange| on_keyboard(range.keys.start())..=on_keyboard(range.keys.end());
        self.key_ranges = ranges.iter().map(keys).collect();
    }

    fn add_iigs(&mut self, bank: &IigsBank, program: u8, key: u8) {
        let instrument = &bank.instruments[usize::from(bank.programs[usize::from(program)])];
        for (name, entry) in
            ["Oscillator A", "Oscillator B"].into_iter().zip(instrument.waves_for(key))
        {
            let mode = ["loop", "one-shot", "sync", "swap"][usize::from(entry.control >> 1 & 3)];
            let caption = format!("{} bytes, {mode}", entry.table().len());
            // A zero byte halts the oscillator, and is not a level.
            let level = |&byte: &u8| if byte == 0 { 0.0 } else { f32::from(byte) / 128.0 - 1.0 };
            let wave = Diagram::wave(name, caption, bank.ram[entry.table()].iter().map(level));
            self.diagrams.push(wave.marking((mode == "loop").then_some(0.0..1.0)));
        }

        // The last entry takes all the keys that are left, whatever its top key.
        let entries = &instrument.waves[0];
        let mut lowest = 0;
        self.key_ranges.clear();
        for entry in &entries[..entries.len() - 1] {
            let top = entry.top_key.clamp(1, 127);
            self.key_ranges.push(lowest..=top - 1);
            lowest = top;
        }
        self.key_ranges.push(lowest..=127);
    }

    fn add_recording(&mut self, all: &[Sample], program: u8) {
        let sample = &all[usize::from(program).min(all.len() - 1)];
        let caption =
            format!("{} Hz, {} bits, {:.2} s", sample.rate_hz, sample.bits, sample.seconds());
        let levels = sample.data.iter().map(|&level| f32::from(level) / 32768.0);
        let looped = (sample.repeats == 0).then_some(0.0..1.0);
        self.diagrams.push(Diagram::wave("Recording", caption, levels).marking(looped));
        if all.len() > 1 {
            self.key_ranges =
                (FIRST_SAMPLE_KEY..128).take(all.len()).map(|key| key..=key).collect();
        }
    }
}
