//! A clip as a MIDI file, and a bank's upload as a SysEx file.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::job::Job;
use super::offline::Performance;
use super::region;
use super::tempo_map::TempoMap;
use crate::driver::agi;
use crate::driver::module::outbox::Outgoing;
use crate::driver::module::roland;
use crate::engine::input::InputStage;
use crate::engine::{Ledger, Pace};
use crate::error::{Result, error};
use crate::format::bank::fb01;
use crate::format::smf_writer::{self, Item, Track};
use crate::limits;
use crate::model::bank::Instruments;
use crate::model::device::Connection;
use crate::model::message::{PeriodMark, bend_range, cc};
use crate::model::{Action, Beat, DRUM_CHANNEL, Family, Grid, Input, Message, Rules};
use crate::player::{Arrangement, Section};

/// For music with no steady beat.
const DEFAULT_TEMPO: f64 = 120.0;
/// A bar line that is so near to the music's start is at it.
const AT_START_SECONDS: f64 = 0.004;

/// Items with their times in seconds.
pub type Timed = Vec<(f64, Item)>;

fn upload_messages(job: &Job) -> Vec<Arc<[u8]>> {
    let bank = job.rack.clip_bank(job.settings.device).map(|bank| {
        let generation = job.settings.generation.unwrap_or(bank.generation);
        bank.loaded_by(generation)
    });
    bank.and_then(|bank| Some(bank.midi()?.upload.clone())).unwrap_or_default()
}

pub fn upload(job: &Job) -> Result<Vec<u8>> {
    // The built-in voices go to a real FB-01 only when they are asked for.
    let mut messages = match job.rack.bank(job.settings.device).map(|bank| bank.instruments) {
        Some(Instruments::Fb01(bank)) => fb01::upload(&bank.voices),
        _ => upload_messages(job),
    };
    messages.retain(|message| message[0] == 0xF0);
    if messages.is_empty() {
        return Err(error!(
            Missing,
            "there is no SysEx for {}: a .syx file needs the game's patch 1 (mt32) or 4 (gm)",
            job.settings.device
        ));
    }
    Ok(messages.concat())
}

/// For a module it is what the driver sends, and for a chip what the driver is sent.
pub fn file(job: &Job) -> Result<Vec<u8>> {
    file_for(job, job.settings.device.info().connection)
}

/// One pass of what the driver is sent, whatever the device.
pub fn file_of_input(job: &Job) -> Result<Vec<u8>> {
    file_for(&Job { passes: 1, region: None, ..job.clone() }, Connection::Chips)
}

fn file_for(job: &Job, connection: Connection) -> Result<Vec<u8>> {
    let arrangement = job.rack.arrangement(&job.settings)?;
    let info = job.settings.device.info();
    let is_recording =
        job.rack.clip.as_ref().is_some_and(|clip| clip.sample.is_some() && !clip.has_music());
    if is_recording || info.is_sampler() {
        return Err(error!(
            Unsupported,
            "{} is a recording, not music; export a .wav",
            job.clip_name()
        ));
    }
    let mut end_seconds =
        arrangement.tick_rate(&job.settings).to_seconds(arrangement.total_ticks(job.passes));
    let repeats = job.passes.max(1) as usize - 1;
    let repeated_events = arrangement.section(Section::Repeat).len().saturating_mul(repeats);
    limits::check(end_seconds as usize, limits::SECONDS, "seconds")?;
    limits::check(repeated_events, 4 * limits::EVENTS, "events")?;

    let mut music = match connection {
        Connection::Chips => drivers_input(job, &arrangement, end_seconds),
        _ => drivers_output(job, &arrangement),
    };
    let mut marks = markers(job, &arrangement);
    // The grid counts the silence that a driver skips.
    let mut start_seconds =
        arrangement.tick_rate(&job.settings).to_seconds(arrangement.skipped_ticks);
    let grid = grid(job, &arrangement, start_seconds);
    if let Some(region) = &job.region {
        music = region::cut(music, region);
        marks.retain(|(seconds, _)| region.contains(seconds));
        marks.retain(|(_, item)| !matches!(item, Item::Marker(text) if text.starts_with("loop")));
        marks.iter_mut().for_each(|(seconds, _)| *seconds -= region.start);
        start_seconds += region.start;
        end_seconds = region.end - region.start;
    }
    if job.is_for_a_track {
        restate_lone_controllers(&mut music, end_seconds);
    }
    let mut prelude = Prelude::take_from(&mut music, job);
    let is_trimmed = job.is_for_a_track && job.region.is_none();
    let silent_seconds =
        note_ons(&music).next().filter(|_| is_trimmed).map_or(0.0, |(seconds, _)| seconds);
    prelude.begin_on_a_bar_line(&grid, start_seconds, silent_seconds);

    let map = TempoMap::new(&grid, start_seconds, prelude.seconds);
    let end_tick = map.tick(prelude.seconds + end_seconds);
    let (counts, unit) = grid.metre.signature();
    let mut conductor: Track = vec![(0, Item::Signature(counts, unit))];
    let tempos = map.changes().filter(|&(tick, _)| tick == 0 || tick < end_tick);
    conductor.extend(tempos.map(|(tick, us)| (tick, Item::Tempo(us))));
    conductor.extend(prelude.items.into_iter().map(|(seconds, item)| (map.tick(seconds), item)));

    let played = note_ons(&music).fold(0u16, |set, (_, message)| set | 1 << message.channel);
    let names = TrackNames::new(job, &arrangement);
    let mut channels = vec![None];
    let mut tracks = vec![conductor];
    let items = marks.into_iter().chain(music).chain([(end_seconds, Item::End)]);
    for (seconds, item) in items {
        let channel = match item {
            _ if job.is_for_a_track => None,
            Item::Message(message) if played >> message.channel & 1 != 0 => Some(message.channel),
            _ => None,
        };
        // Tracks are in the order that the channels ask for voices, which decides the ones they get.
        let index = channels.iter().position(|&known| known == channel).unwrap_or(tracks.len());
        if index == tracks.len() {
            channels.push(channel);
            tracks.push(vec![(0, Item::Name(names.of(channel.unwrap_or(0))))]);
        }
        tracks[index].push((map.tick(seconds + prelude.seconds), item));
    }
    smf_writer::write(map.ticks_per_beat, tracks)
}

/// Ardour 7 keeps a controller as a line, and loses one that has only one point.
fn restate_lone_controllers(music: &mut Timed, end_seconds: f64) {
    let mut first_seconds = BTreeMap::new();
    let mut lone = BTreeMap::new();
    for (seconds, item) in music.iter() {
        let &Item::Message(message) = item else { continue };
        let Action::Control(controller @ ..cc::ALL_SOUND_OFF, _) = message.action else { continue };
        let line = (message.channel, controller);
        if *first_seconds.entry(line).or_insert(seconds) == seconds && *seconds < end_seconds {
            lone.insert(line, message);
        } else {
            lone.remove(&line);
        }
    }
    music.extend(lone.into_values().map(|message| (end_seconds, Item::Message(message))));
}

fn note_ons(music: &Timed) -> impl Iterator<Item = (f64, Message)> {
    music.iter().filter_map(|(seconds, item)| match *item {
        Item::Message(message) if message.is_note_on() => Some((*seconds, message)),
        _ => None,
    })
}

fn grid(job: &Job, arrangement: &Arrangement, skipped_seconds: f64) -> Grid {
    let from_start = |tempo: f64| {
        Grid::exactly(Beat { beats_per_minute: tempo, downbeat_seconds: skipped_seconds })
    };
    let given = job.grid.or(job.beat.map(Grid::steady));
    let typed = job.beats_per_minute.map(|tempo| from_start(tempo.clamp(15.0, 999.0)));
    let estimated = || arrangement.summary(&job.settings).estimate_grid();
    given.or(typed).or_else(estimated).unwrap_or(from_start(DEFAULT_TEMPO))
}

/// What the driver sends to its module.
fn drivers_output(job: &Job, arrangement: &Arrangement) -> Timed {
    let mut items = Timed::new();
    let mut sounding = Ledger::EMPTY;
    // Where the sequencer closes the channels itself, our own tidying comes a tick after that.
    let closes_itself = arrangement.last_tick() > arrangement.end_tick;
    let tail_seconds = arrangement.tick_rate(&job.settings).to_seconds(closes_itself.into());
    let performance = Performance { job, arrangement, passes: job.passes, tail_seconds };
    performance.midi(|seconds, outgoing| match outgoing {
        Outgoing::Message(message) => {
            sounding.send(message, |sent| items.push((seconds, Item::Message(sent))));
        }
        Outgoing::SysEx(bytes, length) => {
            items.push((seconds, Item::SysEx(bytes[..length].into())))
        }
    });
    items
}

/// What the driver is sent, with all that Halfdome needs to play it the same way again.
fn drivers_input(job: &Job, arrangement: &Arrangement, end_seconds: f64) -> Timed {
    let setup = arrangement.setup(&job.settings, 0);
    let rate = arrangement.tick_rate(&job.settings);
    let first_channel = arrangement.events().next().map_or(0, |event| event.message.channel);
    let mut items = Timed::new();
    let mut add = |seconds: f64, message: Message| {
        items.extend(message.portable().map(|message| (seconds, item_of(message))));
    };
    add(0.0, arrangement.period_mark(&job.settings).on(first_channel));

    // For other synthesisers. The IIgs would take these controllers for volumes.
    if arrangement.rules == Rules::Period && setup.device.info().family != Family::Iigs {
        let semitones =
            if setup.generation.is_agi() { agi::BEND_SEMITONES } else { roland::BEND_SEMITONES };
        for message in arrangement.parts().into_iter().flat_map(|part| bend_range(part, semitones))
        {
            add(0.0, message);
        }
    }

    let mut input = InputStage::new(&job.rack.input_maps(setup.device));
    let mut sounding = Ledger::EMPTY;
    let transposition = arrangement.transposition(&job.settings);
    for (tick, message) in arrangement.unrolled(job.passes) {
        if job.settings.lets_through(message) {
            let seconds = rate.to_seconds(tick);
            input.send(Input::Message(transposition.apply(message)), |mapped| {
                if let Some(mapped) = mapped.as_message() {
                    sounding.send(mapped, |sent| add(seconds, sent));
                }
            });
        }
    }
    add(end_seconds, Action::Control(cc::PERIOD_MARK, PeriodMark::NONE).on(first_channel));
    items
}

fn item_of(message: Message) -> Item {
    let sysex = match message.action {
        Action::System(system) => system.to_sysex(message.channel),
        _ => None,
    };
    sysex.map_or(Item::Message(message), |bytes| Item::SysEx(bytes.to_vec()))
}

fn markers(job: &Job, arrangement: &Arrangement) -> Timed {
    let rate = arrangement.tick_rate(&job.settings);
    let mut marks = arrangement.cues.clone();
    if let Some(start) = arrangement.loop_tick {
        marks.push((start, "loop start".into()));
        marks.push((arrangement.loop_end_tick(1), "loop end".into()));
    }
    marks.into_iter().map(|(tick, text)| (rate.to_seconds(tick), Item::Marker(text))).collect()
}

/// What comes before the music: the name, the bank's upload and the driver's own opening SysEx.
struct Prelude {
    items: Timed,
    seconds: f64,
}

impl Prelude {
    fn take_from(music: &mut Timed, job: &Job) -> Self {
        let mut messages = upload_messages(job);
        music.retain(|(seconds, item)| match item {
            Item::SysEx(bytes) if *seconds == 0.0 => {
                messages.push(bytes.as_slice().into());
                false
            }
            _ => true,
        });

        let mut prelude =
            Self { items: vec![(0.0, Item::Name(job.clip_name().into()))], seconds: 0.0 };
        for bytes in messages {
            let short =
                Message::from_bytes(std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0)));
            let item = short.map_or_else(|| Item::SysEx(bytes.to_vec()), Item::Message);
            prelude.items.push((prelude.seconds, item));
            prelude.seconds += Pace::of(&job.settings.hardware).pause_seconds(&bytes);
        }
        prelude
    }

    /// The wait is ours to choose, so it is made as long as puts the downbeats on the file's bar lines.
    /// Whole bars of the music's first `silent_seconds` are left out.
    fn begin_on_a_bar_line(&mut self, grid: &Grid, start_seconds: f64, silent_seconds: f64) {
        let bar_beats = grid.metre.bar_beats();
        let beat_seconds = 60.0 / grid.tempo_at(start_seconds);
        let start_beats = grid.beats_at(start_seconds);
        let line_beats = if silent_seconds > 0.0 && self.seconds == 0.0 {
            grid.bar_line_beats(start_seconds + silent_seconds, bar_beats)
        } else {
            ((start_beats - (self.seconds - AT_START_SECONDS) / beat_seconds) / bar_beats).floor()
                * bar_beats
        };
        let lead_seconds = (start_beats - line_beats) * beat_seconds;
        self.seconds = if lead_seconds.abs() <= AT_START_SECONDS { 0.0 } else { lead_seconds };
        if self.seconds > 0.0 {
            self.items.push((self.seconds, Item::Marker("start".into())));
        }
    }
}

struct TrackNames {
    /// The program of each part's first note, where programs mean anything.
    programs: [Option<u8>; 16],
    names: Vec<(u8, String)>,
    has_drums: bool,
}

impl TrackNames {
    fn new(job: &Job, arrangement: &Arrangement) -> Self {
        let info = job.settings.device.info();
        let summary = arrangement.summary(&job.settings);
        // The FB-01's channels are its slots, and not the parts.
        let is_module = info.family == Family::Midi;
        let has_slots = is_module && info.counts_voices;
        let has_programs =
            !has_slots && !summary.generation.is_agi() || info.family == Family::Iigs;
        let bank = job.rack.bank(job.settings.device);
        Self {
            programs: if has_programs { summary.programs } else { [None; 16] },
            names: bank.map_or(Vec::new(), |bank| bank.programs().to_vec()),
            has_drums: is_module && !has_slots || arrangement.setup(&job.settings, 0).drums,
        }
    }

    fn of(&self, channel: u8) -> String {
        let part = channel + 1;
        if self.has_drums && channel == DRUM_CHANNEL {
            return format!("Part {part}: drums");
        }
        let Some(program) = self.programs[usize::from(channel)] else {
            return format!("Part {part}");
        };
        match self.names.iter().find(|(number, name)| *number == program && !name.is_empty()) {
            Some((_, name)) => format!("Part {part}: {name}"),
            None => format!("Part {part}: program {program}"),
        }
    }
}
