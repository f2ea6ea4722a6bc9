//! What the sequencer of SCI01 and later does with a sound: the control channel, loops and holds.

use super::arrangement::{Arrangement, LAST_REVERB, Section};
use super::channel_map::ChannelMap;
use crate::model::message::cc;
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, TickRate, Track};
use crate::model::{Action, Device, Family, Generation, Rules};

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
    map.update(|message| arrangement.push(Section::First, 0, message));
    for (section, events) in
        [(Section::First, pass), (Section::Repeat, repeat), (Section::Coda, coda)]
    {
        for &Event { tick, message } in events {
            let is_reverb = matches!(message.action, Action::Control(cc::REVERB, ..=LAST_REVERB));
            if is_reverb && device.info().is_mt32() {
                arrangement.push(section, tick, message.action.on(REVERB_CHANNEL));
            } else if message.channel != CONTROL_CHANNEL {
                map.send(message, |message| arrangement.push(section, tick, message));
            }
        }
    }

    if device.info().is_mt32() {
        choose_a_reverb(&mut arrangement);
    }
    arrangement.release_at_ends();
    if lacks_voices(&arrangement, device) {
        arrangement.share_voices();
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
fn choose_a_reverb(arrangement: &mut Arrangement) {
    let chooses = |event: &Event| {
        event.tick == 0 && matches!(event.message.action, Action::Control(cc::REVERB, _))
    };
    if !arrangement.events().any(chooses) {
        arrangement.open_with([Action::Control(cc::REVERB, 0).on(REVERB_CHANNEL)]);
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
