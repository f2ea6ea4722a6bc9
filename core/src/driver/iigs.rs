//! Apple's Note Synthesizer, as AGI drives it on the IIgs: 14 generators of two oscillators.

use std::sync::Arc;

use super::board::Board;
use super::curves::live_gain;
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::Chip;
use crate::chip::doc::{self, Doc};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::iigs::{IigsBank, IigsInstrument, WaveEntry, frequency};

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

/// From a logarithmic level, 16 units to 6 dB, to the chip's linear volume.
pub(super) fn volume(level: i32) -> i32 {
    let level = level.clamp(0, 127);
    ((255.0 * (f64::from(level - 127) / 16.0).exp2()) as i32).max(1)
        + i32::from(matches!(level, 44 | 60 | 76 | 92 | 108))
}

/// In 256ths of a semitone.
pub(super) fn vibrato_offset(phase: u8, wrapped: bool, depth: u8) -> i32 {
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
}

impl Generator {
    /// True if the level has moved.
    fn run_envelope(&mut self, instrument: &IigsInstrument) -> bool {
        let resting = std::mem::take(&mut self.resting);
        let Some(segment) =
            instrument.envelope.get(self.segment).filter(|segment| segment.step != 0 && !resting)
        else {
            return false;
        };
        let target = 256 * i32::from(segment.target);
        let step = i32::from(segment.step);
        self.level += (target - self.level).clamp(-step, step);
        self.segment += usize::from(self.level == target);
        true
    }
}

pub struct NoteSynthesizer {
    bank: Arc<IigsBank>,
    board: Board<Doc>,
    generators: [Generator; MAX_VOICES],
}

impl NoteSynthesizer {
    pub fn new(bank: Arc<IigsBank>) -> Self {
        Self { bank, board: Board::new(), generators: [Generator::default(); MAX_VOICES] }
    }

    /// The instrument, and the note that it is played at.
    fn instrument(&self, key: u8, channel: &Channel, setup: &Setup) -> Option<(u8, u8)> {
        if setup.plays_drums(channel) && !self.bank.drums.is_empty() {
            return self.bank.drums.iter().find(|drum| drum.0 == key).map(|drum| (drum.1, drum.2));
        }
        Some((self.bank.programs[usize::from(channel.program)], key))
    }

    fn write_pair(&mut self, voice: usize, register: u16, values: [u8; 2]) {
        for (oscillator, value) in (2 * (voice % Doc::VOICES) as u16..).zip(values) {
            self.board.write(voice, register + oscillator, value);
        }
    }

    fn tune(&mut self, note: Note) {
        let Generator { waves: [a, b], note: key, vibrato_offset, .. } =
            self.generators[note.voice];
        let bend = if note.setup.is_live() {
            (256.0 * note.channel.live_bend_semitones()).round() as i32
        } else {
            0
        };
        let base = 256 * i32::from(key);
        // The addition for A leaves a carry behind when its relative pitch is negative.
        let carry = i32::from((-base..0).contains(&a.relative_pitch.into()));
        let frequencies =
            [i32::from(a.relative_pitch), i32::from(b.relative_pitch) + carry].map(|relative| {
                let pitch = base + relative + vibrato_offset + bend;
                frequency(if note.setup.is_live() { pitch.clamp(0, 0x7FFF) } else { pitch })
            });
        self.write_pair(
            note.voice,
            doc::FREQUENCY_LOW,
            frequencies.map(|frequency| frequency as u8),
        );
        self.write_pair(
            note.voice,
            doc::FREQUENCY_HIGH,
            frequencies.map(|frequency| (frequency >> 8) as u8),
        );
    }

    fn write_volume(&mut self, note: Note) {
        let generator = &self.generators[note.voice];
        let muted = note.setup.is_live() && note.channel.volume() == 0;
        let linear = volume((generator.level >> 8) + generator.note_volume - 127) as u32
            * note.setup.master()
            / 15;
        self.write_pair(note.voice, doc::VOLUME, [if muted { 0 } else { linear as u8 }; 2]);
    }
}

/// The original ignores velocity, and takes the value of whatever controller came last.
fn note_volume(note: Note) -> i32 {
    if note.setup.is_live() {
        (127.0 + 16.0 * live_gain(note.velocity, note.channel.volume()).log2()).round().max(0.0)
            as i32
    } else {
        note.channel.last_control.into()
    }
}

impl Synth for NoteSynthesizer {
    fn reset(&mut self, setup: &Setup) -> Layout {
        self.board.install(setup.chips, || {
            Doc::new(self.bank.ram.clone(), setup.hardware.iigs_stereo, setup.rate_hz)
        });
        Layout::new(Policy::Priority, setup, Doc::VOICES, 0x3FFF).without_period_pedal(setup)
    }

    fn output(&mut self) -> &mut dyn Output {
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

    fn accepts(&self, key: u8, channel: &Channel, setup: &Setup) -> bool {
        self.instrument(key, channel, setup).is_some()
    }

    fn start(&mut self, note: Note) {
        let Some((instrument, key)) = self.instrument(note.key, note.channel, note.setup) else {
            return;
        };
        let (instrument, waves) =
            (instrument.into(), self.bank.instruments[usize::from(instrument)].waves_for(key));
        self.generators[note.voice] = Generator {
            instrument,
            waves,
            note: key,
            note_volume: note_volume(note),
            ..Generator::default()
        };
        self.write_pair(note.voice, doc::PAGE, waves.map(|wave| wave.page));
        self.write_pair(note.voice, doc::SIZE, waves.map(|wave| wave.size));
        self.write_pair(note.voice, doc::CONTROL, waves.map(|wave| wave.control));
    }

    fn release(&mut self, note: Note, _: Release) -> bool {
        let generator = &mut self.generators[note.voice];
        if note.state == VoiceState::Keyed {
            generator.segment = self.bank.instruments[generator.instrument].release_segment;
            generator.resting = true;
        }
        true
    }

    fn cut(&mut self, note: Note) {
        self.write_pair(note.voice, doc::CONTROL, [doc::HALTED; 2]);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        match (change, note.setup.is_live()) {
            _ if note.state == VoiceState::Idle => {}
            (Change::Wheel, true) => self.tune(note),
            (Change::Volume, true) => {
                self.generators[note.voice].note_volume = note_volume(note);
                self.write_volume(note);
            }
            // The value goes straight into the linear registers, until the envelope next moves.
            (Change::Volume, false) if note.state == VoiceState::Keyed => {
                self.write_pair(note.voice, doc::VOLUME, [note.channel.volume() as u8; 2])
            }
            _ => {}
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let generator = &mut self.generators[note.voice];
        let instrument = &self.bank.instruments[generator.instrument];
        let moved = generator.run_envelope(instrument);
        let first = generator.updates == 0;
        let vibrates = instrument.vibrato_depth != 0 && (first || generator.updates % 2 == 1);
        generator.updates += 1;
        if vibrates {
            let (phase, wrapped) =
                generator.vibrato_phase.overflowing_add(instrument.vibrato_speed);
            generator.vibrato_phase = phase;
            generator.vibrato_offset = vibrato_offset(phase, wrapped, instrument.vibrato_depth);
        }
        if moved && generator.level == 0 {
            self.cut(note);
            return false;
        }
        if first || vibrates {
            self.tune(note);
        }
        if first || moved {
            self.write_volume(note);
        }
        true
    }
}
