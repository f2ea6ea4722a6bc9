//! A performer's notes on the channels of SoundFont synthesisers.
//!
//! Pitch and level belong to a channel, so its newest note decides them. A note that needs its
//! own borrows a channel that no part is using.

use std::sync::Arc;

use rustysynth::SoundFont;

use super::unit::Unit;
use crate::driver::board::Chips;
use crate::driver::interface::{Driver, Fate, Status, Timing};
use crate::driver::module::notes::Notes;
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::{Analogue, BLOCK_FRAMES, Mixer, Stereo};
use crate::live::{self, DAMPING_SECONDS, DAMPING_STEP_SECONDS, Reach, Shape, Strike, Tag, Voices};
use crate::model::message::cc;
use crate::model::{Action, DRUM_CHANNEL, Hardware, Message, PARTS};
use crate::set::ChannelSet;

/// General MIDI's.
const FIRST_VOLUME: u8 = 100;

/// The controllers that go to the synthesiser as they are.
#[derive(Clone, Copy)]
struct Passed {
    bank: u8,
    modulation: u8,
    reverb: u8,
    chorus: u8,
}

impl Passed {
    const FRESH: Self = Self { bank: 0, modulation: 0, reverb: 40, chorus: 0 };
}

/// A channel of a unit.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    unit: usize,
    channel: u8,
}

#[derive(Clone, Copy, Default)]
struct Channel {
    /// Its newest note.
    leader: Option<Tag>,
    part: usize,
    shape: Shape,
    /// From 1 down to 0, while it is being damped.
    fade: Option<f32>,
    /// When it was last given a note, counted in notes.
    used_at: u64,
}

pub struct SoundFontPlayer {
    /// One for each part where parts have their own outputs, and otherwise one for all.
    units: Vec<Unit>,
    channels: Vec<[Channel; PARTS]>,
    voices: [Voice; PARTS],
    notes: Notes<Place>,
    passed: [Passed; PARTS],
    part_gains: [[f32; 2]; PARTS],
    /// One bit for each channel that has played notes of its own.
    homes: ChannelSet,
    note_count: u64,
    block: Box<Stereo>,
}

impl SoundFontPlayer {
    /// `part_outputs` is how many parts have outputs of their own.
    pub fn new(font: &Arc<SoundFont>, rate_hz: u32, part_outputs: usize) -> Option<Self> {
        let count = part_outputs.max(1);
        Some(Self {
            units: (0..count).map(|_| Unit::new(font, rate_hz)).collect::<Option<_>>()?,
            channels: vec![Default::default(); count],
            voices: Default::default(),
            notes: Notes::new(),
            passed: [Passed::FRESH; PARTS],
            part_gains: [[1.0; 2]; PARTS],
            homes: ChannelSet::EMPTY,
            note_count: 0,
            block: Box::new([[0.0; BLOCK_FRAMES]; 2]),
        })
    }

    fn channel(&mut self, place: Place) -> &mut Channel {
        &mut self.channels[place.unit][usize::from(place.channel)]
    }

    fn places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.units.len())
            .flat_map(|unit| ChannelSet::ALL.iter().map(move |channel| Place { unit, channel }))
    }

    fn place_for(&mut self, strike: &Strike) -> Place {
        let unit = usize::from(strike.part) % self.units.len();
        let at = |channel| Place { unit, channel };
        if strike.on_kit {
            return at(DRUM_CHANNEL);
        }
        self.homes.insert(strike.channel);
        if !strike.is_independent && strike.channel != DRUM_CHANNEL {
            return at(strike.channel);
        }
        let others = if self.units.len() == 1 {
            self.homes - ChannelSet::only(strike.channel)
        } else {
            ChannelSet::EMPTY
        };
        let spare = (ChannelSet::ALL - others - ChannelSet::only(DRUM_CHANNEL)).iter();
        let rank = |&channel: &u8| {
            (
                self.notes.is_any_held(|place| place == at(channel)),
                self.channels[unit][usize::from(channel)].used_at,
            )
        };
        at(spare.min_by_key(rank).unwrap_or(15))
    }

    fn write_level(&mut self, place: Place) {
        let Channel { part, shape, fade, .. } = *self.channel(place);
        let [left, right] = self.part_gains[part];
        let gain = left.max(right);
        let lean = if gain > 0.0 { (right - left) / gain } else { 0.0 };
        // The synthesiser squares its volumes.
        let expression = 127.0 * gain.sqrt() * fade.unwrap_or(1.0);
        let unit = &mut self.units[place.unit];
        unit.control(place.channel, cc::VOLUME, shape.volume.into());
        unit.control(place.channel, cc::EXPRESSION, expression);
        unit.control(place.channel, cc::PAN, f32::from(shape.pan) + 64.0 * lean);
    }

    fn write_passed(&mut self, place: Place) {
        let part = self.channel(place).part;
        let Passed { modulation, reverb, chorus, .. } = self.passed[part];
        for (controller, value) in
            [(cc::MODULATION, modulation), (cc::REVERB_SEND, reverb), (cc::CHORUS_SEND, chorus)]
        {
            self.units[place.unit].send(Action::Control(controller, value).on(place.channel));
        }
    }

    fn end_fade(&mut self, place: Place) {
        if self.channel(place).fade.take().is_some() {
            self.units[place.unit].cut(place.channel);
        }
    }
}

impl Voices for SoundFontPlayer {
    fn reach(&self) -> Reach {
        Reach { first_volume: FIRST_VOLUME, ..Reach::new(live::Stereo::Panned) }
    }

    fn has_drum(&self, _key: u8) -> Option<bool> {
        Some(true)
    }

    fn start(&mut self, strike: Strike, shape: Shape) {
        self.release(strike.tag);
        let place = self.place_for(&strike);
        let part = usize::from(strike.part);
        self.end_fade(place);
        self.note_count += 1;
        *self.channel(place) =
            Channel { leader: Some(strike.tag), part, shape, fade: None, used_at: self.note_count };
        self.notes.start(strike.tag, place, strike.key);
        self.voices[place.unit].key = strike.key;
        self.voices[place.unit].channel = Some(strike.part);

        self.write_level(place);
        self.write_passed(place);
        let bank = if strike.on_kit { 0 } else { self.passed[part].bank };
        let unit = &mut self.units[place.unit];
        unit.bend(place.channel, shape.bend_semitones as f32);
        unit.note_on(place.channel, [bank, strike.program], strike.key, strike.velocity);
    }

    fn reshape(&mut self, tag: Tag, &new: &Shape) {
        let Some(place) = self.notes.place(tag) else { return };
        let leader = self.channel(place).leader;
        if !self.notes.leads(tag, leader) {
            return;
        }
        let channel = self.channel(place);
        channel.leader = Some(tag);
        let old = std::mem::replace(&mut channel.shape, new);
        if old.bend_semitones != new.bend_semitones {
            self.units[place.unit].bend(place.channel, new.bend_semitones as f32);
        }
        if old.volume != new.volume || old.pan != new.pan {
            self.write_level(place);
        }
    }

    fn release(&mut self, tag: Tag) {
        if let Some(note) = self.notes.release(tag) {
            self.units[note.place.unit].send(Action::NoteOff(note.key).on(note.place.channel));
        }
    }

    /// Only a whole channel can be faded, so a note that shares one is merely released.
    fn damp(&mut self, tag: Tag) {
        self.release(tag);
        let Some(place) = self.notes.forget(tag) else { return };
        if self.notes.at(place).is_empty() {
            self.channel(place).fade.get_or_insert(1.0);
        }
    }

    fn step_seconds(&self) -> Option<f64> {
        let is_damping = self.channels.as_flattened().iter().any(|channel| channel.fade.is_some());
        is_damping.then_some(DAMPING_STEP_SECONDS)
    }

    fn advance(&mut self, seconds: f64) {
        for place in self.places() {
            match &mut self.channel(place).fade {
                None => {}
                Some(0.0) => self.end_fade(place),
                Some(left) => {
                    *left = (*left - (seconds / DAMPING_SECONDS) as f32).max(0.0);
                    self.write_level(place);
                }
            }
        }
    }

    fn is_sounding(&self, tag: Tag) -> bool {
        self.notes.place(tag).is_some()
    }

    fn pass(&mut self, Message { channel, action }: Message) {
        let part = usize::from(channel);
        match action {
            Action::Control(cc::BANK, bank) => self.passed[part].bank = bank,
            Action::Control(cc::MODULATION, depth) => self.passed[part].modulation = depth,
            Action::Control(cc::REVERB_SEND, level) => self.passed[part].reverb = level,
            Action::Control(cc::CHORUS_SEND, level) => self.passed[part].chorus = level,
            _ => return,
        }
        for place in self.places() {
            let channel = self.channel(place);
            if channel.leader.is_some() && channel.part == part {
                self.write_passed(place);
            }
        }
    }
}

impl Driver for SoundFontPlayer {
    type Port = dyn Chips;

    fn reset(&mut self, _: &Setup) {
        for unit in &mut self.units {
            unit.reset();
        }
        self.channels.fill(Default::default());
        self.voices = std::array::from_fn(|part| Voice {
            channel: Some(part as u8),
            in_use: true,
            ..Voice::default()
        });
        self.notes = Notes::new();
        self.passed.fill(Passed::FRESH);
        self.homes = ChannelSet::EMPTY;
    }

    /// It is always under a performer.
    fn message(&mut self, message: Message, _: Timing) {
        self.pass(message);
    }

    fn performed(&mut self, _: Timing) -> Option<&mut dyn Voices> {
        Some(self)
    }

    fn takes_part_gains(&mut self, gains: &[[f32; 2]; PARTS]) -> bool {
        if self.part_gains != *gains {
            self.part_gains = *gains;
            for place in self.places() {
                if self.channel(place).leader.is_some() {
                    self.write_level(place);
                }
            }
        }
        true
    }

    fn tick(&mut self) -> Fate {
        self.notes.tick();
        for unit in 0..self.units.len() {
            let is_held = self.notes.is_any_held(|place| place.unit == unit);
            self.voices[unit].state = if is_held { VoiceState::Keyed } else { VoiceState::Idle };
            if !is_held {
                self.units[unit].rest();
            }
        }
        Fate::Free
    }

    fn port(&mut self) -> &mut Self::Port {
        self
    }

    fn analogue(&self, _: &Hardware) -> Analogue {
        Analogue::plain(0.8)
    }

    fn status(&self) -> Status<'_> {
        let has_failed = self.units.iter().any(Unit::has_failed);
        Status { has_failed, ..Status::of(&self.voices[..self.units.len()]) }
    }
}

impl Chips for SoundFontPlayer {
    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        for (line, unit) in self.units.iter_mut().enumerate() {
            if !unit.is_silent() {
                unit.render(frames, line, &mut self.block, mixer);
            }
        }
    }

    fn is_silent(&self) -> bool {
        self.units.iter().all(Unit::is_silent)
    }
}
