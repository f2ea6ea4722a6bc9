//! Apple's Note Synthesizer, as AGI drives it on the IIgs: 14 generators of two oscillators.

use crate::driver::voice::VoiceState;
use crate::live::{Curve, Reach, Stereo};
use crate::model::bank::iigs::Segment;
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use crate::chip::Chip;
use crate::chip::doc::{self, Doc, Wiring};
use crate::driver::board::{Board, Chips};
use crate::driver::curves::linear_gain;
use crate::driver::setup::Setup;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::iigs::{IigsBank, IigsInstrument, WaveEntry, frequency};
use crate::model::modulation::Target;

/// Half a cycle of the vibrato, in the logarithmic units of [`volume`].
#[rustfmt::skip]
const VIBRATO: [u8; 128] = [
      0,  36,  50,  58,  64,  69,  73,  77,  80,  82,  85,  87,  89,  91,  92,  94,
     95,  97,  98,  99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 110,
    111, 112, 112, 113, 114, 114, 115, 115, 116, 117, 117, 118, 118, 119, 119, 120,
    120, 121, 121, 122, 122, 122, 123, 123, 124, 124, 125, 125, 125, 126, 126, 126,
    126, 126, 126, 126, 125, 125, 124, 124, 124, 123, 123, 122, 122, 121, 121, 120,
    120, 119, 119, 118, 118, 117, 117, 116, 116, 115, 115, 114, 113, 113, 112, 111,
    111, 110, 109, 108, 108, 107, 106, 105, 104, 103, 102, 101, 100,  99,  97,  96,
     95,  93,  91,  90,  88,  86,  84,  81,  78,  75,  71,  67,  62,  55,  44,  25,
];

/// Bits of the control register: the mode, and the one that is sync on an even oscillator and AM on an odd.
const MODE: u8 = 6;
const SYNC_OR_AM: u8 = 4;
/// Values of [`Target::Mode`].
const SYNC: i16 = 1;
const AM: i16 = 2;

/// From a logarithmic level, 16 units to 6 dB, to the chip's linear volume.
pub fn volume(level: i32) -> i32 {
    let level = level.clamp(0, 127);
    ((255.0 * (f64::from(level - 127) / 16.0).exp2()) as i32).max(1)
        + i32::from(matches!(level, 44 | 60 | 76 | 92 | 108))
}

/// In 256ths of a semitone.
pub fn vibrato_offset(phase: u8, wrapped: bool, depth: u8) -> i32 {
    let level = i32::from(VIBRATO[usize::from(phase.min(!phase))]) + i32::from(depth) - 128
        + i32::from(wrapped);
    match level {
        ..0 => 0,
        _ if phase < 128 => 2 * volume(level),
        _ => -2 * volume(level) - 2,
    }
}

#[derive(Clone, Copy, Default)]
struct Generator {
    instrument: usize,
    waves: [WaveEntry; 2],
    note: u8,
    note_volume: i32,
    /// In 256ths of a unit.
    level: i32,
    segment: usize,
    /// A note-off holds the level for one update.
    resting: bool,
    updates: u64,
    vibrato_phase: u8,
    vibrato_offset: i32,
    /// B modulates a copy of A on the next generator, since the chip wires it so.
    has_am: bool,
    /// That copy's volume register is B's to write, so its envelope is the mixer's.
    am_gain: f32,
}

impl Generator {
    /// True if the level has moved.
    fn run_envelope(&mut self, instrument: &IigsInstrument) -> bool {
        if std::mem::take(&mut self.resting) {
            return false;
        }
        let segment = instrument.envelope.get(self.segment).copied().unwrap_or_default();
        if segment.step == 0 {
            return false;
        }
        let target = 256 * i32::from(segment.target);
        let step = i32::from(segment.step);
        self.level += (target - self.level).clamp(-step, step);
        if self.level == target {
            self.segment += 1;
        }
        true
    }

    /// It moves on the first update, and then on every second. True if it has.
    fn run_vibrato(&mut self, instrument: &IigsInstrument) -> bool {
        let is_due = self.updates == 0 || self.updates % 2 == 1;
        if instrument.vibrato_depth == 0 || !is_due {
            return false;
        }
        let (phase, wrapped) = self.vibrato_phase.overflowing_add(instrument.vibrato_speed);
        self.vibrato_phase = phase;
        self.vibrato_offset = vibrato_offset(phase, wrapped, instrument.vibrato_depth);
        true
    }
}

pub struct NoteSynthesizer {
    bank: Arc<IigsBank>,
    board: Board<Doc>,
    generators: [Generator; MAX_VOICES],
    /// Each note has the generator after its own too.
    is_paired: bool,
}

impl NoteSynthesizer {
    pub fn new(bank: Arc<IigsBank>) -> Self {
        Self {
            bank,
            board: Board::new(),
            generators: [Generator::default(); MAX_VOICES],
            is_paired: false,
        }
    }

    /// The instrument, and the key that it is played at.
    fn instrument(&self, note: Note) -> Option<(u8, u8)> {
        if note.on_kit && !self.bank.drums.is_empty() {
            let drum = self.bank.drums.iter().find(|drum| drum.key == note.key)?;
            return Some((drum.instrument, drum.played_key));
        }
        Some((self.bank.programs[usize::from(note.program)], note.key))
    }

    fn write_pair(&mut self, voice: usize, register: u16, values: [u8; 2]) {
        for (oscillator, value) in (2 * (voice % Doc::VOICES) as u16..).zip(values) {
            self.board.write(voice, register + oscillator, value);
        }
    }

    fn tune(&mut self, note: Note) {
        let Generator { waves: [a, b], note: key, vibrato_offset, .. } =
            self.generators[note.voice];
        let base = 256 * i32::from(key);
        // The addition for A leaves a carry behind when its relative pitch is negative.
        let carry = i32::from((-base..0).contains(&a.relative_pitch.into()));
        let detuning = i32::from(note.timbre.value(Target::Detune)) * 256 / 100;
        let relative_pitches =
            [i32::from(a.relative_pitch), i32::from(b.relative_pitch) + carry + detuning];

        let frequencies = relative_pitches.map(|relative| {
            let pitch = base + relative + vibrato_offset;
            match note.bend_semitones {
                Some(bend) => frequency((pitch + (256.0 * bend).round() as i32).clamp(0, 0x7FFF)),
                None => frequency(pitch),
            }
        });
        for voice in self.with_twin(note.voice) {
            self.write_pair(voice, doc::FREQUENCY_LOW, frequencies.map(|value| value as u8));
            self.write_pair(
                voice,
                doc::FREQUENCY_HIGH,
                frequencies.map(|value| (value >> 8) as u8),
            );
        }
    }

    fn with_twin(&self, voice: usize) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(voice).chain(self.twin(voice))
    }

    fn is_twin(&self, voice: usize) -> bool {
        self.is_paired && voice % 2 == 1
    }

    /// With the tables and the mode that a layer's modulation asks for.
    fn modulated(&self, mut waves: [WaveEntry; 2], wave_key: u8, note: Note) -> [WaveEntry; 2] {
        for (side, target) in [Target::TableA, Target::TableB].into_iter().enumerate() {
            let Some(program) = note.timbre.get(target) else { continue };
            let other = &self.bank.instruments[usize::from(self.bank.programs[program as usize])];
            // The second of a swapping pair is the one that loops.
            let [first, second] = other.waves_for(wave_key);
            let looped = if first.control & MODE == MODE { second } else { first };
            waves[side] =
                WaveEntry { control: waves[side].control & !(MODE | doc::HALTED), ..looped };
        }
        if let Some(mode) = note.timbre.get(Target::Mode) {
            if waves[0].control & MODE == MODE {
                waves[0] = WaveEntry { control: waves[0].control, ..waves[1] };
            }
            for (wave, own_mode) in waves.iter_mut().zip([SYNC, AM]) {
                wave.control &= !(MODE | doc::HALTED);
                wave.control |= if mode == own_mode { SYNC_OR_AM } else { 0 };
            }
        }
        waves
    }

    fn write_controls(&mut self, note: Note) {
        let generator = &mut self.generators[note.voice];
        generator.has_am = note.timbre.get(Target::Mode) == Some(AM);
        let Generator { waves: [a, b], has_am, .. } = *generator;
        self.write_pair(note.voice, doc::CONTROL, [a.control, b.control]);
        if let Some(twin) = self.twin(note.voice) {
            let carrier = if has_am { a.control } else { doc::HALTED };
            self.write_pair(twin, doc::CONTROL, [carrier, doc::HALTED]);
        }
    }

    fn follow_timbre(&mut self, note: Note) {
        let Some((_, waves, _)) = self.voicing(note) else { return };
        let old = std::mem::replace(&mut self.generators[note.voice].waves, waves);
        if old != waves {
            self.write_tables(note.voice, waves);
        }
        if old.map(|wave| wave.control) != waves.map(|wave| wave.control) {
            self.write_controls(note);
        }
        self.tune(note);
        self.write_volume(note);
    }

    /// The instrument, its waves and the key that it is played at.
    fn voicing(&self, note: Note) -> Option<(usize, [WaveEntry; 2], u8)> {
        let (instrument, key) = self.instrument(note)?;
        let instrument = usize::from(instrument);
        // A note that starts octaves from its key needs the waves that were made for there.
        let octaves = (i32::from(note.bent_key()) - i32::from(note.key)) / 12;
        let wave_key = (i32::from(key) + 12 * octaves).clamp(0, 127) as u8;
        let waves = self.bank.instruments[instrument].waves_for(wave_key);
        Some((instrument, self.modulated(waves, wave_key, note), key))
    }

    fn write_tables(&mut self, voice: usize, waves: [WaveEntry; 2]) {
        for voice in self.with_twin(voice) {
            self.write_pair(voice, doc::PAGE, waves.map(|wave| wave.page));
            self.write_pair(voice, doc::SIZE, waves.map(|wave| wave.size));
        }
    }

    /// Gives a sounding note its instrument as that is now.
    fn reload(&mut self, note: Note) {
        let Some((instrument, waves, key)) = self.voicing(note) else { return };
        let generator = &mut self.generators[note.voice];
        *generator = Generator { instrument, waves, note: key, ..*generator };

        // A sustain goes back a segment, to reach that one's new level.
        let envelope = &self.bank.instruments[instrument].envelope;
        if let Some([.., before, Segment { step: 0, .. }]) = envelope.get(..=generator.segment)
            && note.is_keyed()
            && generator.level != 256 * i32::from(before.target)
        {
            generator.segment -= 1;
        }
        self.write_tables(note.voice, waves);
        self.tune(note);
    }

    fn write_volume(&mut self, note: Note) {
        let generator = &mut self.generators[note.voice];
        let is_muted = note.lent_volume() == 0;
        let level = (generator.level >> 8) + generator.note_volume - 127;
        let linear = if is_muted { 0 } else { volume(level) as u32 * note.setup.master() / 15 };
        let balance = i32::from(note.timbre.value(Target::Balance));
        let mut volumes = [100 - balance, 100 + balance]
            .map(|percent| (linear as i32 * percent.min(100) / 100) as u8);
        generator.am_gain = if generator.has_am { 2.0 * linear as f32 / 255.0 } else { 0.0 };
        if generator.has_am {
            volumes[0] = 0;
        }
        self.write_pair(note.voice, doc::VOLUME, volumes);
    }
}

/// The original ignores velocity, and takes the value of whatever controller came last.
fn note_volume(note: Note) -> i32 {
    if note.setup.curve == Curve::Full {
        (127.0 + 16.0 * linear_gain(note).log2()).round().max(0.0) as i32
    } else {
        note.channel.last_control.into()
    }
}

impl Synth for NoteSynthesizer {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        let wiring = if setup.hardware.iigs_stereo { Wiring::Stereo } else { Wiring::Mono };
        self.board.install(setup.chips, || Doc::new(self.bank.ram.clone(), wiring, setup.rate_hz));
        let stereo = if setup.hardware.iigs_stereo { Stereo::Wired } else { Stereo::Mono };
        self.is_paired = setup.borrows_voices;
        let voices = if self.is_paired { 0x1555 } else { 0x3FFF };
        let layout =
            Layout::new(Policy::Priority, setup.chips, Doc::VOICES, voices).without_pedal();
        layout.reaching(Reach::new(stereo)).damped(Damping::ByMixer)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        let low_pass_hz = hardware.output_filter.then_some(10_000.0);
        Analogue {
            low_pass_hz,
            width: hardware.stereo_width,
            ..Analogue::plain(0.075 / (128.0 * 255.0))
        }
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(bank) = revision.iigs(&self.bank) else { return false };
        for chip in self.board.chips_mut() {
            chip.set_ram(bank.ram.clone());
        }
        for generator in &mut self.generators {
            generator.instrument = generator.instrument.min(bank.instruments.len() - 1);
        }
        self.bank = bank;
        true
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        let drums = &self.bank.drums;
        (!drums.is_empty()).then(|| drums.iter().any(|drum| drum.key == key))
    }

    fn progress(&self, voice: usize, state: VoiceState) -> Progress {
        let generator = &self.generators[voice];
        let segment = self.bank.instruments[generator.instrument].envelope.get(generator.segment);
        let is_rising = segment.is_some_and(|segment| {
            segment.step != 0 && 256 * i32::from(segment.target) > generator.level
        });
        let loudness = match state {
            VoiceState::Idle => 0.0,
            _ if is_rising => 1.0,
            _ => volume(self.generators[voice].level >> 8) as f32 / 255.0,
        };
        Progress { loudness, is_rising }
    }

    fn accepts(&self, note: Note) -> bool {
        self.instrument(note).is_some()
    }

    fn start(&mut self, note: Note) {
        let Some((instrument, waves, key)) = self.voicing(note) else { return };
        self.generators[note.voice] = Generator {
            instrument,
            waves,
            note: key,
            note_volume: note_volume(note),
            ..Generator::default()
        };
        self.write_tables(note.voice, waves);
        self.write_controls(note);
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        if note.is_keyed() {
            let generator = &mut self.generators[note.voice];
            generator.segment = self.bank.instruments[generator.instrument].release_segment;
            generator.resting = true;
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        for voice in self.with_twin(note.voice) {
            self.write_pair(voice, doc::CONTROL, [doc::HALTED; 2]);
        }
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        match change {
            _ if note.is_idle() || self.is_twin(note.voice) => {}
            Change::Colour => self.follow_timbre(note),
            Change::Instrument => self.reload(note),
            // The original has no wheel.
            Change::Pitch if note.bend_semitones.is_some() => self.tune(note),
            Change::Volume if note.setup.curve == Curve::Full => {
                self.generators[note.voice].note_volume = note_volume(note);
                self.write_volume(note);
            }
            // The value goes straight into the linear registers, until the envelope next moves.
            Change::Volume if note.is_keyed() => {
                self.write_pair(note.voice, doc::VOLUME, [note.volume() as u8; 2]);
            }
            _ => {}
        }
        Envelope::Continues
    }

    fn mixer_gain(&self, voice: usize) -> f32 {
        if self.is_twin(voice) { self.generators[voice - 1].am_gain } else { 1.0 }
    }

    fn twin(&self, voice: usize) -> Option<usize> {
        (self.is_paired && !self.is_twin(voice)).then_some(voice + 1)
    }

    fn step(&mut self, note: Note) -> Fate {
        if self.is_twin(note.voice) {
            return Fate::Busy;
        }
        let generator = &mut self.generators[note.voice];
        let instrument = &self.bank.instruments[generator.instrument];
        let is_first = generator.updates == 0;
        let level_moved = generator.run_envelope(instrument);
        let pitch_moved = generator.run_vibrato(instrument);
        generator.updates += 1;

        if level_moved && generator.level == 0 {
            self.cut(note, Cut::AtOnce);
            return Fate::Free;
        }
        if is_first || pitch_moved {
            self.tune(note);
        }
        if is_first || level_moved {
            self.write_volume(note);
        }
        Fate::Busy
    }
}
