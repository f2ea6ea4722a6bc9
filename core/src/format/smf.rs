//! Standard MIDI Files, read into one timeline in microseconds.

use midly::{MetaMessage, Timing, TrackEventKind};

use crate::error::{Result, ensure, error};
use crate::limits;
use crate::model::score::{Event, Timeline};
use crate::model::{Action, Message};

enum Item {
    Message(Message),
    Tempo(u32),
    End,
}

pub fn is_smf(data: &[u8]) -> bool {
    data.starts_with(b"MThd") || super::riff::has_form(data, b"RMID")
}

pub fn parse(data: &[u8]) -> Result<Timeline> {
    let damaged = |cause| error!(Malformed, "it is not a whole MIDI file ({cause})");
    // The header chunk starts the file proper, whatever a RIFF wrapper says of its own size.
    let start = data.windows(4).position(|window| window == b"MThd").unwrap_or(0);
    // The decoder cannot be trusted with an SMPTE frame rate of 80h.
    ensure!(data.get(start + 12) != Some(&0x80), "its SMPTE frame rate is not one that exists");
    let (header, tracks) = midly::parse(&data[start..]).map_err(damaged)?;
    let mut items = Vec::new();
    let mut tick = 0;
    for track in tracks.map_while(|track| track.ok()) {
        if header.format != midly::Format::Sequential {
            tick = 0;
        }
        for event in track.map_while(|event| event.ok()) {
            tick += u64::from(event.delta.as_int());
            match event.kind {
                TrackEventKind::Midi { channel, message } => {
                    items.push((tick, Item::Message(action(message).on(channel.into()))))
                }
                TrackEventKind::Meta(MetaMessage::Tempo(tempo)) => {
                    items.push((tick, Item::Tempo(tempo.into())))
                }
                TrackEventKind::Meta(MetaMessage::EndOfTrack) => break,
                _ => {}
            }
            limits::check(items.len(), limits::EVENTS, "events")?;
        }
        items.push((tick, Item::End));
    }
    ensure!(!items.is_empty(), "it has no tracks");
    items.sort_by_key(|item| item.0);

    let (ticks_per_beat, mut beat_us) = match header.timing {
        Timing::Metrical(ticks) => (f64::from(ticks.as_int()), 500_000.0),
        Timing::Timecode(fps, ticks) => (f64::from(fps.as_f32()) * f64::from(ticks), 1e6),
    };
    ensure!(ticks_per_beat > 0.0, "its header gives a time division of 0");
    let mut timeline = Timeline::default();
    let mut since_tick = 0;
    let mut since_us = 0.0;
    for (tick, item) in items {
        let now_us = since_us + (tick - since_tick) as f64 * beat_us / ticks_per_beat;
        timeline.end_tick = now_us as u64;
        match item {
            Item::Message(message) => {
                timeline.events.push(Event { tick: timeline.end_tick, message })
            }
            Item::Tempo(us) if matches!(header.timing, Timing::Metrical(_)) => {
                since_tick = tick;
                since_us = now_us;
                beat_us = us.into();
            }
            _ => {}
        }
    }
    Ok(timeline)
}

fn action(message: midly::MidiMessage) -> Action {
    use midly::MidiMessage::*;
    match message {
        NoteOn { key, vel } if vel > 0 => Action::NoteOn(key.into(), vel.into()),
        NoteOn { key, .. } | NoteOff { key, .. } => Action::NoteOff(key.into()),
        Aftertouch { key, vel } => Action::KeyPressure(key.into(), vel.into()),
        Controller { controller, value } => Action::Control(controller.into(), value.into()),
        ProgramChange { program } => Action::Program(program.into()),
        ChannelAftertouch { vel } => Action::Pressure(vel.into()),
        PitchBend { bend } => Action::Wheel(bend.0.into()),
    }
}
