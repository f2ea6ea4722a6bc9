//! Takes a performer's notes in place of a driver, and writes them down as a game can have them.
//!
//! A game's channel has one wheel, one volume and one pan, so its newest note decides them.

use super::losses::Losses;
use crate::driver::module::roland::BEND_SEMITONES;
use crate::live::{Reach, Shape, Stereo, Strike, TAGS, Tag, Voices};
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::Event;
use crate::model::{Action, DRUM_CHANNEL, Message, PARTS, Settings};
use crate::set::ChannelSet;

/// The drivers divide the wheel by this or by 170, round down, and so get quarter semitones.
const WHEEL_STEP: f64 = 171.0;
/// Half of such a step.
const SLACK_SEMITONES: f64 = 0.125;
/// A note's release follows the wheel and the volume for this long.
const RELEASE_TICKS: u64 = 60;

#[derive(Clone, Copy)]
struct Note {
    strike: Strike,
    shape: Shape,
    channel: u8,
    /// Counts notes, so the newest has the highest.
    serial: u64,
    /// The key that has been written, once it has.
    written_key: Option<u8>,
    released_tick: Option<u64>,
}

impl Note {
    fn pitch(&self) -> f64 {
        f64::from(self.strike.key) + self.shape.bend_semitones
    }

    fn bend_semitones(&self) -> Option<f64> {
        Some(self.pitch() - f64::from(self.written_key?))
    }
}

/// What a channel was last told.
#[derive(Clone, Copy)]
struct Channel {
    program: u8,
    wheel: u16,
    volume: u8,
    pan: u8,
}

pub struct Scribe<'a> {
    pub tick: u64,
    pub events: Vec<Event>,
    pub losses: &'a mut Losses,
    settings: &'a Settings,
    /// Where part 10 goes while it is not drums.
    spare_channel: u8,
    notes: [Option<Note>; TAGS],
    channels: [Channel; PARTS],
    notes_begun: u64,
}

/// The nearest to the exact value that a driver's rounding takes to its nearest step.
fn wheel(semitones: f64) -> u16 {
    let centre = f64::from(WHEEL_CENTRE);
    let exact = (semitones.abs() * centre / f64::from(BEND_SEMITONES)).round();
    let nearest_step = (4.0 * semitones.abs()).round() * WHEEL_STEP;
    (centre + exact.max(nearest_step).copysign(semitones)).clamp(0.0, 2.0 * centre - 1.0) as u16
}

fn is_in_reach(semitones: f64) -> bool {
    semitones.abs() < f64::from(BEND_SEMITONES) + SLACK_SEMITONES
}

fn nearest_key(pitch: f64) -> u8 {
    pitch.round().clamp(0.0, 127.0) as u8
}

impl<'a> Scribe<'a> {
    pub fn new(settings: &'a Settings, spare_channel: u8, losses: &'a mut Losses) -> Self {
        Self {
            tick: 0,
            events: Vec::new(),
            losses,
            settings,
            spare_channel,
            notes: [None; TAGS],
            channels: [Channel { program: 0, wheel: WHEEL_CENTRE, volume: 127, pan: 64 }; PARTS],
            notes_begun: 0,
        }
    }

    pub fn write(&mut self, channel: u8, action: Action) {
        self.events.push(Event { tick: self.tick, message: action.on(channel) });
    }

    fn lose(&mut self, note: &Note, what: &str) {
        self.losses.add(self.tick, format!("part {} {what}", note.strike.part + 1));
    }

    /// Held notes before released ones, and the newest first.
    fn tags_on(&self, channel: u8) -> Vec<Tag> {
        let mut notes: Vec<&Note> =
            self.notes.iter().flatten().filter(|note| note.channel == channel).collect();
        notes.sort_by_key(|note| (note.released_tick.is_some(), std::cmp::Reverse(note.serial)));
        notes.iter().map(|note| note.strike.tag).collect()
    }

    /// A note that joins bent ones takes the key that brings it nearest under their wheel.
    fn strike(&mut self, tag: Tag) {
        let Some(note) = self.notes[tag].filter(|note| note.written_key.is_none()) else { return };
        let others = self.notes.iter().flatten().filter(|other| other.channel == note.channel);
        let shared_bend =
            others.filter(|other| other.released_tick.is_none()).find_map(Note::bend_semitones);
        let key = match shared_bend {
            _ if note.strike.is_drum => note.strike.key,
            Some(semitones) => nearest_key(note.pitch() - semitones),
            None if note.shape.bend_semitones.abs() < BEND_SEMITONES.into() => note.strike.key,
            None => nearest_key(note.pitch()),
        };
        let channel = &mut self.channels[usize::from(note.channel)];
        if std::mem::replace(&mut channel.program, note.strike.program) != note.strike.program {
            self.write(note.channel, Action::Program(note.strike.program));
        }
        self.write(note.channel, Action::NoteOn(key, note.strike.velocity));
        self.notes[tag] = Some(Note { written_key: Some(key), ..note });
    }

    fn strike_again_if_out_of_reach(&mut self, tag: Tag) {
        let Some(note) = self.notes[tag].filter(|note| note.released_tick.is_none()) else {
            return;
        };
        let Some((key, bend)) = note.written_key.zip(note.bend_semitones()) else { return };
        if is_in_reach(bend) {
            return;
        }
        if note.strike.is_drum || nearest_key(note.pitch()) == key {
            return self.lose(&note, "bends further than a game can");
        }
        self.lose(&note, "bends beyond Sierra's octave, so the note is struck again");
        self.write(note.channel, Action::NoteOff(key));
        self.notes[tag] = Some(Note { written_key: None, ..note });
    }

    fn follow(&mut self, leader: &Note) {
        let old = self.channels[usize::from(leader.channel)];
        let new = Channel {
            wheel: wheel(leader.bend_semitones().unwrap_or(0.0)),
            volume: leader.shape.volume,
            pan: leader.shape.pan,
            ..old
        };
        let changes = [
            (new.wheel != old.wheel, Action::Wheel(new.wheel)),
            (new.volume != old.volume, Action::Control(cc::VOLUME, new.volume)),
            (new.pan != old.pan, Action::Control(cc::PAN, new.pan)),
        ];
        for (_, action) in changes.into_iter().filter(|&(has_changed, _)| has_changed) {
            self.write(leader.channel, action);
        }
        self.channels[usize::from(leader.channel)] = new;
    }

    fn write_channel(&mut self, channel: u8) {
        let tags = self.tags_on(channel);
        for &tag in &tags {
            self.strike_again_if_out_of_reach(tag);
        }
        for &tag in tags.iter().rev() {
            self.strike(tag);
        }
        let notes: Vec<Note> = tags.iter().filter_map(|&tag| self.notes[tag]).collect();
        let Some(leader) = notes.first() else { return };
        self.follow(leader);
        let is_apart = |note: &&Note| {
            let bends = note.bend_semitones().zip(leader.bend_semitones());
            let is_held = note.released_tick.is_none() && !note.strike.is_drum;
            is_held && bends.is_some_and(|(own, shared)| (own - shared).abs() > SLACK_SEMITONES)
        };
        if let Some(note) = notes.iter().find(is_apart) {
            self.lose(note, "bends its notes apart, and a game has one wheel for them all");
        }
    }

    /// Writes down how things stand after all that has happened on this tick.
    pub fn end_tick(&mut self) {
        for note in &mut self.notes {
            note.take_if(|note| {
                note.released_tick.is_some_and(|tick| tick + RELEASE_TICKS < self.tick)
            });
        }
        let sounding: ChannelSet = self.notes.iter().flatten().map(|note| note.channel).collect();
        for channel in sounding {
            self.write_channel(channel);
        }
        self.tick += 1;
    }
}

impl Voices for Scribe<'_> {
    fn reach(&self) -> Reach {
        Reach { has_rates: true, ..Reach::new(Stereo::Panned) }
    }

    fn has_drum(&self, _key: u8) -> Option<bool> {
        self.settings.drums.then_some(true)
    }

    fn start(&mut self, strike: Strike, shape: Shape) {
        self.damp(strike.tag);
        if !self.settings.is_heard(strike.part.into()) {
            return;
        }
        let channel = match strike.part {
            _ if strike.is_drum => DRUM_CHANNEL,
            DRUM_CHANNEL => self.spare_channel,
            part => part,
        };
        self.notes_begun += 1;
        let serial = self.notes_begun;
        self.notes[strike.tag] =
            Some(Note { strike, shape, channel, serial, written_key: None, released_tick: None });
    }

    fn reshape(&mut self, tag: Tag, shape: &Shape) {
        if let Some(note) = &mut self.notes[tag] {
            note.shape = *shape;
        }
    }

    fn release(&mut self, tag: Tag) {
        // One that is shorter than a tick is still played.
        self.strike(tag);
        let Some(note) = self.notes[tag].filter(|note| note.released_tick.is_none()) else {
            return;
        };
        self.notes[tag] = Some(Note { released_tick: Some(self.tick), ..note });
        if let Some(key) = note.written_key {
            self.write(note.channel, Action::NoteOff(key));
        }
    }

    fn damp(&mut self, tag: Tag) {
        self.release(tag);
        self.notes[tag] = None;
    }

    fn step_seconds(&self) -> Option<f64> {
        None
    }

    fn advance(&mut self, _seconds: f64) {}

    fn is_sounding(&self, tag: Tag) -> bool {
        self.notes[tag].is_some()
    }

    fn pass(&mut self, _message: Message) {}
}
