//! Plays one of some sounds on a machine of its own.

use crate::driver::Setup;
use std::ops::Range;
use std::sync::Arc;

use super::machine::Machine;
use super::monitor::VoiceBoard;
use super::outputs::Outputs;
use super::piece::{Piece, Version};
use super::playhead::Playhead;
use super::side_outputs::SideOutputs;
use crate::model::message::cc;
use crate::model::score::TickRate;
use crate::model::{Action, Beat, Input, Message, PARTS, Settings};
use crate::player::{Cursor, Indexed, Sounding, Transposition};

/// An FM release rate of 0 never fades, so whatever still sounds this long after the end is cut.
const LONGEST_TAIL_SECONDS: u64 = 8;
/// Far beyond any sound's end, and far enough from overflow.
const LAST_FRAME: u64 = 1 << 44;
/// What is left of a note must be longer than this to be worth striking.
const SHORTEST_REMAINDER_SECONDS: f64 = 0.04;
const SHORTEST_REGION_SECONDS: f64 = 0.05;
const SPEEDS: Range<f64> = 1.0 / 32.0..32.0;
/// A host rounds its position, so a start this near to where a clip was is not a jump.
const SAME_PLACE_FRAMES: u64 = 4;

/// Where the messages of a playing sound go.
struct Outlet<'a> {
    machine: &'a mut Machine,
    settings: &'a Settings,
    side: &'a mut SideOutputs,
}

struct Playing {
    indexed: Arc<Indexed>,
    tick_rate: TickRate,
    rate_hz: u32,
    transposition: Transposition,
    cursor: Cursor,
    sounding: Sounding,
    /// The timeline's frame less the sound's. A region makes them differ.
    lead_frames: i64,
    /// On the timeline, where this time through the region ends.
    region_end_frame: u64,
    /// When the next thing is due, on the timeline.
    due_frame: u64,
    /// What is in force at the cursor has yet to be taken up, but for notes that end by this tick.
    arrival_tick: Option<u64>,
    /// The music is over, and only its tail is left.
    has_ended: bool,
}

impl Playing {
    fn play(&mut self, message: Message, outlet: &mut Outlet) {
        self.sounding.follow(message);
        let message = self.transposition.apply(message);
        outlet.machine.send(Input::Message(message), outlet.side);
        if outlet.settings.lets_through(message) {
            outlet.machine.source().echo(message, &mut outlet.side.midi);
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
    fn arrive(&mut self, outlet: &mut Outlet) {
        let Some(ending_tick) = self.arrival_tick.take() else { return };
        let arrangement = &self.indexed.arrangement;
        let strikes = !arrangement.is_recording && self.cursor.peek(arrangement).is_some();
        let snapshot = self.indexed.snapshot(&self.cursor, ending_tick);

        for message in snapshot.chase.opening() {
            self.play(message, outlet);
        }
        snapshot.chase.replay(!0, |message| self.play(message, outlet));
        for (channel, key, velocity) in snapshot.sounding.notes() {
            if strikes && !self.transposition.is_drum(channel) {
                self.play(Action::NoteOn(key, velocity).on(channel), outlet);
            }
        }
    }

    fn release(&mut self, outlet: &mut Outlet) {
        for (channel, key, _) in self.sounding.clone().notes() {
            self.play(Action::NoteOff(key).on(channel), outlet);
        }
        for channel in 0..PARTS as u8 {
            self.play(Action::Control(cc::PEDAL, 0).on(channel), outlet);
        }
    }

    fn timeline_frame(&self, tick: u64) -> u64 {
        self.tick_rate.frame_of(tick, self.rate_hz).saturating_add_signed(self.lead_frames)
    }

    fn end(&mut self, frame: u64, machine: &mut Machine) {
        machine.stays_awake = false;
        self.has_ended = true;
        self.due_frame = frame + LONGEST_TAIL_SECONDS * u64::from(self.rate_hz);
    }

    /// Plays what is due by a frame of the timeline. False once even the tail is over.
    fn run_due(&mut self, frame: u64, course: &Course, outlet: &mut Outlet) -> bool {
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
struct Course {
    /// In frames of the sound. The timeline starts with it.
    region: Option<Range<u64>>,
    passes: u32,
    speed: f64,
}

impl Course {
    /// A region loops in place of the sound's own loop.
    fn passes_of_sound(&self) -> u32 {
        if self.region.is_some() { 1 } else { self.passes }
    }
}

pub struct Clip {
    pub machine: Machine,
    pieces: Vec<Piece>,
    chosen: usize,
    settings: Settings,
    course: Course,
    /// `None` while it is stopped. It runs on past the end.
    playhead: Option<Playhead>,
    playing: Option<Playing>,
    /// Until the next rendering, where another engine's clip was when it began to fade out.
    relieved_frame: Option<u64>,
}

impl Clip {
    pub fn new(pieces: Vec<Piece>, machine: Machine, settings: &Settings) -> Self {
        let course = Course { region: None, passes: 1, speed: 1.0 };
        Self {
            machine,
            pieces,
            chosen: 0,
            settings: *settings,
            course,
            playhead: None,
            playing: None,
            relieved_frame: None,
        }
    }

    /// Does beforehand what it can of the first start.
    pub fn prepare(&mut self, side: &mut SideOutputs) {
        if let Some(setup) = self.wanted_setup() {
            self.machine.prepare(&setup, &self.settings, side);
        }
    }

    pub fn frame(&self) -> Option<u64> {
        self.playhead.map(Playhead::frame)
    }

    pub fn is_asleep(&self) -> bool {
        self.machine.is_asleep()
    }

    pub fn is_over(&self) -> bool {
        self.playing.is_none() || self.machine.is_asleep()
    }

    /// Which of its sounds has not yet reached its end.
    pub fn running_piece(&self) -> Option<usize> {
        self.playing.as_ref().filter(|playing| !playing.has_ended).map(|_| self.chosen)
    }

    pub fn seconds_into_pass(&self) -> Option<f64> {
        let playing = self.playing.as_ref().filter(|_| !self.is_over())?;
        let repeated_ticks = playing.cursor.repeated_ticks(&playing.indexed.arrangement);
        let frame = self.frame()?.saturating_add_signed(-playing.lead_frames);
        Some(
            frame as f64 / f64::from(playing.rate_hz)
                - playing.tick_rate.to_seconds(repeated_ticks),
        )
    }

    fn version(&self) -> Option<&Version> {
        self.pieces.get(self.chosen)?.version(&self.settings)
    }

    fn wanted_setup(&self) -> Option<Setup> {
        Some(self.version()?.indexed.arrangement.setup(&self.settings, self.machine.setup.rate_hz))
    }

    /// The frame of the timeline that belongs so many beats after the clip's start in the song.
    /// The bar in which it first sounds begins there, so before a pickup the frame is negative.
    pub fn frame_at_beat(&self, beats: f64, beats_per_bar: f64, beat: Beat) -> f64 {
        /// A note that is early by less than this share of a bar belongs to that bar.
        const EARLY: f64 = 0.02;
        let Some(version) = self.version() else { return 0.0 };
        let arrangement = &version.indexed.arrangement;
        let tick_rate = arrangement.tick_rate(&self.settings);
        let rate_hz = f64::from(self.machine.setup.rate_hz);
        let region_seconds =
            self.course.region.as_ref().map(|region| region.start as f64 / rate_hz);
        let first_seconds = region_seconds.unwrap_or(tick_rate.to_seconds(version.first_note_tick));
        let downbeat_seconds =
            beat.downbeat_seconds - tick_rate.to_seconds(arrangement.skipped_ticks);
        let bars =
            ((first_seconds - downbeat_seconds) / (beats_per_bar * beat.seconds()) + EARLY).floor();
        let seconds = downbeat_seconds + (bars * beats_per_bar + beats) * beat.seconds();
        (seconds - region_seconds.unwrap_or(0.0)) * rate_hz
    }

    pub fn set_passes(&mut self, passes: u32) {
        self.course.passes = passes.max(1);
    }

    pub fn set_speed(&mut self, speed: f64) {
        let speed = if speed.is_nan() { 1.0 } else { speed.clamp(SPEEDS.start, SPEEDS.end) };
        if let Some(playhead) = self.playhead.as_mut().filter(|_| speed != self.course.speed) {
            playhead.set_speed(speed);
        }
        self.course.speed = speed;
    }

    pub fn set_region(&mut self, seconds: Option<Range<f64>>, side: &mut SideOutputs) {
        let frame_of = |seconds: f64| {
            ((seconds * f64::from(self.machine.setup.rate_hz)).round() as u64).min(LAST_FRAME)
        };
        let region = seconds.map(|seconds| frame_of(seconds.start)..frame_of(seconds.end));
        let region =
            region.filter(|region| region.end >= region.start + frame_of(SHORTEST_REGION_SECONDS));
        if std::mem::replace(&mut self.course.region, region.clone()) != region
            && let Some(frame) = self.frame()
        {
            self.start(frame, side);
        }
    }

    /// Moves the playhead a little, and disturbs nothing that sounds.
    pub fn nudge(&mut self, frame: u64) {
        if let Some(playhead) = &mut self.playhead {
            *playhead = Playhead::new(frame.min(LAST_FRAME), self.course.speed);
        }
    }

    /// Stops, and makes another of its sounds the one that will play.
    pub fn choose(&mut self, piece: usize, side: &mut SideOutputs) {
        self.stop(side);
        self.chosen = piece;
    }

    /// Before the other is stopped. If this one then starts where that was sounding, it waits for
    /// that to fade out: a change of engine and a seek together would make one block slow.
    pub fn relieve(&mut self, old: &Self) {
        self.relieved_frame = old.frame().filter(|_| !old.is_asleep());
    }

    /// Plays on from where another was, if that has the same sound.
    pub fn carry_on(&mut self, old: &Self, frame: u64, side: &mut SideOutputs) {
        let pieces = self.pieces.get(old.chosen).zip(old.pieces.get(old.chosen));
        if pieces.is_some_and(|(new, old)| new.has_sound_of(old)) {
            self.chosen = old.chosen;
            self.course = old.course.clone();
            self.start(frame, side);
        }
    }

    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        let old = std::mem::replace(&mut self.settings, *settings);

        let must_restart = || {
            old.device != settings.device
                || old.transpose_semitones != settings.transpose_semitones
                || self.wanted_setup().is_some_and(|wanted| wanted != self.machine.setup)
        };
        match self.frame() {
            Some(frame) if must_restart() => self.start(frame, side),
            _ => self.machine.configure(settings, side),
        }
    }

    pub fn stop(&mut self, side: &mut SideOutputs) {
        self.machine.stop(side);
        self.playing = None;
        self.playhead = None;
    }

    /// The frame of the sound at a frame of the timeline, and where on the timeline that time
    /// through the region ends. `None` is past the last time through.
    fn place(&self, frame: u64) -> Option<(u64, u64)> {
        let Some(region) = &self.course.region else { return Some((frame, u64::MAX)) };
        let length = region.end - region.start;
        let laps = frame / length;
        (laps < self.course.passes.into())
            .then(|| (region.start + frame % length, (laps + 1) * length))
    }

    pub fn start(&mut self, frame: u64, side: &mut SideOutputs) {
        self.stop(side);
        let frame = frame.min(LAST_FRAME);
        self.playhead = Some(Playhead::new(frame, self.course.speed));
        let Some((sound_frame, region_end_frame)) = self.place(frame) else { return };
        let Some(indexed) = self.version().map(|version| version.indexed.clone()) else { return };
        let arrangement = &indexed.arrangement;
        let settings = &self.settings;
        let rate_hz = self.machine.setup.rate_hz;

        self.machine.restart(&arrangement.setup(settings, rate_hz), settings, side);
        self.machine.wake(sound_frame);
        self.machine.stays_awake = true;
        self.machine.source().echo(arrangement.period_mark(settings).on(0), &mut side.midi);
        let playing = self.playing.insert(Playing {
            tick_rate: arrangement.tick_rate(settings),
            transposition: arrangement.transposition(settings),
            indexed,
            rate_hz,
            cursor: Cursor::default(),
            sounding: Sounding::default(),
            lead_frames: frame as i64 - sound_frame as i64,
            region_end_frame,
            due_frame: frame,
            arrival_tick: None,
            has_ended: false,
        });
        playing.seek(sound_frame, self.course.passes_of_sound());
        if self.relieved_frame.is_some_and(|old| old.abs_diff(frame) <= SAME_PLACE_FRAMES) {
            playing.due_frame += (side.fade.frames() as f64 * self.course.speed) as u64;
        } else {
            playing.arrive(&mut Outlet { machine: &mut self.machine, settings, side });
        }
    }

    /// Lets its notes go, and plays no more.
    pub fn finish(&mut self, side: &mut SideOutputs) {
        if let Some((playing, playhead)) = self.playing.as_mut().zip(self.playhead) {
            playing.release(&mut Outlet {
                machine: &mut self.machine,
                settings: &self.settings,
                side,
            });
            playing.end(playhead.frame(), &mut self.machine);
        }
    }

    /// Plays what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self, side: &mut SideOutputs) -> usize {
        let Some((playing, playhead)) = self.playing.as_mut().zip(self.playhead) else {
            return usize::MAX;
        };
        let outlet = &mut Outlet { machine: &mut self.machine, settings: &self.settings, side };
        if !playing.run_due(playhead.frame(), &self.course, outlet) {
            self.machine.stop(side);
            self.playing = None;
            return usize::MAX;
        }
        playhead.frames_until(playing.due_frame).min(self.machine.run_due())
    }

    pub fn render(&mut self, outputs: &mut Outputs, board: Option<&VoiceBoard>) {
        self.relieved_frame = None;
        self.machine.render(outputs, board);
        if let Some(playhead) = &mut self.playhead {
            playhead.advance(outputs.span.len());
        }
    }
}
