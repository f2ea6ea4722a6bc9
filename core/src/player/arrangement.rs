//! One sound as one device's driver hears it.

use crate::driver::Setup;
use crate::live::Doubling;
use crate::model::message::{PeriodMark, cc};
use crate::model::score::{Event, TickRate};
use crate::model::{Action, Family, Generation, Message, PARTS, Rules, Settings};
use crate::set::{ChannelSet, KeySet};
use std::sync::Arc;

/// The highest of the MT-32 bank's reverb presets.
pub const LAST_REVERB: u8 = 10;

/// A sound is played as its first section, its second any number of times, and its third.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Section {
    /// From the start to the turn.
    #[default]
    First,
    /// From the loop point to the turn.
    Repeat,
    /// From the turn to the end.
    Coda,
}

#[derive(Clone, Debug)]
pub struct Arrangement {
    pub rules: Rules,
    pub generation: Generation,
    tick_rate: TickRate,
    /// In the order of [`Section`].
    pub sections: [Arc<Vec<Event>>; 3],
    /// Where a pass ends: at the end, or at a hold point.
    pub turn_tick: u64,
    /// From there to the next pass.
    pub gap_ticks: u64,
    pub loop_tick: Option<u64>,
    pub end_tick: u64,
    /// Silence at the sound's start that this driver does not wait for.
    pub skipped_ticks: u64,
    /// Its one note is a recording, which cannot be taken up in the middle.
    pub is_recording: bool,
    pub cues: Vec<(u64, String)>,
    pub mt32_parts: Option<[Option<u8>; 9]>,
    /// The messages are General MIDI already, so the bank's map stays out of it.
    pub already_mapped: bool,
    /// Under Live rules.
    pub doubling: Doubling,
    pub notices: Vec<String>,
}

impl Arrangement {
    pub fn new(rules: Rules, generation: Generation, tick_rate: TickRate, end_tick: u64) -> Self {
        Self {
            rules,
            generation,
            tick_rate,
            sections: Default::default(),
            turn_tick: end_tick,
            gap_ticks: 0,
            loop_tick: None,
            end_tick,
            skipped_ticks: 0,
            is_recording: false,
            cues: Vec::new(),
            mt32_parts: None,
            already_mapped: false,
            doubling: Doubling::Replaces,
            notices: Vec::new(),
        }
    }

    pub fn section(&self, section: Section) -> &[Event] {
        &self.sections[section as usize]
    }

    pub fn events(&self) -> impl Iterator<Item = &Event> {
        self.sections.iter().flat_map(|events| events.iter())
    }

    pub fn push(&mut self, section: Section, tick: u64, message: Message) {
        Arc::make_mut(&mut self.sections[section as usize]).push(Event { tick, message });
    }

    pub fn sections_mut(&mut self) -> impl Iterator<Item = &mut Vec<Event>> {
        self.sections.iter_mut().map(Arc::make_mut)
    }

    /// Plays these events from their start on every pass. They are kept only once.
    pub fn repeat_whole(&mut self, mut events: Vec<Event>) {
        let mut held = HeldNotes::new();
        for event in &events {
            held.follow(event.message);
        }
        let endings = held.release();
        events.reserve_exact(endings.len());
        events.extend(endings.into_iter().map(|message| Event { tick: self.end_tick, message }));
        let events = Arc::new(events);
        self.sections = [events.clone(), events, Arc::default()];
    }

    /// Adds messages before everything else.
    pub fn open_with(&mut self, messages: impl IntoIterator<Item = Message>) {
        let events = messages.into_iter().map(|message| Event { tick: 0, message });
        Arc::make_mut(&mut self.sections[Section::First as usize]).splice(0..0, events);
    }

    /// For a sound that gives no channel any voices.
    pub fn share_voices(&mut self) {
        let channel = self.parts().first().copied().unwrap_or(0);
        self.open_with([Action::Control(cc::SHARE_VOICES, 127).on(channel)]);
        self.notices.push(
            "it asks for no voices, so the original would be silent; they are shared out as under \
             Live rules"
                .into(),
        );
    }

    /// The channels that have notes, in order.
    pub fn parts(&self) -> Vec<u8> {
        let notes = self.events().filter(|event| event.message.is_note_on());
        notes.map(|event| event.message.channel).collect::<ChannelSet>().iter().collect()
    }

    /// The programs that notes are played on.
    pub fn played_programs(&self) -> KeySet {
        let mut current = [0; PARTS];
        let mut played = KeySet::EMPTY;
        for &Event { message: Message { channel, action }, .. } in self.events() {
            match action {
                Action::Program(program) => current[usize::from(channel)] = program,
                Action::NoteOn(..) => played.insert(current[usize::from(channel)]),
                _ => {}
            }
        }
        played
    }

    /// The length of each later pass. A loop of no length is never taken.
    pub fn loop_ticks(&self) -> u64 {
        match self.turn_tick.saturating_sub(self.loop_tick.unwrap_or(0)) {
            0 => 0,
            played_ticks => played_ticks + self.gap_ticks,
        }
    }

    /// When a further pass would begin, after so many.
    pub fn loop_end_tick(&self, passes: u32) -> u64 {
        let repeats = passes.saturating_sub(1).into();
        (self.turn_tick + self.gap_ticks).saturating_add(self.loop_ticks().saturating_mul(repeats))
    }

    /// True if a note sounds on into the next pass.
    pub fn holds_notes_over_turn(&self) -> bool {
        let mut held = HeldNotes::new();
        for event in self.section(Section::First) {
            held.follow(event.message);
        }
        held.counts.as_flattened().iter().any(|&count| count > 0)
    }

    /// Of the first pass. A multi-track sound gives its channels back on the tick after its end.
    pub fn last_tick(&self) -> u64 {
        self.section(Section::Coda).last().map_or(0, |event| event.tick).max(self.end_tick)
    }

    pub fn total_ticks(&self, passes: u32) -> u64 {
        let repeats = passes.saturating_sub(1).into();
        self.end_tick.saturating_add(self.loop_ticks().saturating_mul(repeats))
    }

    /// Sierra's tick is the driver's, which is not always a sixtieth of a second.
    pub fn tick_rate(&self, settings: &Settings) -> TickRate {
        if self.tick_rate == TickRate::SIERRA {
            self.setup(settings, 0).tick_rate()
        } else {
            self.tick_rate
        }
    }

    fn driver_generation(&self, settings: &Settings) -> Generation {
        // AGI's notes mean nothing to an SCI driver under Period rules, nor the other way round.
        let fits = |chosen: &Generation| {
            self.rules == Rules::Live || chosen.is_agi() == self.generation.is_agi()
        };
        settings.generation.filter(fits).unwrap_or(self.generation)
    }

    pub fn setup(&self, settings: &Settings, rate_hz: u32) -> Setup {
        let rules = settings.rules.unwrap_or(self.rules);
        let mut setup = Setup::of(settings, rules, self.driver_generation(settings), rate_hz);

        setup.mt32_parts = self.mt32_parts.unwrap_or(setup.mt32_parts);
        setup.sets_reverb = self.opens_with_reverb();
        setup.already_mapped = self.already_mapped;
        if setup.is_performed() {
            setup.doubling = self.doubling;
        }
        // Channel 10 is an ordinary channel to most of Sierra's drivers.
        let has_noise = self.generation.is_agi() && settings.device.info().family != Family::Iigs;
        setup.drums &=
            self.rules == Rules::Live || self.generation == Generation::Sci11 || has_noise;
        setup
    }

    fn opens_with_reverb(&self) -> bool {
        // This runs on the audio thread, so the search is bounded.
        let first = self.section(Section::First).iter().take(64);
        first.take_while(|event| event.tick == 0).any(|event| {
            matches!(event.message.action, Action::Control(cc::REVERB, ..=LAST_REVERB))
        })
    }

    /// The controller that lets another instance play these messages by the same rules.
    pub fn period_mark(&self, settings: &Settings) -> Action {
        let family = settings.device.info().family;
        let value = match settings.rules.unwrap_or(self.rules) {
            Rules::Live => PeriodMark::NONE,
            Rules::Period => PeriodMark::value(family, self.driver_generation(settings)),
        };
        Action::Control(cc::PERIOD_MARK, value)
    }

    /// Ends each pass by releasing its notes.
    pub fn release_at_ends(&mut self) {
        let mut held = HeldNotes::new();
        for section in [Section::First, Section::Repeat] {
            for event in self.section(section) {
                held.follow(event.message);
            }
            for message in held.release() {
                self.push(section, self.end_tick, message);
            }
        }
    }

    /// Ends whatever is still held when the music is over.
    pub fn release_after_coda(&mut self) {
        let mut held = HeldNotes::new();
        for event in self.section(Section::First).iter().chain(self.section(Section::Coda)) {
            held.follow(event.message);
        }
        for message in held.release() {
            self.push(Section::Coda, self.end_tick, message);
        }
    }

    /// Begins each later pass by releasing the notes of the one before.
    pub fn release_on_turning(&mut self) {
        let mut releases = Vec::new();
        let mut held = HeldNotes::new();
        for section in [Section::First, Section::Repeat] {
            for event in self.section(section) {
                held.follow(event.message);
            }
            let own = held.release();
            if own != releases {
                releases.extend(own);
            }
        }
        let tick = self.loop_tick.unwrap_or(0);
        let events = releases.into_iter().map(|message| Event { tick, message });
        Arc::make_mut(&mut self.sections[Section::Repeat as usize]).splice(0..0, events);
    }
}

/// The keys and pedals that are down.
struct HeldNotes {
    /// How many times each key has gone down without coming up.
    counts: [[u32; 128]; PARTS],
    pedals: [u8; PARTS],
    sostenutos: ChannelSet,
}

impl HeldNotes {
    /// No device has more voices than this for one key to be sounding on.
    const MOST_DOUBLINGS: u32 = 32;

    fn new() -> Self {
        Self { counts: [[0; 128]; PARTS], pedals: [0; PARTS], sostenutos: ChannelSet::EMPTY }
    }

    fn follow(&mut self, Message { channel, action }: Message) {
        let counts = &mut self.counts[usize::from(channel)];
        match action {
            Action::NoteOn(key, _) => counts[usize::from(key)] += 1,
            Action::NoteOff(key) => {
                let count = &mut counts[usize::from(key)];
                *count = count.saturating_sub(1);
            }
            Action::Control(cc::PEDAL, value) => self.pedals[usize::from(channel)] = value,
            Action::Control(cc::SOSTENUTO, value) => self.sostenutos.set(channel, value != 0),
            _ => {}
        }
    }

    /// Lets every key go, with the pedal lifted for as long as that takes.
    fn release(&mut self) -> Vec<Message> {
        let mut messages = Vec::new();
        for (channel, counts) in (0..).zip(&mut self.counts) {
            for (key, count) in (0..).zip(counts) {
                let times = std::mem::take(count).min(Self::MOST_DOUBLINGS) as usize;
                messages.extend(std::iter::repeat_n(Action::NoteOff(key).on(channel), times));
            }
            let pedal = self.pedals[usize::from(channel)];
            if pedal != 0 {
                messages.push(Action::Control(cc::PEDAL, 0).on(channel));
                messages.push(Action::Control(cc::PEDAL, pedal).on(channel));
            }
        }
        for channel in std::mem::take(&mut self.sostenutos) {
            messages.push(Action::Control(cc::SOSTENUTO, 0).on(channel));
        }
        messages
    }
}
