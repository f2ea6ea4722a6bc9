//! What SCI's sequencer does with a sound: play masks, the control channel, loops and holds.

use super::arrangement::{Arrangement, CODA, FIRST, REPEAT};
use super::channel_map::ChannelMap;
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, Stream, TickRate, Track};
use crate::model::{Action, DRUM_CHANNEL, Device, Family, Generation, Message, Rules};

const SHARED: &str = "it asks for no voices, so the original would be silent; they are shared out as under Live rules";

fn cues(events: &[Event], multi_track: bool) -> Vec<(u64, String)> {
    let mut count = 0u32;
    let cue = |&Event { tick, message }: &Event| match message.action {
        Action::Program(cue @ ..127)
            if message.channel == CONTROL_CHANNEL && (tick > 0 || !multi_track) =>
        {
            Some((tick, format!("cue {cue}")))
        }
        Action::Control(cc::CUE, value) if message.channel == CONTROL_CHANNEL || !multi_track => {
            count += if multi_track { 1 } else { value.into() };
            Some((tick, format!("cue {}", 127 + count)))
        }
        Action::Control(cc::HOLD_POINT, number)
            if message.channel == CONTROL_CHANNEL && multi_track =>
        {
            Some((tick, format!("hold {number}")))
        }
        _ => None,
    };
    events.iter().filter_map(cue).collect()
}

/// The channels that an SCI0 driver plays, with the voices that each starts with.
fn dealt(stream: &Stream, device: Device) -> Vec<(u8, u8)> {
    let flagged = (0..CONTROL_CHANNEL).filter(|&channel| stream.is_flagged(channel, device));
    let asked = flagged.clone().map(|channel| (channel, stream.voices[usize::from(channel)]));
    match device.info().family {
        Family::Psg | Family::Sampled => {
            flagged.take(device.info().voices.into()).map(|channel| (channel, 1)).collect()
        }
        Family::Speaker => flagged.rev().take(1).map(|channel| (channel, 1)).collect(),
        Family::Cms => asked
            .map(|(channel, voices)| (channel, voices & 15))
            .filter(|entry| entry.1 != 15)
            .collect(),
        _ => asked.collect(),
    }
}

/// `everything` plays all the channels, flagged or not.
pub fn stream(
    stream: &Stream,
    generation: Generation,
    device: Device,
    everything: bool,
) -> Arrangement {
    let family = device.info().family;
    let source = &stream.timeline.events;
    let counts_voices = family != Family::Midi || device == Device::Fb01;
    let obeys_4b = matches!(family, Family::Fm | Family::Speaker | Family::Midi);
    let mut channels = if everything {
        (0..CONTROL_CHANNEL).map(|channel| (channel, 1)).collect()
    } else {
        dealt(stream, device)
    };
    let gets_voices = |channel: u8, voices: u8| {
        let asks = |event: &Event| {
            event.message.channel == channel
                && matches!(event.message.action, Action::Control(cc::VOICES, 1..))
        };
        !counts_voices || voices > 0 || obeys_4b && source.iter().any(asks)
    };
    let share = !channels.iter().any(|&(channel, voices)| {
        gets_voices(channel, voices) && stream.timeline.has_notes(|on| on == channel)
    });
    if share {
        let with_notes = (0..CONTROL_CHANNEL).filter(|&channel| {
            stream.is_flagged(channel, device) && stream.timeline.has_notes(|on| on == channel)
        });
        // The FB-01 shares nothing, so there each part is given a voice.
        channels = with_notes.map(|channel| (channel, u8::from(device == Device::Fb01))).collect();
    }

    // An early sound may have its rhythm part on another channel than the tenth.
    let rhythm = stream.mt32_parts[8].filter(|_| device == Device::Mt32).unwrap_or(DRUM_CHANNEL);
    let renumbered = |channel: u8| {
        if channel == rhythm {
            DRUM_CHANNEL
        } else if channel == DRUM_CHANNEL {
            rhythm
        } else {
            channel
        }
    };
    let heard = |&Event { tick, message }: &Event| {
        let played = channels.iter().any(|entry| entry.0 == message.channel);
        let passes = match message.action {
            Action::Control(cc::REVERB, preset) => device == Device::Mt32 && preset <= 10,
            Action::Control(cc::VOICES, _) => played && obeys_4b && !share,
            Action::Control(cc::REWIND_ON_PAUSE | cc::CUE | cc::PROGRAM..=cc::DIVISOR_LOW, _) => {
                false
            }
            // The drivers of the chips know none of the mode messages.
            Action::Control(cc::ALL_SOUND_OFF.., _) => played && family == Family::Midi,
            _ => played,
        };
        passes.then_some(Event { tick, message: message.action.on(renumbered(message.channel)) })
    };
    let loop_at = source.iter().rposition(|event| event.message == LOOP_POINT);
    let mut arrangement =
        Arrangement::new(Rules::Period, generation, TickRate::SIERRA, stream.timeline.end_tick);
    arrangement.sections[FIRST] = source.iter().filter_map(heard).collect();
    arrangement.sections[REPEAT] =
        source[loop_at.unwrap_or(0)..].iter().filter_map(heard).collect();
    arrangement.loop_tick = loop_at.map(|at| source[at].tick);
    arrangement.cues = cues(source, false);
    arrangement.mt32_parts = Some(stream.mt32_parts.map(|channel| channel.map(renumbered)));
    arrangement.release_at_ends();

    let opening = |&(channel, voices): &(u8, u8)| {
        // The AdLib driver starts every channel on program 13.
        let program = (family != Family::Midi)
            .then_some(Action::Program(if family == Family::Fm { 13 } else { 0 }));
        let voices = counts_voices.then_some(Action::Control(cc::VOICES, voices));
        let rest = [
            Action::Control(cc::VELOCITY_OR_MUTE, 0),
            Action::Control(cc::PEDAL, 0),
            Action::Wheel(WHEEL_CENTRE),
        ];
        let rest = rest.into_iter().filter(move |action| {
            family == Family::Fm || family != Family::Midi && matches!(action, Action::Wheel(_))
        });
        program.into_iter().chain(voices).chain(rest).map(move |action| action.on(channel))
    };
    arrangement.open_with(channels.iter().flat_map(opening).collect::<Vec<_>>());
    // A doubled note, or a loop with no envelope, would otherwise outlast the sound.
    for channel in
        arrangement.parts().into_iter().filter(|_| matches!(family, Family::Fm | Family::Sampled))
    {
        let sections: &[usize] = if family == Family::Fm { &[FIRST, REPEAT] } else { &[CODA] };
        for &section in sections.iter() {
            arrangement.push(
                section,
                arrangement.end_tick,
                Action::Control(cc::ALL_NOTES_OFF, 0).on(channel),
            );
        }
    }
    if share {
        share_voices(&mut arrangement);
    }
    if matches!(family, Family::Psg | Family::Speaker) && !everything {
        skip_leading_silence(&mut arrangement);
    }
    arrangement
}

fn share_voices(arrangement: &mut Arrangement) {
    let channel = arrangement.parts().first().copied().unwrap_or(0);
    arrangement.open_with([Action::Control(cc::SHARE_VOICES, 127).on(channel)]);
    arrangement.notices.push(SHARED.into());
}

/// The SCI0 beeper drivers do not wait before their first note.
fn skip_leading_silence(arrangement: &mut Arrangement) {
    let skip =
        arrangement.events().find(|event| event.message.is_note_on()).map_or(0, |event| event.tick);
    let ticks = arrangement.sections.iter_mut().flatten().map(|event| &mut event.tick);
    let marks = [&mut arrangement.turn_tick, &mut arrangement.end_tick]
        .into_iter()
        .chain(&mut arrangement.loop_tick);
    for tick in ticks.chain(marks).chain(arrangement.cues.iter_mut().map(|cue| &mut cue.0)) {
        *tick = tick.saturating_sub(skip);
    }
}

pub fn tracks(
    tracks: &[&Track],
    generation: Generation,
    device: Device,
    hold_point: Option<u8>,
) -> Arrangement {
    let mut source: Vec<Event> =
        tracks.iter().flat_map(|track| &track.timeline.events).copied().collect();
    source.sort_by_key(|event| event.tick);
    let end_tick = tracks.iter().map(|track| track.timeline.end_tick).max().unwrap_or(0);
    let mut arrangement = Arrangement::new(Rules::Period, generation, TickRate::SIERRA, end_tick);

    let hold = hold_point.map(|number| Action::Control(cc::HOLD_POINT, number).on(CONTROL_CHANNEL));
    let hold_tick = source.iter().find(|event| Some(event.message) == hold).map(|event| event.tick);
    if let (Some(number), None) = (hold_point, hold_tick) {
        arrangement.notices.push(format!("it has no hold point {number}, so it loops at its end"));
    }
    let turn =
        hold_tick.map_or(source.len(), |hold| source.partition_point(|event| event.tick < hold));
    arrangement.turn_tick = hold_tick.unwrap_or(end_tick);
    arrangement.loop_tick =
        source[..turn].iter().rfind(|event| event.message == LOOP_POINT).map(|event| event.tick);
    arrangement.cues = cues(&source, true);

    let mut map = ChannelMap::new(tracks, device, generation);
    map.update(|message| arrangement.push(FIRST, 0, message));
    let loop_at = source.partition_point(|event| event.tick < arrangement.loop_tick.unwrap_or(0));
    for (section, events) in
        [(FIRST, &source[..turn]), (REPEAT, &source[loop_at..turn]), (CODA, &source[turn..])]
    {
        for &Event { tick, message } in events {
            match message.action {
                Action::Control(cc::REVERB, ..=10) if device == Device::Mt32 => {
                    arrangement.push(section, tick, message.action.on(1))
                }
                _ if message.channel == CONTROL_CHANNEL => {}
                _ => map.send(message, |message: Message| arrangement.push(section, tick, message)),
            }
        }
    }
    let sets_reverb = |event: &Event| {
        event.tick == 0 && matches!(event.message.action, Action::Control(cc::REVERB, _))
    };
    if device == Device::Mt32 && !arrangement.events().any(sets_reverb) {
        // "Keep the game's setting" must not mean the last sound's.
        arrangement.open_with([Action::Control(cc::REVERB, 0).on(1)]);
    }
    arrangement.release_at_ends();

    let asks = |event: &Event| matches!(event.message.action, Action::Control(cc::VOICES, 1..));
    let needs_voices = (!device.sends_midi() || device == Device::Fb01)
        && !(device.info().family == Family::Fm && generation == Generation::Sci11);
    if needs_voices && !arrangement.events().any(asks) {
        share_voices(&mut arrangement);
    }
    if map.lost_notes > 0 {
        arrangement.notices.push(format!(
            "{} notes are on channels that are muted or that {device} has no room for",
            map.lost_notes
        ));
    }
    arrangement
}
