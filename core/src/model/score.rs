//! The music in a sound, as each format organises it.

use std::borrow::Cow;

use super::device::{AgiPart, Family};
use super::message::cc;
use super::{Action, Device, Generation, Message};

/// Ticks in so many seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TickRate {
    pub ticks: u64,
    pub seconds: u64,
}

impl TickRate {
    pub const SIERRA: Self = Self { ticks: 60, seconds: 1 };
    pub const PAL: Self = Self { ticks: 50, seconds: 1 };
    /// The PC's timer, divided by 65,536.
    pub const BIOS: Self = Self { ticks: 1_193_182, seconds: 65_536 };
    pub const MICROSECONDS: Self = Self { ticks: 1_000_000, seconds: 1 };

    pub fn to_seconds(self, tick: u64) -> f64 {
        tick as f64 * self.seconds as f64 / self.ticks as f64
    }

    /// The first frame at or after a tick. Computed afresh each time, so nothing drifts.
    pub fn frame_of(self, tick: u64, rate_hz: u32) -> u64 {
        let scaled = u128::from(tick) * u128::from(self.seconds * u64::from(rate_hz));
        // Dividing 128 bits is a call into the compiler's library.
        match u64::try_from(scaled) {
            Ok(narrow) => narrow.div_ceil(self.ticks),
            Err(_) => scaled.div_ceil(self.ticks.into()) as u64,
        }
    }

    /// The first tick that falls on or after a frame.
    pub fn tick_from(self, frame: u64, rate_hz: u32) -> u64 {
        let Some(before) = frame.checked_sub(1) else { return 0 };
        (u128::from(before) * u128::from(self.ticks)
            / u128::from(self.seconds * u64::from(rate_hz))) as u64
            + 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub tick: u64,
    pub message: Message,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    pub events: Vec<Event>,
    pub end_tick: u64,
}

impl Timeline {
    pub fn has_notes(&self, on: impl Fn(u8) -> bool) -> bool {
        self.events.iter().any(|event| event.message.is_note_on() && on(event.message.channel))
    }
}

/// The channel of an SCI sound that carries cues and the loop point, and never sounds.
pub const CONTROL_CHANNEL: u8 = 15;
pub const LOOP_POINT: Message = Message { channel: CONTROL_CHANNEL, action: Action::Program(127) };

/// An SCI0 or early sound: one stream, with a header that says who plays which channel.
#[derive(Clone, Debug)]
pub struct Stream {
    pub voices: [u8; 16],
    pub masks: [u8; 16],
    /// One bit for each channel whose count of voices has its top bit set, which marks drums.
    pub drum_channels: u16,
    /// How long it is if each long wait is 240 ticks, as it was meant to be. The drivers take 241.
    pub written_ticks: u64,
    /// The channel of each of the MT-32's eight parts and then its rhythm part.
    pub mt32_parts: [Option<u8>; 9],
    pub timeline: Timeline,
}

impl Stream {
    /// With every long wait as it was meant, which is how the Game Blaster's driver takes it.
    pub fn with_written_waits(&self) -> Self {
        let mut stream = self.clone();
        let mut waits = 0;
        for event in &mut stream.timeline.events {
            event.tick -= waits;
            waits += u64::from(matches!(event.message.action, Action::Control(cc::LONG_WAIT, _)));
        }
        stream.timeline.end_tick -= waits;
        stream
    }

    /// False for an early sound, whose parts are dealt when it is read.
    pub fn has_masks_for_mt32(&self) -> bool {
        self.masks.iter().any(|mask| mask & Device::Mt32.info().mask != 0)
    }

    /// With the MT-32's parts given in order to the channels that are flagged for it.
    pub fn with_dealt_mt32_parts(&self) -> Self {
        let is_drums = |channel: &u8| self.drum_channels >> channel & 1 != 0;
        let is_flagged =
            |channel: &u8| self.masks[usize::from(*channel)] & Device::Mt32.info().mask != 0;
        let mut melodic =
            (0..CONTROL_CHANNEL).filter(|channel| is_flagged(channel) && !is_drums(channel));
        let mut mt32_parts = std::array::from_fn(|_| melodic.next());
        mt32_parts[8] = (0..CONTROL_CHANNEL).find(is_drums);
        Self { mt32_parts, ..self.clone() }
    }

    pub fn is_flagged(&self, channel: u8, device: Device) -> bool {
        if device.info().is_mt32() {
            return self.mt32_parts.contains(&Some(channel));
        }
        // Only the Casio's drivers play the control channel.
        (channel != CONTROL_CHANNEL || device.info().has_slots_of_its_own())
            && self.masks[usize::from(channel)] & device.info().mask != 0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Opening {
    pub program: u8,
    pub volume: u8,
    pub pan: u8,
}

/// One channel of a multi-track sound.
#[derive(Clone, Debug)]
pub struct Track {
    pub channel: u8,
    /// Goes straight to the device channel of its number, outside the voice budget.
    pub direct: bool,
    /// Must have the device channel of its number.
    pub fixed: bool,
    pub muted: bool,
    pub voices: u8,
    /// 0 is essential; of the rest, 1 is given up first.
    pub priority: u8,
    /// The program, volume and pan that it starts with. The control channel's volume is its reverb.
    pub opening: Opening,
    /// How long it is to a reader that takes its first events as events.
    pub written_ticks: u64,
    pub timeline: Timeline,
    /// From its first event on, as a sound with no loop point starts again.
    pub from_start: Timeline,
    /// Where the DOS sequencers misread its opening: the track as it was meant.
    pub as_meant: Option<Box<Track>>,
}

impl Track {
    /// In SCI01 each of the three flags means direct.
    pub fn as_read_by(&self, generation: Generation) -> Cow<'_, Self> {
        if generation != Generation::Sci01 || !(self.fixed || self.muted) {
            return Cow::Borrowed(self);
        }
        let timeline = self.from_start.clone();
        Cow::Owned(Self { direct: true, fixed: false, muted: false, timeline, ..self.clone() })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tracks {
    /// A hardware ID, and the tracks that it plays.
    pub lists: Vec<(u8, Vec<usize>)>,
    pub tracks: Vec<Track>,
}

/// Hardware IDs.
const SHARED_LIST: u8 = 0x06;
pub const GENERAL_MIDI_LIST: u8 = 0x07;
const MT32_LIST: u8 = 0x0C;

impl Tracks {
    fn list(&self, id: u8) -> Option<&[usize]> {
        self.lists.iter().find(|list| list.0 == id).map(|list| &list.1[..])
    }

    /// True if list 06h is the MT-32's, as in SCI01, and not the Amiga's. Where the generation is
    /// a guess, the list itself shows it.
    fn shared_list_is_mt32s(&self, generation: Generation) -> bool {
        let copies_mt32 = self.list(SHARED_LIST).is_some_and(|list| {
            let voices: u32 = list.iter().map(|&i| u32::from(self.tracks[i].voices)).sum();
            Some(list) == self.list(MT32_LIST) && voices > 4
        });
        generation == Generation::Sci01 || copies_mt32
    }

    pub fn for_device(&self, device: Device, generation: Generation) -> Vec<&Track> {
        let info = device.info();
        let has_shared_list = self.shared_list_is_mt32s(generation) == info.is_mt32();
        let mut ids = info.lists.iter().filter(|&&id| id != SHARED_LIST || has_shared_list);
        let list = ids.find_map(|&id| self.list(id).filter(|list| !list.is_empty()));
        let tracks = list.unwrap_or_default().iter().map(|&i| &self.tracks[i]);
        // Nothing shows that the Amiga's and the Macintosh's sequencers misread a track too.
        let is_dos = info.family != Family::Sampled;
        tracks.map(|track| track.as_meant.as_deref().filter(|_| !is_dos).unwrap_or(track)).collect()
    }
}

/// A stretch of one AGI voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tone {
    pub ticks: u64,
    /// The divisor, or the noise control bits. `None` leaves the chip's register alone.
    pub pitch: Option<u16>,
    pub attenuation: u8,
}

impl Tone {
    /// The attenuation of silence.
    pub const OFF: u8 = 15;
}

/// An AGI sound: three tones and noise.
#[derive(Clone, Debug)]
pub struct Voices {
    pub voices: [Vec<Tone>; 4],
    /// Version 1 drives the speaker differently from the first voice.
    pub speaker: Option<Vec<Tone>>,
    pub tick_rate: TickRate,
}

impl Voices {
    /// The voices that a device plays.
    pub fn part(&self, part: AgiPart) -> &[Vec<Tone>] {
        match (part, &self.speaker) {
            (AgiPart::None, _) | (AgiPart::OnPaula, Some(_)) => &[],
            (AgiPart::FirstVoice, Some(tones)) => std::slice::from_ref(tones),
            (AgiPart::FirstVoice, None) => &self.voices[..1],
            (AgiPart::AllVoices | AgiPart::OnPaula, _) => &self.voices,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Score {
    Stream(Box<Stream>),
    Tracks(Tracks),
    Voices(Voices),
    Iigs(Timeline),
    /// A MIDI file and its loop, in microseconds.
    Midi(Timeline, Option<std::ops::Range<u64>>),
}

impl Score {
    /// One pass of the longest part on any device.
    pub fn seconds(&self) -> f64 {
        let length = |tones: &Vec<Tone>| tones.iter().map(|tone| tone.ticks).sum::<u64>();
        match self {
            Self::Stream(stream) => TickRate::SIERRA.to_seconds(stream.written_ticks),
            Self::Tracks(Tracks { tracks, .. }) => TickRate::SIERRA
                .to_seconds(tracks.iter().map(|track| track.written_ticks).max().unwrap_or(0)),
            Self::Voices(agi) => {
                agi.tick_rate.to_seconds(agi.voices.iter().map(length).max().unwrap_or(0))
            }
            Self::Iigs(timeline) => TickRate::SIERRA.to_seconds(timeline.end_tick),
            Self::Midi(timeline, _) => TickRate::MICROSECONDS.to_seconds(timeline.end_tick),
        }
    }

    pub fn loop_seconds(&self) -> Option<f64> {
        let find = |timeline: &Timeline| {
            let point = timeline.events.iter().rfind(|event| event.message == LOOP_POINT);
            point.map(|event| TickRate::SIERRA.to_seconds(event.tick))
        };
        match self {
            Self::Stream(stream) => find(&stream.timeline),
            Self::Tracks(Tracks { tracks, .. }) => {
                tracks.iter().find_map(|track| find(&track.timeline))
            }
            Self::Midi(_, repeat) => {
                Some(TickRate::MICROSECONDS.to_seconds(repeat.as_ref()?.start))
            }
            _ => None,
        }
    }

    /// True if some note was written for the device.
    pub fn has_part_for(&self, device: Device, generation: Generation) -> bool {
        let info = device.info();
        match self {
            Self::Stream(stream) => {
                stream.timeline.has_notes(|channel| stream.is_flagged(channel, device))
            }
            Self::Tracks(tracks) => tracks
                .for_device(device, generation)
                .iter()
                .any(|track| track.timeline.has_notes(|channel| channel != CONTROL_CHANNEL)),
            Self::Voices(agi) => {
                agi.part(info.agi_part).iter().flatten().any(|tone| tone.attenuation < Tone::OFF)
            }
            Self::Iigs(timeline) => info.family == Family::Iigs && timeline.has_notes(|_| true),
            Self::Midi(timeline, _) => !info.is_sampler() && timeline.has_notes(|_| true),
        }
    }
}
