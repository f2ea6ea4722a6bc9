//! Live MIDI. It remembers enough to carry on, notes and all, on a machine that starts afresh.

use super::blueprint::Blueprint;
use super::machine::Machine;
use super::side_outputs::SideOutputs;
use super::source::FirstUse;
use crate::driver::Setup;
use crate::live::{Chase, Clock, Doubling, Keys, overridden};
use crate::model::message::{PeriodMark, cc, channels_in};
use crate::model::{
    Action, DRUM_CHANNEL, Input, Message, NoteAction, NoteAddress, PARTS, Rules, Settings, System,
};

/// A MIDI cable takes about 2 ms over one channel's program and controllers.
const ANNOUNCEMENTS_A_SECOND: u32 = 500;

struct Memory {
    chase: Chase,
    keys: Keys,
    /// The value of an exported clip's Period mark, and whether it ends at the next note.
    mark: u8,
    mark_expires: bool,
}

impl Memory {
    fn copy_from(&mut self, other: &Self) {
        self.chase.copy_from(&other.chase);
        self.keys.copy_from(&other.keys);
        self.mark = other.mark;
        self.mark_expires = other.mark_expires;
    }
}

pub struct Keyboard {
    pub machine: Machine,
    settings: Settings,
    memory: Memory,
    /// One bit for each channel whose state the driver has been given.
    primed: u16,
    /// One bit for each channel that may be sounding.
    played: u16,
    /// One bit for each channel that is to be primed even if it is not used, and when the next is.
    unannounced: u16,
    announcement_frame: u64,
}

impl Keyboard {
    /// Its machine starts when it is first configured.
    pub fn new(blueprint: &Blueprint) -> Self {
        let memory =
            Memory { chase: Chase::default(), keys: Keys::default(), mark: 0, mark_expires: false };
        let mut keyboard = Self {
            machine: Machine::new(blueprint, |device| blueprint.rack.bank(device)),
            settings: *blueprint.settings,
            memory,
            primed: 0,
            played: 0,
            unannounced: 0,
            announcement_frame: 0,
        };
        for channel in 0..PARTS as u8 {
            keyboard.memory.chase.note(Action::Program(0).on(channel));
        }
        keyboard.reserve_as_set();
        keyboard
    }

    /// Does beforehand what it can of the first start.
    pub fn prepare(&mut self, side: &mut SideOutputs) {
        self.machine.prepare(&self.setup(), &self.settings, side);
    }

    pub fn programs(&self) -> [u8; PARTS] {
        self.memory.chase.programs()
    }

    pub fn restore_programs(&mut self, programs: [u8; PARTS], side: &mut SideOutputs) {
        for (channel, (old, new)) in (0..).zip(self.programs().into_iter().zip(programs)) {
            let message = Action::Program(new & 127).on(channel);
            if old == new {
                continue;
            }
            let first_use = self.first_use(message);
            if first_use == FirstUse::CatchUp {
                self.machine.send(Input::Message(message), side);
            }
            self.memory.chase.note(message);
            self.unannounced |= u16::from(first_use == FirstUse::CatchUpWithIt) << channel;
        }
        self.put_off_announcement();
    }

    fn put_off_announcement(&mut self) {
        let Clock { frame, rate_hz, .. } = self.machine.clock;
        self.announcement_frame = frame + u64::from(rate_hz / ANNOUNCEMENTS_A_SECOND);
    }

    /// Runs what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self, side: &mut SideOutputs) -> usize {
        self.unannounced &= !self.primed;
        let Some(channel) = channels_in(self.unannounced).next() else {
            return self.machine.run_due();
        };
        let frame = self.machine.clock.frame;
        if self.announcement_frame <= frame {
            self.prime(1 << channel, side);
            self.put_off_announcement();
        }
        self.machine.run_due().min((self.announcement_frame - frame) as usize)
    }

    /// One bit for each key that is down on any channel.
    pub fn keys_down(&self) -> u128 {
        let down = self.memory.keys.held().iter().filter(|key| key.is_down);
        down.fold(0, |set, key| set | 1 << key.number)
    }

    fn setup(&self) -> Setup {
        let Settings { device, rules, generation, .. } = self.settings;
        let marked = PeriodMark::generation(self.memory.mark, device.info().family)
            .filter(|_| rules != Some(Rules::Live));
        let rules = rules.unwrap_or(if marked.is_some() { Rules::Period } else { Rules::Live });
        let generation = generation.or(marked).unwrap_or(self.machine.bank_generation(device));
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
        // A channel waits until it is used, which keeps this block short and tells an outside
        // synthesiser nothing of those never played.
        self.primed = 0;
        self.played = 0;
        for message in self.memory.chase.opening() {
            self.machine.send(Input::Message(message), side);
        }
        let felt_at_once = self.machine.source().felt_without_notes();
        self.prime(self.memory.chase.channels_with(felt_at_once), side);
        self.strike_held_keys(side);
    }

    fn strike_held_keys(&mut self, side: &mut SideOutputs) {
        // A drum is not struck again, and some of Sierra's drivers have no pedal to hold a key.
        let kit = self.settings.drums.then_some(DRUM_CHANNEL);
        let has_pedals = self.machine.setup.conduct.lends_pedal;
        let is_wanted = |part: u8, is_down: bool| Some(part) != kit && (is_down || has_pedals);
        let wanted = self.memory.keys.held().iter().filter(|key| is_wanted(key.part, key.is_down));
        self.played = wanted.fold(0, |channels, key| channels | 1 << key.channel | 1 << key.part);
        for channel in channels_in(self.played) {
            self.prime(self.zone_of(channel), side);
        }
        self.memory
            .keys
            .replay(|key| is_wanted(key.part, key.is_down), |input| self.machine.send(input, side));
    }

    /// One bit for each channel that plays the same part.
    fn zone_of(&self, channel: u8) -> u16 {
        self.memory.chase.zones().under(&self.settings.expression).around(channel)
    }

    fn prime(&mut self, channels: u16, side: &mut SideOutputs) {
        if channels & !self.primed != 0 {
            let skip_voices = self.ignores_voices();
            self.memory.chase.replay(channels & !self.primed, |message| {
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
        self.machine.setup.conduct.is_performed && self.settings.expression.follows_controllers
    }

    pub fn send_note(&mut self, address: NoteAddress, action: NoteAction, side: &mut SideOutputs) {
        let is_whole = address.channel.is_some() && address.key.is_some();
        // MIDI can end a note only by its channel and key.
        if !is_whole && matches!(action, NoteAction::Off | NoteAction::Choke) {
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

    fn first_use(&mut self, message: Message) -> FirstUse {
        match self.primed >> message.channel & 1 {
            0 => self.machine.source().first_use(message),
            _ => FirstUse::CatchUp,
        }
    }

    /// `message` is the input as MIDI has it.
    fn play_on_channel(&mut self, input: Input, message: Message, side: &mut SideOutputs) {
        let channel_bit = 1 << message.channel;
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
            FirstUse::CatchUpWithIt => self.prime(channel_bit, side),
        }

        match message.action {
            Action::NoteOn(..) => self.played |= channel_bit,
            // With the last channel cut, a fresh start also clears what the filters still hold.
            Action::Control(cc::ALL_SOUND_OFF, _) if self.played == channel_bit => {
                self.restart(side)
            }
            Action::Control(cc::ALL_SOUND_OFF, _) => self.played &= !channel_bit,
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

    /// Carries on with what another keyboard remembers, once it is configured.
    pub fn take_over(&mut self, old: &mut Self, side: &mut SideOutputs) {
        old.machine.stop(side);
        self.machine.stop(side);
        self.settings = old.settings;
        self.unannounced = old.unannounced;
        self.memory.copy_from(&old.memory);
    }
}
