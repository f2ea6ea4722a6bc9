//! A clip as a MIDI file, and a bank's upload as a SysEx file.

use std::sync::Arc;

use super::Job;
use super::tempo::{self, Pulse, TempoMap};
use crate::driver::outbox::Outgoing;
use crate::driver::{agi, midi};
use crate::engine::{pause_seconds, with_note_offs};
use crate::error::{Result, error};
use crate::format::smf_writer::{self, Item, Track};
use crate::limits;
use crate::model::message::{bend_range, cc};
use crate::model::{Action, DRUM_CHANNEL, Device, Message, Rules};
use crate::player::front::Front;
use crate::player::{Arrangement, offline, portable};

/// For music with no steady pulse: 120 beats a minute.
const DEFAULT_BEAT_SECONDS: f64 = 0.5;

/// Items with their times in seconds.
type Timed = Vec<(f64, Item)>;

fn upload_messages(job: &Job) -> Vec<Arc<[u8]>> {
    let bank = job.rack.bank(job.settings.device).filter(|_| job.settings.device.sends_midi());
    bank.and_then(|bank| Some(bank.midi()?.upload.clone())).unwrap_or_default()
}

pub fn upload(job: &Job) -> Result<Vec<u8>> {
    let sysex: Vec<_> =
        upload_messages(job).into_iter().filter(|message| message[0] == 0xF0).collect();
    if sysex.is_empty() {
        return Err(error!(
            Missing,
            "there is no SysEx for {}: a .syx file needs the game's patch 1 (mt32), 2 (fb01) or 4 (gm)",
            job.settings.device
        ));
    }
    Ok(sysex.concat())
}

/// What the driver sends to its synthesiser.
fn drivers_stream(job: &Job, arrangement: &Arrangement) -> Timed {
    let mut items = Timed::new();
    let mut sounding = [0; 16];
    offline::perform(arrangement, &job.rack, &job.settings, job.passes, 0.0, |seconds, driver| {
        for outgoing in driver.output().outbox().into_iter().flat_map(|outbox| outbox.drain()) {
            match outgoing {
                Outgoing::Message(message) => with_note_offs(&mut sounding, message, |message| {
                    items.push((seconds, Item::Message(message)))
                }),
                Outgoing::SysEx(bytes, length) => {
                    items.push((seconds, Item::SysEx(bytes[..length].into())))
                }
            }
        }
    });
    items
}

/// What the driver is sent, with all that Halfdome needs to play it the same way again.
fn drivers_input(job: &Job, arrangement: &Arrangement, end_seconds: f64) -> Timed {
    let setup = arrangement.setup(&job.settings, 0);
    let rate = arrangement.tick_rate(&job.settings);
    let parts = arrangement.parts();
    let first = arrangement.events().next().map_or(0, |event| event.message.channel);
    let mut messages = vec![(0.0, arrangement.period_mark(&job.settings).on(first))];
    // For other synthesisers. The IIgs would take these controllers for volumes.
    if arrangement.rules == Rules::Period && setup.device != Device::Iigs {
        let semitones =
            if setup.generation.is_agi() { agi::BEND_SEMITONES } else { midi::BEND_SEMITONES };
        messages.extend(
            parts
                .iter()
                .flat_map(|&part| bend_range(part, semitones))
                .map(|message| (0.0, message)),
        );
    }
    let mut front = Front::new(&job.rack.front_maps(setup.device), Rules::Period, 0, false);
    let mut sounding = [0; 16];
    for (tick, message) in arrangement.unrolled(job.passes) {
        if !message.is_note_on() || job.settings.is_heard(message.channel.into()) {
            let mut add = |message| {
                messages.extend(portable(message).map(|message| (rate.to_seconds(tick), message)))
            };
            front.send(message, |message| with_note_offs(&mut sounding, message, &mut add));
        }
    }
    messages.push((end_seconds, Action::Control(cc::PERIOD_MARK, 0).on(first)));
    messages.into_iter().map(|(seconds, message)| (seconds, Item::Message(message))).collect()
}

fn markers(job: &Job, arrangement: &Arrangement) -> Timed {
    let rate = arrangement.tick_rate(&job.settings);
    let looped = arrangement.loop_tick.into_iter().flat_map(|start| {
        [(start, "loop start".into()), (arrangement.turn_tick, "loop end".into())]
    });
    arrangement
        .cues
        .iter()
        .cloned()
        .chain(looped)
        .map(|(tick, text)| (rate.to_seconds(tick), Item::Marker(text)))
        .collect()
}

fn track_name(job: &Job, channel: u8, program: Option<u8>, drums: bool) -> String {
    let bank = job.rack.bank(job.settings.device);
    let named = bank.as_ref().zip(program).and_then(|(bank, program)| {
        bank.programs().iter().find(|entry| entry.0 == program && !entry.1.is_empty())
    });
    match (named, program) {
        _ if drums && channel == DRUM_CHANNEL => "Part 10: drums".into(),
        (Some((_, name)), _) => format!("Part {}: {name}", channel + 1),
        (None, Some(program)) => format!("Part {}: program {program}", channel + 1),
        (None, None) => format!("Part {}", channel + 1),
    }
}

pub fn file(job: &Job) -> Result<Vec<u8>> {
    let arrangement = job.rack.arrangement(&job.settings)?;
    let device = job.settings.device;
    let name = job.rack.clip.as_ref().map_or("", |clip| &clip.name);
    if device == Device::Dac
        || job.rack.clip.as_ref().is_some_and(|clip| clip.sample.is_some() && !clip.has_music())
    {
        return Err(error!(Unsupported, "{name} is a recording, not music; export a .wav"));
    }
    let end_seconds =
        arrangement.tick_rate(&job.settings).to_seconds(arrangement.total_ticks(job.passes));
    limits::check(end_seconds as usize, limits::SECONDS, "seconds")?;
    limits::check(
        arrangement.sections[1].len().saturating_mul(job.passes.max(1) as usize - 1),
        4 * limits::EVENTS,
        "events",
    )?;
    let mut music = if device.sends_midi() {
        drivers_stream(job, &arrangement)
    } else {
        drivers_input(job, &arrangement, end_seconds)
    };
    let is_note_on =
        |item: &&(f64, Item)| matches!(item.1, Item::Message(message) if message.is_note_on());
    let starts: Vec<f64> = music.iter().filter(is_note_on).map(|item| item.0).collect();

    // The upload goes first, with the driver's own opening SysEx, and the music waits for both.
    let opening = music.extract_if(.., |item| item.0 == 0.0 && matches!(item.1, Item::SysEx(_)));
    let opening = opening
        .filter_map(|item| if let Item::SysEx(bytes) = item.1 { Some(bytes.into()) } else { None });
    let mut conductor = vec![(0.0, Item::Name(name.into()))];
    let mut delay_seconds = 0.0;
    for bytes in upload_messages(job).into_iter().chain(opening) {
        let message =
            Message::from_bytes(std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0)));
        conductor.push((
            delay_seconds,
            message.map_or_else(|| Item::SysEx(bytes.to_vec()), Item::Message),
        ));
        delay_seconds += pause_seconds(&bytes, job.settings.hardware.fast_upload);
    }
    let chosen = job.beats_per_minute.map(|tempo| Pulse {
        beat_seconds: 60.0 / tempo.clamp(15.0, 999.0),
        first_beat_seconds: 0.0,
    });
    let mut pulse = chosen
        .or_else(|| tempo::estimate(&starts))
        .unwrap_or(Pulse { beat_seconds: DEFAULT_BEAT_SECONDS, first_beat_seconds: 0.0 });
    if delay_seconds > 0.0 {
        // The wait is ours to choose, so it ends where the beat falls on a bar line.
        let bar_seconds = 4.0 * pulse.beat_seconds;
        delay_seconds = ((delay_seconds + pulse.first_beat_seconds) / bar_seconds).ceil()
            * bar_seconds
            - pulse.first_beat_seconds;
        pulse.first_beat_seconds = 0.0;
        conductor.push((delay_seconds, Item::Marker("start".into())));
    }
    let map = TempoMap::new(pulse);

    let mut tracks: Vec<(Option<u8>, Track)> =
        vec![(None, map.changes().map(|(tick, us)| (tick, Item::Tempo(us))).collect())];
    tracks[0].1.extend(conductor.into_iter().map(|(seconds, item)| (map.tick(seconds), item)));
    let summary = arrangement.summary(&job.settings);
    let drums =
        device.sends_midi() && device != Device::Fb01 || arrangement.setup(&job.settings, 0).drums;
    let played = music.iter().filter(is_note_on).fold(0u16, |mask, item| {
        if let Item::Message(message) = item.1 { mask | 1 << message.channel } else { mask }
    });
    for (seconds, item) in
        markers(job, &arrangement).into_iter().chain(music).chain([(end_seconds, Item::End)])
    {
        // Tracks are in the order that the channels ask for voices, which decides the ones they get.
        let channel = if let Item::Message(message) = item { Some(message.channel) } else { None };
        let channel = channel.filter(|channel| played >> channel & 1 != 0);
        let index = tracks.iter().position(|track| track.0 == channel).unwrap_or_else(|| {
            let part = channel.unwrap_or(0);
            let program = summary.programs[usize::from(part)].filter(|_| {
                device != Device::Fb01 && !summary.generation.is_agi() || device == Device::Iigs
            });
            tracks.push((channel, vec![(0, Item::Name(track_name(job, part, program, drums)))]));
            tracks.len() - 1
        });
        tracks[index].1.push((map.tick(seconds + delay_seconds), item));
    }
    smf_writer::write(map.ticks_per_beat, tracks.into_iter().map(|track| track.1).collect())
}
