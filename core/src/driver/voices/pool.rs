//! Turns channel messages into a synth's notes.

use super::lane::{Lane, Played};
use super::layout::Policy;
use super::synth::{Change, Cut, Envelope, Note, Release, Synth};
use super::table::VoiceTable;
use crate::driver::interface::{Driver, Fate, Status, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::live::{Colour, Curve, TAGS, Timbre, Voices};
use crate::model::bank::revision::Revision;
use crate::model::message::cc;
use crate::model::modulation::Target;
use crate::model::{Action, DRUM_CHANNEL, Hardware, Message};
use crate::set::VoiceSet;

const NEW_NOTE_PRIORITY: u8 = 64;

pub struct Pool<S> {
    pub(super) synth: S,
    pub(super) setup: Setup,
    pub(super) table: VoiceTable,
    /// Counts keys going down and up, to put them in order.
    key_events: u64,
    /// Of the message that is being obeyed.
    pub(super) timing: Timing,
    dropped_notes: u32,
    /// These are used only under a performer.
    pub(super) lanes: [Lane; MAX_VOICES],
    pub(super) voices_by_tag: [u8; TAGS],
    /// The voices that are being damped.
    pub(super) fading: VoiceSet,
}

/// A performer has its say in place of the channel.
fn note_of<'a>(
    index: usize,
    voice: &Voice,
    played: Option<&'a Played>,
    table: &'a VoiceTable,
    setup: &'a Setup,
) -> Note<'a> {
    let channel = &table.channels[usize::from(voice.channel.unwrap_or(0))];
    match played {
        Some(Played { strike, shape }) => Note {
            voice: index,
            state: voice.state,
            is_new: voice.stepped,
            bank: Some(strike.bank),
            program: shape
                .timbre
                .get(Target::Instrument)
                .map_or(strike.program, |index| index as u8),
            key: strike.key,
            bend_semitones: Some(shape.bend_semitones),
            velocity: strike.velocity,
            volume: Some(shape.volume),
            pan: shape.pan,
            on_kit: strike.on_kit,
            colour: shape.colour,
            timbre: &shape.timbre,
            channel,
            setup,
        },
        None => Note {
            voice: index,
            state: voice.state,
            is_new: voice.stepped,
            bank: None,
            program: channel.program,
            key: voice.key,
            bend_semitones: setup.tuning.bend_semitones(channel.wheel),
            velocity: voice.velocity,
            volume: channel.volume,
            pan: channel.pan,
            on_kit: setup.has_kit() && channel.number == DRUM_CHANNEL,
            colour: Colour::default(),
            timbre: &Timbre::PLAIN,
            channel,
            setup,
        },
    }
}

impl<S: Synth> Pool<S> {
    pub fn boxed(mut synth: S, setup: &Setup) -> Box<Self> {
        let table = VoiceTable::new(synth.reset(setup), setup.shares_voices());
        Box::new(Self {
            synth,
            setup: *setup,
            table,
            key_events: 0,
            timing: Timing::AfterTick,
            dropped_notes: 0,
            lanes: [Lane::default(); MAX_VOICES],
            voices_by_tag: [0; TAGS],
            fading: VoiceSet::EMPTY,
        })
    }

    pub(super) fn with_note<T>(&mut self, voice: usize, act: impl FnOnce(&mut S, Note) -> T) -> T {
        let Self { synth, table, lanes, setup, .. } = self;
        act(
            synth,
            note_of(voice, &table.voices[voice], lanes[voice].playing.as_ref(), table, setup),
        )
    }

    pub(super) fn accepts(&self, played: Played) -> bool {
        self.synth.accepts(note_of(0, &Voice::default(), Some(&played), &self.table, &self.setup))
    }

    pub(super) fn count_dropped_note(&mut self) {
        self.dropped_notes = self.dropped_notes.wrapping_add(1);
    }

    /// Starts the note that a voice has been given.
    pub(super) fn sound(&mut self, voice: usize) {
        self.set_state(voice, VoiceState::Keyed);
        self.with_note(voice, S::start);
        self.first_step(voice);
    }

    pub(super) fn set_state(&mut self, index: usize, state: VoiceState) {
        self.key_events += 1;
        let voice = &mut self.table.voices[index];
        voice.state = state;
        voice.sustained = false;
        voice.touched = self.key_events;
        voice.touched_tick = self.table.tick;
        if let Some(twin) = self.synth.twin(index) {
            self.table.voices[twin] = self.table.voices[index];
        }
    }

    pub(super) fn step(&mut self, voice: usize) {
        if self.with_note(voice, |synth, note| synth.step(note)) == Fate::Free {
            self.set_state(voice, VoiceState::Idle);
        }
    }

    /// A note starts on its own sample, so it takes its first step without waiting for the tick.
    fn first_step(&mut self, voice: usize) {
        let is_on_tick = self.timing == Timing::OnTick;
        self.table.voices[voice].stepped = is_on_tick;
        if self.with_note(voice, |synth, note| synth.step(note)) == Fate::Busy {
            return;
        }
        // The originals find that it is over only after the tick's other notes have looked for a voice.
        self.table.voices[voice].stepped = false;
        if !is_on_tick || self.table.sharing {
            self.set_state(voice, VoiceState::Idle);
        }
    }

    pub(super) fn change(&mut self, voice: usize, change: Change) {
        if self.with_note(voice, |synth, note| synth.change(note, change)) == Envelope::Restarts {
            self.first_step(voice);
        }
    }

    fn change_channel(&mut self, channel: u8, change: Change) {
        for voice in self.table.played_by(channel) {
            self.change(voice, change);
        }
    }

    pub(super) fn steal(&mut self, voice: usize) {
        if !self.table.voices[voice].is_idle() {
            self.with_note(voice, |synth, note| synth.cut(note, Cut::ForAnotherNote));
            self.set_state(voice, VoiceState::Idle);
        }
    }

    pub(super) fn release(&mut self, voice: usize, cause: Release) {
        let applies = match self.table.voices[voice].state {
            VoiceState::Keyed => true,
            VoiceState::Releasing => cause == Release::AllNotes,
            VoiceState::Idle => false,
        };
        if !applies {
            return;
        }
        let state = match self.with_note(voice, |synth, note| synth.release(note, cause)) {
            Fate::Busy => VoiceState::Releasing,
            Fate::Free => VoiceState::Idle,
        };
        self.table.voices[voice].priority /= 2;
        self.set_state(voice, state);
    }

    pub(super) fn cut(&mut self, voice: usize) {
        self.with_note(voice, |synth, note| synth.cut(note, Cut::AtOnce));
        self.set_state(voice, VoiceState::Idle);
    }

    fn note_on(&mut self, channel: u8, key: u8, velocity: u8) {
        let wanted = Voice { channel: Some(channel), key, velocity, ..Voice::default() };
        if !self.synth.accepts(note_of(0, &wanted, None, &self.table, &self.setup)) {
            return;
        }
        let Some(index) = self.table.voice_for_note_on(channel, key) else {
            return self.count_dropped_note();
        };
        let old = self.table.voices[index];
        let is_repeated = !old.is_idle() && (old.channel, old.key) == (Some(channel), key);
        if !is_repeated {
            self.table.channel(channel).last_voice = index;
        }
        self.steal(index);

        self.table.voices[index] = Voice {
            channel: Some(channel),
            key,
            velocity,
            program: (channel != DRUM_CHANNEL).then_some(self.table.channel(channel).program),
            started_tick: self.table.tick,
            priority: NEW_NOTE_PRIORITY,
            ..self.table.voices[index]
        };
        self.sound(index);
    }

    fn note_off(&mut self, channel: u8, key: u8) {
        let Some(voice) = self.table.voice_for_note_off(channel, key) else { return };
        if self.table.channel(channel).pedal {
            self.table.voices[voice].sustained = true;
        } else {
            self.release(voice, Release::Key);
        }
    }

    /// Any value but 0 is down.
    fn pedal(&mut self, channel: u8, value: u8) {
        if self.table.layout.has_pedal || self.setup.shares_voices() {
            self.table.channel(channel).pedal = value != 0;
            if value == 0 {
                let held = self.table.select(|voice| voice.sustained);
                for voice in held & self.table.played_by(channel) {
                    self.release(voice, Release::Pedal);
                }
            }
        }
        self.change_channel(channel, Change::Pedal);
    }

    fn all_notes_off(&mut self, channel: u8) {
        let is_abrupt =
            matches!(self.table.layout.policy, Policy::Lingering | Policy::LingeringQuota)
                && self.setup.curve == Curve::Drivers;
        for voice in self.table.played_by(channel) {
            if is_abrupt {
                self.steal(voice);
            } else {
                self.release(voice, Release::AllNotes);
            }
        }
    }

    fn control(&mut self, number: u8, controller: u8, value: u8) {
        let channel = self.table.channel(number);
        if controller < cc::ALL_SOUND_OFF {
            channel.last_control = value;
        }
        match controller {
            cc::VOLUME => {
                channel.volume = Some(value);
                self.change_channel(number, Change::Volume);
            }
            cc::PAN => {
                channel.pan = value;
                self.change_channel(number, Change::Pan);
            }
            cc::VELOCITY_OR_MUTE => channel.obeys_velocity = value != 0,
            cc::DIVISOR_HIGH => channel.divisor = u16::from(value & 7) << 7,
            cc::DIVISOR_LOW => {
                channel.divisor = channel.divisor & !127 | u16::from(value);
                self.change_channel(number, Change::Divisor);
            }
            cc::PEDAL => self.pedal(number, value),
            cc::VOICES => self.reserve(number, value.into()),
            cc::SHARE_VOICES => self.table.sharing = self.setup.shares_voices() || value >= 64,
            cc::ALL_NOTES_OFF => self.all_notes_off(number),
            cc::ALL_SOUND_OFF => {
                for voice in self.table.played_by(number) {
                    self.cut(voice);
                }
            }
            _ => {}
        }
    }

    /// Controller 4Bh.
    fn reserve(&mut self, channel: u8, wanted: usize) {
        self.table.channel(channel).wanted_voices = wanted;
        match self.table.layout.policy {
            Policy::ByChannel => {}
            Policy::Priority if !self.table.sharing => {}
            Policy::Dealt => self.deal(channel, wanted),
            _ => self.reserve_in_pool(channel, wanted),
        }
    }

    /// SCI0 forgets a shortfall, and passes nothing on to other channels.
    fn deal(&mut self, channel: u8, wanted: usize) {
        let own = self.table.owned_by(channel);
        let count = own.len();
        for voice in self.table.ownerless().iter().take(wanted.saturating_sub(count)) {
            self.grant(channel, voice);
        }
        for voice in own.iter().take(count.saturating_sub(wanted)) {
            self.give_up(voice);
        }
    }

    fn reserve_in_pool(&mut self, channel: u8, wanted: usize) {
        let count = self.table.owned_by(channel).len();
        self.table.channel(channel).owed_voices = wanted.saturating_sub(count);
        for _ in wanted..count {
            if let Some(voice) = self.table.voice_to_give_up(channel) {
                self.give_up(voice);
            }
        }
        self.donate();
    }

    /// Ownerless voices go to the channels that are owed some, the lowest channel first.
    fn donate(&mut self) {
        for channel in 0..16 {
            let owed = self.table.channel(channel).owed_voices;
            if owed == 0 {
                continue;
            }
            for voice in self.table.ownerless().iter().take(owed) {
                self.table.channel(channel).owed_voices -= 1;
                self.grant(channel, voice);
            }
        }
    }

    fn grant(&mut self, channel: u8, voice: usize) {
        self.table.voices[voice].owner = Some(channel);
        // A performer's note is left to finish.
        if self.lanes[voice].playing.is_some() {
            return;
        }
        if self.table.layout.policy == Policy::Quota {
            return self.release(voice, Release::AllNotes);
        }
        if self.table.voices[voice].channel != Some(channel)
            || self.table.layout.policy == Policy::LingeringQuota
        {
            self.steal(voice);
        }
        self.table.voices[voice].channel = Some(channel);
        self.change(voice, Change::Granted);
    }

    fn give_up(&mut self, voice: usize) {
        self.table.voices[voice].owner = None;
        match self.table.layout.policy {
            _ if self.lanes[voice].playing.is_some() => {}
            Policy::Lingering | Policy::LingeringQuota => self.steal(voice),
            _ => self.release(voice, Release::AllNotes),
        }
    }
}

impl<S: Synth> Driver for Pool<S> {
    type Port = S::Port;

    fn reset(&mut self, setup: &Setup) {
        self.setup = *setup;
        self.lanes.fill(Lane::default());
        self.table = VoiceTable::new(self.synth.reset(setup), setup.shares_voices());
        self.dropped_notes = 0;
        self.fading = VoiceSet::EMPTY;
    }

    fn performed(&mut self, timing: Timing) -> Option<&mut dyn Voices> {
        self.timing = timing;
        Some(self)
    }

    fn message(&mut self, Message { channel, action }: Message, timing: Timing) {
        self.timing = timing;
        match action {
            Action::NoteOn(key, velocity) => self.note_on(channel, key, velocity),
            Action::NoteOff(key) => self.note_off(channel, key),
            Action::Control(controller, value) => self.control(channel, controller, value),
            Action::Program(program) => {
                self.table.channel(channel).program = program;
                self.change_channel(channel, Change::Program);
            }
            Action::Wheel(wheel) => {
                self.table.channel(channel).wheel = wheel;
                self.change_channel(channel, Change::Pitch);
            }
            Action::Pressure(_) | Action::KeyPressure(..) | Action::System(_) => {}
        }
    }

    fn revise(&mut self, revision: &Revision) {
        if self.synth.revise(revision, &self.setup) {
            let played = self.table.select(|voice| voice.channel.is_some());
            for voice in played - self.fading {
                self.change(voice, Change::Instrument);
            }
        }
    }

    fn tick(&mut self) -> Fate {
        for voice in self.table.busy() {
            let has_stepped = std::mem::take(&mut self.table.voices[voice].stepped);
            match &self.lanes[voice].playing {
                _ if has_stepped => {}
                Some(played) => self.step_at_pace(voice, played.shape.colour),
                None => self.step(voice),
            }
        }
        let background = self.synth.idle_step(&self.setup);
        self.table.tick += 1;
        if self.table.busy().is_empty() { background } else { Fate::Busy }
    }

    fn port(&mut self) -> &mut S::Port {
        self.synth.port()
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        self.synth.analogue(hardware, &self.setup)
    }

    fn status(&self) -> Status<'_> {
        let layout = &self.table.layout;
        let voices = &self.table.voices[..layout.voices];
        Status {
            voices,
            dropped_notes: self.dropped_notes,
            stereo: layout.reach.stereo,
            has_failed: false,
        }
    }

    fn stop(&mut self) {
        for voice in self.table.layout.playable() {
            self.steal(voice);
        }
    }
}
