//! A patch map at work. It can stand in front of any device.

use std::sync::Arc;

use crate::driver::curves::divided;
use crate::model::bank::midi::{MappedProgram, PatchMap};
use crate::model::message::{bend_range, cc, fold};
use crate::model::{Action, DRUM_CHANNEL, Message};

#[derive(Clone, Copy)]
struct Channel {
    program: Option<u8>,
    mapped: MappedProgram,
    volume: u8,
}

#[derive(Clone)]
pub struct MapStage {
    map: Arc<PatchMap>,
    /// From 0 to 15.
    master: u32,
    /// Follow each program with its own bend range.
    sets_bend_range: bool,
    /// Where a program change ends the channel's notes.
    pub lifts_pedal: bool,
    channels: [Channel; 16],
}

impl MapStage {
    /// At full volume.
    pub fn new(map: Arc<PatchMap>) -> Self {
        let mapped = MappedProgram { program: Some(0), ..MappedProgram::default() };
        let channel = Channel { program: None, mapped, volume: 127 };
        Self { map, master: 15, sets_bend_range: false, lifts_pedal: true, channels: [channel; 16] }
    }

    pub fn with_master(self, master: u8) -> Self {
        Self { master: master.into(), ..self }
    }

    /// Lets a translated MT-32 patch bring its own bend range.
    pub fn with_bend_ranges(self) -> Self {
        Self { sets_bend_range: true, ..self }
    }

    pub fn send(&mut self, message: Message, mut out: impl FnMut(Message)) {
        let number = message.channel;
        let index = usize::from(number);
        match message.action {
            Action::NoteOn(key, velocity) => {
                let curve = usize::from(self.channels[index].mapped.curve);
                let velocity = self.map.velocity_curves[curve][usize::from(velocity)];
                if let Some(key) = self.key(number, key)
                    && velocity > 0
                {
                    out(Action::NoteOn(key, velocity).on(number));
                }
            }
            Action::NoteOff(key) => {
                if let Some(key) = self.key(number, key) {
                    out(Action::NoteOff(key).on(number));
                }
            }
            Action::Program(program) if number != DRUM_CHANNEL => {
                self.change_program(number, program, out)
            }
            Action::Program(_) => {}
            Action::Control(cc::VOLUME, volume) => {
                self.channels[index].volume = volume;
                out(self.volume(number));
            }
            Action::Control(cc::PAN, pan) if self.map.mirror_pan => {
                out(Action::Control(cc::PAN, (128 - pan).min(127)).on(number))
            }
            _ => out(message),
        }
    }

    fn key(&self, channel: u8, key: u8) -> Option<u8> {
        if channel == DRUM_CHANNEL {
            return self.map.drum_keys[usize::from(key)];
        }
        let mapped = self.channels[usize::from(channel)].mapped;
        mapped
            .program
            .map(|_| fold(i32::from(key) + i32::from(mapped.key_shift), 0..=127, 12) as u8)
    }

    fn volume(&self, number: u8) -> Message {
        let channel = self.channels[usize::from(number)];
        let adjust = if number == DRUM_CHANNEL {
            self.map.drum_volume_adjust
        } else {
            channel.mapped.volume_adjust
        };
        let adjusted = u32::try_from(i32::from(channel.volume) + i32::from(adjust))
            .map_or(1, |volume| volume.min(127));
        Action::Control(cc::VOLUME, divided(adjusted * self.master, 15) as u8).on(number)
    }

    fn change_program(&mut self, number: u8, program: u8, mut out: impl FnMut(Message)) {
        let channel = &mut self.channels[usize::from(number)];
        if channel.program.replace(program) == Some(program) {
            return;
        }
        let new = self.map.programs[usize::from(program)];
        let old = channel.mapped;
        // A silent program leaves the rest as it was.
        channel.mapped =
            if new.program.is_some() { new } else { MappedProgram { program: None, ..old } };
        // Note-offs would no longer find their notes.
        if new.program.is_none() || new.key_shift != old.key_shift {
            out(Action::Control(cc::ALL_NOTES_OFF, 0).on(number));
            if self.lifts_pedal {
                out(Action::Control(cc::PEDAL, 0).on(number));
            }
        }
        let Some(device_program) = new.program else { return };
        if new.key_shift != old.key_shift
            || new.volume_adjust != old.volume_adjust
            || old.program.is_none()
        {
            out(self.volume(number));
        }
        out(Action::Program(device_program).on(number));
        if let Some(semitones) = new.bend_semitones
            && self.sets_bend_range
            && new.bend_semitones != old.bend_semitones
        {
            for message in bend_range(number, semitones) {
                out(message);
            }
        }
    }
}

/// Sends a message through any number of maps, one after another.
pub fn send_through(
    stages: &mut [Option<MapStage>],
    message: Message,
    out: &mut dyn FnMut(Message),
) {
    match stages {
        [] => out(message),
        [None, rest @ ..] => send_through(rest, message, out),
        [Some(stage), rest @ ..] => stage.send(message, |message| send_through(rest, message, out)),
    }
}
