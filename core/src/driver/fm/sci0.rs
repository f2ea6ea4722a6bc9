//! SCI0's `ADL.DRV`, in all its versions. Each channel is dealt its voices, and a program, a bend and a
//! note belong to the voice.

use std::sync::Arc;

use super::adlib::{START_UP_PATCH, tabled_pitch};
use super::loudness::{is_stereo, sci0_panned, sci0_scaled};
use super::port::{CARRIER, FmPort, Key, MODULATOR};
use crate::chip::opl2::{CHANNELS, Card};
use crate::driver::board::{Board, Chips};
use crate::driver::interface::{Driver, Status, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::Analogue;
use crate::live::Stereo;
use crate::model::bank::fm::{FmBank, FmPatch, PERIOD_KEYS};
use crate::model::bank::revision::Revision;
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::sci0_version::Sci0Version;
use crate::model::{Action, Hardware, Message, PARTS};
use crate::set::VoiceSet;

const WHEEL_DIVISOR: i32 = 171;
const FIRST_HALF: std::ops::Range<u8> = 0..48;

#[derive(Clone, Copy, Default)]
struct Slot {
    patch: Option<FmPatch>,
    bend_quarters: i32,
    /// That of its latest note, if controller 4Eh was on for it.
    velocity: Option<u8>,
    /// Once the sound has given it an FM instrument, its modulator ignores the master volume.
    has_held_fm: bool,
}

#[derive(Clone, Copy)]
struct Channel {
    program: u8,
    pan: u8,
    is_pedal_down: bool,
    obeys_velocity: bool,
    last_voice: usize,
    /// Its first controller 4Bh stands for the sound's header.
    is_seated: bool,
    /// For the voices that it borrows.
    bend_quarters: i32,
}

const FRESH: Channel = Channel {
    program: 0,
    pan: 64,
    is_pedal_down: false,
    obeys_velocity: false,
    last_voice: 0,
    is_seated: false,
    bend_quarters: 0,
};

pub struct AdLibSci0 {
    bank: Arc<FmBank>,
    port: FmPort,
    setup: Setup,
    voices: [Voice; CHANNELS],
    slots: [Slot; CHANNELS],
    channels: [Channel; PARTS],
    /// A channel with no voices borrows those that have no owner.
    is_sharing: bool,
    key_events: u64,
}

impl AdLibSci0 {
    pub fn new(bank: Arc<FmBank>, setup: &Setup) -> Self {
        let mut driver = Self {
            bank,
            port: FmPort { board: Board::new() },
            setup: *setup,
            voices: Default::default(),
            slots: Default::default(),
            channels: [FRESH; PARTS],
            is_sharing: false,
            key_events: 0,
        };
        driver.reset(setup);
        driver
    }

    fn version(&self) -> &'static Sci0Version {
        self.setup.generation.sci0_version()
    }

    fn select(&self, test: impl Fn(&Voice) -> bool) -> VoiceSet {
        (0..self.version().fm_voices).filter(|&voice| test(&self.voices[voice])).collect()
    }

    /// Those that it owns or has borrowed.
    fn voices_of(&self, channel: u8) -> VoiceSet {
        self.select(|voice| {
            voice.channel == Some(channel) && (voice.owner.is_some() || self.is_sharing)
        })
    }

    fn channel_of(&self, voice: usize) -> Channel {
        self.channels[usize::from(self.voices[voice].channel.unwrap_or(0))]
    }

    fn write_level(&mut self, voice: usize, operator: usize, level: u32) {
        let Some(patch) = self.slots[voice].patch else { return };
        let sides = sci0_panned(level, self.channel_of(voice).pan, &self.setup);
        self.port.write_loudness(voice, operator, &patch.operators[operator], sides);
    }

    fn write_levels(&mut self, voice: usize) {
        let Slot { patch: Some(patch), velocity, has_held_fm, .. } = self.slots[voice] else {
            return;
        };
        let setup = self.setup;
        let own = |operator: usize| patch.operators[operator].loudness();
        let scaled = |operator| {
            sci0_scaled(velocity.map_or(own(operator), |velocity| u32::from(velocity / 2)), &setup)
        };
        if patch.additive {
            let is_scaled = !has_held_fm || self.version().fm_always_scales_modulators;
            self.write_level(
                voice,
                MODULATOR,
                if is_scaled { scaled(MODULATOR) } else { own(MODULATOR) },
            );
        }
        self.write_level(voice, CARRIER, scaled(CARRIER));
    }

    fn load(&mut self, voice: usize) {
        let Channel { program, is_seated, .. } = self.channel_of(voice);
        let is_loaded = self.version().reads_whole_banks || FIRST_HALF.contains(&program);
        let patch = self.bank.program(if is_loaded { program } else { 0 }).folded();
        self.port.write_patch(voice, &patch);
        self.slots[voice].patch = Some(patch);
        self.slots[voice].has_held_fm |= is_seated && !patch.additive;
        self.write_levels(voice);
    }

    /// Keyed or not, the pitch is written afresh, so a ringing note can jump.
    fn set_key(&mut self, voice: usize, key: Key) {
        self.key_events += 1;
        let own = &mut self.voices[voice];
        own.state = if key == Key::Down { VoiceState::Keyed } else { VoiceState::Idle };
        own.sustained = false;
        own.touched = self.key_events;
        self.write_pitch(voice);
    }

    fn write_pitch(&mut self, voice: usize) {
        let own = &self.voices[voice];
        let pitch = tabled_pitch(own.key, self.slots[voice].bend_quarters);
        self.port.write_pitch(voice, pitch, if own.is_keyed() { Key::Down } else { Key::Up });
    }

    fn dealt_voice(&self, channel: u8) -> Option<usize> {
        let own = self.select(|voice| voice.owner == Some(channel));
        let last = self.channels[usize::from(channel)].last_voice;
        let next_in_turn =
            own.iter().find(|&voice| voice > last && self.version().fm_steals_in_turn);
        (own - self.select(Voice::is_keyed)).first().or(next_in_turn).or(own.first())
    }

    /// The one that has the note, or else the longest idle, or else the oldest.
    fn borrow_voice(&mut self, channel: u8, key: u8) -> Option<usize> {
        let free = self.select(|voice| self.is_sharing && voice.owner.is_none());
        let voice = free.iter().min_by_key(|&voice| {
            let own = &self.voices[voice];
            ((own.channel, own.key) != (Some(channel), key), own.state, own.touched)
        })?;
        self.voices[voice].channel = Some(channel);
        self.slots[voice].bend_quarters = self.channel_of(voice).bend_quarters;
        self.load(voice);
        Some(voice)
    }

    fn note_on(&mut self, channel: u8, key: u8, velocity: u8) {
        let Some(voice) = self.dealt_voice(channel).or_else(|| self.borrow_voice(channel, key))
        else {
            return;
        };
        if self.voices[voice].is_keyed() {
            self.set_key(voice, Key::Up);
        }
        let own = &mut self.channels[usize::from(channel)];
        own.last_voice = voice;
        self.slots[voice].velocity = own.obeys_velocity.then_some(velocity);
        if own.obeys_velocity {
            self.write_level(voice, CARRIER, sci0_scaled(u32::from(velocity / 2), &self.setup));
        } else if is_stereo(&self.setup) {
            self.write_levels(voice);
        }
        self.voices[voice].key = key;
        self.set_key(voice, Key::Down);
    }

    /// It takes the lowest voice that last had this note, keyed or not, so a doubled note can hang.
    fn note_off(&mut self, channel: u8, key: u8) {
        let Some(voice) = (self.voices_of(channel) & self.select(|voice| voice.key == key)).first()
        else {
            return;
        };
        if self.channel_of(voice).is_pedal_down {
            self.voices[voice].sustained = true;
        } else {
            self.set_key(voice, Key::Up);
        }
    }

    fn key_off(&mut self, voices: VoiceSet) {
        for voice in voices {
            self.set_key(voice, Key::Up);
        }
    }

    fn bend(&mut self, channel: u8, wheel: u16) {
        let quarters = (i32::from(wheel) - i32::from(WHEEL_CENTRE)) / WHEEL_DIVISOR;
        self.channels[usize::from(channel)].bend_quarters = quarters;
        for voice in self.voices_of(channel) {
            self.slots[voice].bend_quarters = quarters;
            if self.voices[voice].is_keyed() {
                self.write_pitch(voice);
            }
        }
    }

    /// Controller 4Bh. A shortfall is forgotten, and nothing is passed on to other channels.
    fn deal(&mut self, channel: u8, wanted: usize) {
        let own = self.select(|voice| voice.owner == Some(channel));
        let bend_quarters = own.first().map_or(0, |lowest| self.slots[lowest].bend_quarters);
        for voice in
            self.select(|voice| voice.owner.is_none()).iter().take(wanted.saturating_sub(own.len()))
        {
            self.voices[voice].owner = Some(channel);
            self.voices[voice].channel = Some(channel);
            self.slots[voice].bend_quarters = bend_quarters;
            self.set_key(voice, Key::Up);
            self.load(voice);
        }
        for voice in own.iter().take(own.len().saturating_sub(wanted)) {
            self.voices[voice].owner = None;
            self.slots[voice].bend_quarters = 0;
            self.set_key(voice, Key::Up);
        }
        self.channels[usize::from(channel)].is_seated = true;
    }

    fn control(&mut self, number: u8, controller: u8, value: u8) {
        let has_expression = self.version().fm_has_expression;
        let voices = self.voices_of(number);
        let channel = &mut self.channels[usize::from(number)];
        match controller {
            cc::PAN => channel.pan = value,
            cc::PEDAL if has_expression => {
                channel.is_pedal_down = value != 0;
                self.key_off(voices & self.select(|voice| voice.sustained && value == 0));
            }
            cc::VELOCITY_OR_MUTE if has_expression => {
                channel.obeys_velocity = value != 0;
                for slot in &mut self.slots {
                    slot.velocity.take_if(|_| value == 0);
                }
            }
            cc::VOICES => self.deal(number, value.into()),
            cc::SHARE_VOICES => self.is_sharing = value >= 64,
            cc::ALL_NOTES_OFF => self.key_off(voices),
            cc::ALL_SOUND_OFF => {
                for voice in voices {
                    self.set_key(voice, Key::Up);
                    self.port.silence(voice);
                    self.slots[voice].patch = None;
                }
            }
            _ => {}
        }
    }
}

impl Driver for AdLibSci0 {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) {
        self.setup = *setup;
        self.port.board.install(1, || Card::new(is_stereo(setup), setup.rate_hz));
        self.port.start_up(0);
        for voice in 0..CHANNELS {
            self.port.write_patch(voice, &START_UP_PATCH);
            self.voices[voice] =
                Voice { in_use: voice < self.version().fm_voices, ..Voice::default() };
        }
        self.slots = Default::default();
        self.channels = [FRESH; PARTS];
        self.is_sharing = false;
    }

    fn message(&mut self, Message { channel, action }: Message, _: Timing) {
        match action {
            Action::NoteOn(key, velocity) if PERIOD_KEYS.contains(&key) => {
                // A voice that was silenced has lost its instrument.
                for voice in
                    self.voices_of(channel).select(|voice| self.slots[voice].patch.is_none())
                {
                    self.load(voice);
                }
                self.note_on(channel, key, velocity);
            }
            Action::NoteOff(key) if PERIOD_KEYS.contains(&key) => self.note_off(channel, key),
            Action::Program(program) => {
                self.channels[usize::from(channel)].program = program;
                for voice in self.voices_of(channel) {
                    self.load(voice);
                }
            }
            Action::Wheel(wheel) if self.version().has_wheel => self.bend(channel, wheel),
            Action::Control(controller, value) => self.control(channel, controller, value),
            _ => {}
        }
    }

    fn revise(&mut self, revision: &Revision) {
        let Some(bank) = revision.fm(&self.bank) else { return };
        self.bank = bank;
        for voice in self.select(|voice| voice.channel.is_some()) {
            self.load(voice);
        }
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        Analogue { width: hardware.stereo_width, ..Analogue::plain(1.0 / 32768.0) }
    }

    fn status(&self) -> Status<'_> {
        let stereo = if is_stereo(&self.setup) { Stereo::Panned } else { Stereo::Mono };
        Status { stereo, ..Status::of(&self.voices) }
    }

    fn stop(&mut self) {
        self.key_off(self.select(Voice::is_keyed));
    }
}
