//! Live rules for a synthesiser at the end of a cable, which plays the notes by its own lights.

use super::part::{EXPRESSIVE, Part};
use super::parts::MOST_VOICES;
use super::registered::{Entered, Entry, Parameter};
use crate::model::message::{WHEEL_CENTRE, bend_range, cc};
use crate::model::system::Standard;
use crate::model::{Action, DRUM_CHANNEL, Message, PARTS, Settings, System};
use crate::set::ChannelSet;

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
        // The module may know nothing of GS or XG, but it has drums on channel 10.
        let note_channel = if part.plays_drums == Some(true) { DRUM_CHANNEL } else { channel };
        match action {
            Action::NoteOn(..) | Action::NoteOff(_) => out(action.on(note_channel)),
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
                self.parts.fill(Part::FRESH);
                self.standard = Some(standard);
                self.master_volume = 127;
                for channel in self.used {
                    self.control(channel, cc::RESET_CONTROLLERS, 0, &mut out);
                    out(Action::Control(cc::ALL_NOTES_OFF, 0).on(channel));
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
        let volume_before = part.volume(127);
        let entered = part.control(controller, value);
        let has_volume_moved = part.volume(127) != volume_before;
        let control = |controller, value| Action::Control(controller, value).on(channel);
        match controller {
            cc::VOLUME | cc::EXPRESSION => out(self.volume(channel)),
            cc::PEDAL => out(control(cc::PEDAL, if value >= 64 { 127 } else { 0 })),
            cc::RESET_CONTROLLERS => {
                if has_volume_moved {
                    out(self.volume(channel));
                }
                out(control(cc::PEDAL, 0));
                out(control(cc::MODULATION, 0));
                out(Action::Wheel(WHEEL_CENTRE).on(channel));
            }
            cc::VOICES if value > MOST_VOICES || self.standard.is_some() => {}
            cc::VELOCITY_OR_MUTE | cc::DIVISOR_HIGH..=cc::TRUE_NOTE_OFFS => {}
            // The mode messages all imply it.
            cc::ALL_NOTES_OFF.. => {
                out(control(cc::ALL_NOTES_OFF, 0));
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

/// The wheel position that gives the same bend under another range.
pub fn rescale_wheel(wheel: u16, from_semitones: u8, to_semitones: u8) -> u16 {
    let offset = f32::from(wheel) - f32::from(WHEEL_CENTRE);
    let scaled = offset * f32::from(from_semitones) / f32::from(to_semitones.max(1));
    (scaled.round() + f32::from(WHEEL_CENTRE)).clamp(0.0, 16383.0) as u16
}
