//! A MIDI file. One that Halfdome exported says which rules it wants; any other gets Live ones.

use std::ops::Range;

use super::arrangement::{Arrangement, Section};
use super::restatement;
use crate::live::Doubling;
use crate::model::message::{PeriodMark, cc};
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, Device, Generation, Message, PARTS, Rules};

pub fn arrange(
    timeline: &Timeline,
    repeat: Option<Range<u64>>,
    device: Device,
    bank_generation: Generation,
) -> Arrangement {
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
    // A game's music carries its state over the turn.
    let whole = 0..timeline.end_tick;
    let restated = if mark.is_none() {
        restatement(&events, repeat.as_ref().unwrap_or(&whole))
    } else {
        Vec::new()
    };
    if repeat.is_none() && restated.is_empty() {
        arrangement.repeat_whole(events);
    } else {
        arrangement.loop_tick = repeat.as_ref().map(|repeat| repeat.start);
        lay_out(&mut arrangement, &events, repeat.unwrap_or(whole), restated);
    }
    arrangement
}

/// The last pass plays on through the loop's end, with its notes.
fn lay_out(
    arrangement: &mut Arrangement,
    events: &[Event],
    repeat: Range<u64>,
    restated: Vec<Message>,
) {
    arrangement.turn_tick = repeat.end;
    for message in restated {
        arrangement.push(Section::Repeat, repeat.start, message);
    }
    for &Event { tick, message } in events {
        let is_ending = matches!(message.action, Action::NoteOff(_));
        if tick > repeat.end || tick == repeat.end && !is_ending {
            arrangement.push(Section::Coda, tick, message);
            continue;
        }
        arrangement.push(Section::First, tick, message);
        if tick >= repeat.start {
            arrangement.push(Section::Repeat, tick, message);
        }
    }
    arrangement.release_on_turning();
    arrangement.release_after_coda();
}

/// Where a key has more note-ons than note-offs, each note-on ends the note before it. Counting
/// them would leave the key down to the end of the file.
pub fn with_every_note_ended(events: Vec<Event>) -> Vec<Event> {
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
