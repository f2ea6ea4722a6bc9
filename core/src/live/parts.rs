//! The state of all sixteen channels, and of the module that they make up.

use std::sync::Arc;

use super::clock::Clock;
use super::keys::Key;
use super::motion::Design;
use super::part::{Part, overridden};
use super::registered::{Entered, Parameter};
use super::tone::Surroundings;
use super::voices::{Colour, Reach};
use super::zones::Zones;
use crate::model::message::cc;
use crate::model::modulation::{MACROS, Macro};
use crate::model::system::Standard;
use crate::model::{Action, DRUM_CHANNEL, Expression, Message, PARTS, Settings, System};

/// General MIDI 2 uses controller 4Bh for decay time, with values around 64.
pub const MOST_VOICES: u8 = 16;

pub struct Parts {
    parts: [Part; PARTS],
    zones: Zones,
    /// Of the last reset.
    standard: Option<Standard>,
    master_volume: u8,
    expression: Expression,
    /// The same, as each part's controllers have changed it.
    own_expressions: [Expression; PARTS],
    bend_semitones: u8,
    detune_semitones: f32,
    /// A layer has these three. Its slot keeps the design alive, so dropping it here frees nothing.
    pub design: Option<Arc<Design>>,
    pub macros: [f32; MACROS],
    pub phrase_frame: u64,
}

impl Parts {
    pub fn new(settings: &Settings) -> Self {
        let expression = settings.expression.within_reason();
        Self {
            parts: [Part::FRESH; PARTS],
            zones: Zones::default(),
            standard: None,
            master_volume: 127,
            expression,
            own_expressions: [Part::FRESH.expression(&expression); PARTS],
            bend_semitones: settings.bend_range_semitones,
            detune_semitones: settings.detune_semitones,
            design: None,
            macros: [Macro::AT_REST; MACROS],
            phrase_frame: 0,
        }
    }

    fn reset(&mut self, standard: Standard) {
        self.parts.fill(Part::FRESH);
        self.own_expressions.fill(Part::FRESH.expression(&self.expression));
        self.zones = Zones::default();
        self.standard = Some(standard);
        self.master_volume = 127;
    }

    /// A setting that moves overrides the controllers that came before it. False if none has moved.
    pub fn configure(&mut self, settings: &Settings) -> bool {
        let expression = settings.expression.within_reason();
        let new = (expression, settings.bend_range_semitones, settings.detune_semitones);
        if new == (self.expression, self.bend_semitones, self.detune_semitones) {
            return false;
        }
        for part in &mut self.parts {
            for controller in overridden(&self.expression, &expression) {
                part.forget(controller);
            }
            if self.bend_semitones != settings.bend_range_semitones {
                part.bend_semitones = None;
            }
        }
        let zones_before = self.zones();
        (self.expression, self.bend_semitones, self.detune_semitones) = new;
        self.follow_zones(zones_before);
        self.own_expressions = self.parts.each_ref().map(|part| part.expression(&expression));
        true
    }

    fn follow_zones(&mut self, before: Zones) {
        for channel in self.zones().moved_since(before) {
            self.get(channel).spring_back();
        }
    }

    pub fn zones(&self) -> Zones {
        self.zones.under(&self.expression)
    }

    pub fn get(&mut self, channel: u8) -> &mut Part {
        &mut self.parts[usize::from(channel)]
    }

    pub fn bank(&self, part: u8) -> [u8; 2] {
        self.parts[usize::from(part)].bank
    }

    pub fn program(&self, part: u8) -> u8 {
        self.parts[usize::from(part)].program
    }

    pub fn plays_drums(&self, part: u8) -> bool {
        self.parts[usize::from(part)].plays_drums.unwrap_or(part == DRUM_CHANNEL)
    }

    pub fn expression(&self, part: u8) -> &Expression {
        &self.own_expressions[usize::from(part)]
    }

    /// Returns the message if it is the driver's own affair.
    pub fn follow(&mut self, message: Message) -> Option<Message> {
        let Message { channel, action } = message;
        match action {
            Action::Program(program) => self.change_program(channel, program),
            Action::Wheel(wheel) => self.get(channel).wheel = wheel,
            Action::Pressure(pressure) => self.get(channel).pressure = pressure,
            Action::Control(cc::VOICES, count) if self.standard.is_none() => {
                return Some(message).filter(|_| count <= MOST_VOICES);
            }
            Action::Control(controller, value) => {
                self.control(channel, controller, value);
                let is_a_modules =
                    matches!(controller, cc::BANK | cc::REVERB_SEND | cc::CHORUS_SEND);
                let is_unused_wheel =
                    controller == cc::MODULATION && !self.expression.follows_controllers;
                return Some(message).filter(|_| is_a_modules || is_unused_wheel);
            }
            Action::System(System::Reset(standard)) => self.reset(standard),
            Action::System(System::MasterVolume(volume)) => self.master_volume = volume,
            Action::System(System::Drums(plays_drums)) => {
                self.get(channel).plays_drums = Some(plays_drums)
            }
            Action::System(System::Voices(_)) => return message.for_driver(),
            Action::NoteOn(..) | Action::NoteOff(_) | Action::KeyPressure(..) => {}
        }
        None
    }

    /// A bank takes effect with the program that follows it.
    fn change_program(&mut self, channel: u8, program: u8) {
        let standard = self.standard;
        let part = self.get(channel);
        part.program = program;
        part.bank = [cc::BANK, cc::BANK_FINE].map(|controller| part.get(controller).unwrap_or(0));
        let is_kit = standard
            .zip(part.get(cc::BANK))
            .and_then(|(standard, bank)| standard.is_drum_bank(bank));
        part.plays_drums = is_kit.or(part.plays_drums);
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8) {
        let zones_before = self.zones();
        let manager = zones_before.part_of(channel);
        match self.get(channel).control(controller, value) {
            Some(Entered { parameter: Parameter::Zone, coarse, .. }) => {
                self.zones.declare(channel, coarse);
                self.follow_zones(zones_before);
            }
            // Sent to one member, it is for them all.
            Some(range @ Entered { parameter: Parameter::BendRange, .. }) if manager != channel => {
                self.get(manager).member_bend_semitones = Some(range.semitones());
            }
            _ => {}
        }
        let index = usize::from(channel);
        self.own_expressions[index] = self.parts[index].expression(&self.expression);
    }

    /// What bears on a key. The settings' colours are not for drums.
    pub fn around<'a>(
        &'a self,
        key: &Key,
        is_drum: bool,
        reach: Reach,
        clock: &'a Clock,
    ) -> Surroundings<'a> {
        let part = &self.parts[usize::from(key.part)];
        let expression = self.expression(key.part);
        let own =
            |controller| if expression.follows_controllers { part.offset(controller) } else { 0.0 };
        let [brightness, attack, release] = match is_drum {
            true => [cc::BRIGHTNESS, cc::ATTACK, cc::RELEASE].map(own),
            false => [expression.brightness, expression.attack, expression.release],
        };
        let set_range = self.bend_semitones.min(Entered::WIDEST_BEND_SEMITONES);
        Surroundings {
            part,
            member: (key.channel != key.part).then(|| &self.parts[usize::from(key.channel)]),
            expression,
            colour: Colour { brightness, attack, decay: part.offset(cc::DECAY), release },
            bend_semitones: part.bend_semitones.unwrap_or(set_range.into()),
            detune_semitones: self.detune_semitones,
            master_volume: f32::from(self.master_volume) / 127.0,
            design: self.design.as_deref(),
            macros: &self.macros,
            phrase_frame: self.phrase_frame,
            reach,
            clock,
        }
    }
}
