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
    let info = device.info();
    let stream = match info.family {
        Family::Cms => &stream.with_written_waits(),
        _ if info.is_mt32()
            && generation.sci0_version().deals_mt32_parts
            && stream.has_masks_for_mt32() =>
        {
            &stream.with_dealt_mt32_parts()
        }
        _ => stream,
    };
    let mut arrangement =
        arrange_seats(stream, generation, device, seats(stream, generation, device));
    match info.family {
        Family::Psg | Family::Speaker => skip_leading_silence(&mut arrangement, info.family),
        Family::Cms if arrangement.holds_notes_over_turn() => {
            mark_event_ticks(&mut arrangement, stream)
        }
        _ => {}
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
    (0..=CONTROL_CHANNEL).filter(move |&channel| stream.is_flagged(channel, device))
}

fn asks_for_voices(channel: u8, stream: &Stream) -> bool {
    let asks = |event: &Event| {
        event.message.channel == channel
            && matches!(event.message.action, Action::Control(cc::VOICES, 1..))
    };
    stream.timeline.events.iter().any(asks)
}

fn seats(stream: &Stream, generation: Generation, device: Device) -> Vec<Seat> {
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
        Family::Fm if generation.sci0_version().fm_seats_any_channel => {
            let unflagged =
                (0..CONTROL_CHANNEL).filter(|&channel| !stream.is_flagged(channel, device));
            let asking = unflagged.filter(|&channel| asks_for_voices(channel, stream));
            channels
                .map(as_asked)
                .chain(asking.map(|channel| Seat { channel, voices: 0 }))
                .collect()
        }
        _ => channels.map(as_asked).collect(),
    }
}

fn obeys_controller_4b(device: Device) -> bool {
    let info = device.info();
    matches!(info.family, Family::Fm | Family::Speaker | Family::Cms | Family::Midi)
        && !info.has_slots_of_its_own()
}

/// True if the channel has notes, and at some time a voice to play them on.
fn is_heard(seat: Seat, stream: &Stream, device: Device) -> bool {
    let gets_voices = !device.info().counts_voices
        || seat.voices > 0
        || obeys_controller_4b(device) && asks_for_voices(seat.channel, stream);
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
            Action::Control(cc::TRUE_NOTE_OFFS, _) => {
                is_seated && matches!(info.family, Family::Psg | Family::Speaker)
            }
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

    arrangement.open_with(seats.iter().flat_map(|&seat| opening(seat, device)));
    end_passes(&mut arrangement, &seats, info.family);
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
        // It goes no further than the driver, which sets the module up at its first message.
        Family::Midi => vec![Action::Control(cc::REWIND_ON_PAUSE, 0)],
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

/// The AdLib keys all its voices off, and the beepers cut theirs dead. The Game Blaster and the modules
/// do nothing until the sound is over.
fn end_passes(arrangement: &mut Arrangement, seats: &[Seat], family: Family) {
    let sections: &[Section] = match family {
        Family::Fm | Family::Psg | Family::Speaker => &[Section::First, Section::Repeat],
        // A sample's loop with no envelope would outlast the sound.
        Family::Sampled => {
            arrangement.release_at_ends();
            &[Section::Coda]
        }
        _ => return arrangement.release_after_coda(),
    };
    for seat in seats {
        for &section in sections {
            let all_off = Action::Control(cc::ALL_NOTES_OFF, 0).on(seat.channel);
            arrangement.push(section, arrangement.end_tick, all_off);
        }
    }
}

/// The Game Blaster's driver tells a note's age by the pass's ticks that have had events, on any channel.
/// Only a note from the pass before makes the count itself matter.
fn mark_event_ticks(arrangement: &mut Arrangement, stream: &Stream) {
    let channel = arrangement.parts().first().copied().unwrap_or(0);
    let starts = [0, arrangement.loop_tick.unwrap_or(0)];
    for (events, start_tick) in arrangement.sections_mut().zip(starts) {
        let later =
            stream.timeline.events.iter().map(|event| event.tick).filter(|&tick| tick > start_tick);
        let mut ticks: Vec<u64> = later.collect();
        ticks.dedup();
        // Hosts drop a repeated value, so each differs from the last.
        let marks =
            [(start_tick, 0)].into_iter().chain(ticks.into_iter().zip([1, 2].into_iter().cycle()));
        let mark = |(tick, value)| Event {
            tick,
            message: Action::Control(cc::EVENT_TICK, value).on(channel),
        };
        events.splice(0..0, marks.map(mark));
        events.sort_by_key(|event| event.tick);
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

/// The SCI0 beeper drivers do not wait before their first note, unless they come back to it from a loop point.
fn skip_leading_silence(arrangement: &mut Arrangement, family: Family) {
    let has_wheel = arrangement.generation.sci0_version().has_wheel;
    let mut wheels = [WHEEL_CENTRE; 16];
    let first_note = arrangement.events().find(|event| {
        let wheel = &mut wheels[usize::from(event.message.channel)];
        match event.message.action {
            Action::Wheel(moved) if has_wheel => *wheel = moved,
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
        arrangement.gap_ticks = silent_ticks.saturating_sub(*tick);
        advance(tick);
    }
    advance(&mut arrangement.turn_tick);
    advance(&mut arrangement.end_tick);
}
