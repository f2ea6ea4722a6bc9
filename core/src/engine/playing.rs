//! A sound on its way through its events, its passes and its region.

use std::ops::Range;
use std::sync::Arc;

use super::cycle::Cycle;
use super::layers::Layers;
use super::machine::Machine;
use super::side_outputs::SideOutputs;
use crate::model::message::cc;
use crate::model::score::TickRate;
use crate::model::{Action, Grid, Input, Message, PARTS, Settings};
use crate::player::{Cursor, Indexed, Sounding, Transposition};
use crate::set::ChannelSet;

/// An FM release rate of 0 never fades, so whatever still sounds this long after the end is cut.
const LONGEST_TAIL_SECONDS: u64 = 8;
/// What is left of a note must be longer than this to be worth striking.
const SHORTEST_REMAINDER_SECONDS: f64 = 0.04;

/// Where the messages of a playing sound go.
pub struct Outlet<'a> {
    pub machine: &'a mut Machine,
    /// `None` under Period rules.
    pub layers: Option<&'a mut Layers>,
    pub settings: &'a Settings,
    pub side: &'a mut SideOutputs,
}

impl<'a> Outlet<'a> {
    pub fn new(
        machine: &'a mut Machine,
        layers: &'a mut Layers,
        settings: &'a Settings,
        side: &'a mut SideOutputs,
    ) -> Self {
        let layers = machine.setup.is_performed().then_some(layers);
        Self { machine, layers, settings, side }
    }
}

pub struct Playing {
    indexed: Arc<Indexed>,
    tick_rate: TickRate,
    rate_hz: u32,
    transposition: Transposition,
    cursor: Cursor,
    sounding: Sounding,
    /// The channels on which that pedal is down.
    sostenutos: ChannelSet,
    /// The timeline's frame less the sound's. A region makes them differ.
    lead_frames: i64,
    /// What each pass of the sound's loop is shortened by, so that it stays on the bar.
    slip_frames: f64,
    /// On the timeline, where this time through the region ends.
    region_end_frame: u64,
    /// When the next thing is due, on the timeline.
    pub due_frame: u64,
    /// What is in force at the cursor has yet to be taken up, but for notes that end by this tick.
    arrival_tick: Option<u64>,
    /// The music is over, and only its tail is left.
    pub has_ended: bool,
}

impl Playing {
    /// At a frame of the timeline, and at the `place` that the course gives for it.
    pub fn at(
        frame: u64,
        (sound_frame, region_end_frame): (u64, u64),
        course: &Course,
        indexed: Arc<Indexed>,
        settings: &Settings,
        rate_hz: u32,
    ) -> Self {
        let mut playing = Self {
            tick_rate: indexed.arrangement.tick_rate(settings),
            transposition: indexed.arrangement.transposition(settings),
            indexed,
            rate_hz,
            cursor: Cursor::default(),
            sounding: Sounding::default(),
            sostenutos: ChannelSet::EMPTY,
            lead_frames: frame as i64 - sound_frame as i64,
            slip_frames: 0.0,
            region_end_frame,
            due_frame: frame,
            arrival_tick: None,
            has_ended: false,
        };
        let arrangement = &playing.indexed.arrangement;
        let slip_seconds = course.grid.and_then(|grid| {
            Some(Cycle::of_loop(arrangement, playing.tick_rate, &grid)?.slip_seconds)
        });
        playing.slip_frames = slip_seconds.unwrap_or(0.0) * f64::from(rate_hz);
        playing.seek(playing.with_slips(sound_frame, course), course.passes_of_sound());
        playing
    }

    /// The frame of the sound that is reached after so many, when each turn slips.
    fn with_slips(&self, frames: u64, course: &Course) -> u64 {
        let arrangement = &self.indexed.arrangement;
        let frames_of = |ticks| self.tick_rate.to_seconds(ticks) * f64::from(self.rate_hz);
        let looped_frames =
            frames as f64 - frames_of(arrangement.loop_end_tick(1) - arrangement.loop_ticks());
        let turns =
            (looped_frames / (frames_of(arrangement.loop_ticks()) - self.slip_frames)) as u32;
        let turns = turns.min(course.passes_of_sound() - 1);
        frames.saturating_add_signed((f64::from(turns) * self.slip_frames).round() as i64)
    }

    /// The timeline's frame less the sound's.
    fn offset_frames(&self) -> i64 {
        self.lead_frames - (self.cursor.turns as f64 * self.slip_frames).round() as i64
    }

    /// At a frame of the timeline.
    pub fn seconds_into_pass(&self, frame: u64) -> f64 {
        let repeated_ticks = self.cursor.repeated_ticks(&self.indexed.arrangement);
        let sound_frame = frame.saturating_add_signed(-self.offset_frames());
        sound_frame as f64 / f64::from(self.rate_hz) - self.tick_rate.to_seconds(repeated_ticks)
    }

    fn play(&mut self, message: Message, outlet: &mut Outlet) {
        self.sounding.follow(message);
        if let Action::Control(cc::SOSTENUTO, value) = message.action {
            self.sostenutos.set(message.channel, value != 0);
        }
        let message = self.transposition.apply(message);
        let input = Input::Message(message);
        if !outlet.layers.as_mut().is_some_and(|layers| layers.takes(input, outlet.side)) {
            outlet.machine.send(input, outlet.side);
        }
        if outlet.settings.lets_through(message) {
            outlet.machine.echo(message, outlet.side);
        }
    }

    /// Goes to a frame of the sound. [`Self::arrive`] must follow.
    fn seek(&mut self, frame: u64, passes: u32) {
        let tick_of = |frame| self.tick_rate.tick_from(frame, self.rate_hz);
        let remainder_frames = (SHORTEST_REMAINDER_SECONDS * f64::from(self.rate_hz)) as u64;
        self.cursor = Cursor::at(&self.indexed.arrangement, tick_of(frame), passes);
        self.arrival_tick = Some(tick_of(frame + remainder_frames));
    }

    /// After a seek, takes up the programs, controllers and long notes of that place.
    pub fn arrive(&mut self, outlet: &mut Outlet) {
        let Some(ending_tick) = self.arrival_tick.take() else { return };
        let arrangement = &self.indexed.arrangement;
        let strikes = !arrangement.is_recording && self.cursor.peek(arrangement).is_some();
        let snapshot = self.indexed.snapshot(&self.cursor, ending_tick);

        for message in snapshot.chase.opening() {
            self.play(message, outlet);
        }
        snapshot.chase.replay(ChannelSet::ALL, |message| self.play(message, outlet));
        for (channel, key, velocity) in snapshot.sounding.notes() {
            if strikes && !self.transposition.is_drum(channel) {
                self.play(Action::NoteOn(key, velocity).on(channel), outlet);
            }
        }
    }

    pub fn release(&mut self, outlet: &mut Outlet) {
        for (channel, key, _) in self.sounding.clone().notes() {
            self.play(Action::NoteOff(key).on(channel), outlet);
        }
        for channel in self.sostenutos {
            self.play(Action::Control(cc::SOSTENUTO, 0).on(channel), outlet);
        }
        for channel in 0..PARTS as u8 {
            self.play(Action::Control(cc::PEDAL, 0).on(channel), outlet);
        }
    }

    fn timeline_frame(&self, tick: u64) -> u64 {
        self.tick_rate.frame_of(tick, self.rate_hz).saturating_add_signed(self.offset_frames())
    }

    pub fn end(&mut self, frame: u64, machine: &mut Machine) {
        machine.stays_awake = false;
        self.has_ended = true;
        self.due_frame = frame + LONGEST_TAIL_SECONDS * u64::from(self.rate_hz);
    }

    /// Plays what is due by a frame of the timeline. False once even the tail is over.
    pub fn run_due(&mut self, frame: u64, course: &Course, outlet: &mut Outlet) -> bool {
        while self.due_frame <= frame && !self.has_ended {
            if self.arrival_tick.is_some() {
                self.arrive(outlet);
            }
            let arrangement = &self.indexed.arrangement;
            let next = self.cursor.peek(arrangement);
            let end_tick = arrangement.end_tick + self.cursor.repeated_ticks(arrangement);
            let next_frame = match next {
                Some((tick, _)) => self.timeline_frame(tick),
                None if course.region.is_some() => u64::MAX,
                None => self.timeline_frame(end_tick),
            };
            self.due_frame = next_frame.min(self.region_end_frame);
            if self.due_frame > frame {
                break;
            }
            match (next, &course.region) {
                (_, Some(region)) if self.due_frame == self.region_end_frame => {
                    self.turn(region, course, outlet)
                }
                (Some((_, message)), _) => {
                    self.cursor.advance(arrangement, course.passes_of_sound());
                    if let Some(message) = message {
                        self.play(message, outlet);
                    }
                }
                (None, _) => self.end(self.due_frame, outlet.machine),
            }
        }
        self.due_frame > frame
    }

    fn turn(&mut self, region: &Range<u64>, course: &Course, outlet: &mut Outlet) {
        let length = region.end - region.start;
        self.release(outlet);
        if self.region_end_frame / length >= course.passes.into() {
            return self.end(self.region_end_frame, outlet.machine);
        }
        self.lead_frames += length as i64;
        self.region_end_frame += length;
        self.seek(region.start, 1);
    }
}

/// What is played of a sound, and how often.
#[derive(Clone)]
pub struct Course {
    /// In frames of the sound. The timeline starts with it.
    pub region: Option<Range<u64>>,
    pub passes: u32,
    pub speed: f64,
    /// The sound's beats, if it is to keep to the host's.
    pub grid: Option<Grid>,
}

impl Course {
    /// The frame of the sound at a frame of the timeline, and where on the timeline that time
    /// through the region ends. `None` is past the last time through.
    pub fn place(&self, frame: u64) -> Option<(u64, u64)> {
        let Some(region) = &self.region else { return Some((frame, u64::MAX)) };
        let length = region.end - region.start;
        let laps = frame / length;
        (laps < self.passes.into()).then(|| (region.start + frame % length, (laps + 1) * length))
    }

    /// A region loops in place of the sound's own loop.
    fn passes_of_sound(&self) -> u32 {
        if self.region.is_some() { 1 } else { self.passes }
    }
}
