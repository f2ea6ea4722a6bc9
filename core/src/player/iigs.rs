//! An AGI sequence of the Apple IIgs.

use super::arrangement::{Arrangement, Section};
use crate::model::message::cc;
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, Generation, Rules};

/// Beyond the end of any game's program map, so it gives the default instrument.
pub const DEFAULT_PROGRAM: u8 = 127;

/// Any controller is a volume for later notes. Expression means nearly that everywhere else.
fn as_expression(&Event { tick, mut message }: &Event) -> Event {
    if let Action::Control(number, value) = message.action
        && number != cc::VOLUME
    {
        message.action = Action::Control(cc::EXPRESSION, value);
    }
    Event { tick, message }
}

pub fn arrange(timeline: &Timeline, generation: Generation, first_program: u8) -> Arrangement {
    let mut arrangement =
        Arrangement::new(Rules::Period, generation, TickRate::SIERRA, timeline.end_tick);
    arrangement.repeat_whole(timeline.events.iter().map(as_expression).collect());

    for channel in arrangement.parts() {
        let opening = [Action::Program(first_program), Action::Control(cc::EXPRESSION, 127)];
        arrangement.open_with(opening.map(|action| action.on(channel)));

        let cut = Action::Control(cc::ALL_SOUND_OFF, 0).on(channel);
        arrangement.push(Section::First, timeline.end_tick, cut);
        arrangement.push(Section::Repeat, timeline.end_tick, cut);
    }
    arrangement
}
