//! The part that all of Sierra's synthesising drivers share.

use super::allocation::{Policy, bits};
use super::{
    Change, Channel, Driver, Layout, Note, Output, Release, Setup, Synth, Voice, VoiceState,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::message::cc;
use crate::model::{Action, DRUM_CHANNEL, Hardware, Message};

const NEW_NOTE_PRIORITY: u8 = 64;

pub struct Pooled<S> {
    synth: S,
    pub(super) setup: Setup,
    pub(super) layout: Layout,
    pub(super) channels: [Channel; 16],
    pub(super) voices: [Voice; MAX_VOICES],
    /// Channels with no voices of their own share the ownerless ones.
    pub(super) sharing: bool,
    pub(super) tick: u64,
    key_events: u64,
    tick_is_near: bool,
    runs_without_notes: bool,
    dropped_notes: u32,
}

impl<S: Synth + 'static> Pooled<S> {
    pub fn boxed(mut synth: S, setup: &Setup) -> Box<dyn Driver> {
        let mut pool = Box::new(Self {
            layout: synth.reset(setup),
            synth,
            setup: *setup,
            channels: std::array::from_fn(Channel::new),
            voices: [Voice::default(); MAX_VOICES],
            sharing: false,
            tick: 0,
            key_events: 0,
            tick_is_near: false,
            runs_without_notes: false,
            dropped_notes: 0,
        });
        pool.clear();
        pool
    }
}

impl<S: Synth> Pooled<S> {
    fn clear(&mut self) {
        self.channels = std::array::from_fn(Channel::new);
        let playable = self.layout.melodic | self.layout.drums;
        self.voices =
            std::array::from_fn(|v| Voice { in_use: playable >> v & 1 != 0, ..Voice::default() });
        self.sharing = self.setup.is_live();
        self.runs_without_notes = true;
        self.tick = 0;
        self.dropped_notes = 0;
        if self.layout.policy == Policy::ByChannel {
            for (v, channel) in bits(playable).zip([0, 1, 2, DRUM_CHANNEL]) {
                self.voices[v].owner = Some(channel);
                self.voices[v].channel = Some(channel);
            }
        }
    }

    fn with_note<T>(&mut self, v: usize, act: impl FnOnce(&mut S, Note) -> T) -> T {
        let Voice { key, velocity, state, channel, .. } = self.voices[v];
        let channel = &self.channels[usize::from(channel.unwrap_or(0))];
        act(&mut self.synth, Note { voice: v, key, velocity, state, channel, setup: &self.setup })
    }

    fn set_state(&mut self, v: usize, state: VoiceState) {
        self.key_events += 1;
        self.voices[v] =
            Voice { state, sustained: false, touched: self.key_events, ..self.voices[v] };
        if let Some(twin) = self.synth.twin(v) {
            self.voices[twin] = self.voices[v];
        }
    }

    fn step(&mut self, v: usize) {
        if !self.with_note(v, S::step) {
            self.set_state(v, VoiceState::Idle);
        }
    }

    /// A note starts on its own sample, so it takes its first step without waiting for the tick.
    fn first_step(&mut self, v: usize) {
        self.voices[v].stepped = self.tick_is_near;
        self.step(v);
    }

    pub(super) fn change(&mut self, v: usize, change: Change) {
        if self.with_note(v, |synth, note| synth.change(note, change)) {
            self.first_step(v);
        }
    }

    pub(super) fn steal(&mut self, v: usize) {
        if self.voices[v].state != VoiceState::Idle {
            self.with_note(v, S::steal);
            self.set_state(v, VoiceState::Idle);
        }
    }

    pub(super) fn release(&mut self, v: usize, cause: Release) {
        if self.voices[v].state == VoiceState::Keyed
            || self.voices[v].state == VoiceState::Releasing && cause == Release::AllNotes
        {
            let lingers = self.with_note(v, |synth, note| synth.release(note, cause));
            self.voices[v].priority /= 2;
            self.set_state(v, if lingers { VoiceState::Releasing } else { VoiceState::Idle });
        }
    }

    fn cut(&mut self, v: usize) {
        self.with_note(v, S::cut);
        self.set_state(v, VoiceState::Idle);
    }

    fn note_on(&mut self, channel: u8, key: u8, velocity: u8) {
        let index = usize::from(channel);
        if !self.synth.accepts(key, &self.channels[index], &self.setup) {
            return;
        }
        let Some(v) = self.choose(channel, key) else {
            self.dropped_notes = self.dropped_notes.wrapping_add(1);
            return;
        };
        self.steal(v);
        self.channels[index].last_voice = v;
        let program = Some(self.channels[index].program);
        let started_tick = self.tick;
        self.voices[v] = Voice {
            channel: Some(channel),
            key,
            velocity,
            program,
            started_tick,
            priority: NEW_NOTE_PRIORITY,
            ..self.voices[v]
        };
        self.set_state(v, VoiceState::Keyed);
        self.with_note(v, S::start);
        self.first_step(v);
    }

    fn note_off(&mut self, channel: u8, key: u8) {
        // SCI0 takes the lowest voice that last had this note, keyed or not, so a doubled note can hang.
        let even_idle = self.layout.policy == Policy::Dealt && !self.sharing;
        let down = |voice: &Voice| {
            if even_idle {
                voice.owner.is_some()
            } else {
                voice.state == VoiceState::Keyed && !voice.sustained
            }
        };
        let mut matching = bits(
            self.mask(|voice| voice.channel == Some(channel) && voice.key == key && down(voice)),
        );
        let Some(v) = (if self.layout.policy == Policy::Priority {
            matching.last()
        } else {
            matching.next()
        }) else {
            return;
        };
        if self.channels[usize::from(channel)].pedal {
            self.voices[v].sustained = true;
        } else {
            self.release(v, Release::Key);
        }
    }

    fn control(&mut self, index: u8, number: u8, value: u8) -> Option<Change> {
        let voices = bits(self.mask(|voice| voice.channel == Some(index)));
        let channel = &mut self.channels[usize::from(index)];
        if number < cc::ALL_SOUND_OFF {
            channel.last_control = value;
        }
        match number {
            cc::VOLUME => channel.volume = Some(value),
            cc::PAN => channel.pan = value,
            cc::VELOCITY_OR_MUTE => channel.obeys_velocity = value != 0,
            cc::DIVISOR_HIGH => channel.divisor = u16::from(value & 7) << 7,
            cc::DIVISOR_LOW => channel.divisor = channel.divisor & !127 | u16::from(value),
            cc::PEDAL if self.layout.obeys_pedal => {
                channel.pedal = value != 0;
                let lifted = self
                    .mask(|voice| voice.channel == Some(index) && voice.sustained && value == 0);
                for v in bits(lifted) {
                    self.release(v, Release::Pedal);
                }
            }
            cc::VOICES => self.reserve(index, value.into()),
            cc::SHARE_VOICES => self.sharing = self.setup.is_live() || value >= 64,
            cc::ALL_SOUND_OFF => {
                for v in voices {
                    self.cut(v);
                }
            }
            cc::ALL_NOTES_OFF
                if self.layout.policy == Policy::Lingering && !self.setup.is_live() =>
            {
                for v in voices {
                    self.steal(v);
                }
            }
            cc::ALL_NOTES_OFF => {
                for v in voices {
                    self.release(v, Release::AllNotes);
                }
            }
            _ => {}
        }
        let changes = [
            (cc::VOLUME, Change::Volume),
            (cc::PAN, Change::Pan),
            (cc::PEDAL, Change::Pedal),
            (cc::DIVISOR_LOW, Change::Divisor),
        ];
        changes.iter().find(|change| change.0 == number).map(|change| change.1)
    }
}

impl<S: Synth> Driver for Pooled<S> {
    fn reset(&mut self, setup: &Setup) {
        self.setup = *setup;
        self.layout = self.synth.reset(setup);
        self.clear();
    }

    fn message(&mut self, Message { channel, action }: Message, tick_is_near: bool) {
        self.tick_is_near = tick_is_near;
        self.runs_without_notes = true;
        let change = match action {
            Action::NoteOn(key, velocity) => return self.note_on(channel, key, velocity),
            Action::NoteOff(key) => return self.note_off(channel, key),
            Action::Control(number, value) => self.control(channel, number, value),
            Action::Program(program) => {
                self.channels[usize::from(channel)].program = program;
                Some(Change::Program)
            }
            Action::Wheel(wheel) => {
                self.channels[usize::from(channel)].wheel = wheel;
                Some(Change::Wheel)
            }
            Action::Pressure(_) | Action::KeyPressure(..) => None,
        };
        if let Some(change) = change {
            for v in bits(self.mask(|voice| voice.channel == Some(channel))) {
                self.change(v, change);
            }
        }
    }

    fn tick(&mut self) {
        for v in bits(self.mask(|voice| voice.state != VoiceState::Idle)) {
            if !std::mem::take(&mut self.voices[v].stepped) {
                self.step(v);
            }
        }
        self.runs_without_notes = self.synth.idle_step(&self.setup);
        self.tick += 1;
    }

    fn output(&mut self) -> &mut dyn Output {
        self.synth.output()
    }

    fn is_idle(&mut self) -> bool {
        !self.runs_without_notes
            && self.mask(|voice| voice.state != VoiceState::Idle) == 0
            && self.output().is_silent()
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        self.synth.analogue(hardware, &self.setup)
    }

    fn voices(&self) -> &[Voice] {
        &self.voices[..self.layout.voices]
    }

    fn dropped_notes(&self) -> u32 {
        self.dropped_notes
    }

    fn stop(&mut self) {
        for v in bits(self.mask(|_| true)) {
            self.steal(v);
        }
    }
}
