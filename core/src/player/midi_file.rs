//! A MIDI file. One that Halfdome exported says which rules it wants; any other gets Live ones.

use super::arrangement::Arrangement;
use crate::live::Doubling;
use crate::model::message::{PeriodMark, cc};
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, Device, Generation, PARTS, Rules};

pub fn arrange(timeline: &Timeline, device: Device, bank_generation: Generation) -> Arrangement {
    let mark = timeline.events.iter().find_map(|event| match event.message.action {
        Action::Control(cc::PERIOD_MARK, value @ 1..) => Some(value),
        _ => None,
    });
    let period = mark.and_then(|value| PeriodMark::generation(value, device.info().family));
    let is_for_another_machine = mark.is_some() && period.is_none();

    let played = |&Event { tick, message }: &Event| {
        let action = match message.action {
            Action::Control(cc::PROGRAM, program) => Action::Program(program),
            Action::Control(cc::PERIOD_MARK, _) => return None,
            // Voices that were counted for another machine would starve the later parts.
            Action::Control(cc::VOICES, _) if is_for_another_machine => return None,
            action => action,
        };
        Some(Event { tick, message: action.on(message.channel) })
    };

    let rules = if period.is_some() { Rules::Period } else { Rules::Live };
    let generation = period.unwrap_or(bank_generation);
    let mut arrangement =
        Arrangement::new(rules, generation, TickRate::MICROSECONDS, timeline.end_tick);
    // Every channel starts on program 0, which a patch map must hear of.
    let parts = (0..PARTS as u8).filter(|&part| timeline.has_notes(|channel| channel == part));
    let mut events = Vec::with_capacity(PARTS + timeline.events.len());
    events.extend(parts.map(|part| Event { tick: 0, message: Action::Program(0).on(part) }));
    events.extend(timeline.events.iter().filter_map(played));
    if mark.is_none() {
        arrangement.doubling = Doubling::Counts;
        events = with_every_note_ended(events);
    }
    arrangement.repeat_whole(events);
    arrangement
}

/// Where a key has more note-ons than note-offs, each note-on ends the note before it. Counting
/// them would leave the key down to the end of the file.
fn with_every_note_ended(events: Vec<Event>) -> Vec<Event> {
    let mut unended = [[0u32; 128]; PARTS];
    for Event { message, .. } in &events {
        let keys = &mut unended[usize::from(message.channel)];
        match message.action {
            Action::NoteOn(key, _) => keys[usize::from(key)] += 1,
            Action::NoteOff(key) => {
                keys[usize::from(key)] = keys[usize::from(key)].saturating_sub(1)
            }
            _ => {}
        }
    }
    if unended.as_flattened().iter().all(|&count| count == 0) {
        return events;
    }

    let mut down = [0u128; PARTS];
    let mut ended = Vec::with_capacity(events.len());
    for event @ Event { tick, message } in events {
        let part = usize::from(message.channel);
        match message.action {
            Action::NoteOn(key, _) => {
                if down[part] >> key & 1 != 0 && unended[part][usize::from(key)] > 0 {
                    ended.push(Event { tick, message: Action::NoteOff(key).on(message.channel) });
                }
                down[part] |= 1 << key;
            }
            Action::NoteOff(key) => down[part] &= !(1 << key),
            _ => {}
        }
        ended.push(event);
    }
    ended
}
