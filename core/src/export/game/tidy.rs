//! Makes a DAW's notes safe for drivers that count nothing.

use std::collections::HashMap;

use crate::model::Action;
use crate::model::score::{Event, Timeline};

/// A key that is down.
struct Held {
    since_tick: u64,
    /// How many note-offs it waits for.
    count: u32,
}

/// No note overlaps another of its key, and each lasts at least a tick. On one tick, notes end
/// first and start last, from the lowest, so that a device with one voice plays a chord's top note.
pub fn notes(timeline: &mut Timeline) {
    let mut held: HashMap<(u8, u8), Held> = HashMap::new();
    let mut tidy = Vec::new();
    for event @ Event { tick, message } in std::mem::take(&mut timeline.events) {
        let note_off =
            |tick, key| Event { tick, message: Action::NoteOff(key).on(message.channel) };
        match message.action {
            Action::NoteOn(key, _) => {
                let note = held
                    .entry((message.channel, key))
                    .or_insert(Held { since_tick: u64::MAX, count: 0 });
                if note.count > 0 && note.since_tick != tick {
                    tidy.push(note_off(tick, key));
                }
                if note.count == 0 || note.since_tick != tick {
                    tidy.push(event);
                }
                note.since_tick = tick;
                note.count += 1;
            }
            Action::NoteOff(key) => {
                let Some(note) =
                    held.get_mut(&(message.channel, key)).filter(|note| note.count > 0)
                else {
                    continue;
                };
                note.count -= 1;
                if note.count == 0 {
                    tidy.push(note_off(tick.max(note.since_tick + 1), key));
                }
            }
            _ => tidy.push(event),
        }
    }
    tidy.sort_by_key(|event| match event.message.action {
        Action::NoteOff(_) => (event.tick, 0),
        Action::NoteOn(key, _) => (event.tick, 2 + key),
        _ => (event.tick, 1),
    });
    tidy.dedup_by(|next, last| next == last && next.message.is_note_on());
    timeline.end_tick = timeline.end_tick.max(tidy.last().map_or(0, |event| event.tick));
    timeline.events = tidy;
}

/// Drops what lies past the end, and there lets go of every key that is still down.
pub fn cut(timeline: &mut Timeline) {
    let tick = timeline.end_tick;
    timeline.events.retain(|event| event.tick <= tick);
    let mut down = [0u128; 16];
    for Event { message, .. } in &timeline.events {
        let keys = &mut down[usize::from(message.channel)];
        match message.action {
            Action::NoteOn(key, _) => *keys |= 1 << key,
            Action::NoteOff(key) => *keys &= !(1 << key),
            _ => {}
        }
    }
    for (channel, keys) in (0..).zip(down) {
        for key in (0..128).filter(|key| keys >> key & 1 != 0) {
            timeline.events.push(Event { tick, message: Action::NoteOff(key).on(channel) });
        }
    }
}
