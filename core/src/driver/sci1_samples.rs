//! The SCI1 drivers of the Amiga and the Macintosh.

use std::sync::Arc;

use super::board::Board;
use super::curves::{SAMPLE_VELOCITY, SAMPLE_VELOCITY_EGA, at, divided};
use super::sample_port::SamplePort;
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::mac::Scaling;
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::sampled::{KeyRange, SPEED_AMOUNTS, SPEED_TICKS, Sci1Bank};
use crate::model::message::WHEEL_CENTRE;

const PERIODS: std::ops::RangeInclusive<i64> = 124..=65535;

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Attack,
    Decay,
    Release,
    Sustain,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// An instrument, and one of its key ranges.
    range: (usize, usize),
    stage: Stage,
    level: i32,
    wait_ticks: u8,
}

pub struct Sci1Samples<C> {
    bank: Arc<Sci1Bank>,
    board: Board<C>,
    slots: [Slot; MAX_VOICES],
}

impl<C: SamplePort> Sci1Samples<C> {
    pub fn new(bank: Arc<Sci1Bank>) -> Self {
        Self { bank, board: Board::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    fn find(&self, key: u8, channel: &Channel, setup: &Setup) -> Option<(usize, usize)> {
        let drums = self.bank.drums.filter(|_| setup.plays_drums(channel));
        let instrument = drums.or(self.bank.programs[usize::from(channel.program)])?;
        Some((
            instrument,
            self.bank.instruments[instrument]
                .iter()
                .position(|range| range.keys.contains(&key.into()))?,
        ))
    }

    fn range(&self, (instrument, range): (usize, usize)) -> &KeyRange {
        &self.bank.instruments[instrument][range]
    }

    /// The period or the step. `None` if Paula cannot play it.
    fn pitch(&self, range: &KeyRange, key: u8, channel: &Channel, setup: &Setup) -> Option<u32> {
        let wheel = i32::from(if setup.is_live() { WHEEL_CENTRE } else { channel.wheel });
        let offset = if C::IS_MAC { 36 } else { 4 * i32::from(self.bank.ega) };
        let quarters = 4 * (range.fixed_note.unwrap_or(key.into()) + 127 - range.native_note)
            + wheel / 170
            - 48
            + offset;
        let octave = quarters.div_euclid(48);
        let index = quarters.rem_euclid(48) as usize;
        let [below, entry, above] = [0, 4, 8].map(|step| i64::from(range.table[index + step]));
        let tuning = i64::from(range.tuning_sixteenths);
        let sixteenth = if tuning > 0 { above - entry } else { entry - below } / 16;
        let bend = if setup.is_live() { channel.live_bend_ratio() } else { 1.0 };
        if C::IS_MAC {
            let divisor = 1 << (21 - octave).clamp(0, 40);
            return Some(((entry / divisor + tuning * (sixteenth / divisor)) as f64 * bend) as u32);
        }
        let mut period =
            (((entry + tuning * sixteenth) >> octave.clamp(0, 40)) as f64 / bend).round() as i64;
        // A player would rather hear the nearest octave than nothing.
        while setup.is_live() && period > 0 && !PERIODS.contains(&period) {
            period = if period < *PERIODS.start() { period * 2 } else { period / 2 };
        }
        PERIODS.contains(&period).then_some(period as u32)
    }

    fn tune(&mut self, note: Note) {
        if let Some(pitch) =
            self.pitch(self.range(self.slots[note.voice].range), note.key, note.channel, note.setup)
        {
            self.board.write_voice(note.voice, C::PITCH, pitch);
        }
    }

    fn write_volume(&mut self, note: Note) {
        let velocity = at(
            if self.bank.ega { &SAMPLE_VELOCITY_EGA } else { &SAMPLE_VELOCITY },
            note.velocity / 2,
        );
        let channel = divided(note.channel.volume(), 2);
        let level = self.slots[note.voice].level as u32;
        let volume = velocity * channel / 63 * level / 63 * 4 * note.setup.master() / 63;
        self.board.write_voice(
            note.voice,
            C::VOLUME,
            volume.max((channel * level * note.setup.master()).min(1)),
        );
    }
}

impl Slot {
    /// False when the release has ended.
    fn step(&mut self, range: &KeyRange) -> bool {
        let Some(&speed) = range.speeds.get(self.stage as usize) else { return true };
        if self.wait_ticks == 0 {
            let amount = i32::from(SPEED_AMOUNTS[usize::from(speed)]);
            self.wait_ticks = SPEED_TICKS[usize::from(speed)];
            self.level += if self.stage == Stage::Attack { amount } else { -amount };
            match self.stage {
                Stage::Attack if self.level >= range.attack_target.into() => {
                    self.level = range.attack_target.into();
                    self.stage = Stage::Decay;
                }
                Stage::Decay if self.level <= range.decay_target.into() => {
                    self.level = range.decay_target.into();
                    self.stage = Stage::Sustain;
                }
                Stage::Release if self.level <= 0 => return false,
                _ => {}
            }
        }
        self.wait_ticks -= 1;
        true
    }
}

impl<C: SamplePort> Synth for Sci1Samples<C> {
    fn reset(&mut self, setup: &Setup) -> Layout {
        C::install(&mut self.board, &self.bank.memory, Scaling::Sci1, setup);
        Layout::new(Policy::Lingering, setup, 4, 0xF)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        C::analogue(hardware)
    }

    fn accepts(&self, key: u8, channel: &Channel, setup: &Setup) -> bool {
        self.find(key, channel, setup)
            .is_some_and(|found| self.pitch(self.range(found), key, channel, setup).is_some())
    }

    fn start(&mut self, note: Note) {
        let Some(found) = self.find(note.key, note.channel, note.setup) else { return };
        let range = &self.bank.instruments[found.0][found.1];
        let level = if range.enveloped { 0 } else { range.attack_target.into() };
        self.slots[note.voice] = Slot { range: found, level, ..Slot::default() };
        C::play(&mut self.board, note.voice, &range.wave);
        self.tune(note);
    }

    fn release(&mut self, note: Note, cause: Release) -> bool {
        let slot = &mut self.slots[note.voice];
        slot.stage = Stage::Release;
        if cause != Release::Pedal {
            slot.wait_ticks = 0;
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
            Change::Volume => self.write_volume(note),
            _ => {}
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let slot = &mut self.slots[note.voice];
        let range = &self.bank.instruments[slot.range.0][slot.range.1];
        let alive =
            if range.enveloped { slot.step(range) } else { !C::has_ended(&self.board, note.voice) };
        if alive {
            self.write_volume(note)
        } else {
            self.cut(note)
        }
        alive
    }
}
