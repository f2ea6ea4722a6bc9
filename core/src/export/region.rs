//! Cuts a stretch out of a clip's MIDI, so that it can stand alone.

use std::collections::HashSet;
use std::ops::Range;

use super::midi::Timed;
use crate::format::smf_writer::Item;
use crate::model::message::{PeriodMark, cc};
use crate::model::{Action, Message, PARTS};
use crate::player::Sounding;

/// Rounding to ticks, or a player's hand, can put a note so far ahead of its beat.
const EARLY_SECONDS: f64 = 0.025;
/// What is left of a note must be longer than this to be worth striking.
const SHORTEST_REMAINDER_SECONDS: f64 = 0.04;

/// The same for messages of which only the latest matters. The others matter in their order.
fn setting(Message { channel, action }: Message) -> Option<Message> {
    use cc::*;
    let kind = match action {
        Action::Wheel(_) => Action::Wheel(0),
        Action::Program(_) => Action::Program(0),
        Action::Control(
            number @ (MODULATION | VOLUME | PAN | EXPRESSION | PEDAL | PROGRAM | TRUE_NOTE_OFFS),
            _,
        ) => Action::Control(number, 0),
        _ => return None,
    };
    Some(kind.on(channel))
}

fn is_of_its_moment(action: Action) -> bool {
    action.ends_all_notes()
        || matches!(
            action,
            Action::NoteOn(..)
                | Action::NoteOff(_)
                | Action::Control(cc::LONG_WAIT | cc::EVENT_TICK, _)
        )
}

fn messages(items: &[(f64, Item)]) -> impl Iterator<Item = (f64, Message)> {
    items.iter().filter_map(|(seconds, item)| match *item {
        Item::Message(message) => Some((*seconds, message)),
        _ => None,
    })
}

/// The notes that they end were left out, and DAWs complain of them.
fn drop_lone_note_offs(music: &mut Timed) {
    let mut struck = HashSet::new();
    music.retain(|(_, item)| match *item {
        Item::Message(Message { channel, action: Action::NoteOn(key, _) }) => {
            struck.insert((channel, key));
            true
        }
        Item::Message(Message { channel, action: Action::NoteOff(key) }) => {
            struck.contains(&(channel, key))
        }
        _ => true,
    });
}

/// Its times count from the region's start. It opens with what is in force there, and ends all that it begins.
pub fn cut(mut music: Timed, region: &Range<f64>) -> Timed {
    let first = music.partition_point(|(seconds, _)| *seconds < region.start - EARLY_SECONDS);
    let mut within = music.split_off(first);
    let mut sounding = Sounding::default();
    messages(&music).for_each(|(_, message)| sounding.follow(message));
    let ending = messages(&within)
        .take_while(|&(seconds, _)| seconds < region.start + SHORTEST_REMAINDER_SECONDS);
    ending.for_each(|(_, message)| sounding.follow_endings(message));
    let mark = messages(&music)
        .chain(messages(&within))
        .find(|(_, message)| matches!(message.action, Action::Control(cc::PERIOD_MARK, _)));

    let mut seen = HashSet::new();
    music.reverse();
    music.retain(|(_, item)| match *item {
        Item::Message(message) => {
            !is_of_its_moment(message.action)
                && setting(message).is_none_or(|kind| seen.insert(kind.to_bytes()))
        }
        _ => true,
    });
    music.reverse();
    music.extend(sounding.notes().map(|(channel, key, velocity)| {
        (0.0, Item::Message(Action::NoteOn(key, velocity).on(channel)))
    }));

    within.retain(|(seconds, item)| match *item {
        Item::Message(message) if message.is_note_on() => *seconds < region.end - EARLY_SECONDS,
        Item::Message(Message {
            action: Action::Control(cc::PERIOD_MARK, PeriodMark::NONE),
            ..
        }) => *seconds == 0.0,
        _ => *seconds < region.end,
    });
    let mut pedals = [false; PARTS];
    for (_, message) in messages(&music).chain(messages(&within)) {
        sounding.follow(message);
        if let Action::Control(cc::PEDAL, value) = message.action {
            pedals[usize::from(message.channel)] = value != 0;
        }
    }
    let note_offs = sounding.notes().map(|(channel, key, _)| Action::NoteOff(key).on(channel));
    let lifts = (0..)
        .zip(pedals)
        .filter(|&(_, is_down)| is_down)
        .map(|(channel, _)| Action::Control(cc::PEDAL, 0).on(channel));
    let unmark =
        mark.map(|(_, mark)| Action::Control(cc::PERIOD_MARK, PeriodMark::NONE).on(mark.channel));
    let closing =
        note_offs.chain(lifts).chain(unmark).map(|message| (region.end, Item::Message(message)));

    music.extend(within.into_iter().chain(closing));
    drop_lone_note_offs(&mut music);
    music.into_iter().map(|(seconds, item)| ((seconds - region.start).max(0.0), item)).collect()
}
