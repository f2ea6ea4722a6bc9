//! What the sequencer of SCI01 and later does with a sound: the control channel, loops and holds.

use super::arrangement::{Arrangement, LAST_REVERB, Section};
use super::channel_map::ChannelMap;
use crate::model::message::cc;
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, TickRate, Track};
use crate::model::{Action, Device, Family, Generation, Message, Rules};

/// The MT-32 has one reverb, so any channel that it listens on will carry the choice.
const REVERB_CHANNEL: u8 = 1;

pub fn arrange(
    tracks: &[&Track],
    generation: Generation,
    device: Device,
    hold_point: Option<u8>,
) -> Arrangement {
    let mut events: Vec<Event> =
        tracks.iter().flat_map(|track| &track.timeline.events).copied().collect();
    events.sort_by_key(|event| event.tick);
    let index_of = |tick: u64| events.partition_point(|event| event.tick < tick);
    let end_tick = tracks.iter().map(|track| track.timeline.end_tick).max().unwrap_or(0);
    let mut arrangement = Arrangement::new(Rules::Period, generation, TickRate::SIERRA, end_tick);

    let hold_tick = hold_point.and_then(|number| hold_tick(&events, number));
    if let (Some(number), None) = (hold_point, hold_tick) {
        arrangement.notices.push(format!("it has no hold point {number}, so it loops at its end"));
    }
    let (pass, coda) = events.split_at(hold_tick.map_or(events.len(), index_of));
    let loop_point = pass.iter().rfind(|event| event.message == LOOP_POINT);
    arrangement.turn_tick = hold_tick.unwrap_or(end_tick);
    arrangement.loop_tick = loop_point.map(|event| event.tick);
    arrangement.cues = cues(&events);
    let repeat = &pass[index_of(arrangement.loop_tick.unwrap_or(0))..];

    let mut map = ChannelMap::new(tracks, device, generation);
    let has_reverb = device.info().is_mt32();
    if has_reverb {
        arrangement.push(Section::First, 0, opening_reverb(tracks));
    }
    map.update(|message| arrangement.push(Section::First, 0, message));
    for (section, events) in
        [(Section::First, pass), (Section::Repeat, repeat), (Section::Coda, coda)]
    {
        let last_tick = if section == Section::Coda { end_tick } else { arrangement.turn_tick };
        for of_tick in events.chunk_by(|a, b| a.tick == b.tick) {
            let tick = of_tick[0].tick;
            for &Event { message, .. } in of_tick {
                let is_reverb =
                    matches!(message.action, Action::Control(cc::REVERB, ..=LAST_REVERB));
                if message.channel != CONTROL_CHANNEL {
                    map.send(message, |message| arrangement.push(section, tick, message));
                } else if is_reverb && has_reverb {
                    arrangement.push(section, tick, message.action.on(REVERB_CHANNEL));
                }
            }
            if map.is_stale && tick < last_tick {
                map.update(|message| arrangement.push(section, tick + 1, message));
            }
        }
    }
    map.close(|message| arrangement.push(Section::Coda, end_tick + 1, message));
    // At a hold point the notes sound on into the next pass.
    if hold_tick.is_none() {
        arrangement.release_on_turning();
    }
    end_direct_channels(&mut arrangement, tracks);
    if lacks_voices(&arrangement, device) {
        arrangement.share_voices();
    }
    if let misread @ 1.. = tracks.iter().filter(|track| track.as_meant.is_some()).count() {
        let notice = format!(
            "{misread} of its tracks do not open as Sierra's do, and are misread as in the game"
        );
        arrangement.notices.push(notice);
    }
    if let lost @ 1.. = map.lost_notes {
        let notice =
            format!("{lost} notes are on channels that are muted or that {device} has no room for");
        arrangement.notices.push(notice);
    }
    arrangement
}

fn hold_tick(events: &[Event], number: u8) -> Option<u64> {
    let hold = Action::Control(cc::HOLD_POINT, number).on(CONTROL_CHANNEL);
    events.iter().find(|event| event.message == hold).map(|event| event.tick)
}

/// "Keep the game's setting" must not mean the last sound's.
fn opening_reverb(tracks: &[&Track]) -> Message {
    let control = tracks.iter().find(|track| track.channel == CONTROL_CHANNEL);
    let preset = control.map(|track| track.opening.volume).filter(|&preset| preset <= LAST_REVERB);
    Action::Control(cc::REVERB, preset.unwrap_or(0)).on(REVERB_CHANNEL)
}

/// The original leaves their notes to the game's next sound. They end a tick after the rest.
fn end_direct_channels(arrangement: &mut Arrangement, tracks: &[&Track]) {
    for track in tracks.iter().filter(|track| track.direct && track.channel != CONTROL_CHANNEL) {
        for controller in [cc::PEDAL, cc::ALL_NOTES_OFF] {
            let message = Action::Control(controller, 0).on(track.channel);
            arrangement.push(Section::Coda, arrangement.end_tick + 2, message);
        }
    }
}

/// True if the original would be silent, because no channel ever asks for a voice.
fn lacks_voices(arrangement: &Arrangement, device: Device) -> bool {
    let info = device.info();
    let has_quotas = info.family == Family::Fm && arrangement.generation == Generation::Sci11;
    let asks = |event: &Event| matches!(event.message.action, Action::Control(cc::VOICES, 1..));
    info.counts_voices && !has_quotas && !arrangement.events().any(asks)
}

/// On the control channel a program is a cue's number, and each controller 60h counts from 127.
fn cues(events: &[Event]) -> Vec<(u64, String)> {
    let mut cues = Vec::new();
    let mut count = 127u32;
    for &Event { tick, message } in events {
        match message.action {
            _ if message.channel != CONTROL_CHANNEL => {}
            Action::Program(number @ ..127) if tick > 0 => {
                cues.push((tick, format!("cue {number}")))
            }
            Action::Control(cc::CUE, _) => {
                count += 1;
                cues.push((tick, format!("cue {count}")));
            }
            Action::Control(cc::HOLD_POINT, number) => cues.push((tick, format!("hold {number}"))),
            _ => {}
        }
    }
    cues
}
