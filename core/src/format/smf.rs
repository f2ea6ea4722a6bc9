//! Standard MIDI Files, read into one timeline in microseconds.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::Bytes;
use super::bank::mt32_memory::DataSet;
use super::smf_events::{Faults, Item, TrackReader};
use crate::error::{Result, ensure, error};
use crate::limits;
use crate::model::Action;
use crate::model::score::{Event, Timeline};

/// The format whose tracks follow one another.
const SEQUENTIAL: u16 = 2;
/// Whatever comes this long after the last note has ended is a stray, and the file ends before it.
const LONGEST_SILENCE_US: u64 = 30_000_000;
/// How long a note is held whose end has been cut off.
const CUT_NOTE_US: u64 = 500_000;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Chunk {
    tag: [u8; 4],
    bytes: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    chunk: Chunk,
    format: U16,
    track_count: U16,
    /// Ticks in a beat; or, with the top bit set, minus the frames in a second and ticks in a frame.
    division: [u8; 2],
}

pub(super) enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

impl Division {
    fn read([high, low]: [u8; 2]) -> Result<Self> {
        ensure!(high > 0 && high < 128 || low > 0, "its header gives a time division of 0");
        let frames_per_second = match high as i8 {
            0.. => return Ok(Self::TicksPerBeat(u16::from_be_bytes([high, low]).into())),
            -29 => 30.0 / 1.001,
            rate @ (-24 | -25 | -30) => -f64::from(rate),
            _ => return Err(error!(Malformed, "its SMPTE frame rate is not one that exists")),
        };
        Ok(Self::TicksPerSecond(frames_per_second * f64::from(low)))
    }
}

pub fn is_smf(data: &[u8]) -> bool {
    data.starts_with(b"MThd") || super::riff::has_form(data, b"RMID")
}

/// The last one may be cut short.
fn tracks<'a>(mut data: &'a [u8], faults: &mut Faults) -> Result<Vec<&'a [u8]>> {
    let mut tracks = Vec::new();
    while let Ok(chunk) = data.record::<Chunk>(0) {
        let rest = &data[size_of::<Chunk>()..];
        let length = chunk.bytes.get() as usize;
        if chunk.tag == *b"MTrk" {
            tracks.push(&rest[..length.min(rest.len())]);
            faults.cut_tracks += usize::from(length > rest.len());
        }
        data = rest.get(length..).unwrap_or_default();
    }
    ensure!(!tracks.is_empty(), "it has no tracks");
    limits::check(tracks.len(), limits::TRACKS, "tracks")?;
    Ok(tracks)
}

/// Shows `visit` every item with its tick, a track at a time. Returns the last tick.
pub(super) fn walk<'a>(
    data: &'a [u8],
    faults: &mut Faults,
    mut visit: impl FnMut(u64, Item<'a>),
) -> Result<(Division, u64)> {
    // The header chunk starts the file proper, whatever a RIFF wrapper says of its own size.
    let start = data.windows(4).position(|window| window == b"MThd");
    let data = &data[start.ok_or_else(|| error!(Malformed, "it is not a MIDI file"))?..];
    let header: Header =
        data.record(0).map_err(|_| error!(Malformed, "it is not a whole MIDI file"))?;
    let division = Division::read(header.division)?;
    let tracks = tracks(data, faults)?;
    faults.cut_tracks += usize::from(tracks.len() < header.track_count.get().into());

    let mut tick = 0;
    let mut end_tick = 0;
    let mut count = 0;
    for track in tracks {
        if header.format != SEQUENTIAL {
            tick = 0;
        }
        visit(tick, Item::Port(0));
        for (delta_ticks, item) in TrackReader::new(track, faults) {
            tick += u64::from(delta_ticks);
            count += usize::from(!matches!(item, Item::End | Item::Other));
            limits::check(count, limits::EVENTS, "events")?;
            visit(tick, item);
        }
        end_tick = end_tick.max(tick);
    }
    Ok((division, end_tick))
}

/// `warnings` is told of whatever was skipped.
pub fn parse(data: &[u8], warnings: &mut Vec<String>) -> Result<Timeline> {
    let mut faults = Faults::default();
    let mut events = Vec::new();
    let mut tempos = Vec::new();
    let mut port = 0;
    let (division, end_tick) = walk(data, &mut faults, |tick, item| match item {
        Item::Message(message) => events.push((port, Event { tick, message })),
        Item::Port(number) => port = number,
        Item::Tempo(beat_us) => tempos.push((tick, beat_us)),
        _ => {}
    })?;
    let mut events = super::smf_ports::merge(events, warnings);
    events.sort_by_key(|event| event.tick);
    events.shrink_to_fit();
    tempos.sort_by_key(|&(tick, _)| tick);

    let mut timeline = Timeline { events, end_tick };
    let ticks = timeline.events.iter_mut().map(|event| &mut event.tick);
    to_microseconds(ticks.chain([&mut timeline.end_tick]), &division, &tempos);
    if faults.cut_tracks > 0 {
        timeline.end_tick = timeline.end_tick.saturating_add(CUT_NOTE_US);
    }
    warn_of(&faults, warnings);
    drop_strays(&mut timeline, warnings);
    Ok(timeline)
}

/// Its messages for an MT-32, in order, with their times. `warnings` is told of damaged ones.
pub fn mt32_sysex(data: &[u8], warnings: &mut Vec<String>) -> Result<Vec<(u64, Vec<u8>)>> {
    let mut messages = Vec::new();
    let mut tempos = Vec::new();
    let mut damaged = 0;
    let (division, _) = walk(data, &mut Faults::default(), |tick, item| match item {
        Item::SysEx(bytes) => match DataSet::read(&bytes) {
            Some(Ok(_)) => messages.push((tick, bytes)),
            Some(Err(_)) => damaged += 1,
            None => {}
        },
        Item::Tempo(beat_us) => tempos.push((tick, beat_us)),
        _ => {}
    })?;
    if damaged > 0 {
        warnings.push(format!(
            "{damaged} messages for the MT-32 have a wrong checksum, and were skipped"
        ));
    }
    messages.sort_by_key(|&(tick, _)| tick);
    tempos.sort_by_key(|&(tick, _)| tick);
    to_microseconds(messages.iter_mut().map(|(tick, _)| tick), &division, &tempos);
    Ok(messages)
}

/// The ticks must be in order.
fn to_microseconds<'a>(
    ticks: impl Iterator<Item = &'a mut u64>,
    division: &Division,
    tempos: &[(u64, u32)],
) {
    let (ticks_per_beat, mut beat_us, mut tempos) = match *division {
        Division::TicksPerBeat(ticks) => (ticks, 500_000.0, tempos),
        Division::TicksPerSecond(ticks) => (ticks, 1e6, &[][..]),
    };
    let mut since_tick = 0;
    let mut since_us = 0.0;
    for tick in ticks {
        while let [(change_tick, new_us), later @ ..] = tempos
            && change_tick <= tick
        {
            since_us += (change_tick - since_tick) as f64 * beat_us / ticks_per_beat;
            since_tick = *change_tick;
            beat_us = f64::from(*new_us);
            tempos = later;
        }
        *tick = (since_us + (*tick - since_tick) as f64 * beat_us / ticks_per_beat) as u64;
    }
}

fn warn_of(faults: &Faults, warnings: &mut Vec<String>) {
    if faults.cut_tracks > 0 {
        warnings.push("it is cut short, so only what is there is played".into());
    }
    if let count @ 1.. = faults.stray_bytes {
        warnings.push(format!("{count} events that do not belong in a MIDI file were skipped"));
    }
    if let count @ 1.. = faults.large_data_bytes {
        warnings
            .push(format!("{count} events have a data byte over 127, and were capped or skipped"));
    }
}

fn drop_strays(timeline: &mut Timeline, warnings: &mut Vec<String>) {
    // A note-off for a key that is not down is a stray too.
    let mut down = [[0u32; 128]; 16];
    let mut last_note_us = None;
    for &Event { tick, message } in &timeline.events {
        let keys = &mut down[usize::from(message.channel)];
        match message.action {
            Action::NoteOn(key, _) => keys[usize::from(key)] += 1,
            Action::NoteOff(key) if keys[usize::from(key)] > 0 => keys[usize::from(key)] -= 1,
            _ => continue,
        }
        last_note_us = Some(tick);
    }
    let Some(last_note_us) = last_note_us else { return };
    let limit_us = last_note_us.saturating_add(LONGEST_SILENCE_US);
    if timeline.end_tick > limit_us {
        let seconds = (timeline.end_tick - last_note_us) / 1_000_000;
        timeline.events.retain(|event| event.tick <= limit_us);
        timeline.end_tick = timeline.events.last().map_or(0, |event| event.tick);
        warnings.push(format!("it runs on for {seconds} s after its last note, which is left out"));
    }
}
