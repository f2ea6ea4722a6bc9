//! One sound as one device's driver hears it.

use super::front;
use crate::driver::Setup;
use crate::model::message::{PeriodMark, cc};
use crate::model::score::{Event, TickRate};
use crate::model::{Action, Device, Generation, Message, Rules, Settings};

#[derive(Clone, Debug)]
pub struct Arrangement {
    pub rules: Rules,
    pub generation: Generation,
    tick_rate: TickRate,
    /// From the start to the turn; from the loop point to the turn; from the turn to the end.
    pub sections: [Vec<Event>; 3],
    /// Where a pass ends: at the end, or at a hold point.
    pub turn_tick: u64,
    pub loop_tick: Option<u64>,
    pub end_tick: u64,
    pub cues: Vec<(u64, String)>,
    pub mt32_parts: Option<[Option<u8>; 9]>,
    pub already_mapped: bool,
    pub notices: Vec<String>,
}

pub const FIRST: usize = 0;
pub const REPEAT: usize = 1;
pub const CODA: usize = 2;

impl Arrangement {
    pub fn new(rules: Rules, generation: Generation, tick_rate: TickRate, end_tick: u64) -> Self {
        Self {
            rules,
            generation,
            tick_rate,
            sections: Default::default(),
            turn_tick: end_tick,
            loop_tick: None,
            end_tick,
            cues: Vec::new(),
            mt32_parts: None,
            already_mapped: false,
            notices: Vec::new(),
        }
    }

    pub fn events(&self) -> impl Iterator<Item = &Event> {
        self.sections.iter().flatten()
    }

    pub fn push(&mut self, section: usize, tick: u64, message: Message) {
        self.sections[section].push(Event { tick, message });
    }

    /// Adds messages before everything else.
    pub fn open_with(&mut self, messages: impl IntoIterator<Item = Message>) {
        self.sections[FIRST]
            .splice(0..0, messages.into_iter().map(|message| Event { tick: 0, message }));
    }

    /// The channels that have notes, in order.
    pub fn parts(&self) -> Vec<u8> {
        let used = self
            .events()
            .filter(|event| event.message.is_note_on())
            .fold(0u16, |used, event| used | 1 << event.message.channel);
        (0..16).filter(|channel| used >> channel & 1 != 0).collect()
    }

    /// A loop of no length is refused.
    pub fn loop_ticks(&self) -> u64 {
        self.turn_tick.saturating_sub(self.loop_tick.unwrap_or(0))
    }

    pub fn total_ticks(&self, passes: u32) -> u64 {
        self.end_tick
            .saturating_add(self.loop_ticks().saturating_mul(passes.saturating_sub(1).into()))
    }

    /// On a PAL Amiga AGI's tick is the 50 Hz vertical blank.
    pub fn tick_rate(&self, settings: &Settings) -> TickRate {
        if self.tick_rate == TickRate::SIERRA {
            driver_tick_rate(&self.setup(settings, 0))
        } else {
            self.tick_rate
        }
    }

    pub fn setup(&self, settings: &Settings, rate_hz: u32) -> Setup {
        let rules = settings.rules.unwrap_or(self.rules);
        // AGI's notes mean nothing to an SCI driver under Period rules, nor the other way round.
        let fits = |chosen: &Generation| {
            self.rules == Rules::Live || chosen.is_agi() == self.generation.is_agi()
        };
        let mut setup = front::setup(
            settings,
            rules,
            settings.generation.filter(fits).unwrap_or(self.generation),
            rate_hz,
        );
        setup.mt32_parts = self.mt32_parts.unwrap_or(setup.mt32_parts);
        let first = self.sections[FIRST].iter().take(64).take_while(|event| event.tick == 0);
        setup.sets_reverb = first
            .into_iter()
            .any(|event| matches!(event.message.action, Action::Control(cc::REVERB, ..=10)));
        setup.already_mapped = self.already_mapped;
        // Channel 10 is an ordinary channel to most of Sierra's drivers.
        let sierra_drums = self.generation == Generation::Sci11
            || self.generation.is_agi() && settings.device != Device::Iigs;
        setup.drums &= self.rules == Rules::Live || sierra_drums;
        setup
    }

    /// The controller that lets another instance play these messages by the same rules.
    pub fn period_mark(&self, settings: &Settings) -> Action {
        let setup = self.setup(settings, 0);
        let value = if setup.is_live() {
            0
        } else {
            PeriodMark::value(settings.device.info().family, setup.generation)
        };
        Action::Control(cc::PERIOD_MARK, value)
    }

    /// Ends each pass by releasing its notes, with the pedal lifted for as long as that takes.
    pub fn release_at_ends(&mut self) {
        let holds = self.turn_tick != self.end_tick;
        let mut sounding = [[0u32; 128]; 16];
        let mut pedals = [0; 16];
        for section in [FIRST, REPEAT, CODA] {
            for event in &self.sections[section] {
                let channel = usize::from(event.message.channel);
                match event.message.action {
                    Action::NoteOn(key, _) => sounding[channel][usize::from(key)] += 1,
                    Action::NoteOff(key) => {
                        sounding[channel][usize::from(key)] =
                            sounding[channel][usize::from(key)].saturating_sub(1)
                    }
                    Action::Control(cc::PEDAL, value) => pedals[channel] = value,
                    _ => {}
                }
            }
            if holds != (section == CODA) {
                continue;
            }
            for (channel, keys) in (0..).zip(std::mem::replace(&mut sounding, [[0; 128]; 16])) {
                let offs = (0..).zip(keys).flat_map(|(key, count)| {
                    std::iter::repeat_n(Action::NoteOff(key), count.min(32) as usize)
                });
                let pedal = pedals[usize::from(channel)];
                let lift = [0, pedal]
                    .into_iter()
                    .filter(|_| pedal != 0)
                    .map(|value| Action::Control(cc::PEDAL, value));
                for action in offs.chain(lift) {
                    self.push(section, self.end_tick, action.on(channel));
                }
            }
        }
    }
}

pub fn driver_tick_rate(setup: &Setup) -> TickRate {
    let pal_agi = setup.device == Device::Amiga && setup.hardware.pal && setup.generation.is_agi();
    if pal_agi { TickRate::PAL } else { TickRate::SIERRA }
}

/// A message as it goes to a DAW: a program change has controller 102 beside it, for VST3.
pub fn portable(message: Message) -> impl Iterator<Item = Message> {
    let twin = if let Action::Program(program) = message.action {
        Some(Action::Control(cc::PROGRAM, program))
    } else {
        None
    };
    std::iter::once(message).chain(twin.map(|action| action.on(message.channel)))
}
