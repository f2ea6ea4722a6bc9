//! A MIDI file. One that Halfdome exported says which rules it wants; any other gets Live ones.

use super::arrangement::Arrangement;
use crate::model::message::{PeriodMark, cc};
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, Device, Generation, Rules};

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
    arrangement.repeat_whole(timeline.events.iter().filter_map(played).collect());

    // Every channel starts on program 0, which a patch map must hear of.
    let parts = arrangement.parts();
    arrangement.open_with(parts.into_iter().map(|channel| Action::Program(0).on(channel)));
    arrangement
}
