//! Plays one of some sounds on a machine of its own.

use std::ops::Range;

use super::cycle::Cycle;
use super::layers::Layers;
use super::monitor::Boards;
use super::outputs::Outputs;
use super::piece::{Piece, Version};
use super::playhead::Playhead;
use super::playing::{Course, Outlet, Playing};
use super::selector::Selector;
use super::side_outputs::SideOutputs;
use crate::driver::Setup;
use crate::model::{Device, Grid, Settings};

/// Far beyond any sound's end, and far enough from overflow.
const LAST_FRAME: u64 = 1 << 44;
const SHORTEST_REGION_SECONDS: f64 = 0.05;
const SPEEDS: Range<f64> = 1.0 / 32.0..32.0;

pub struct Clip {
    pub machine: Selector,
    pub layers: Box<Layers>,
    pieces: Vec<Piece>,
    chosen: usize,
    settings: Settings,
    course: Course,
    /// `None` while it is stopped. It runs on past the end.
    playhead: Option<Playhead>,
    playing: Option<Playing>,
}

impl Clip {
    pub fn new(pieces: Vec<Piece>, machine: Selector, settings: &Settings) -> Self {
        let course = Course { region: None, passes: 1, speed: 1.0, grid: None };
        Self {
            layers: Box::new(Layers::new(machine.setup.rate_hz)),
            machine,
            pieces,
            chosen: 0,
            settings: *settings,
            course,
            playhead: None,
            playing: None,
        }
    }

    pub fn frame(&self) -> Option<u64> {
        self.playhead.map(Playhead::frame)
    }

    pub fn is_asleep(&self) -> bool {
        self.machine.is_asleep() && self.layers.is_silent()
    }

    pub fn is_over(&self) -> bool {
        self.playing.is_none() || self.is_asleep()
    }

    /// Which of its sounds has not yet reached its end.
    pub fn running_piece(&self) -> Option<usize> {
        self.playing.as_ref().filter(|playing| !playing.has_ended).map(|_| self.chosen)
    }

    pub fn seconds_into_pass(&self) -> Option<f64> {
        let playing = self.playing.as_ref().filter(|_| !self.is_over())?;
        Some(playing.seconds_into_pass(self.frame()?))
    }

    fn version(&self) -> Option<&Version> {
        self.pieces.get(self.chosen)?.version(&self.settings)
    }

    fn wanted_setup(&self) -> Option<Setup> {
        Some(self.version()?.indexed.arrangement.setup(&self.settings, self.machine.setup.rate_hz))
    }

    /// The frame of the timeline that belongs so many beats after the clip's start in the song.
    /// The bar in which it first sounds begins there, so before a pickup the frame is negative.
    pub fn frame_at_beat(&self, beats: f64, beats_per_bar: f64, grid: &Grid) -> f64 {
        let Some(version) = self.version() else { return 0.0 };
        let arrangement = &version.indexed.arrangement;
        let tick_rate = arrangement.tick_rate(&self.settings);
        let rate_hz = f64::from(self.machine.setup.rate_hz);
        let skipped_seconds = self.skipped_seconds();
        let region = self.course.region.as_ref().map(|region| {
            [region.start, region.end].map(|frame| skipped_seconds + frame as f64 / rate_hz)
        });

        let first_note_seconds = skipped_seconds + tick_rate.to_seconds(version.first_note_tick);
        let beats = beats
            + grid.bar_line_beats(
                region.map_or(first_note_seconds, |[start, _]| start),
                beats_per_bar,
            );
        let cycle = match region {
            _ if self.course.passes == 1 => None,
            Some([start, end]) => Some(Cycle::exact(start, end, grid)),
            None => Cycle::of_loop(arrangement, tick_rate, grid),
        };
        let seconds = cycle.map_or(grid.seconds_at(beats), |cycle| cycle.seconds_at(beats, grid));
        (seconds - region.map_or(skipped_seconds, |[start, _]| start)) * rate_hz
    }

    pub fn set_passes(&mut self, passes: u32) {
        self.course.passes = passes.max(1);
    }

    /// Its loop heeds this from the next start.
    pub fn keep_to_grid(&mut self, grid: Option<Grid>) {
        self.course.grid = grid;
    }

    /// The silence that its driver skips, which a grid counts.
    fn skipped_seconds(&self) -> f64 {
        let arrangement = self.version().map(|version| &version.indexed.arrangement);
        arrangement.map_or(0.0, |own| own.tick_rate(&self.settings).to_seconds(own.skipped_ticks))
    }

    /// The sound's own, at the place that it has reached.
    pub fn tempo(&self) -> Option<f64> {
        let seconds = self.seconds_into_pass().unwrap_or(0.0) + self.skipped_seconds();
        Some(self.course.grid.as_ref()?.tempo_at(seconds))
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

    pub fn set_tempo(&mut self, beats_per_minute: f64, beats: Option<f64>) {
        self.machine.clock.set_tempo(beats_per_minute, beats);
        self.layers.clock.set_tempo(beats_per_minute, beats);
    }

    fn has_sound_of(&self, old: &Self) -> bool {
        let pieces = self.pieces.get(old.chosen).zip(old.pieces.get(old.chosen));
        pieces.is_some_and(|(new, old)| new.has_sound_of(old))
    }

    /// Takes the place of one that was built from other banks or other sounds. If nothing that the
    /// old one is playing has changed, that plays on undisturbed.
    pub fn succeed(&mut self, old: &mut Self, changed: Option<&[Device]>, side: &mut SideOutputs) {
        let device = old.settings.device;
        // Any device may have borrowed its music from a module.
        let bears_on_it = |other: &Device| {
            *other == device || other.info().is_mt32() || other.info().is_general_midi()
        };
        let is_untouched = changed.is_some_and(|changed| !changed.iter().any(bears_on_it));
        let frame = old.frame();
        let plays_on = is_untouched && self.has_sound_of(old) && old.machine.setup.device == device;
        if !plays_on {
            old.stop(side);
        }
        std::mem::swap(&mut self.layers, &mut old.layers);
        self.settings = old.settings;
        self.machine.clock = old.machine.clock;
        if plays_on {
            self.machine.adopt_chosen(&mut old.machine);
            self.pieces[old.chosen].swap_versions(&mut old.pieces[old.chosen], device);
            self.chosen = old.chosen;
            self.course = old.course.clone();
            self.playhead = old.playhead;
            self.playing = old.playing.take();
        } else if let Some(frame) = frame {
            self.carry_on(old, frame, side);
        }
    }

    /// Plays on from where another was, if that has the same sound.
    pub fn carry_on(&mut self, old: &Self, frame: u64, side: &mut SideOutputs) {
        if self.has_sound_of(old) {
            self.chosen = old.chosen;
            self.course = old.course.clone();
            self.start(frame, side);
        }
    }

    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        let old_skipped_seconds = self.skipped_seconds();
        let old = std::mem::replace(&mut self.settings, *settings);
        self.layers.configure(settings, side);

        let must_restart = || {
            old.device != settings.device
                || old.transpose_semitones != settings.transpose_semitones
                || self.wanted_setup().is_some_and(|wanted| wanted != self.machine.setup)
        };
        match self.frame() {
            Some(frame) if must_restart() => {
                // It keeps its place in the music, though the new driver may skip other silence.
                let more_skipped_seconds = if self.course.region.is_some() {
                    0.0
                } else {
                    self.skipped_seconds() - old_skipped_seconds
                };
                let frames =
                    (more_skipped_seconds * f64::from(self.machine.setup.rate_hz)).round() as i64;
                self.start(frame.saturating_add_signed(-frames), side)
            }
            _ => self.machine.configure(settings, side),
        }
    }

    pub fn stop(&mut self, side: &mut SideOutputs) {
        self.machine.stop(side);
        self.layers.stop(side);
        self.layers.forget_controllers();
        self.playing = None;
        self.playhead = None;
    }

    pub fn start(&mut self, frame: u64, side: &mut SideOutputs) {
        self.stop(side);
        let frame = frame.min(LAST_FRAME);
        self.playhead = Some(Playhead::new(frame, self.course.speed));
        let Some(place @ (sound_frame, _)) = self.course.place(frame) else { return };
        let Some(indexed) = self.version().map(|version| version.indexed.clone()) else { return };
        let arrangement = &indexed.arrangement;
        let settings = &self.settings;
        let rate_hz = self.machine.setup.rate_hz;

        self.machine.restart(&arrangement.setup(settings, rate_hz), settings, side);
        self.layers.doubling = self.machine.setup.doubling;
        self.machine.wake(sound_frame);
        self.machine.stays_awake = true;
        self.machine.echo(arrangement.period_mark(settings).on(0), side);
        let playing = Playing::at(frame, place, &self.course, indexed, settings, rate_hz);
        let playing = self.playing.insert(playing);
        playing.arrive(&mut Outlet::new(&mut self.machine, &mut self.layers, settings, side));
    }

    /// Lets its notes go, and plays no more.
    pub fn finish(&mut self, side: &mut SideOutputs) {
        if let Some((playing, playhead)) = self.playing.as_mut().zip(self.playhead) {
            playing.release(&mut Outlet::new(
                &mut self.machine,
                &mut self.layers,
                &self.settings,
                side,
            ));
            playing.end(playhead.frame(), &mut self.machine);
        }
    }

    /// Plays what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self, side: &mut SideOutputs) -> usize {
        let Some((playing, playhead)) = self.playing.as_mut().zip(self.playhead) else {
            return usize::MAX;
        };
        let outlet = &mut Outlet::new(&mut self.machine, &mut self.layers, &self.settings, side);
        if !playing.run_due(playhead.frame(), &self.course, outlet) {
            self.machine.stop(side);
            self.layers.stop(side);
            self.playing = None;
            return usize::MAX;
        }
        playhead.frames_until(playing.due_frame).min(self.machine.run_due())
    }

    pub fn render(&mut self, outputs: &mut Outputs, boards: Boards, side: &mut SideOutputs) {
        self.machine.render(outputs, boards.machine);
        self.layers.render(outputs, boards.layers, side);
        if let Some(playhead) = &mut self.playhead {
            playhead.advance(outputs.span.len());
        }
    }
}
