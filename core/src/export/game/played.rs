//! A song as Live rules play it, written down a tick at a time.

use super::losses::Losses;
use super::scribe::Scribe;
use crate::live::{Clock, Doubling, Entry, Performer};
use crate::model::message::cc;
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, DRUM_CHANNEL, Expression, Input, Message, PressureTarget, Settings};
use crate::player::with_every_note_ended;
use crate::set::ChannelSet;

/// The controllers that come out as notes, wheels, volumes and pans.
const WRITTEN_OUT: [u8; 13] = [
    cc::GLIDE_TIME,
    cc::VOLUME,
    cc::PAN,
    cc::EXPRESSION,
    cc::PEDAL,
    cc::GLIDE,
    cc::SOSTENUTO,
    cc::LEGATO,
    cc::ARPEGGIO,
    cc::ALL_SOUND_OFF,
    cc::RESET_CONTROLLERS,
    cc::MONO,
    cc::POLY,
];

/// What it is, if no game can have it.
fn loss(action: Action) -> Option<String> {
    match action {
        Action::Pressure(1..) | Action::KeyPressure(_, 1..) => Some("pressure".into()),
        // A DAW sends these of its own accord.
        Action::Control(cc::BANK | cc::BANK_FINE, 0) | Action::Control(cc::ALL_SOUND_OFF.., _) => {
            None
        }
        Action::Control(number, _) => {
            let is_kept = WRITTEN_OUT.contains(&number) || Entry::is_part_of_one(number);
            (!is_kept && !cc::OURS.contains(&number)).then(|| format!("controller {number}"))
        }
        _ => None,
    }
}

/// Vibrato, written out as moves of the wheel, would fill a sound in a minute.
fn without_vibrato(settings: &Settings, losses: &mut Losses) -> Settings {
    if settings.expression.vibrato > 0.0 {
        losses.add(0, "the Vibrato setting is left out".into());
    }
    let expression =
        Expression { vibrato: 0.0, pressure: PressureTarget::Off, ..settings.expression };
    Settings { expression, ..*settings }
}

fn play(message: Message, performer: &mut Performer, scribe: &mut Scribe, clock: &Clock) {
    let Message { channel, action } = message;
    let action = match action {
        Action::Control(cc::MODULATION, _) => return scribe.write(channel, action),
        Action::Control(cc::PROGRAM, program) => Action::Program(program),
        other => other,
    };
    if let Some(what) = loss(action) {
        let sentence = format!("part {} sends {what}, which the drivers ignore", channel + 1);
        scribe.losses.add(scribe.tick, sentence);
    }
    performer.play(Input::Message(action.on(channel)), scribe, clock);
}

/// `song` is on Sierra's ticks. Drums come out on channel 10, and nothing else does if there are any.
pub fn as_played(song: Timeline, settings: &Settings, losses: &mut Losses) -> Timeline {
    let settings = without_vibrato(settings, losses);
    let silent = ChannelSet::ALL.select(|part| !song.has_notes(|channel| channel == part));
    let spare_channel = silent.first().filter(|_| settings.drums).unwrap_or(DRUM_CHANNEL);
    let mut scribe = Scribe::new(&settings, spare_channel, losses);
    let mut performer = Performer::new(&settings, Doubling::Counts);
    let mut clock = Clock::new(TickRate::SIERRA.ticks as u32);
    let mut events = with_every_note_ended(song.events).into_iter().peekable();

    while scribe.tick <= song.end_tick {
        clock.frame = scribe.tick;
        let (beats_per_minute, beats) = scribe.losses.tempo_and_beats(scribe.tick);
        clock.set_tempo(beats_per_minute, Some(beats));
        performer.advance(&mut scribe, &clock);
        while let Some(Event { message, .. }) = events.next_if(|event| event.tick <= clock.frame) {
            play(message, &mut performer, &mut scribe, &clock);
        }
        scribe.end_tick();
    }
    Timeline { events: scribe.events, end_tick: song.end_tick }
}
