//! What SCI0 does with a single-stream sound: play masks, starting voices, cues and the loop.

use super::arrangement::{Arrangement, LAST_REVERB, Section};
use crate::driver::{CASIO_DRUMS, jr_writes_pitch};
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, Stream, TickRate};
use crate::model::{Action, DRUM_CHANNEL, Device, Family, Generation, Message, Rules};
use std::sync::Arc;

/// The AdLib driver starts every channel on this.
const FIRST_FM_PROGRAM: u8 = 13;

/// A channel that the driver plays, and the voices that it starts with.
#[derive(Clone, Copy)]
struct Seat {
    channel: u8,
    voices: u8,
}

pub fn arrange(stream: &Stream, generation: Generation, device: Device) -> Arrangement {
    let mut arrangement = arrange_seats(stream, generation, device, seats(stream, device));
    if matches!(device.info().family, Family::Psg | Family::Speaker) {
        skip_leading_silence(&mut arrangement, device.info().family);
    }
    arrangement
}

/// For a sound that is flagged for no device at all.
pub fn arrange_every_channel(
    stream: &Stream,
    generation: Generation,
    device: Device,
) -> Arrangement {
    let seats = (0..CONTROL_CHANNEL).map(|channel| Seat { channel, voices: 1 });
    arrange_seats(stream, generation, device, seats.collect())
}

fn flagged(stream: &Stream, device: Device) -> impl DoubleEndedIterator<Item = u8> {
    (0..CONTROL_CHANNEL).filter(move |&channel| stream.is_flagged(channel, device))
}

fn seats(stream: &Stream, device: Device) -> Vec<Seat> {
    let info = device.info();
    let one_voice = |channel| Seat { channel, voices: 1 };
    let as_asked = |channel: u8| Seat { channel, voices: stream.voices[usize::from(channel)] };
    let channels = flagged(stream, device);
    match info.family {
        Family::Psg | Family::Sampled => channels.take(info.voices.into()).map(one_voice).collect(),
        Family::Speaker => channels.rev().take(1).map(one_voice).collect(),
        Family::Cms => channels
            .map(as_asked)
            .map(|seat| Seat { voices: seat.voices & 15, ..seat })
            .filter(|seat| seat.voices != 15)
            .collect(),
        Family::Midi if info.has_slots_of_its_own() => {
            let is_drums = |channel: u8| stream.drum_channels >> channel & 1 != 0;
            channels
                .map(|channel| Seat {
                    channel,
                    voices: if is_drums(channel) { CASIO_DRUMS } else { 1 },
                })
                .collect()
        }
        _ => channels.map(as_asked).collect(),
    }
}

fn obeys_controller_4b(device: Device) -> bool {
    let info = device.info();
    matches!(info.family, Family::Fm | Family::Speaker | Family::Midi)
        && !info.has_slots_of_its_own()
}

/// True if the channel has notes, and at some time a voice to play them on.
fn is_heard(seat: Seat, stream: &Stream, device: Device) -> bool {
    let asks_for_voices = |event: &Event| {
        event.message.channel == seat.channel
            && matches!(event.message.action, Action::Control(cc::VOICES, 1..))
    };
    let gets_voices = !device.info().counts_voices
        || seat.voices > 0
        || obeys_controller_4b(device) && stream.timeline.events.iter().any(asks_for_voices);
    gets_voices && stream.timeline.has_notes(|channel| channel == seat.channel)
}

/// An early sound may have the MT-32's rhythm part on another channel than the tenth.
fn renumbered(channel: u8, stream: &Stream, device: Device) -> u8 {
    match stream.mt32_parts[8] {
        _ if !device.info().is_mt32() => channel,
        Some(rhythm) if channel == rhythm => DRUM_CHANNEL,
        Some(rhythm) if channel == DRUM_CHANNEL => rhythm,
        _ => channel,
    }
}

fn arrange_seats(
    stream: &Stream,
    generation: Generation,
    device: Device,
    mut seats: Vec<Seat>,
) -> Arrangement {
    let info = device.info();
    let shares_voices = !seats.iter().any(|&seat| is_heard(seat, stream, device));
    if shares_voices {
        // A module shares nothing, so there each part is given a voice.
        let voices = u8::from(info.family == Family::Midi && info.counts_voices);
        let has_notes = |&channel: &u8| stream.timeline.has_notes(|on| on == channel);
        let playing = flagged(stream, device).filter(has_notes);
        seats = playing.map(|channel| Seat { channel, voices }).collect();
    }

    let heard = |&Event { tick, message }: &Event| {
        let is_seated = seats.iter().any(|seat| seat.channel == message.channel);
        let passes = match message.action {
            Action::Control(cc::REVERB, preset) => info.is_mt32() && preset <= LAST_REVERB,
            Action::Control(cc::VOICES, _) => {
                is_seated && obeys_controller_4b(device) && !shares_voices
            }
            Action::Control(cc::REWIND_ON_PAUSE | cc::CUE, _) => false,
            Action::Control(cc::TRUE_NOTE_OFFS, _) => is_seated && info.family == Family::Psg,
            Action::Control(cc::LONG_WAIT, _) => {
                let seat = seats.first().filter(|_| info.family == Family::Psg)?;
                return Some(Event { tick, message: message.action.on(seat.channel) });
            }
            // The drivers of the chips know none of the mode messages.
            Action::Control(cc::ALL_SOUND_OFF.., _) => is_seated && info.family == Family::Midi,
            _ => is_seated,
        };
        let channel = renumbered(message.channel, stream, device);
        passes.then_some(Event { tick, message: message.action.on(channel) })
    };

    let events = &stream.timeline.events;
    let loop_index = events.iter().rposition(|event| event.message == LOOP_POINT);
    let mut arrangement =
        Arrangement::new(Rules::Period, generation, TickRate::SIERRA, stream.timeline.end_tick);
    arrangement.sections = [
        events.iter().filter_map(heard).collect(),
        events[loop_index.unwrap_or(0)..].iter().filter_map(heard).collect(),
        Vec::new(),
    ]
    .map(Arc::new);
    arrangement.loop_tick = loop_index.map(|index| events[index].tick);
    arrangement.cues = cues(events);
    arrangement.mt32_parts =
        Some(stream.mt32_parts.map(|part| Some(renumbered(part?, stream, device))));
    arrangement.release_at_ends();

    arrangement.open_with(seats.iter().flat_map(|&seat| opening(seat, device)));
    end_hanging_notes(&mut arrangement, info.family);
    if shares_voices {
        arrangement.share_voices();
    }
    arrangement
}

/// What the driver does to a channel at the start of a sound.
fn opening(seat: Seat, device: Device) -> Vec<Message> {
    let voices = Action::Control(cc::VOICES, seat.voices);
    let actions = match device.info().family {
        Family::Midi if device.info().counts_voices || device.info().has_slots_of_its_own() => {
            vec![voices]
        }
        Family::Midi => vec![],
        Family::Fm => vec![
            Action::Program(FIRST_FM_PROGRAM),
            voices,
            Action::Control(cc::VELOCITY_OR_MUTE, 0),
            Action::Control(cc::PEDAL, 0),
            Action::Wheel(WHEEL_CENTRE),
        ],
        _ => vec![Action::Program(0), voices, Action::Wheel(WHEEL_CENTRE)],
    };
    actions.into_iter().map(|action| action.on(seat.channel)).collect()
}

/// A doubled FM note, or a sample's loop with no envelope, would otherwise outlast the sound.
fn end_hanging_notes(arrangement: &mut Arrangement, family: Family) {
    let sections: &[Section] = match family {
        Family::Fm => &[Section::First, Section::Repeat],
        Family::Sampled => &[Section::Coda],
        _ => &[],
    };
    for channel in arrangement.parts() {
        for &section in sections {
            let all_off = Action::Control(cc::ALL_NOTES_OFF, 0).on(channel);
            arrangement.push(section, arrangement.end_tick, all_off);
        }
    }
}

/// A program on the control channel is a cue's number. Controller 60h adds to a count from 127.
fn cues(events: &[Event]) -> Vec<(u64, String)> {
    let mut cues = Vec::new();
    let mut count = 127u32;
    for &Event { tick, message } in events {
        match message.action {
            Action::Program(number @ ..127) if message.channel == CONTROL_CHANNEL => {
                cues.push((tick, format!("cue {number}")));
            }
            Action::Control(cc::CUE, amount) => {
                count += u32::from(amount);
                cues.push((tick, format!("cue {count}")));
            }
            _ => {}
        }
    }
    cues
}

/// The SCI0 beeper drivers do not wait before their first note.
fn skip_leading_silence(arrangement: &mut Arrangement, family: Family) {
    let mut wheels = [WHEEL_CENTRE; 16];
    let first_note = arrangement.events().find(|event| {
        let wheel = &mut wheels[usize::from(event.message.channel)];
        match event.message.action {
            Action::Wheel(moved) => *wheel = moved,
            Action::NoteOn(key, _) => {
                return family == Family::Speaker || key < 2 || jr_writes_pitch(key, *wheel);
            }
            _ => {}
        }
        false
    });
    let silent_ticks = first_note.map_or(0, |event| event.tick);
    arrangement.skipped_ticks = silent_ticks;
    let advance = |tick: &mut u64| *tick = tick.saturating_sub(silent_ticks);

    for events in arrangement.sections_mut() {
        events.retain(|event| {
            event.tick >= silent_ticks
                || !matches!(event.message.action, Action::Control(cc::LONG_WAIT, _))
        });
        for event in events {
            advance(&mut event.tick);
        }
    }
    for (tick, _) in &mut arrangement.cues {
        advance(tick);
    }
    if let Some(tick) = &mut arrangement.loop_tick {
        advance(tick);
    }
    advance(&mut arrangement.turn_tick);
    advance(&mut arrangement.end_tick);
}
