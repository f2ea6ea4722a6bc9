//! MIDI channel messages, and the controllers that Sierra and Halfdome give a meaning.

use super::{Family, Generation, System};

pub const DRUM_CHANNEL: u8 = 9;
pub const WHEEL_CENTRE: u16 = 8192;

pub mod cc {
    pub const BANK: u8 = 0;
    pub const MODULATION: u8 = 1;
    pub const GLIDE_TIME: u8 = 5;
    pub const DATA_ENTRY: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    pub const BANK_FINE: u8 = 32;
    pub const DATA_ENTRY_FINE: u8 = 38;
    pub const PEDAL: u8 = 0x40;
    pub const GLIDE: u8 = 65;
    pub const SOSTENUTO: u8 = 66;
    pub const LEGATO: u8 = 68;
    pub const RELEASE: u8 = 72;
    pub const ATTACK: u8 = 73;
    pub const BRIGHTNESS: u8 = 74;
    /// General MIDI 2 gave these four the numbers that Sierra had used for its own.
    pub const DECAY: u8 = 75;
    pub const VIBRATO_RATE: u8 = 76;
    pub const VIBRATO_DEPTH: u8 = 77;
    pub const VIBRATO_DELAY: u8 = 78;
    /// Sierra's: the number of voices that the channel wants.
    pub const VOICES: u8 = 0x4B;
    pub const REWIND_ON_PAUSE: u8 = 0x4C;
    /// Sierra's: obey velocity (SCI0 AdLib), or mute the channel (multi-track).
    pub const VELOCITY_OR_MUTE: u8 = 0x4E;
    pub const REVERB: u8 = 0x50;
    pub const HOLD_POINT: u8 = 0x52;
    pub const REVERB_SEND: u8 = 91;
    pub const CHORUS_SEND: u8 = 93;
    pub const CUE: u8 = 0x60;
    pub const NRPN_LOW: u8 = 98;
    pub const NRPN_HIGH: u8 = 99;
    pub const RPN_LOW: u8 = 100;
    pub const RPN_HIGH: u8 = 101;
    /// Ours: a program change that survives VST3.
    pub const PROGRAM: u8 = 102;
    /// Ours: see [`super::PeriodMark`].
    pub const PERIOD_MARK: u8 = 103;
    /// Ours: from 64, channels with no voices of their own share the rest under Period rules too.
    pub const SHARE_VOICES: u8 = 104;
    /// Ours: an AGI divisor that no note carries. It applies when the low half arrives.
    pub const DIVISOR_HIGH: u8 = 105;
    pub const DIVISOR_LOW: u8 = 106;
    /// Ours: the arpeggiator's step in ticks, or 0 for none.
    pub const ARPEGGIO: u8 = 107;
    /// Ours: SCI0's PCjr driver takes no envelope step on this tick. The value means nothing.
    pub const LONG_WAIT: u8 = 108;
    /// Ours: from 64, the channel's note-offs were written as 8xh, not as note-ons of velocity 0.
    pub const TRUE_NOTE_OFFS: u8 = 109;
    /// Ours: for SCI0's Game Blaster driver, this tick has events. 0 begins a pass.
    pub const EVENT_TICK: u8 = 110;
    pub const OURS: std::ops::RangeInclusive<u8> = PROGRAM..=EVENT_TICK;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    pub const ALL_NOTES_OFF: u8 = 123;
    pub const MONO: u8 = 126;
    pub const POLY: u8 = 127;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Key, and a velocity from 1.
    NoteOn(u8, u8),
    NoteOff(u8),
    Control(u8, u8),
    Program(u8),
    Wheel(u16),
    Pressure(u8),
    KeyPressure(u8, u8),
    System(System),
}

impl Action {
    pub fn ends_all_notes(self) -> bool {
        matches!(self, Self::Control(cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF, _))
    }
    pub fn on(self, channel: u8) -> Message {
        Message { channel, action: self }
    }
}

/// The channel is below 16, and every data byte below 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    pub channel: u8,
    pub action: Action,
}

impl Message {
    /// Real sounds hold data bytes above 127: such a key or controller is dropped, such a program
    /// is 0 as any missing one is, and such a value is capped.
    pub fn from_bytes([status, first, second]: [u8; 3]) -> Option<Self> {
        let value = second.min(127);
        let action = match status >> 4 {
            0xC => Action::Program(if first < 128 { first } else { 0 }),
            0xD => Action::Pressure(first.min(127)),
            0xE => Action::Wheel(u16::from(value) << 7 | u16::from(first & 127)),
            _ if first > 127 => return None,
            0x9 if value > 0 => Action::NoteOn(first, value),
            0x8 | 0x9 => Action::NoteOff(first),
            0xA => Action::KeyPressure(first, value),
            0xB => Action::Control(first, value),
            _ => return None,
        };
        Some(action.on(status & 15))
    }

    pub fn from_sysex(bytes: &[u8]) -> Option<Self> {
        let (system, channel) = System::from_sysex(bytes)?;
        Some(Action::System(system).on(channel))
    }

    /// As one of Sierra's drivers hears it, if at all.
    pub fn for_driver(self) -> Option<Self> {
        match self.action {
            Action::System(System::Voices(count)) => {
                Some(Action::Control(cc::VOICES, count).on(self.channel))
            }
            Action::System(_) => None,
            _ => Some(self),
        }
    }

    /// A note-off goes out as Sierra's drivers send it: a note-on with velocity 0. What is no
    /// channel message gives zeros.
    pub fn to_bytes(self) -> [u8; 3] {
        let (status, first, second) = match self.action {
            Action::NoteOn(key, velocity) => (0x90, key, velocity),
            Action::NoteOff(key) => (0x90, key, 0),
            Action::KeyPressure(key, value) => (0xA0, key, value),
            Action::Control(number, value) => (0xB0, number, value),
            Action::Program(program) => (0xC0, program, 0),
            Action::Pressure(value) => (0xD0, value, 0),
            Action::Wheel(wheel) => (0xE0, wheel as u8 & 127, (wheel >> 7) as u8),
            Action::System(_) => return [0; 3],
        };
        [status | self.channel, first, second]
    }

    /// As it goes to a DAW: a program change has controller 102 beside it, for VST3.
    pub fn portable(self) -> impl Iterator<Item = Self> {
        let twin = match self.action {
            Action::Program(program) => {
                Some(Action::Control(cc::PROGRAM, program).on(self.channel))
            }
            _ => None,
        };
        std::iter::once(self).chain(twin)
    }

    pub fn is_note_on(self) -> bool {
        matches!(self.action, Action::NoteOn(..))
    }
}

/// The number of data bytes that follow a channel message's status.
pub fn data_bytes(status: u8) -> usize {
    if matches!(status >> 4, 0xC | 0xD) { 1 } else { 2 }
}

/// The messages that set a channel's bend range.
pub fn bend_range(channel: u8, semitones: u8) -> [Message; 3] {
    registered(channel, 0, semitones)
}

/// The messages that set the coarse half of a registered parameter.
pub fn registered(channel: u8, number: u8, value: u8) -> [Message; 3] {
    [(cc::RPN_HIGH, 0), (cc::RPN_LOW, number), (cc::DATA_ENTRY, value)]
        .map(|(number, value)| Action::Control(number, value).on(channel))
}

/// Says, in one controller value, that what follows was written for a family of devices under a
/// generation's Period rules.
pub struct PeriodMark;

impl PeriodMark {
    pub const NONE: u8 = 0;
    pub fn value(family: Family, generation: Generation) -> u8 {
        16 * family as u8 + generation as u8 + 1
    }

    pub fn generation(value: u8, family: Family) -> Option<Generation> {
        let index = usize::from(value % 16).checked_sub(1)?;
        Generation::ALL.get(index).copied().filter(|_| value / 16 == family as u8)
    }
}

/// Brings a pitch into `range` by whole octaves of `octave` steps.
pub fn fold(pitch: i32, range: std::ops::RangeInclusive<i32>, octave: i32) -> i32 {
    if pitch < *range.start() {
        range.start() + (pitch - range.start()).rem_euclid(octave)
    } else if pitch > *range.end() {
        range.end() - (range.end() - pitch).rem_euclid(octave)
    } else {
        pitch
    }
}

/// Concert pitch of a fractional key.
pub fn key_hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}
