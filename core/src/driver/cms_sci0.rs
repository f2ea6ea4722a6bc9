//! The SCI0 Game Blaster driver: eight voices with ADSR and vibrato, and four that double them.

use std::sync::Arc;

use super::cms_sci1::{GameBlaster, VALUES, VOICES, concert_pitch};
use super::step_envelope::{KEYS, amplitude};
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::psg::{CmsBank, CmsLayer};

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Off,
    Starting,
    Attack,
    Decay,
    Sustain,
    Release,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    layer: CmsLayer,
    stage: Stage,
    /// From 0 to 255.
    level: i32,
    vibrato: i32,
    vibrato_wait_ticks: u8,
    twin: Option<usize>,
}

impl Slot {
    fn start(&mut self, layer: CmsLayer) {
        let stage = if layer.envelope.on { Stage::Starting } else { Stage::Off };
        let level = if layer.envelope.on { self.level } else { 0 };
        *self = Self {
            layer,
            stage,
            level,
            vibrato: 0,
            vibrato_wait_ticks: layer.envelope.vibrato_ticks,
            twin: self.twin,
        };
    }

    fn step(&mut self, peak: i32) {
        let envelope = &mut self.layer.envelope;
        let attack = i32::from(envelope.attack);
        let sustain = 16 * (i32::from(envelope.sustain_tenths) * (peak / 16) / 10);
        if self.stage == Stage::Starting && self.layer.delay_ticks == 0 {
            self.level = (self.level / 2 - attack).max(0);
            self.stage = Stage::Attack;
        }
        let decayed = self.level - i32::from(envelope.decay);
        let released = self.level - i32::from(envelope.release);
        match self.stage {
            Stage::Off => {}
            Stage::Starting => self.layer.delay_ticks -= 1,
            Stage::Attack if self.level + attack > peak => {
                self.level = peak;
                self.stage = Stage::Decay;
            }
            Stage::Attack => self.level += attack,
            Stage::Decay if decayed > sustain => self.level = decayed,
            Stage::Decay | Stage::Sustain => {
                self.level = sustain;
                self.stage = Stage::Sustain;
            }
            Stage::Release if released > 0 => self.level = released,
            Stage::Release => {
                self.level = 0;
                self.stage = Stage::Off;
            }
        }
        if envelope.vibrato_ticks > 0 && self.stage != Stage::Starting {
            self.vibrato += i32::from(envelope.vibrato_step);
            self.vibrato_wait_ticks -= 1;
            if self.vibrato_wait_ticks == 0 {
                envelope.vibrato_step = envelope.vibrato_step.saturating_neg();
                self.vibrato_wait_ticks = 2 * envelope.vibrato_ticks;
            }
        }
    }
}

pub struct CmsSci0 {
    bank: Arc<CmsBank>,
    card: GameBlaster,
    slots: [Slot; MAX_VOICES],
}

impl CmsSci0 {
    pub fn new(bank: Arc<CmsBank>) -> Self {
        Self { bank, card: GameBlaster::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    fn pair(&self, voice: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        std::iter::once(voice).chain(self.slots[voice].twin)
    }

    fn write(&mut self, note: Note, voice: usize) {
        let Slot { layer, level, vibrato, .. } = self.slots[voice];
        let base = if note.setup.is_live() {
            concert_pitch(note.channel.live_hz(note.key))
        } else {
            let offset = note.channel.wheel_offset();
            let quarters = 4 * (i32::from(note.key) + 3)
                + offset.signum() * ((3 * (offset.abs() / 128) + 2) / 4);
            256 * (quarters.div_euclid(48) - 2)
                + i32::from(VALUES[quarters.rem_euclid(48) as usize])
        };
        self.card.tune(
            voice,
            base + 256 * i32::from(layer.octave_shift) + i32::from(layer.value_shift) + vibrato,
        );
        let level = level.min(255) as u32 / 16 * note.setup.master() / 15;
        let on_right = (note.voice % 2 == 1) != layer.opposite_side;
        self.card.set_amplitude(voice, if on_right { [0, level] } else { [level, 0] });
    }
}

fn peak(note: Note) -> i32 {
    match note.channel.volume {
        _ if note.setup.is_live() => 16 * amplitude(note, 15) as i32,
        Some(volume) => (16 * i32::from(volume / 8)).max(64),
        None => 180,
    }
}

impl Synth for CmsSci0 {
    /// Under Live rules every note must sound alike, so all six voices of a card have a second.
    fn reset(&mut self, setup: &Setup) -> Layout {
        self.card.reset(setup);
        self.slots = std::array::from_fn(|v| Slot {
            twin: (setup.is_live() && v % VOICES < 6).then_some(v + 6),
            ..Slot::default()
        });
        Layout::new(Policy::DealtOldest, setup, VOICES, if setup.is_live() { 0x3F } else { 0xFF })
            .without_period_pedal(setup)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.card.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        GameBlaster::analogue(hardware)
    }

    fn accepts(&self, key: u8, _: &Channel, setup: &Setup) -> bool {
        setup.is_live() || KEYS.contains(&key)
    }

    fn start(&mut self, note: Note) {
        let (first, second) = self.bank.0[usize::from(note.channel.program)];
        for (voice, layer) in self.pair(note.voice).zip([first, second.unwrap_or_default()]) {
            self.slots[voice].start(layer);
        }
    }

    fn release(&mut self, note: Note, _: Release) -> bool {
        for voice in self.pair(note.voice) {
            let slot = &mut self.slots[voice];
            slot.stage = Stage::Release;
            if note.setup.is_live() && slot.layer.envelope.release == 0 {
                slot.layer.envelope.release = 255;
            }
        }
        true
    }

    /// A new note takes over from the level that the last one had reached.
    fn steal(&mut self, note: Note) {
        for voice in self.pair(note.voice) {
            self.card.set_amplitude(voice, [0; 2]);
        }
    }

    fn cut(&mut self, note: Note) {
        for voice in self.pair(note.voice) {
            self.slots[voice].level = 0;
        }
        self.steal(note);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        if change == Change::Granted
            && note.channel.wanted == 1
            && self.slots[note.voice].twin.is_none()
            && note.state == VoiceState::Idle
        {
            let taken = |twin: &usize| self.slots.iter().any(|slot| slot.twin == Some(*twin));
            self.slots[note.voice].twin = (8..VOICES).find(|twin| !taken(twin));
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let live = note.setup.is_live();
        let peak = peak(note);
        let finished = self.pair(note.voice).all(|voice| self.slots[voice].stage == Stage::Off);
        for voice in self.pair(note.voice) {
            // The original gives the chip each result one tick late.
            if !live {
                self.write(note, voice);
            }
            let slot = &mut self.slots[voice];
            slot.step(if voice == note.voice {
                peak
            } else {
                16 * (i32::from(slot.layer.level_tenths) * (peak / 16) / 10)
            });
            if live {
                self.write(note, voice);
            }
        }
        !finished
    }

    fn twin(&self, voice: usize) -> Option<usize> {
        self.slots[voice].twin
    }
}
