//! General MIDI through a user's SoundFont.

use std::sync::Arc;

use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};

use crate::driver::board::Chips;
use crate::driver::interface::{Driver, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::{Analogue, BLOCK_FRAMES, Mixer, Stereo};
use crate::live::WHEEL_SEMITONES;
use crate::model::message::{bend_range, cc};
use crate::model::{Action, Hardware, Message, PARTS};

/// Notes start on a multiple of this many frames.
const SYNTH_BLOCK_FRAMES: usize = 16;
/// A synthesiser stops being run after this long below [`INAUDIBLE`] with no key down.
const QUIET_TICKS: u32 = 30;
const INAUDIBLE: f32 = 1e-6;

struct Unit {
    synth: Synthesizer,
    ticks_to_live: u32,
    used: bool,
}

pub struct SoundFontPlayer {
    /// One for each part where parts have their own outputs, and otherwise one for all.
    units: Vec<Unit>,
    voices: [Voice; PARTS],
    keys_down: [u128; PARTS],
    block: Box<Stereo>,
}

impl SoundFontPlayer {
    /// `part_outputs` is how many parts have outputs of their own.
    pub fn new(font: &Arc<SoundFont>, rate_hz: u32, part_outputs: usize) -> Option<Self> {
        let mut settings = SynthesizerSettings::new(rate_hz as i32);
        settings.block_size = SYNTH_BLOCK_FRAMES;
        let mut units = Vec::new();
        for _ in 0..part_outputs.max(1) {
            let synth = Synthesizer::new(font, &settings).ok()?;
            units.push(Unit { synth, ticks_to_live: 0, used: true });
        }
        Some(Self {
            units,
            voices: Default::default(),
            keys_down: [0; PARTS],
            block: Box::new([[0.0; BLOCK_FRAMES]; 2]),
        })
    }
}

fn send(synth: &mut Synthesizer, message: Message) {
    let [status, first, second] = message.to_bytes().map(i32::from);
    synth.process_midi_message(status & 15, status & 0xF0, first, second);
}

impl Driver for SoundFontPlayer {
    type Port = dyn Chips;

    fn reset(&mut self, _: &Setup) {
        for unit in self.units.iter_mut().filter(|unit| unit.used) {
            unit.synth.reset();
            for message in (0..16).flat_map(|channel| bend_range(channel, WHEEL_SEMITONES)) {
                send(&mut unit.synth, message);
            }
            unit.ticks_to_live = 0;
            unit.used = false;
        }
        self.voices = std::array::from_fn(|part| Voice {
            channel: Some(part as u8),
            in_use: true,
            ..Voice::default()
        });
        self.keys_down = [0; PARTS];
    }

    fn message(&mut self, message: Message, _: Timing) {
        let part = usize::from(message.channel);
        let index = usize::from(message.channel) % self.units.len();
        let unit = &mut self.units[index];
        send(&mut unit.synth, message);
        unit.used = true;
        match message.action {
            Action::NoteOn(key, _) => {
                self.keys_down[part] |= 1 << key;
                unit.ticks_to_live = QUIET_TICKS;
                self.voices[index].key = key;
                self.voices[index].channel = Some(message.channel);
            }
            Action::NoteOff(key) => self.keys_down[part] &= !(1 << key),
            Action::Control(cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF, _) => self.keys_down[part] = 0,
            _ => {}
        }
    }

    fn tick(&mut self) {
        let count = self.units.len();
        for (index, unit) in self.units.iter_mut().enumerate() {
            let held = self.keys_down.iter().skip(index).step_by(count).any(|&keys| keys != 0);
            self.voices[index].state = if held { VoiceState::Keyed } else { VoiceState::Idle };
            unit.ticks_to_live = unit.ticks_to_live.saturating_sub(u32::from(!held));
        }
    }

    fn port(&mut self) -> &mut Self::Port {
        self
    }

    fn analogue(&self, _: &Hardware) -> Analogue {
        Analogue::plain(0.8)
    }

    fn voices(&self) -> &[Voice] {
        &self.voices[..self.units.len()]
    }
}

impl Chips for SoundFontPlayer {
    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        let [left, right] = self.block.each_mut().map(|side| &mut side[..frames]);
        for (line, unit) in
            self.units.iter_mut().enumerate().filter(|(_, unit)| unit.ticks_to_live > 0)
        {
            unit.synth.render(left, right);
            for (frame, (&left, &right)) in left.iter().zip(right.iter()).enumerate() {
                mixer.follow(
                    line,
                    frame,
                    [left, right]
                        .map(|level| if level.is_finite() { level.clamp(-8.0, 8.0) } else { 0.0 }),
                );
                if left.abs().max(right.abs()) > INAUDIBLE {
                    unit.ticks_to_live = QUIET_TICKS;
                }
            }
        }
    }

    fn is_silent(&self) -> bool {
        self.units.iter().all(|unit| unit.ticks_to_live == 0)
    }
}
