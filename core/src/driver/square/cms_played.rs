//! SCI0's Game Blaster instruments for a player: their envelopes, vibrato and doubling, with none of the
//! driver's faults.

use crate::live::{Reach, Stereo};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::cms_port::{CmsPort, VOICES, nearest_pitch};
use super::cms_voice::tenths;
use crate::driver::board::Chips;
use crate::driver::curves::square_amplitude;
use crate::driver::setup::Setup;
use crate::driver::voice::VoiceState;
use crate::driver::voices::{
    Change, Cut, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::psg::{CmsBank, CmsLayer};
use crate::model::message::key_hz;

/// Every note must sound alike, so the second chip doubles the whole of the first.
const TWIN_DISTANCE: usize = VOICES / 2;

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
}

fn tenths_of(level: i32, share: u8) -> i32 {
    tenths(share, level as u8).into()
}

impl Slot {
    fn load(&mut self, layer: CmsLayer) {
        self.layer = layer;
        self.vibrato = 0;
        self.layer.envelope.vibrato_ticks &= 15;
        self.vibrato_wait_ticks = self.layer.envelope.vibrato_ticks;
    }

    fn start(&mut self, layer: CmsLayer) {
        self.load(layer);
        if layer.envelope.on != 0 {
            self.stage = Stage::Starting;
        } else {
            self.enter(Stage::Off, 0);
        }
    }

    fn enter(&mut self, stage: Stage, level: i32) {
        self.stage = stage;
        self.level = level;
    }

    /// A note starts from half the last level, less the attack.
    fn step_envelope(&mut self, peak: i32) {
        let envelope = self.layer.envelope;
        let attack = i32::from(envelope.attack);
        let sustain = tenths_of(peak, envelope.sustain_tenths);
        if self.stage == Stage::Starting && self.layer.delay_ticks == 0 {
            self.enter(Stage::Attack, (self.level / 2 - attack).max(0));
        }

        let decayed = self.level - i32::from(envelope.decay);
        let released = self.level - i32::from(envelope.release);
        match self.stage {
            Stage::Off => {}
            Stage::Starting => self.layer.delay_ticks -= 1,
            Stage::Attack if self.level + attack > peak => self.enter(Stage::Decay, peak),
            Stage::Attack => self.level += attack,
            Stage::Decay if self.level > sustain => self.level = decayed.max(sustain),
            Stage::Decay | Stage::Sustain => self.enter(Stage::Sustain, sustain),
            Stage::Release if released > 0 && envelope.release > 0 => self.level = released,
            Stage::Release => self.enter(Stage::Off, 0),
        }
    }

    fn step_vibrato(&mut self) {
        let envelope = &mut self.layer.envelope;
        if envelope.vibrato_ticks == 0 || self.stage == Stage::Starting {
            return;
        }
        self.vibrato += i32::from(envelope.vibrato_step);
        self.vibrato_wait_ticks -= 1;
        if self.vibrato_wait_ticks == 0 {
            envelope.vibrato_step = envelope.vibrato_step.saturating_neg();
            self.vibrato_wait_ticks = 2 * envelope.vibrato_ticks;
        }
    }
}

pub struct CmsPlayed {
    bank: Arc<CmsBank>,
    port: CmsPort,
    slots: [Slot; MAX_VOICES],
}

fn pair(voice: usize) -> [usize; 2] {
    [voice, voice + TWIN_DISTANCE]
}

impl CmsPlayed {
    pub fn new(bank: Arc<CmsBank>) -> Self {
        Self { bank, port: CmsPort::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    fn layers(&self, note: Note) -> impl Iterator<Item = (usize, CmsLayer)> + use<> {
        let (first, second) = self.bank.programs[usize::from(note.program)];
        pair(note.voice).into_iter().zip([first, second.unwrap_or_default()])
    }

    fn write(&mut self, note: Note, voice: usize) {
        let Slot { layer, level, vibrato, .. } = self.slots[voice];
        let pitch = nearest_pitch(note.exact_hz().unwrap_or(key_hz(note.key.into())));
        let shift = 256 * i32::from(layer.octave_shift) + i32::from(layer.value_shift);
        self.port.write_pitch(voice, pitch + shift + vibrato);

        let level = level.min(255) as u32 / 16 * note.setup.master() / 15;
        let on_right = (note.voice % 2 == 1) != layer.opposite_side;
        self.port.write_amplitude(voice, if on_right { [0, level] } else { [level, 0] });
    }
}

impl Synth for CmsPlayed {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.reset(setup);
        self.slots.fill(Slot::default());
        Layout::new(Policy::Dealt, setup.chips, VOICES, 0x3F).reaching(Reach::new(Stereo::Wired))
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        CmsPort::analogue(hardware)
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(bank) = revision.cms(&self.bank) else { return false };
        self.bank = bank;
        true
    }

    fn progress(&self, voice: usize, state: VoiceState) -> Progress {
        let is_rising = self.slots[voice].stage == Stage::Attack;
        Progress { is_rising, ..Progress::of(state) }
    }

    fn start(&mut self, note: Note) {
        for (voice, layer) in self.layers(note) {
            self.slots[voice].start(layer);
        }
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        for voice in pair(note.voice) {
            self.slots[voice].stage = Stage::Release;
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, why: Cut) {
        for voice in pair(note.voice) {
            if why != Cut::ForAnotherNote {
                self.slots[voice].level = 0;
            }
            self.port.write_amplitude(voice, [0; 2]);
        }
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        for (voice, layer) in self.layers(note) {
            match change {
                Change::Instrument if note.is_keyed() => self.slots[voice].load(layer),
                Change::Pitch if !note.is_idle() => self.write(note, voice),
                _ => {}
            }
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let peak = 16 * square_amplitude(note, 15) as i32;
        let is_over = pair(note.voice).iter().all(|&voice| self.slots[voice].stage == Stage::Off);
        for voice in pair(note.voice) {
            let slot = &mut self.slots[voice];
            slot.step_envelope(tenths_of(peak, slot.layer.level_tenths));
            slot.step_vibrato();
            self.write(note, voice);
        }
        Fate::busy_if(!is_over)
    }

    fn twin(&self, voice: usize) -> Option<usize> {
        (voice % VOICES < TWIN_DISTANCE).then_some(voice + TWIN_DISTANCE)
    }
}
