//! The SCI0 drivers of the Amiga and the Macintosh.

use crate::chip::paula::MIN_PERIOD;
use crate::live::{Curve, Reach};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::port::SamplePort;
use super::window::windowed;
use crate::chip::NTSC_CLOCK_HZ;
use crate::chip::mac::Scaling;
use crate::driver::board::{Board, Chips};
use crate::driver::curves::divided;
use crate::driver::setup::Setup;
use crate::driver::voice::VoiceState;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::sampled::{Phase, Sci0Bank, Sci0Instrument};
use crate::model::message::fold;
use crate::model::{Generation, Hardware};

/// The envelope's first two phases lead to the sustain, and its last two are the release.
const DECAY: usize = 1;
const RELEASE: usize = 2;
const AFTER_PHASE: [Stage; 4] = [Stage::Phase(1), Stage::Holding, Stage::Phase(3), Stage::Over];

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    Phase(usize),
    #[default]
    Holding,
    Over,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    instrument: usize,
    stage: Stage,
    level: i8,
    wait_ticks: u8,
    /// The level that the last step sent out; `None` before there has been one.
    sent: Option<u32>,
}

impl Slot {
    /// Sends the level out, and then moves it. A phase ends only once it has passed its target.
    fn step_phase(&mut self, index: usize, phase: Phase) {
        self.sent = Some(self.level.min(63) as u32);
        // A period of 0 means 256.
        self.wait_ticks = phase.period_ticks.wrapping_sub(1);
        self.level = self.level.wrapping_sub(phase.amount);

        let target = phase.target as i8;
        let has_passed = if phase.amount < 0 { self.level > target } else { self.level < target };
        if has_passed {
            self.level = target;
            self.stage = AFTER_PHASE[index];
        }
    }
}

pub struct Sci0Driver<C> {
    bank: Arc<Sci0Bank>,
    board: Board<C>,
    slots: [Slot; MAX_VOICES],
}

/// `fixed_key` is what the driver plays for an instrument that does not follow the note.
fn played_key(instrument: &Sci0Instrument, note: Note, fixed_key: i32) -> i32 {
    let key = if instrument.follows_note { note.key.into() } else { fixed_key };
    key + instrument.transpose_semitones
}

fn mac_step(instrument: &Sci0Instrument, note: Note) -> u32 {
    let semitones = fold(played_key(instrument, note, 72) - 24, 0..=83, 12);
    (8192.0 * (f64::from(semitones) / 12.0).exp2() * note.bend_ratio()).round() as u32
}

/// Key 101 plays a wave at 20 kHz.
fn amiga_period(instrument: &Sci0Instrument, note: Note) -> u32 {
    let follows_wheel = note.bend_semitones.is_none() && note.setup.generation != Generation::Early;
    let bend_quarters = if follows_wheel { note.channel.bend_quarters(171) } else { 0 };
    let quarters = fold(4 * played_key(instrument, note, 101) + bend_quarters, 96..=428, 48);
    let period = NTSC_CLOCK_HZ / 20_000.0 * (f64::from(404 - quarters) / 48.0).exp2();
    // A bend beyond Paula's reach comes down by octaves.
    let bent = period / note.bend_ratio();
    let octaves_down = (f64::from(MIN_PERIOD) / bent).log2().ceil().max(0.0);
    (bent * octaves_down.exp2()).min(65_535.0) as u32
}

impl<C: SamplePort> Sci0Driver<C> {
    pub fn new(bank: Arc<Sci0Bank>) -> Self {
        Self { bank, board: Board::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    fn instrument(&self, voice: usize) -> &Sci0Instrument {
        &self.bank.instruments[self.slots[voice].instrument]
    }

    fn has_envelope(&self, voice: usize) -> bool {
        let instrument = self.instrument(voice);
        instrument.looped && (C::IS_MAC || instrument.envelope[0].period_ticks != 0)
    }

    fn tune(&mut self, note: Note) {
        let instrument = self.instrument(note.voice);
        let pitch =
            if C::IS_MAC { mac_step(instrument, note) } else { amiga_period(instrument, note) };
        self.board.write_voice(note.voice, C::PITCH, pitch);
    }

    /// Another instrument's wave starts afresh, under the envelope as it stands.
    fn follow_timbre(&mut self, note: Note) {
        let slot = &mut self.slots[note.voice];
        let wanted = self.bank.programs[usize::from(note.program)].unwrap_or(slot.instrument);
        let wave = windowed(&self.bank.instruments[wanted].wave, note.timbre);
        if std::mem::replace(&mut slot.instrument, wanted) == wanted {
            return C::move_loop(&mut self.board, note.voice, &wave);
        }
        C::stop(&mut self.board, note.voice);
        C::play(&mut self.board, note.voice, &wave);
        self.tune(note);
    }

    fn write_volume(&mut self, note: Note) {
        let master = note.setup.master();
        let velocity = u32::from(note.velocity / 2);
        let mut volume = match self.slots[note.voice].sent {
            level if C::IS_MAC => level.unwrap_or(63) * velocity / 64,
            None => master * velocity / 16,
            Some(level) if note.setup.generation == Generation::Early => level * master / 16,
            Some(level) => level * master / 16 * velocity / 64,
        };
        volume = volume * divided(note.lent_volume(), 2) / 63;
        self.board.write_voice(note.voice, C::VOLUME, volume);
    }

    fn step_envelope(&mut self, note: Note) -> Fate {
        let envelope = self.instrument(note.voice).envelope;
        let slot = &mut self.slots[note.voice];
        match slot.stage {
            Stage::Holding => {}
            Stage::Over => return Fate::Free,
            Stage::Phase(_) if slot.wait_ticks > 0 => slot.wait_ticks -= 1,
            Stage::Phase(_) if slot.level <= 0 => return Fate::Free,
            Stage::Phase(index) => {
                slot.step_phase(index, envelope[index]);
                self.write_volume(note);
            }
        }
        Fate::Busy
    }
}

impl<C: SamplePort> Synth for Sci0Driver<C> {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        C::install(&mut self.board, &self.bank.memory, Scaling::Sci0, setup);
        let layout = Layout::new(Policy::Dealt, setup.chips, C::VOICES, 0xF).without_pedal();
        layout.reaching(Reach::new(C::STEREO)).damped(Damping::ByMixer)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        C::analogue(hardware)
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(bank) = revision.sci0(&self.bank) else { return false };
        for (voice, slot) in self.slots[..self.board.voice_count()].iter_mut().enumerate() {
            let [old, new] = [&self.bank, &bank].map(|bank| &bank.instruments[slot.instrument]);
            C::carry_on(&mut self.board, voice, &bank.memory, &old.wave, &new.wave);
            let sustain_level = new.envelope[DECAY].target;
            if slot.stage == Stage::Holding && sustain_level != old.envelope[DECAY].target {
                slot.level = sustain_level as i8;
                slot.sent = Some(sustain_level.min(63).into());
            }
        }
        self.bank = bank;
        true
    }

    fn progress(&self, voice: usize, state: VoiceState) -> Progress {
        let is_rising = self.slots[voice].stage == Stage::Phase(0)
            && self.instrument(voice).envelope[0].amount < 0;
        Progress { is_rising, ..Progress::of(state) }
    }

    fn accepts(&self, note: Note) -> bool {
        self.bank.program(note.program).is_some()
    }

    fn start(&mut self, note: Note) {
        let instrument = self.bank.programs[usize::from(note.program)].unwrap_or(0);
        let level = if C::IS_MAC { 64 } else { note.velocity as i8 / 2 };
        self.slots[note.voice] =
            Slot { instrument, stage: Stage::Phase(0), level, wait_ticks: 0, sent: None };
        self.tune(note);
        self.write_volume(note);
        let wave = windowed(&self.bank.instruments[instrument].wave, note.timbre);
        C::play(&mut self.board, note.voice, &wave);
    }

    fn release(&mut self, note: Note, cause: Release) -> Fate {
        if !self.has_envelope(note.voice) {
            // The original lets such a loop drone until the next note.
            let must_end = note.setup.curve == Curve::Full || cause == Release::AllNotes;
            let own = self.instrument(note.voice);
            let has_lent_loop =
                own.wave.repeat.is_none() && windowed(&own.wave, note.timbre).repeat.is_some();
            if must_end && (own.looped || has_lent_loop) {
                self.cut(note, Cut::AtOnce);
                return Fate::Free;
            }
        } else if note.is_keyed() {
            let sustain_level = self.instrument(note.voice).envelope[DECAY].target;
            let slot = &mut self.slots[note.voice];
            slot.stage = Stage::Phase(RELEASE);
            if C::IS_MAC {
                slot.wait_ticks = 0;
            } else {
                slot.level = sustain_level as i8;
            }
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        C::stop(&mut self.board, note.voice);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        match change {
            _ if note.is_idle() => {}
            Change::Instrument => {
                self.tune(note);
                self.write_volume(note);
            }
            Change::Colour => self.follow_timbre(note),
            Change::Pitch => self.tune(note),
            Change::Volume if note.setup.curve == Curve::Full => self.write_volume(note),
            _ => {}
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let is_one_shot = windowed(&self.instrument(note.voice).wave, note.timbre).repeat.is_none();
        let fate = if self.has_envelope(note.voice) {
            self.step_envelope(note)
        } else if is_one_shot && C::has_ended(&self.board, note.voice) {
            Fate::Free
        } else {
            Fate::Busy
        };
        if fate == Fate::Free {
            self.cut(note, Cut::AtOnce);
        }
        fate
    }
}
