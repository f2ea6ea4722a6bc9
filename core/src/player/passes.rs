//! What the multi-track sequencer plays on a sound's first pass, on its later ones, and after its hold point.

use crate::model::message::cc;
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, Timeline, Track};
use crate::model::{Action, Message};

pub struct Passes {
    pub first: Timeline,
    /// It ends on the same tick as the first.
    pub repeat: Vec<Event>,
    pub loop_tick: Option<u64>,
    /// What follows the hold point, and the sound's end. `None` if there is no such point.
    pub coda: Option<Timeline>,
}

/// On each tick, the tracks play in the order of their list.
fn merged(tracks: impl Iterator<Item = Timeline>) -> Timeline {
    let mut all = Timeline::default();
    for track in tracks {
        all.events.extend(track.events);
        all.end_tick = all.end_tick.max(track.end_tick);
    }
    all.events.sort_by_key(|event| event.tick);
    all
}

/// A hold point ends a pass at once, even for the tracks that are still to play on its tick.
fn split_off_coda(pass: &mut Timeline, hold: Option<Message>) -> Option<Timeline> {
    let index = pass.events.iter().position(|event| Some(event.message) == hold)?;
    let end_tick = std::mem::replace(&mut pass.end_tick, pass.events[index].tick);
    Some(Timeline { events: pass.events.split_off(index + 1), end_tick })
}

/// A track that is listed before the control track has played the loop point's tick already. Later
/// passes leave that out, and play the rest of it a tick early.
fn from_loop_point(tracks: &[&Track], loop_tick: u64) -> Timeline {
    let point = Event { tick: loop_tick, message: LOOP_POINT };
    let control = tracks.iter().position(|track| track.timeline.events.contains(&point));
    merged(tracks.iter().enumerate().map(|(index, track)| {
        let Timeline { events, end_tick } = &track.timeline;
        let early_ticks = u64::from(Some(index) < control);
        let of_tick = events.partition_point(|event| event.tick < loop_tick + early_ticks);
        let start = events.iter().rposition(|event| *event == point).unwrap_or(of_tick);
        let early = |event: &Event| Event { tick: event.tick - early_ticks, ..*event };
        Timeline {
            events: events[start..].iter().map(early).collect(),
            end_tick: end_tick.saturating_sub(early_ticks),
        }
    }))
}

impl Passes {
    pub fn of(tracks: &[&Track], hold_point: Option<u8>) -> Self {
        let hold =
            hold_point.map(|number| Action::Control(cc::HOLD_POINT, number).on(CONTROL_CHANNEL));
        let mut first = merged(tracks.iter().map(|track| track.timeline.clone()));
        let coda = split_off_coda(&mut first, hold);

        let loop_tick =
            first.events.iter().rfind(|event| event.message == LOOP_POINT).map(|event| event.tick);
        let mut repeat = match loop_tick {
            Some(tick) => from_loop_point(tracks, tick),
            None => merged(tracks.iter().map(|track| track.from_start.clone())),
        };
        split_off_coda(&mut repeat, hold);

        // A later pass may be a tick shorter. Where the first was misread, it is cut to that one's length.
        let late_ticks =
            if loop_tick.is_some() { first.end_tick.saturating_sub(repeat.end_tick) } else { 0 };
        for event in &mut repeat.events {
            event.tick = (event.tick + late_ticks).min(first.end_tick);
        }
        let loop_tick = loop_tick.map(|tick| tick + late_ticks);
        Self { first, repeat: repeat.events, loop_tick, coda }
    }
}
