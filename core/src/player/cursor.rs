//! A place in an arrangement, which can jump anywhere at a small and bounded cost.

use std::sync::Arc;

use super::arrangement::{Arrangement, Section};
use super::sounding::Sounding;
use crate::live::Chase;
use crate::model::score::Event;
use crate::model::{Action, Message};

/// How often a sound is begun in its middle.
#[derive(Clone, Copy)]
pub enum Seeking {
    /// A clip, which follows the host.
    Often,
    /// A pad, only when the device changes under it.
    Seldom,
}

impl Seeking {
    /// Closer snapshots make a seek quicker, but each is as large as 300 events.
    fn events_between_snapshots(self, events: &[Event]) -> usize {
        match self {
            Self::Often => (events.len() / 64).clamp(128, 1024),
            Self::Seldom => 8192,
        }
    }
}

/// Bounds the search for notes that are about to end.
const MOST_EVENTS_AHEAD: usize = 512;

/// What is in force at a place.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub chase: Chase,
    pub sounding: Sounding,
}

impl Snapshot {
    fn follow(&mut self, message: Message) {
        self.sounding.follow(message);
        if !matches!(message.action, Action::NoteOn(..) | Action::NoteOff(_)) {
            self.chase.note(message);
        }
    }
}

/// An arrangement, with the state of its channels at intervals through each section.
pub struct Indexed {
    pub arrangement: Arrangement,
    seeking: Seeking,
    snapshots: Arc<[Vec<Snapshot>; 3]>,
}

impl Indexed {
    /// Where one of `others` has the same events, the two share them.
    pub fn new<'a>(
        mut arrangement: Arrangement,
        seeking: Seeking,
        mut others: impl Iterator<Item = &'a Self>,
    ) -> Arc<Self> {
        if let Some(twin) = others.find(|other| other.arrangement.sections == arrangement.sections)
        {
            arrangement.sections.clone_from(&twin.arrangement.sections);
            return Arc::new(Self { arrangement, seeking, snapshots: twin.snapshots.clone() });
        }
        for events in arrangement.sections.iter_mut().filter_map(Arc::get_mut) {
            events.shrink_to_fit();
        }
        let mut now = Snapshot::default();
        let snapshots = arrangement.sections.each_ref().map(|events| {
            let mut snapshots = vec![now.clone()];
            let spacing = seeking.events_between_snapshots(events);
            for stretch in events.chunks(spacing) {
                for event in stretch {
                    now.follow(event.message);
                }
                if stretch.len() == spacing {
                    snapshots.push(now.clone());
                }
            }
            snapshots.shrink_to_fit();
            snapshots
        });
        Arc::new(Self { arrangement, seeking, snapshots: Arc::new(snapshots) })
    }

    /// The programs, controllers and notes in force at a place. Notes that end by `ending_tick`,
    /// counted through all the passes, are left out.
    pub fn snapshot(&self, cursor: &Cursor, ending_tick: u64) -> Snapshot {
        let events = self.arrangement.section(cursor.section);
        let spacing = self.seeking.events_between_snapshots(events);
        let nearest = cursor.index / spacing;
        let mut snapshot = self.snapshots[cursor.section as usize][nearest].clone();
        let (past, ahead) = events.split_at(cursor.index);
        for event in &past[nearest * spacing..] {
            snapshot.follow(event.message);
        }
        let ending_tick = ending_tick.saturating_sub(cursor.repeated_ticks(&self.arrangement));
        for event in
            ahead.iter().take(MOST_EVENTS_AHEAD).take_while(|event| event.tick <= ending_tick)
        {
            snapshot.sounding.follow_endings(event.message);
        }
        snapshot
    }
}

#[derive(Clone, Copy, Default)]
pub struct Cursor {
    section: Section,
    index: usize,
    /// How many times it has turned back.
    pub turns: u64,
}

impl Cursor {
    /// Before the first event at or after `tick`, counted through all the passes.
    pub fn at(arrangement: &Arrangement, tick: u64, passes: u32) -> Self {
        let loop_ticks = arrangement.loop_ticks();
        let past = tick.saturating_sub(arrangement.turn_tick);
        let turns = if loop_ticks == 0 {
            0
        } else {
            past.div_ceil(loop_ticks).min(passes.saturating_sub(1).into())
        };
        let tick = tick.saturating_sub(turns * loop_ticks);
        let section = if tick > arrangement.turn_tick {
            Section::Coda
        } else if turns > 0 {
            Section::Repeat
        } else {
            Section::First
        };
        Self {
            section,
            index: arrangement.section(section).partition_point(|event| event.tick < tick),
            turns,
        }
    }

    /// The next event, with its tick counted through all the passes. A pass ends with one that has
    /// no message, so that whether to turn back is decided only on reaching the turn.
    pub fn peek(&self, arrangement: &Arrangement) -> Option<(u64, Option<Message>)> {
        let offset = self.turns * arrangement.loop_ticks();
        match arrangement.section(self.section).get(self.index) {
            Some(event) => Some((event.tick + offset, Some(event.message))),
            None => {
                (self.section != Section::Coda).then_some((arrangement.turn_tick + offset, None))
            }
        }
    }

    pub fn advance(&mut self, arrangement: &Arrangement, passes: u32) {
        if self.index < arrangement.section(self.section).len() {
            self.index += 1;
        } else if self.section != Section::Coda {
            let turns_back = arrangement.loop_ticks() > 0 && self.turns + 1 < passes.into();
            *self = Self {
                section: if turns_back { Section::Repeat } else { Section::Coda },
                index: 0,
                turns: self.turns + u64::from(turns_back),
            };
        }
    }

    /// The ticks that turning back has added so far.
    pub fn repeated_ticks(&self, arrangement: &Arrangement) -> u64 {
        self.turns * arrangement.loop_ticks()
    }
}

impl Arrangement {
    /// Every message of so many passes, with its tick.
    pub fn unrolled(&self, passes: u32) -> impl Iterator<Item = (u64, Message)> {
        let mut cursor = Cursor::default();
        let steps =
            std::iter::from_fn(move || cursor.peek(self).inspect(|_| cursor.advance(self, passes)));
        steps.filter_map(|(tick, message)| Some((tick, message?)))
    }
}
