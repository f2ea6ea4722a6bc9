//! Live MIDI. It remembers enough to carry on, notes and all, on a machine that starts afresh.

use super::blueprint::Blueprint;
use super::machine::Machine;
use super::ringing::Ringing;
use super::selector::Selector;
use super::side_outputs::SideOutputs;
use crate::driver::Setup;
use crate::live::{Chase, Doubling, Keys, overridden};
use crate::model::message::{PeriodMark, cc};
use crate::model::{
    Action, DRUM_CHANNEL, Input, Message, NoteAction, NoteAddress, PARTS, Rules, Settings, System,
};
use crate::set::{ChannelSet, KeySet};

/// What to do with a message for a channel whose remembered state the driver has not yet had.
#[derive(PartialEq)]
enum FirstUse {
    /// Only remember it.
    Wait,
    /// Send the channel's state, and then the message.
    CatchUp,
    /// Remember it, and send the channel's state, which now holds it.
    CatchUpWithIt,
}

#[derive(Clone)]
struct Memory {
    chase: Chase,
    keys: Keys,
    /// The value of an exported clip's Period mark, and whether it ends at the next note.
    mark: u8,
    mark_expires: bool,
}

pub struct Keyboard {
    pub machine: Selector,
    settings: Settings,
    memory: Memory,
    /// The channels whose state the driver has been given.
    primed: ChannelSet,
    /// The channels that may be sounding.
    played: ChannelSet,
}

impl Keyboard {
    /// Its machine starts when it is first configured.
    pub fn new(blueprint: &Blueprint) -> Self {
        let memory =
            Memory { chase: Chase::default(), keys: Keys::default(), mark: 0, mark_expires: false };
        let mut keyboard = Self {
            machine: Selector::new(blueprint, |device| blueprint.rack.bank(device)),
            settings: *blueprint.settings,
            memory,
            primed: ChannelSet::EMPTY,
            played: ChannelSet::EMPTY,
        };
        for channel in 0..PARTS as u8 {
            keyboard.memory.chase.note(Action::Program(0).on(channel));
        }
        keyboard.reserve_as_set();
        keyboard
    }

    pub fn programs(&self) -> [u8; PARTS] {
        self.memory.chase.programs()
    }

    /// On any channel.
    pub fn keys_down(&self) -> KeySet {
        self.memory.keys.held().iter().filter(|key| key.is_down).map(|key| key.number).collect()
    }

    fn setup(&self) -> Setup {
        let Settings { device, rules, generation, .. } = self.settings;
        let marked = PeriodMark::generation(self.memory.mark, device.info().family)
            .filter(|_| rules != Some(Rules::Live));
        let rules = rules.unwrap_or(if marked.is_some() { Rules::Period } else { Rules::Live });
        let generation = generation.or(marked).unwrap_or(self.machine.generation_of(device));
        let mut setup = Setup::of(&self.settings, rules, generation, self.machine.setup.rate_hz);
        if self.memory.mark != 0 {
            setup.doubling = Doubling::Replaces;
        }
        setup
    }

    fn reserve_as_set(&mut self) {
        for (channel, part) in (0..).zip(self.settings.parts).filter(|(_, part)| part.voices > 0) {
            self.memory
                .chase
                .note(Action::System(System::Voices(part.voices.min(127))).on(channel));
        }
    }

    fn restart(&mut self, side: &mut SideOutputs) {
        self.machine.restart(&self.setup(), &self.settings, side);
        // A channel waits until it is used, so an outside synthesiser hears nothing of the others.
        self.primed = ChannelSet::EMPTY;
        for message in self.memory.chase.opening() {
            self.machine.send(Input::Message(message), side);
        }
        if self.machine.has_chips() {
            self.prime(self.memory.chase.channels_felt_without_notes(), side);
        }
        self.strike_held_keys(side);
    }

    fn strike_held_keys(&mut self, side: &mut SideOutputs) {
        // A drum is not struck again, and some of Sierra's drivers have no pedal to hold a key.
        let kit = self.settings.drums.then_some(DRUM_CHANNEL);
        let has_pedals = self.machine.setup.shares_voices();
        let is_wanted = |part: u8, is_down: bool| Some(part) != kit && (is_down || has_pedals);
        let wanted = self.memory.keys.held().iter().filter(|key| is_wanted(key.part, key.is_down));
        self.played = wanted.flat_map(|key| [key.channel, key.part]).collect();
        for channel in self.played {
            self.prime(self.zone_of(channel), side);
        }
        self.memory
            .keys
            .replay(|key| is_wanted(key.part, key.is_down), |input| self.machine.send(input, side));
    }

    /// The channels that play the same part.
    fn zone_of(&self, channel: u8) -> ChannelSet {
        self.memory.chase.zones().under(&self.settings.expression).around(channel)
    }

    fn prime(&mut self, channels: ChannelSet, side: &mut SideOutputs) {
        if !(channels - self.primed).is_empty() {
            let skip_voices = self.ignores_voices();
            self.memory.chase.replay(channels - self.primed, |message| {
                if !(skip_voices && matches!(message.action, Action::Control(cc::VOICES, _))) {
                    self.machine.send(Input::Message(message), side);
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
        let declared = self.memory.chase.zones();
        let [before, now] = [&old, settings].map(|of| declared.under(&of.expression));
        self.memory.chase.follow_zones(before, now);
        for controller in overridden(&old.expression, &settings.expression) {
            self.memory.chase.forget(&[controller]);
        }
        if self.machine.is_started() && self.setup() == self.machine.setup {
            self.machine.configure(settings, side);
        } else {
            self.restart(side);
        }
        for (channel, (old, new)) in (0..).zip(old.parts.iter().zip(settings.parts)) {
            if old.voices != new.voices {
                self.send(Action::System(System::Voices(new.voices.min(127))).on(channel), side);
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
                self.memory.chase.forget_reset();
                // A clip starts on a fresh machine, as it did in the game.
                return self.restart(side);
            }
            Action::System(System::Voices(_)) => {}
            Action::System(_) if !self.obeys_sysex() => return,
            _ => {}
        }
        self.play(Input::Message(message), side);
    }

    fn obeys_sysex(&self) -> bool {
        self.machine.setup.is_performed() && self.settings.expression.follows_controllers
    }

    pub fn send_note(&mut self, address: NoteAddress, action: NoteAction, side: &mut SideOutputs) {
        // MIDI can end a note only by its channel and key.
        if !address.is_whole() && matches!(action, NoteAction::Off | NoteAction::Choke) {
            for whole in self.memory.keys.resolve(address) {
                self.play(Input::Note(whole, action), side);
            }
        }
        self.play(Input::Note(address, action), side);
    }

    fn play(&mut self, input: Input, side: &mut SideOutputs) {
        let message = input.as_message();
        if self.memory.mark_expires && message.is_some_and(Message::is_note_on) {
            self.withdraw_mark();
            self.restart(side);
        }
        let zones = self.memory.chase.zones().under(&self.settings.expression);
        self.memory.keys.follow(input, zones, self.machine.setup.doubling);
        match message {
            Some(message @ Message { action: Action::System(system), .. })
                if system.is_for_all() =>
            {
                self.memory.chase.note(message);
                self.machine.send(input, side);
            }
            Some(message) => self.play_on_channel(input, message, side),
            None => self.machine.send(input, side),
        }
    }

    /// Hosts reset every channel when they stop; that is no reason to start on a module's unused one.
    fn first_use(&self, message: Message) -> FirstUse {
        let has_chips = self.machine.has_chips();
        match message.action {
            _ if self.primed.contains(message.channel) => FirstUse::CatchUp,
            Action::Program(_) if has_chips => FirstUse::Wait,
            _ if has_chips => FirstUse::CatchUp,
            Action::NoteOn(..) => FirstUse::CatchUp,
            Action::Program(_) | Action::Control(cc::VOLUME | cc::PAN | cc::REVERB, _) => {
                FirstUse::CatchUpWithIt
            }
            _ => FirstUse::Wait,
        }
    }

    /// `message` is the input as MIDI has it.
    fn play_on_channel(&mut self, input: Input, message: Message, side: &mut SideOutputs) {
        let channel = ChannelSet::only(message.channel);
        let first_use = self.first_use(message);
        if first_use == FirstUse::CatchUp {
            self.prime(self.zone_of(message.channel), side);
        }
        self.memory.chase.note(message);
        let is_ignored =
            self.ignores_voices() && matches!(message.action, Action::Control(cc::VOICES, _));
        match first_use {
            FirstUse::Wait => return,
            FirstUse::CatchUp if is_ignored => return,
            FirstUse::CatchUp => self.machine.send(input, side),
            FirstUse::CatchUpWithIt => self.prime(channel, side),
        }

        match message.action {
            Action::NoteOn(..) => self.played |= channel,
            // With the last channel cut, a fresh start also clears what the filters still hold.
            Action::Control(cc::ALL_SOUND_OFF, _) if self.played == channel => self.restart(side),
            Action::Control(cc::ALL_SOUND_OFF, _) => self.played -= channel,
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
                cc::TRUE_NOTE_OFFS,
                cc::VOLUME,
                cc::EXPRESSION,
                cc::DIVISOR_HIGH,
                cc::DIVISOR_LOW,
            ];
            self.memory.chase.forget(&clips_own);
            self.memory.chase.forget_bend_ranges();
            self.memory.chase.forget_wheels();
            self.reserve_as_set();
        }
        self.memory.mark_expires = false;
    }

    pub fn let_go(&mut self) {
        self.memory.keys.clear();
        self.memory.chase.forget(&[cc::PEDAL, cc::DIVISOR_HIGH, cc::DIVISOR_LOW]);
        self.memory.chase.forget_wheels();
    }

    pub fn silence(&mut self, side: &mut SideOutputs) {
        self.let_go();
        self.restart(side);
    }

    /// Changes one device's machine, and gives back any that is no longer needed.
    ///
    /// If that is the one playing, its notes ring out. A module has only one cable, and Sierra's
    /// own rules may never end a note, so with those the held notes are struck again instead.
    pub fn replace(
        &mut self,
        new: Box<Machine>,
        ringing: &mut Ringing,
        side: &mut SideOutputs,
    ) -> Option<Box<Machine>> {
        if new.setup.device != self.machine.setup.device {
            return Some(self.machine.replace(new));
        }
        let mut old = self.machine.replace(new);
        let spare = if old.has_chips() && old.setup.is_performed() && !old.is_asleep() {
            ringing.add(old, self.memory.keys.hand_over(), side)
        } else {
            old.stop(side);
            Some(old)
        };
        self.restart(side);
        spare
    }

    /// Carries on with what another keyboard remembers, once it is configured.
    pub fn take_over(&mut self, old: &mut Self, side: &mut SideOutputs) {
        old.machine.stop(side);
        self.machine.stop(side);
        self.settings = old.settings;
        self.memory.clone_from(&old.memory);
    }
}
