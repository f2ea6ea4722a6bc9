//! What will not survive, and where it first happens.

use std::collections::BTreeMap;

use crate::format::smf_outline::Outline;
use crate::model::score::TickRate;

pub struct Losses {
    outline: Outline,
    /// The time in the MIDI file that is the sound's first tick.
    start_seconds: f64,
    /// The first tick of each, and how often it happens.
    found: BTreeMap<String, (u64, usize)>,
}

impl Losses {
    pub fn new(outline: Outline, start_seconds: f64) -> Self {
        Self { outline, start_seconds, found: BTreeMap::new() }
    }

    pub fn add(&mut self, tick: u64, what: String) {
        let (first_tick, count) = self.found.entry(what).or_insert((tick, 0));
        *first_tick = tick.min(*first_tick);
        *count += 1;
    }

    /// Rounding may have put a note a little before its beat, so this is for the tick's end.
    pub fn place(&self, tick: u64) -> String {
        self.outline.place(self.start_seconds + TickRate::SIERRA.to_seconds(tick + 1))
    }

    /// The song's tempo at a tick, and its position in quarter notes.
    pub fn tempo_and_beats(&self, tick: u64) -> (f64, f64) {
        self.outline.tempo_and_beats(self.start_seconds + TickRate::SIERRA.to_seconds(tick))
    }

    /// The earliest first.
    pub fn sentences(&self) -> Vec<String> {
        let mut found: Vec<_> = self.found.iter().collect();
        found.sort_by_key(|(_, (tick, _))| *tick);
        let sentence = |(what, &(tick, count)): (&String, &(u64, usize))| match count {
            1 => format!("{}: {what}", self.place(tick)),
            _ => format!("{}: {what} ({count} times in all)", self.place(tick)),
        };
        found.into_iter().map(sentence).collect()
    }
}
