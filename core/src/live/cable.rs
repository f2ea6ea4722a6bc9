//! Live rules for a synthesiser at the end of a cable, which plays the notes by its own lights.

use super::part::{EXPRESSIVE, Part};
use super::parts::MOST_VOICES;
use super::registered::{Entered, Entry, Parameter};
use crate::model::message::{WHEEL_CENTRE, bend_range, cc};
use crate::model::system::Standard;
use crate::model::{Action, DRUM_CHANNEL, Message, PARTS, Settings, System};
use crate::set::{ChannelSet, KeySet};

/// Under Live rules a driver's wheel spans this much, and smaller ranges are scaled into it.
pub const WHEEL_SEMITONES: u8 = 24;
/// What Sierra sets a module's bend range to. Any wider must be asked for by RPN.
pub const MODULE_BEND_SEMITONES: u8 = 12;

/// How a module's bend range is set.
#[derive(Clone, Copy, PartialEq)]
pub enum BendRange {
    Fixed,
    ByRpn,
}

pub struct Cable {
    parts: [Part; PARTS],
    /// For each channel, the range that the module has been asked for.
    asked_semitones: [Option<u8>; PARTS],
    bend_range: BendRange,
    bend_semitones: u8,
    follows_controllers: bool,
    standard: Option<Standard>,
    master_volume: u8,
    /// Those that the module has heard from.
    used: ChannelSet,
    /// For each channel, the keys that were sent on it, and those that were sent as drums.
    own_keys: [KeySet; PARTS],
    drum_keys: [KeySet; PARTS],
}

impl Cable {
    pub fn new(settings: &Settings, bend_range: BendRange) -> Self {
        Self {
            parts: [Part::FRESH; PARTS],
            asked_semitones: [None; PARTS],
            bend_range,
            bend_semitones: settings.bend_range_semitones,
            follows_controllers: settings.expression.follows_controllers,
            standard: None,
            master_volume: 127,
            used: ChannelSet::EMPTY,
            own_keys: [KeySet::EMPTY; PARTS],
            drum_keys: [KeySet::EMPTY; PARTS],
        }
    }

    /// A bend range that moves overrides any RPN before it.
    pub fn configure(&mut self, settings: &Settings) {
        self.follows_controllers = settings.expression.follows_controllers;
        if self.bend_semitones != settings.bend_range_semitones {
            self.bend_semitones = settings.bend_range_semitones;
            for part in &mut self.parts {
                part.bend_semitones = None;
            }
        }
    }

    pub fn send(&mut self, message: Message, mut out: impl FnMut(Message)) {
        let Message { channel, action } = message;
        if let Action::System(system) = action {
            return self.system(channel, system, out);
        }
        self.used.insert(channel);
        let part = &mut self.parts[usize::from(channel)];
        match action {
            Action::NoteOn(key, _) => out(action.on(self.begin_key(channel, key))),
            Action::NoteOff(key) => out(action.on(self.end_key(channel, key))),
            Action::Wheel(wheel) => self.bend(channel, wheel, out),
            Action::Control(controller, value) => self.control(channel, controller, value, out),
            Action::Program(_) => {
                let bank = self.standard.zip(part.get(cc::BANK));
                let is_kit = bank.and_then(|(standard, bank)| standard.is_drum_bank(bank));
                part.plays_drums = is_kit.or(part.plays_drums);
                out(message);
            }
            _ => out(message),
        }
    }

    /// The module may know nothing of GS or XG, but it has drums on channel 10.
    fn channel_for_notes(&self, channel: u8) -> u8 {
        let plays_drums = self.parts[usize::from(channel)].plays_drums == Some(true);
        if plays_drums { DRUM_CHANNEL } else { channel }
    }

    /// Says on which channel it is to be sent.
    fn begin_key(&mut self, channel: u8, key: u8) -> u8 {
        let sent_on = self.channel_for_notes(channel);
        let keys = if sent_on == channel { &mut self.own_keys } else { &mut self.drum_keys };
        keys[usize::from(channel)].insert(key);
        sent_on
    }

    /// Says on which channel it was begun.
    fn end_key(&mut self, channel: u8, key: u8) -> u8 {
        for (keys, sent_on) in [(&mut self.own_keys, channel), (&mut self.drum_keys, DRUM_CHANNEL)]
        {
            if keys[usize::from(channel)].contains(key) {
                keys[usize::from(channel)].remove(key);
                return sent_on;
            }
        }
        self.channel_for_notes(channel)
    }

    /// With All Notes Off, or All Sound Off.
    fn end_keys(&mut self, channel: u8, controller: u8, mut out: impl FnMut(Message)) {
        self.own_keys[usize::from(channel)] = KeySet::EMPTY;
        for key in std::mem::take(&mut self.drum_keys[usize::from(channel)]) {
            out(Action::NoteOff(key).on(DRUM_CHANNEL));
        }
        out(Action::Control(controller, 0).on(channel));
    }

    fn system(&mut self, channel: u8, system: System, mut out: impl FnMut(Message)) {
        match system {
            System::Drums(plays_drums) => {
                self.parts[usize::from(channel)].plays_drums = Some(plays_drums)
            }
            System::Voices(count) => out(Action::Control(cc::VOICES, count).on(channel)),
            System::MasterVolume(volume) => {
                self.master_volume = volume;
                for channel in self.used {
                    out(self.volume(channel));
                }
            }
            // It is spelled out, since the module's own reset would undo the bank's upload.
            System::Reset(standard) => {
                self.standard = Some(standard);
                self.master_volume = 127;
                let old_parts = std::mem::replace(&mut self.parts, [Part::FRESH; PARTS]);
                for channel in self.used {
                    spring_back(&old_parts[usize::from(channel)], channel, &mut out);
                    self.end_keys(channel, cc::ALL_NOTES_OFF, &mut out);
                    out(Action::Control(cc::PAN, 64).on(channel));
                    out(self.volume(channel));
                    out(Action::Program(0).on(channel));
                }
            }
        }
    }

    fn volume(&self, channel: u8) -> Message {
        let volume =
            self.parts[usize::from(channel)].volume(127) * f32::from(self.master_volume) / 127.0;
        Action::Control(cc::VOLUME, volume as u8).on(channel)
    }

    /// Once the module has been given a range, the wheel goes to it as it is.
    fn bend(&mut self, channel: u8, wheel: u16, mut out: impl FnMut(Message)) {
        let entered = self.parts[usize::from(channel)].bend_semitones;
        let semitones = entered.map_or(self.bend_semitones, |semitones| semitones as u8).min(127);
        let asked = &mut self.asked_semitones[usize::from(channel)];
        let must_ask = self.bend_range == BendRange::ByRpn && semitones > MODULE_BEND_SEMITONES;
        if !must_ask && asked.is_none() {
            return out(Action::Wheel(rescale_wheel(wheel, semitones, WHEEL_SEMITONES)).on(channel));
        }
        if asked.replace(semitones) != Some(semitones) {
            for message in bend_range(channel, semitones) {
                out(message);
            }
        }
        out(Action::Wheel(wheel).on(channel));
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8, mut out: impl FnMut(Message)) {
        let part = &mut self.parts[usize::from(channel)];
        let before = *part;
        let entered = part.control(controller, value);
        let has_volume_moved = part.volume(127) != before.volume(127);
        let control = |controller, value| Action::Control(controller, value).on(channel);
        match controller {
            cc::VOLUME | cc::EXPRESSION => out(self.volume(channel)),
            cc::PEDAL | cc::SOSTENUTO => {
                out(control(controller, if value >= 64 { 127 } else { 0 }))
            }
            cc::RESET_CONTROLLERS => {
                if has_volume_moved {
                    out(self.volume(channel));
                }
                spring_back(&before, channel, out);
            }
            cc::VOICES if value > MOST_VOICES || self.standard.is_some() => {}
            cc::VELOCITY_OR_MUTE | cc::DIVISOR_HIGH..=cc::TRUE_NOTE_OFFS => {}
            cc::ALL_SOUND_OFF => self.end_keys(channel, cc::ALL_SOUND_OFF, out),
            // The mode messages all imply it.
            cc::ALL_NOTES_OFF.. => {
                self.end_keys(channel, cc::ALL_NOTES_OFF, &mut out);
                if self.follows_controllers && EXPRESSIVE.contains(&controller) {
                    out(control(controller, value));
                }
            }
            _ if Entry::is_part_of_one(controller) => {
                let is_tuning = |entered: &Entered| {
                    matches!(entered.parameter, Parameter::FineTuning | Parameter::CoarseTuning)
                };
                if let Some(tuning) =
                    entered.filter(|entered| is_tuning(entered) && self.follows_controllers)
                {
                    tuning.messages(channel).for_each(out);
                }
            }
            _ => out(control(controller, value)),
        }
    }
}

/// Reset All Controllers, spelled out, since Sierra's drivers do not pass it on.
fn spring_back(part: &Part, channel: u8, mut out: impl FnMut(Message)) {
    if part.get(cc::SOSTENUTO).is_some() {
        out(Action::Control(cc::SOSTENUTO, 0).on(channel));
    }
    out(Action::Control(cc::PEDAL, 0).on(channel));
    out(Action::Control(cc::MODULATION, 0).on(channel));
    out(Action::Wheel(WHEEL_CENTRE).on(channel));
}

/// The wheel position that gives the same bend under another range.
pub fn rescale_wheel(wheel: u16, from_semitones: u8, to_semitones: u8) -> u16 {
    let offset = f32::from(wheel) - f32::from(WHEEL_CENTRE);
    let scaled = offset * f32::from(from_semitones) / f32::from(to_semitones.max(1));
    (scaled.round() + f32::from(WHEEL_CENTRE)).clamp(0.0, 16383.0) as u16
}
