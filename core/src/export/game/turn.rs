//! The multi-track sequencer begins a pass one tick after the last has ended, and lets no note go. So a
//! song's end and its hold points are written a tick early, and the next pass ends the notes.

use super::losses::Losses;
use super::piece::Piece;
use crate::format::smf_marks::{self, Mark};
use crate::model::score::Event;
use crate::model::{Action, PARTS};
use crate::set::KeySet;

type Keys = [KeySet; PARTS];

/// After the events of the ticks before this one.
fn keys_down(events: &[Event], tick: u64) -> Keys {
    let mut keys = [KeySet::EMPTY; PARTS];
    for Event { message, .. } in events.iter().take_while(|event| event.tick < tick) {
        match message.action {
            Action::NoteOn(key, _) => keys[usize::from(message.channel)].insert(key),
            Action::NoteOff(key) => keys[usize::from(message.channel)].remove(key),
            _ => {}
        }
    }
    keys
}

/// What came from that sequencer is left as it is.
pub fn turning_early(piece: &Piece, losses: &mut Losses) -> Piece {
    let mut early = piece.clone();
    let end_tick = piece.timeline.end_tick;
    if end_tick == 0 || piece.origin.is_some_and(|(_, generation)| generation.is_multi_track()) {
        return early;
    }
    let events = &piece.timeline.events;
    let loop_tick = smf_marks::repeat(&piece.marks, end_tick).map_or(0, |repeat| repeat.start);

    let mut unended = keys_down(events, end_tick);
    for (tick, mark) in &mut early.marks {
        if matches!(mark, Mark::Hold(_)) && *tick > loop_tick {
            *tick -= 1;
            for (all, at_hold) in unended.iter_mut().zip(keys_down(events, *tick)) {
                *all |= at_hold;
            }
            if piece.note_ons().any(|event| event.tick == *tick) {
                losses.add(*tick, "a note on the last tick before a hold point is not played while the game waits".into());
            }
        }
        *tick = (*tick).min(end_tick - 1);
    }

    // On the first pass a note-off at the loop point would cut a note that the introduction holds over it.
    let is_still_held = |event: &&Event| event.tick != loop_tick || !event.message.is_note_on();
    let before_loop: Vec<Event> = events.iter().filter(is_still_held).copied().collect();
    let held_over = keys_down(&before_loop, loop_tick + 1);
    let mut wrapped = Vec::new();
    for (channel, (unended, held_over)) in (0..).zip(unended.into_iter().zip(held_over)) {
        let note_off = |key| Event { tick: loop_tick, message: Action::NoteOff(key).on(channel) };
        wrapped.extend((unended - held_over).iter().map(note_off));
    }

    let timeline = &mut early.timeline;
    timeline.events.retain(|event| match event.message.action {
        Action::NoteOff(key) if event.tick == end_tick => {
            held_over[usize::from(event.message.channel)].contains(key)
        }
        _ => true,
    });
    timeline.end_tick -= 1;
    for event in &mut timeline.events {
        event.tick = event.tick.min(timeline.end_tick);
    }
    let place = timeline.events.partition_point(|event| event.tick < loop_tick);
    timeline.events.splice(place..place, wrapped);
    early
}
