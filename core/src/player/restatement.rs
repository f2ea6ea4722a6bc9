//! What a loop must say again, so that each pass begins as the first did.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::Event;
use crate::model::{Action, Message};

/// Each thing that is restated, as it is until the music sets it.
const AT_REST: [Action; 8] = [
    Action::Program(0),
    Action::Wheel(WHEEL_CENTRE),
    Action::Pressure(0),
    Action::Control(cc::MODULATION, 0),
    Action::Control(cc::VOLUME, 127),
    Action::Control(cc::PAN, 64),
    Action::Control(cc::EXPRESSION, 127),
    Action::Control(cc::PEDAL, 0),
];

/// Its place in [`AT_REST`].
fn kind(action: Action) -> Option<usize> {
    AT_REST.iter().position(|&resting| match (resting, action) {
        (Action::Control(own, _), Action::Control(other, _)) => own == other,
        _ => std::mem::discriminant(&resting) == std::mem::discriminant(&action),
    })
}

/// Whatever the events leave otherwise at the loop's end than at its start.
pub fn restatement(events: &[Event], repeat: &Range<u64>) -> Vec<Message> {
    let mut at_start_and_end = BTreeMap::new();
    for Event { tick, message } in events.iter().take_while(|event| event.tick <= repeat.end) {
        let Some(kind) = kind(message.action) else { continue };
        let [at_start, at_end] =
            at_start_and_end.entry((message.channel, kind)).or_insert([AT_REST[kind]; 2]);
        if *tick <= repeat.start {
            *at_start = message.action;
        }
        // What is on the last tick is played by some, and left to the ending by others.
        if *tick < repeat.end || message.action != *at_start {
            *at_end = message.action;
        }
    }
    let changed = at_start_and_end.into_iter().filter(|(_, [at_start, at_end])| at_start != at_end);
    changed.map(|((channel, _), [at_start, _])| at_start.on(channel)).collect()
}
