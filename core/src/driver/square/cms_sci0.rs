//! The SCI0 Game Blaster driver: eight voices with ADSR and vibrato, and four that double them.

use crate::live::{Curve, Reach, Stereo};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::cms_port::{CmsPort, VOICES, nearest_pitch, tabled_pitch};
use super::step_envelope::KEYS;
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

/// The voices from this one up only double the others.
const FIRST_TWIN: usize = 8;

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
    /// What the last step worked out.
    result: Registers,
    /// The result and the level as the last tick left them. A voice that is taken twice in one tick
    /// has had two steps since, where the original has had none.
    settled_result: Registers,
    settled_level: i32,
}

#[derive(Clone, Copy, Default)]
struct Registers {
    pitch: i32,
    amplitudes: [u32; 2],
}

/// So many tenths of a level, in the chip's steps of 16.
fn tenths_of(level: i32, tenths: u8) -> i32 {
    16 * (i32::from(tenths) * (level / 16) / 10)
}

impl Slot {
    fn load(&mut self, layer: CmsLayer) {
        self.layer = layer;
        self.vibrato = 0;
        self.vibrato_wait_ticks = layer.envelope.vibrato_ticks;
    }

    fn start(&mut self, layer: CmsLayer) {
        self.load(layer);
        if layer.envelope.on {
            self.stage = Stage::Starting;
        } else {
            self.enter(Stage::Off, 0);
        }
    }

    fn settle(&mut self) {
        self.settled_result = self.result;
        self.settled_level = self.level;
    }

    fn enter(&mut self, stage: Stage, level: i32) {
        self.stage = stage;
        self.level = level;
    }

    /// A note starts from half the last level, less `head_start`.
    fn step_envelope(&mut self, peak: i32, head_start: u8) {
        let envelope = self.layer.envelope;
        let attack = i32::from(envelope.attack);
        let sustain = tenths_of(peak, envelope.sustain_tenths);
        if self.stage == Stage::Starting && self.layer.delay_ticks == 0 {
            self.enter(Stage::Attack, (self.level / 2 - i32::from(head_start)).max(0));
        }

        let decayed = self.level - i32::from(envelope.decay);
        let released = self.level - i32::from(envelope.release);
        match self.stage {
            Stage::Off => {}
            Stage::Starting => self.layer.delay_ticks -= 1,
            Stage::Attack if self.level + attack > peak => self.enter(Stage::Decay, peak),
            Stage::Attack => self.level += attack,
            // The last step may go below the sustain level, for a tick.
            Stage::Decay if self.level > sustain => self.level = decayed.max(0),
            Stage::Decay | Stage::Sustain => self.enter(Stage::Sustain, sustain),
            Stage::Release if released > 0 => self.level = released,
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

pub struct CmsSci0 {
    bank: Arc<CmsBank>,
    port: CmsPort,
    slots: [Slot; MAX_VOICES],
}

fn pitch(note: Note) -> i32 {
    if let Some(hz) = note.exact_hz() {
        return nearest_pitch(hz);
    }
    let offset = note.channel.wheel_offset();
    let bend_quarters = offset.signum() * ((3 * (offset.abs() / 128) + 2) / 4);
    tabled_pitch(4 * (i32::from(note.key) - 21) + bend_quarters)
}

/// The level that an attack rises to.
fn peak(note: Note) -> i32 {
    match note.volume {
        _ if note.setup.curve == Curve::Full => 16 * square_amplitude(note, 15) as i32,
        Some(volume) => (16 * i32::from(volume / 8)).max(64),
        None => 180,
    }
}

impl CmsSci0 {
    pub fn new(bank: Arc<CmsBank>) -> Self {
        Self { bank, port: CmsPort::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    /// A voice, and its twin if it has one.
    fn pair(&self, voice: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        std::iter::once(voice).chain(self.slots[voice].twin)
    }

    fn work_out(&mut self, note: Note, voice: usize) {
        let Slot { layer, level, vibrato, .. } = self.slots[voice];
        let shift = 256 * i32::from(layer.octave_shift) + i32::from(layer.value_shift);
        let level = level.min(255) as u32 / 16 * note.setup.master() / 15;
        let on_right = (note.voice % 2 == 1) != layer.opposite_side;
        self.slots[voice].result = Registers {
            pitch: pitch(note) + shift + vibrato,
            amplitudes: if on_right { [0, level] } else { [level, 0] },
        };
    }

    fn write(&mut self, voice: usize, Registers { pitch, amplitudes }: Registers) {
        self.port.write_pitch(voice, pitch);
        self.port.write_amplitude(voice, amplitudes);
    }
}

impl Synth for CmsSci0 {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.reset(setup);
        self.slots.fill(Slot::default());
        let layout = |voices| {
            let layout = Layout::new(Policy::DealtOldest, setup.chips, VOICES, voices);
            layout.without_pedal().reaching(Reach::new(Stereo::Wired))
        };
        if !setup.shares_voices() {
            return layout(0xFF);
        }

        // Every note must sound alike, so the second chip doubles the whole of the first.
        let per_chip = VOICES / 2;
        for (voice, slot) in self.slots.iter_mut().enumerate() {
            slot.twin = (voice % VOICES < per_chip).then_some(voice + per_chip);
        }
        layout(0x3F)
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

    fn accepts(&self, note: Note) -> bool {
        note.setup.tuning.keys(KEYS).contains(&note.key)
    }

    fn start(&mut self, note: Note) {
        let (first, second) = self.bank.0[usize::from(note.program)];
        for (voice, layer) in self.pair(note.voice).zip([first, second.unwrap_or_default()]) {
            let slot = &mut self.slots[voice];
            if note.setup.curve == Curve::Drivers {
                slot.level = slot.settled_level;
            }
            slot.start(layer);
        }
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        for voice in self.pair(note.voice) {
            let slot = &mut self.slots[voice];
            slot.stage = Stage::Release;
            if note.setup.curve == Curve::Full && slot.layer.envelope.release == 0 {
                slot.layer.envelope.release = u8::MAX;
            }
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, why: Cut) {
        for voice in self.pair(note.voice) {
            if why != Cut::ForAnotherNote {
                let slot = &mut self.slots[voice];
                slot.level = 0;
                slot.result.amplitudes = [0; 2];
                slot.settle();
            }
            self.port.write_amplitude(voice, [0; 2]);
        }
    }

    /// A channel that asks for one voice gets a second to double it, while they last.
    fn change(&mut self, note: Note, change: Change) -> Envelope {
        if change == Change::Instrument && note.is_keyed() {
            let (first, second) = self.bank.0[usize::from(note.program)];
            for (voice, layer) in self.pair(note.voice).zip([first, second.unwrap_or_default()]) {
                self.slots[voice].load(layer);
            }
        }
        if change == Change::Pitch && note.setup.curve == Curve::Full && !note.is_idle() {
            for voice in self.pair(note.voice) {
                self.work_out(note, voice);
                self.write(voice, self.slots[voice].result);
            }
        }
        let wants_twin = change == Change::Granted && note.channel.wanted_voices == 1;
        if wants_twin && note.is_idle() && self.slots[note.voice].twin.is_none() {
            let is_taken = |twin| self.slots.iter().any(|slot| slot.twin == Some(twin));
            self.slots[note.voice].twin = (FIRST_TWIN..VOICES).find(|&twin| !is_taken(twin));
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        // The original gives the chip each result one tick late.
        let is_late = note.setup.curve == Curve::Drivers;
        let peak = peak(note);
        let finished = self.pair(note.voice).all(|voice| self.slots[voice].stage == Stage::Off);

        for voice in self.pair(note.voice) {
            if is_late {
                self.write(voice, self.slots[voice].settled_result);
            }
            // The original also means to take the voice's own attack here, and takes voice 1's.
            let head_start = self.slots[if is_late { 1 } else { voice }].layer.envelope.attack;
            let slot = &mut self.slots[voice];
            let is_twin = voice != note.voice;
            let own_peak = if is_twin { tenths_of(peak, slot.layer.level_tenths) } else { peak };
            slot.step_envelope(own_peak, head_start);
            if !is_late && slot.stage == Stage::Decay {
                slot.level =
                    slot.level.max(tenths_of(own_peak, slot.layer.envelope.sustain_tenths));
            }
            slot.step_vibrato();
            self.work_out(note, voice);
            if !is_late {
                self.write(voice, self.slots[voice].result);
            }
        }
        if finished { Fate::Free } else { Fate::Busy }
    }

    fn idle_step(&mut self, _: &Setup) -> Fate {
        for slot in &mut self.slots {
            slot.settle();
        }
        Fate::Free
    }

    fn twin(&self, voice: usize) -> Option<usize> {
        self.slots[voice].twin
    }
}
