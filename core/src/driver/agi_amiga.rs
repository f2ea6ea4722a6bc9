//! AGI on the Amiga: one tiny looped wave, a noise buffer, and a linear volume law.

use std::sync::Arc;

use super::agi::{self, Decay};
use super::board::Board;
use super::sample_port::SamplePort;
use super::{Change, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::NTSC_CLOCK_HZ;
use crate::chip::mac::Scaling;
use crate::chip::paula::{MIN_PERIOD, PERIOD, Paula, VOLUME};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::sampled::Wave;
use crate::model::{DRUM_CHANNEL, Generation, Hardware};

/// The wave of version 2.082 at address 0, the later one at 4, and the noise from 12.
const WAVES: [i8; 12] = [0, -128, 0, -128, 0, 64, 127, 64, 0, -64, -127, -64];

pub(super) fn noise_bytes() -> impl Iterator<Item = i8> {
    let next = |&value: &u16| Some((value >> 1) ^ ((value & 1) * 0x0CA0));
    std::iter::successors(Some(1), next).skip(1).take(4096).map(|value| value as i8)
}

#[derive(Clone, Copy, Default)]
struct Slot {
    attenuation: i32,
    age_ticks: usize,
    /// `None` until DMA starts; then whether it plays the noise.
    noise: Option<bool>,
    /// A rest that has a period, which one of the tables lifts out of silence.
    resting: bool,
}

pub struct AgiAmiga {
    memory: Arc<[i8]>,
    board: Board<Paula>,
    slots: [Slot; MAX_VOICES],
    /// The noise voice runs its envelope once, from the start of the sound.
    sound_ticks: usize,
}

fn is_first_version(setup: &Setup) -> bool {
    setup.generation == Generation::AgiAmiga2082
}

fn is_noise(note: Note) -> bool {
    note.channel.number == DRUM_CHANNEL && (note.setup.drums || !note.setup.is_live())
}

impl AgiAmiga {
    pub fn new() -> Self {
        let memory = WAVES.into_iter().chain(noise_bytes()).collect();
        Self { memory, board: Board::new(), slots: [Slot::default(); MAX_VOICES], sound_ticks: 0 }
    }

    fn tune(&mut self, note: Note, divisor: u32) {
        let noise = is_noise(note);
        let first = is_first_version(note.setup);
        let clocks_per_divisor = if first { 16 } else { 4 };
        let period = if noise {
            (if first { [6, 3, 1, 1] } else { [512, 1024, 2048, 2048] })
                [usize::from(agi::noise(note.key).0 & 3)]
        } else if note.setup.is_live() {
            let exact = NTSC_CLOCK_HZ / 32.0 * f64::from(clocks_per_divisor)
                / note.channel.live_hz(note.key);
            let octaves_down = (f64::from(MIN_PERIOD) / exact).log2().ceil().max(0.0);
            (exact * octaves_down.exp2()).round().min(65_535.0) as u32
        } else {
            clocks_per_divisor * divisor
        };
        self.board.write_voice(note.voice, PERIOD, period);
        // A new note changes only period and volume, so the wave keeps its phase.
        if self.slots[note.voice].noise.replace(noise) != Some(noise) {
            let part = [[4..12, 0..4], [12..12 + 4096, 12..12 + 1024]][usize::from(noise)]
                [usize::from(first)]
            .clone();
            Paula::stop(&mut self.board, note.voice);
            Paula::play(
                &mut self.board,
                note.voice,
                &Wave { first: part.clone(), repeat: Some(part) },
            );
        }
    }

    fn write_volume(&mut self, voice: usize, offset: i32, setup: &Setup) {
        let attenuation = (self.slots[voice].attenuation + offset).clamp(0, 15) as u32;
        self.board.write_voice(voice, VOLUME, 64 * (15 - attenuation) / 15 * setup.master() / 15);
        self.slots[voice].age_ticks += 1;
    }
}

impl Synth for AgiAmiga {
    fn reset(&mut self, setup: &Setup) -> Layout {
        Paula::install(&mut self.board, &self.memory, Scaling::Sci0, setup);
        self.slots = [Slot::default(); MAX_VOICES];
        self.sound_ticks = 0;
        Layout::new(
            if setup.is_live() { Policy::Lingering } else { Policy::ByChannel },
            setup,
            4,
            0xF,
        )
        .without_period_pedal(setup)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.board
    }

    /// The driver leaves the LED filter as the system does: on.
    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        Paula::analogue(hardware.a1200, hardware.led_filter.unwrap_or(true), hardware.stereo_width)
    }

    fn start(&mut self, note: Note) {
        self.slots[note.voice] = Slot {
            attenuation: agi::attenuation(note),
            age_ticks: 0,
            resting: false,
            ..self.slots[note.voice]
        };
        self.tune(note, agi::divisor(note));
    }

    fn release(&mut self, note: Note, _: Release) -> bool {
        self.cut(note);
        false
    }

    fn cut(&mut self, note: Note) {
        self.slots[note.voice].resting = false;
        self.board.write_voice(note.voice, VOLUME, 0u8);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        let slot = &mut self.slots[note.voice];
        let live = note.setup.is_live();
        match change {
            Change::Volume if agi::volume_restarts(note) => {
                slot.attenuation = agi::attenuation(note);
                slot.age_ticks = 0;
                return true;
            }
            Change::Volume if live => slot.attenuation = agi::attenuation(note),
            Change::Wheel if live && note.state == VoiceState::Keyed => self.tune(note, 0),
            Change::Divisor if note.state == VoiceState::Idle && !is_noise(note) => {
                *slot = Slot { attenuation: 15, age_ticks: 0, resting: true, ..*slot };
                self.tune(note, note.channel.divisor.into());
            }
            _ => {}
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let decay = Decay::of_amiga(note.setup.generation);
        let age_ticks = self.slots[note.voice].age_ticks;
        let offset = match is_noise(note) && !note.setup.is_live() {
            false => decay.offset(age_ticks),
            true if self.sound_ticks.saturating_sub(age_ticks) < decay.ticks() => {
                decay.offset(self.sound_ticks)
            }
            true => 0,
        };
        let muted = note.setup.is_live() && note.channel.volume() == 0;
        self.write_volume(note.voice, if muted { 15 } else { offset }, note.setup);
        true
    }

    fn idle_step(&mut self, setup: &Setup) -> bool {
        let decay = Decay::of_amiga(setup.generation);
        for voice in 0..3 {
            if let Slot { resting: true, age_ticks, .. } = self.slots[voice] {
                self.write_volume(voice, decay.offset(age_ticks), setup);
                self.slots[voice].resting = decay.offset(age_ticks) < 0;
            }
        }
        self.sound_ticks += 1;
        self.sound_ticks < decay.ticks() || self.slots[..3].iter().any(|slot| slot.resting)
    }
}
