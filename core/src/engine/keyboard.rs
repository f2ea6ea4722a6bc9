//! Live MIDI. It remembers enough to carry on, notes and all, on a machine that starts afresh.

use super::blueprint::Blueprint;
use super::machine::Machine;
use super::side_outputs::SideOutputs;
use super::source::FirstUse;
use crate::driver::Setup;
use crate::live::Chase;
use crate::model::message::{PeriodMark, cc};
use crate::model::{Action, DRUM_CHANNEL, Message, PARTS, Rules, Settings};

const ALL_CHANNELS: u16 = !0;

#[derive(Clone)]
struct Memory {
    chase: Chase,
    /// The velocity of each key that is down.
    held: [[u8; 128]; PARTS],
    /// The value of an exported clip's Period mark, and whether it ends at the next note.
    mark: u8,
    mark_expires: bool,
}

pub struct Keyboard {
    pub machine: Machine,
    settings: Settings,
    memory: Memory,
    /// One bit for each channel whose state the driver has been given.
    primed: u16,
    /// One bit for each channel that may be sounding.
    played: u16,
}

impl Keyboard {
    pub fn new(blueprint: &Blueprint, side: &mut SideOutputs) -> Self {
        let memory = Memory {
            chase: Chase::default(),
            held: [[0; 128]; PARTS],
            mark: 0,
            mark_expires: false,
        };
        let mut keyboard = Self {
            machine: Machine::new(blueprint, |device| blueprint.rack.bank(device)),
            settings: *blueprint.settings,
            memory,
            primed: 0,
            played: 0,
        };
        for channel in 0..PARTS as u8 {
            keyboard.memory.chase.note(Action::Program(0).on(channel));
        }
        keyboard.reserve_as_set();
        keyboard.restart(side);
        keyboard
    }

    pub fn programs(&self) -> [u8; PARTS] {
        std::array::from_fn(|part| self.memory.chase.program(part).unwrap_or(0))
    }

    /// One bit for each key that is down on any channel.
    pub fn keys_down(&self) -> u128 {
        (0..128)
            .filter(|&key| self.memory.held.iter().any(|keys| keys[key] > 0))
            .map(|key| 1 << key)
            .sum()
    }

    fn setup(&self) -> Setup {
        let Settings { device, rules, generation, .. } = self.settings;
        let marked = PeriodMark::generation(self.memory.mark, device.info().family)
            .filter(|_| rules != Some(Rules::Live));
        let rules = rules.unwrap_or(if marked.is_some() { Rules::Period } else { Rules::Live });
        let generation = generation.or(marked).unwrap_or(self.machine.bank_generation(device));
        Setup::of(&self.settings, rules, generation, self.machine.setup.rate_hz)
    }

    fn reserve_as_set(&mut self) {
        for (channel, part) in (0..).zip(self.settings.parts).filter(|(_, part)| part.voices > 0) {
            self.memory.chase.note(Action::Control(cc::VOICES, part.voices.min(127)).on(channel));
        }
    }

    fn restart(&mut self, side: &mut SideOutputs) {
        self.machine.restart(&self.setup(), &self.settings, side);
        // A channel waits until it is used, which keeps this block short and tells an outside
        // synthesiser nothing of those never played.
        self.primed = 0;
        self.played = 0;
        let felt_at_once = self.machine.source().felt_without_notes();
        self.prime(self.memory.chase.channels_with(felt_at_once), side);
        for channel in (0..PARTS as u8).filter(|&channel| channel != DRUM_CHANNEL) {
            for (key, velocity) in
                (0..128).zip(self.memory.held[usize::from(channel)]).filter(|held| held.1 > 0)
            {
                self.prime(1 << channel, side);
                self.played |= 1 << channel;
                self.machine.send(Action::NoteOn(key, velocity).on(channel), side);
            }
        }
    }

    fn prime(&mut self, channels: u16, side: &mut SideOutputs) {
        if channels & !self.primed != 0 {
            let skip_voices = self.ignores_voices();
            self.memory.chase.replay(channels & !self.primed, |message| {
                if !(skip_voices && matches!(message.action, Action::Control(cc::VOICES, _))) {
                    self.machine.send(message, side);
                }
            });
            self.primed |= channels;
        }
    }

    /// Voices that a clip counted for another machine would starve its later parts.
    fn ignores_voices(&self) -> bool {
        self.memory.mark != 0
            && PeriodMark::generation(self.memory.mark, self.settings.device.info().family)
                .is_none()
    }

    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        let old = std::mem::replace(&mut self.settings, *settings);
        if old.bend_range_semitones != settings.bend_range_semitones {
            self.memory.chase.forget_bend_ranges();
        }
        if self.setup() != self.machine.setup {
            self.restart(side);
        }
        self.machine.configure(settings, side);
        for (channel, (old, new)) in (0..).zip(old.parts.iter().zip(settings.parts)) {
            if old.voices != new.voices {
                self.send(Action::Control(cc::VOICES, new.voices.min(127)).on(channel), side);
            }
        }
    }

    pub fn send(&mut self, mut message: Message, side: &mut SideOutputs) {
        match message.action {
            Action::Control(cc::PROGRAM, program) => message.action = Action::Program(program),
            // Ending it at once would cut the last notes off.
            Action::Control(cc::PERIOD_MARK, 0) => {
                self.memory.mark_expires = self.memory.mark != 0;
                return;
            }
            Action::Control(cc::PERIOD_MARK, mark) => {
                self.memory.mark = mark;
                self.memory.mark_expires = false;
                // A clip starts on a fresh machine, as it did in the game.
                return self.restart(side);
            }
            Action::NoteOn(..) if self.memory.mark_expires => {
                self.withdraw_mark();
                self.restart(side);
            }
            _ => {}
        }
        let held = &mut self.memory.held[usize::from(message.channel)];
        match message.action {
            Action::NoteOn(key, velocity) => held[usize::from(key)] = velocity,
            Action::NoteOff(key) => held[usize::from(key)] = 0,
            Action::Control(cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.., _) => held.fill(0),
            _ => {}
        }
        let channel_bit = 1 << message.channel;
        let first_use = match self.primed & channel_bit {
            0 => self.machine.source().first_use(message),
            _ => FirstUse::CatchUp,
        };
        if first_use == FirstUse::CatchUp {
            self.prime(channel_bit, side);
        }
        self.memory.chase.note(message);
        let is_ignored =
            self.ignores_voices() && matches!(message.action, Action::Control(cc::VOICES, _));
        match first_use {
            FirstUse::Wait => return,
            FirstUse::CatchUp if is_ignored => return,
            FirstUse::CatchUp => self.machine.send(message, side),
            FirstUse::CatchUpWithIt => self.prime(channel_bit, side),
        }

        match message.action {
            Action::NoteOn(..) => self.played |= 1 << message.channel,
            // With the last channel cut, a fresh start also clears what the filters still hold.
            Action::Control(cc::ALL_SOUND_OFF, _) if self.played == 1 << message.channel => {
                self.restart(side)
            }
            Action::Control(cc::ALL_SOUND_OFF, _) => self.played &= !(1 << message.channel),
            _ => {}
        }
    }

    /// Takes effect when the machine next starts.
    pub fn withdraw_mark(&mut self) {
        if std::mem::take(&mut self.memory.mark) != 0 {
            let clips_own = [
                cc::VOICES,
                cc::SHARE_VOICES,
                cc::VELOCITY_OR_MUTE,
                cc::VOLUME,
                cc::EXPRESSION,
                cc::DIVISOR_HIGH,
                cc::DIVISOR_LOW,
            ];
            self.memory.chase.forget(ALL_CHANNELS, &clips_own);
            self.memory.chase.forget_bend_ranges();
            self.memory.chase.forget_wheels();
            self.reserve_as_set();
        }
        self.memory.mark_expires = false;
    }

    pub fn let_go(&mut self) {
        self.memory.held = [[0; 128]; PARTS];
        self.memory.chase.forget(ALL_CHANNELS, &[cc::PEDAL, cc::DIVISOR_HIGH, cc::DIVISOR_LOW]);
        self.memory.chase.forget_wheels();
    }

    pub fn silence(&mut self, side: &mut SideOutputs) {
        self.let_go();
        self.restart(side);
    }

    /// Carries on with what another keyboard remembers.
    pub fn take_over(&mut self, old: &mut Self, side: &mut SideOutputs) {
        old.machine.stop(side);
        self.settings = old.settings;
        self.memory.clone_from(&old.memory);
        self.restart(side);
    }
}
