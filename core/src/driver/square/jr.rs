//! SCI0's `JR.DRV` and `TANDY.DRV`: three tones, one to a channel, with a built-in envelope.

use super::tandy_port::{TandyPort, VOICES, table_index, tabled_divisor};
use crate::driver::board::Chips;
use crate::driver::interface::{Driver, Fate, Status, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::Analogue;
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::sci0_version::LowestKeys;
use crate::model::{Action, Device, Hardware, Message, PARTS};

const TONES: usize = 3;
/// Offsets to the attenuation, one for each step.
pub const ATTACK: [i32; 6] = [0, -2, -3, -2, -1, 0];
pub const RELEASE: [i32; 17] = [1, 1, 1, 2, 2, 3, 3, 4, 4, 6, 6, 7, 8, 9, 10, 11, 12];
/// The sustain falls by one level in so many steps.
pub const SUSTAIN_STEPS: usize = 20;
const OFF: i32 = 15;
const WHEEL_DIVISOR: i32 = 171;
/// The driver compares its index into the table with what is the lowest key.
const LOWEST_BENT_INDEX: i32 = 45;

fn index(key: u8, wheel: u16) -> i32 {
    table_index(key, (i32::from(wheel) - i32::from(WHEEL_CENTRE)) / WHEEL_DIVISOR)
}

/// False for a low note that is bent, which keeps whatever pitch its voice had.
pub fn writes_pitch(key: u8, wheel: u16) -> bool {
    wheel == WHEEL_CENTRE || index(key, wheel) >= LOWEST_BENT_INDEX
}

/// With the number of the next step, or for the sustain the steps until it falls.
#[derive(Clone, Copy)]
enum Phase {
    Attack(usize),
    Sustain(usize),
    Release(usize),
}

#[derive(Clone, Copy)]
struct Tone {
    note: Option<u8>,
    phase: Phase,
    /// The three terms of the attenuation.
    of_velocity: i32,
    of_sustain: i32,
}

#[derive(Clone, Copy)]
struct Channel {
    wheel: u16,
    of_volume: i32,
    has_true_note_offs: bool,
}

pub struct Jr {
    port: TandyPort,
    setup: Setup,
    tones: [Tone; TONES],
    voices: [Voice; VOICES],
    channels: [Channel; PARTS],
    /// A channel with no voice takes one that is free.
    is_sharing: bool,
    skips_step: bool,
}

const SILENT: Tone = Tone { note: None, phase: Phase::Release(0), of_velocity: 0, of_sustain: 0 };
const FRESH: Channel = Channel { wheel: WHEEL_CENTRE, of_volume: 3, has_true_note_offs: false };

impl Jr {
    pub fn new(setup: &Setup) -> Self {
        let mut driver = Self {
            port: TandyPort::new(),
            setup: *setup,
            tones: [SILENT; TONES],
            voices: Default::default(),
            channels: [FRESH; PARTS],
            is_sharing: false,
            skips_step: false,
        };
        driver.reset(setup);
        driver
    }

    fn channel_of(&self, voice: usize) -> Channel {
        self.channels[usize::from(self.voices[voice].channel.unwrap_or(0))]
    }

    fn voices_of(&self, channel: u8) -> impl Iterator<Item = usize> + Clone + use<> {
        let voices = self.voices;
        (0..TONES).filter(move |&voice| voices[voice].channel == Some(channel))
    }

    fn write_level(&mut self, voice: usize, envelope: i32) {
        let of_volume = self.channel_of(voice).of_volume;
        let tone = &mut self.tones[voice];
        // The sum is a signed byte, which a velocity that is still in there can overflow.
        let total = i32::from((of_volume + tone.of_velocity + envelope) as i8);
        if total >= OFF && !matches!(tone.phase, Phase::Attack(_)) {
            tone.note = None;
        }
        self.voices[voice].state = match (tone.note, tone.phase) {
            (None, _) => VoiceState::Idle,
            (_, Phase::Release(_)) => VoiceState::Releasing,
            _ => VoiceState::Keyed,
        };
        let attenuation = (total.max(0) + 15 - self.setup.master() as i32).clamp(of_volume, OFF);
        self.port.write_attenuation(voice, attenuation as u8);
    }

    fn step(&mut self, voice: usize) {
        let tone = &mut self.tones[voice];
        let envelope = match tone.phase {
            Phase::Attack(step) if step < ATTACK.len() => {
                tone.phase = Phase::Attack(step + 1);
                tone.of_sustain = 0;
                ATTACK[step]
            }
            Phase::Attack(_) => {
                tone.phase = Phase::Sustain(SUSTAIN_STEPS - 1);
                tone.of_sustain
            }
            Phase::Sustain(1) => {
                tone.phase = Phase::Sustain(SUSTAIN_STEPS);
                tone.of_sustain += 1;
                tone.of_sustain
            }
            Phase::Sustain(left) => {
                tone.phase = Phase::Sustain(left - 1);
                tone.of_sustain
            }
            Phase::Release(step) => {
                tone.phase = Phase::Release(step + 1);
                RELEASE.get(step).map_or(OFF, |offset| tone.of_sustain + offset)
            }
        };
        self.write_level(voice, envelope);
    }

    /// The velocity is turned into its term here, and so again by every move of the wheel.
    fn set_pitch(&mut self, voice: usize, key: u8) {
        let wheel = self.channel_of(voice).wheel;
        let is_written = writes_pitch(key, wheel);
        if is_written {
            self.port.write_divisor(voice, tabled_divisor(index(key, wheel)));
        }
        if is_written || self.setup.device == Device::Tandy {
            self.tones[voice].of_velocity = 3 - self.tones[voice].of_velocity / 32;
        }
    }

    fn silence(&mut self, voice: usize) {
        self.tones[voice].of_velocity = 0;
        self.tones[voice].phase = Phase::Release(0);
        self.write_level(voice, OFF);
    }

    /// A note-off comes here too, with a velocity of 0, unless it was written as one.
    fn note_on(&mut self, voice: usize, key: u8, velocity: u8) {
        let tone = &mut self.tones[voice];
        tone.of_velocity = velocity.into();
        if key < 2 {
            if self.setup.generation.sci0_version().lowest_keys == LowestKeys::Silence {
                self.silence(voice);
            }
        } else if velocity > 0 {
            tone.note = Some(key);
            tone.phase = Phase::Attack(0);
            self.voices[voice].key = key;
            self.set_pitch(voice, key);
            self.step(voice);
        } else if tone.note == Some(key) {
            tone.phase = Phase::Release(0);
            self.step(voice);
        }
    }

    /// The original gives a channel one voice. A player may give it more.
    fn voice_for(&self, channel: u8, key: u8) -> Option<usize> {
        let rank = |&voice: &usize| (self.tones[voice].note != Some(key), self.voices[voice].state);
        self.voices_of(channel).min_by_key(rank)
    }

    fn reserve(&mut self, channel: u8, wanted: usize) {
        for voice in self.voices_of(channel).skip(wanted) {
            self.silence(voice);
            self.voices[voice].channel = None;
        }
        let lacking = wanted.saturating_sub(self.voices_of(channel).count());
        for voice in
            self.voices[..TONES].iter_mut().filter(|voice| voice.channel.is_none()).take(lacking)
        {
            voice.channel = Some(channel);
        }
    }

    fn control(&mut self, number: u8, controller: u8, value: u8) {
        let channel = &mut self.channels[usize::from(number)];
        match controller {
            cc::VOLUME => channel.of_volume = 15 - i32::from(value / 8),
            cc::TRUE_NOTE_OFFS => channel.has_true_note_offs = value >= 64,
            cc::LONG_WAIT => self.skips_step = true,
            cc::SHARE_VOICES => self.is_sharing = value >= 64,
            cc::VOICES => self.reserve(number, value.into()),
            cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF => {
                for voice in self.voices_of(number) {
                    self.silence(voice);
                }
            }
            _ => {}
        }
    }
}

impl Driver for Jr {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) {
        self.port.reset(setup);
        self.setup = *setup;
        self.tones = [SILENT; TONES];
        self.voices =
            std::array::from_fn(|voice| Voice { in_use: voice < TONES, ..Voice::default() });
        self.channels = [FRESH; PARTS];
        self.is_sharing = false;
        self.skips_step = false;
    }

    fn message(&mut self, Message { channel, action }: Message, _: Timing) {
        if self.is_sharing
            && matches!(action, Action::NoteOn(..))
            && self.voices_of(channel).count() == 0
        {
            self.reserve(channel, 1);
        }
        match action {
            Action::NoteOn(key, velocity) => {
                if let Some(voice) = self.voice_for(channel, key) {
                    self.note_on(voice, key, velocity);
                }
            }
            Action::NoteOff(key) => match self.voice_for(channel, key) {
                Some(voice) if !self.channel_of(voice).has_true_note_offs => {
                    self.note_on(voice, key, 0)
                }
                Some(voice) if self.tones[voice].note == Some(key) => {
                    self.tones[voice].phase = Phase::Release(0)
                }
                _ => {}
            },
            Action::Wheel(wheel) => {
                self.channels[usize::from(channel)].wheel = wheel;
                for voice in self.voices_of(channel) {
                    if let Some(key) = self.tones[voice].note {
                        self.set_pitch(voice, key);
                    }
                }
            }
            Action::Control(controller, value) => self.control(channel, controller, value),
            _ => {}
        }
    }

    fn tick(&mut self) -> Fate {
        if !std::mem::take(&mut self.skips_step) {
            for voice in 0..TONES {
                if self.tones[voice].note.is_some() {
                    self.step(voice);
                }
            }
        }
        Fate::busy_if(self.tones.iter().any(|tone| tone.note.is_some()))
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, _: &Hardware) -> Analogue {
        TandyPort::ANALOGUE
    }

    fn status(&self) -> Status<'_> {
        Status::of(&self.voices)
    }

    fn stop(&mut self) {
        for voice in 0..TONES {
            self.silence(voice);
        }
    }
}
