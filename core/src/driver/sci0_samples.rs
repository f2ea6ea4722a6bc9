//! The SCI0 drivers of the Amiga and the Macintosh.

use std::sync::Arc;

use super::board::Board;
use super::curves::divided;
use super::sample_port::SamplePort;
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::NTSC_CLOCK_HZ;
use crate::chip::mac::Scaling;
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::sampled::{Sci0Bank, Sci0Instrument};
use crate::model::message::fold;
use crate::model::{Generation, Hardware};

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

pub struct Sci0Samples<C> {
    bank: Arc<Sci0Bank>,
    board: Board<C>,
    slots: [Slot; MAX_VOICES],
}

impl<C: SamplePort> Sci0Samples<C> {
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
        let live = note.setup.is_live();
        let key = |fixed: i32| {
            instrument.transpose_semitones
                + if instrument.follows_note { note.key.into() } else { fixed }
        };
        let bend = if live { note.channel.live_bend_ratio() } else { 1.0 };
        let pitch = if C::IS_MAC {
            (8192.0 * (f64::from(fold(key(72) - 24, 0..=83, 12)) / 12.0).exp2() * bend).round()
        } else {
            let stepped = !live && note.setup.generation != Generation::Early;
            let quarters = fold(
                4 * key(101) + if stepped { note.channel.bend_quarters(171) } else { 0 },
                96..=428,
                48,
            );
            (NTSC_CLOCK_HZ / 20_000.0 * (f64::from(404 - quarters) / 48.0).exp2() / bend)
                .min(65_535.0)
        };
        self.board.write_voice(note.voice, C::PITCH, pitch as u32);
    }

    fn write_volume(&mut self, note: Note) {
        let master = note.setup.master();
        let velocity = u32::from(note.velocity / 2);
        let volume = match self.slots[note.voice].sent {
            level if C::IS_MAC => level.unwrap_or(63) * velocity / 64,
            None => master * velocity / 16,
            Some(level) if note.setup.generation == Generation::Early => level * master / 16,
            Some(level) => level * master / 16 * velocity / 64,
        };
        let channel = if note.setup.is_live() { divided(note.channel.volume(), 2) } else { 63 };
        self.board.write_voice(note.voice, C::VOLUME, volume * channel / 63);
    }
}

impl<C: SamplePort> Synth for Sci0Samples<C> {
    fn reset(&mut self, setup: &Setup) -> Layout {
        C::install(&mut self.board, &self.bank.memory, Scaling::Sci0, setup);
        Layout::new(Policy::Dealt, setup, 4, 0xF).without_period_pedal(setup)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        C::analogue(hardware)
    }

    fn accepts(&self, _: u8, channel: &Channel, _: &Setup) -> bool {
        self.bank.program(channel.program).is_some()
    }

    fn start(&mut self, note: Note) {
        let instrument = self.bank.programs[usize::from(note.channel.program)].unwrap_or(0);
        let level = if C::IS_MAC { 64 } else { note.velocity as i8 / 2 };
        self.slots[note.voice] =
            Slot { instrument, stage: Stage::Phase(0), level, wait_ticks: 0, sent: None };
        self.tune(note);
        self.write_volume(note);
        C::play(&mut self.board, note.voice, &self.bank.instruments[instrument].wave);
    }

    fn release(&mut self, note: Note, cause: Release) -> bool {
        if !self.has_envelope(note.voice) {
            // The original lets such a loop drone until the next note.
            let stops = self.instrument(note.voice).looped
                && (note.setup.is_live() || cause == Release::AllNotes);
            if stops {
                self.cut(note);
            }
            return !stops;
        }
        if note.state == VoiceState::Keyed {
            let sustain = self.instrument(note.voice).envelope[1].target;
            let slot = &mut self.slots[note.voice];
            slot.stage = Stage::Phase(2);
            if C::IS_MAC { slot.wait_ticks = 0 } else { slot.level = sustain as i8 }
        }
        true
    }

    fn cut(&mut self, note: Note) {
        C::stop(&mut self.board, note.voice);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        match change {
            _ if note.state == VoiceState::Idle => {}
            Change::Wheel => self.tune(note),
            Change::Volume if note.setup.is_live() => self.write_volume(note),
            _ => {}
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let Slot { stage, level, wait_ticks, .. } = self.slots[note.voice];
        let finished = match stage {
            _ if !self.has_envelope(note.voice) => {
                self.instrument(note.voice).wave.repeat.is_none()
                    && C::has_ended(&self.board, note.voice)
            }
            Stage::Holding => false,
            Stage::Over => true,
            Stage::Phase(_) if wait_ticks > 0 => {
                self.slots[note.voice].wait_ticks -= 1;
                false
            }
            Stage::Phase(_) if level <= 0 => true,
            Stage::Phase(index) => {
                let phase = self.instrument(note.voice).envelope[index];
                let slot = &mut self.slots[note.voice];
                // A period of 0 means 256.
                slot.sent = Some(level.min(63) as u32);
                slot.wait_ticks = phase.period_ticks.wrapping_sub(1);
                slot.level = level.wrapping_sub(phase.amount);
                let target = phase.target as i8;
                if if phase.amount < 0 { slot.level > target } else { slot.level < target } {
                    slot.level = target;
                    slot.stage =
                        [Stage::Phase(1), Stage::Holding, Stage::Phase(3), Stage::Over][index];
                }
                self.write_volume(note);
                false
            }
        };
        if finished {
            self.cut(note);
        }
        !finished
    }
}
