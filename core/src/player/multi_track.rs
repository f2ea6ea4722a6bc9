//! What the sequencer of SCI01 and later does with a sound: the control channel, loops and holds.

use std::borrow::Cow;

use super::arrangement::{Arrangement, LAST_REVERB, Section};
use super::channel_map::ChannelMap;
use super::passes::Passes;
use crate::model::message::cc;
use crate::model::score::{CONTROL_CHANNEL, Event, TickRate, Track};
use crate::model::{Action, Device, Generation, Message, Rules};

/// The MT-32 has one reverb, so any channel that it listens on will carry the choice.
const REVERB_CHANNEL: u8 = 1;

pub fn arrange(
    tracks: &[&Track],
    generation: Generation,
    device: Device,
    hold_point: Option<u8>,
) -> Arrangement {
    let tracks: Vec<Cow<Track>> = tracks.iter().map(|track| track.as_read_by(generation)).collect();
    let tracks: &[&Track] = &tracks.iter().map(Cow::as_ref).collect::<Vec<_>>();
    let Passes { first, repeat, loop_tick, coda } = Passes::of(tracks, hold_point);
    let end_tick = coda.as_ref().unwrap_or(&first).end_tick;
    let mut arrangement = Arrangement::new(Rules::Period, generation, TickRate::SIERRA, end_tick);
    if let (Some(number), None) = (hold_point, &coda) {
        arrangement.notices.push(format!("it has no hold point {number}, so it loops at its end"));
    }
    let coda = coda.unwrap_or_default().events;
    arrangement.turn_tick = first.end_tick;
    arrangement.gap_ticks = 1;
    arrangement.loop_tick = loop_tick;
    arrangement.cues = cues(first.events.iter().chain(&coda));

    let mut map = ChannelMap::new(tracks, device, generation);
    let has_reverb = device.info().is_mt32();
    if has_reverb {
        arrangement.push(Section::First, 0, opening_reverb(tracks));
    }
    let sections = [
        (Section::First, 0, first.events),
        (Section::Repeat, loop_tick.unwrap_or(0), repeat),
        (Section::Coda, first.end_tick, coda),
    ];
    for (section, first_tick, events) in sections {
        if map.is_stale && section != Section::Coda {
            map.update(|message| arrangement.push(section, first_tick, message));
        }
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
    let has_quotas = matches!(device, Device::AdLib | Device::SbPro | Device::Ps1)
        && arrangement.generation == Generation::Sci11;
    let asks = |event: &Event| matches!(event.message.action, Action::Control(cc::VOICES, 1..));
    info.counts_voices && !has_quotas && !arrangement.events().any(asks)
}

/// On the control channel a program is a cue's number, and each controller 60h counts from 127.
fn cues<'a>(events: impl Iterator<Item = &'a Event>) -> Vec<(u64, String)> {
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
