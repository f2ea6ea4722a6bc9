//! One machine: its input stage, its source of sound, its mixer and the tick that drives them.

use super::blueprint::Blueprint;
use super::chip_input::Moment;
use super::input::InputStage;
use super::monitor::VoiceBoard;
use super::outputs::Outputs;
use super::side_outputs::SideOutputs;
use super::source::{ChipSource, ModuleSource, Source};
use crate::driver::{Setup, Timing};
use crate::dsp::{BLOCK_FRAMES, Mixer};
use crate::live::Clock;
use crate::model::bank::revision::Revision;
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Generation, Input, Rules, Settings};
use crate::rack::InputMaps;

/// Every machine ticks more slowly than this.
const MOST_TICKS_A_SECOND: u32 = 61;

/// What the rack holds for one device.
struct Fitting {
    device: Device,
    maps: InputMaps,
    bank_generation: Generation,
}

/// The steps of whatever is moving, in the clock's frames.
#[derive(Clone, Copy)]
struct Motion {
    last_frame: u64,
    due_frame: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Stopped,
    /// Its driver stands fresh for its setup.
    Prepared,
    Started,
}

pub struct Machine {
    fittings: Vec<Fitting>,
    sources: Vec<Box<dyn Source>>,
    active: usize,
    /// The source for which time passes even while it is not heard.
    restless: Option<usize>,
    pub setup: Setup,
    phase: Phase,
    /// What its source was last configured with.
    settings: Settings,
    input: InputStage,
    mixer: Mixer,
    part_outputs: usize,
    /// A sleeping machine costs nothing, and its time stands still.
    asleep: bool,
    /// Keeps it awake through rests, and so on the clip's tick.
    pub stays_awake: bool,
    frame: u64,
    tick: u64,
    /// When that tick is due.
    tick_frame: u64,
    /// This one runs on while it sleeps.
    pub clock: Clock,
    motion: Option<Motion>,
}

impl Machine {
    /// It is silent until [`Self::restart`] starts it.
    pub fn new(blueprint: &Blueprint, bank: impl Fn(Device) -> Option<Bank>) -> Self {
        let mut sources: Vec<Box<dyn Source>> = Vec::new();
        if let Some(chips) = ChipSource::new(blueprint, &bank) {
            sources.push(Box::new(chips));
        }
        if let Some(module) = ModuleSource::new(blueprint, &bank) {
            sources.push(Box::new(module));
        }
        let fitting = |&device: &Device| Fitting {
            device,
            maps: blueprint.rack.input_maps(device),
            bank_generation: bank(device).map_or(Generation::Sci1, |bank| bank.generation),
        };
        Self {
            fittings: blueprint.devices.iter().map(fitting).collect(),
            restless: sources.iter().position(|source| source.is_restless()),
            sources,
            active: 0,
            setup: Setup::new(
                blueprint.devices[0],
                Rules::Live,
                Generation::Sci1,
                blueprint.rate_hz,
            ),
            phase: Phase::Stopped,
            settings: *blueprint.settings,
            input: InputStage::default(),
            mixer: Mixer::new(blueprint.rate_hz, blueprint.part_outputs),
            part_outputs: blueprint.part_outputs,
            asleep: true,
            stays_awake: false,
            frame: 0,
            tick: 0,
            tick_frame: 0,
            clock: Clock::new(blueprint.rate_hz),
            motion: None,
        }
    }

    fn fitting(&self, device: Device) -> Option<&Fitting> {
        self.fittings.iter().find(|fitting| fitting.device == device)
    }

    pub fn bank_generation(&self, device: Device) -> Generation {
        self.fitting(device).map_or(Generation::Sci1, |fitting| fitting.bank_generation)
    }

    pub fn source(&mut self) -> &mut dyn Source {
        &mut *self.sources[self.active]
    }

    pub fn revise(&mut self, revision: &Revision) {
        for source in &mut self.sources {
            source.revise(revision);
        }
    }

    pub fn is_asleep(&self) -> bool {
        self.asleep
    }

    pub fn is_started(&self) -> bool {
        self.phase == Phase::Started
    }

    /// Says again what an upload may have undone.
    pub fn refresh(&mut self, side: &mut SideOutputs) {
        if self.is_started() {
            self.source().refresh(&mut side.midi);
        }
    }

    /// Leaves the next moment to fade out, and goes to sleep.
    pub fn stop(&mut self, side: &mut SideOutputs) {
        if !self.is_started() {
            return;
        }
        self.motion = None;
        if !self.asleep {
            // Neither ticks nor motion belong in so short a moment.
            self.tick_frame = self.frame + u64::from(self.setup.rate_hz);
            let clock = self.clock;
            side.fade.capture(|outputs| self.render(outputs, None));
            self.clock = clock;
        }
        self.source().stop(&mut side.midi);
        let voices = self.source().voices().len();
        self.mixer.clear(voices);
        self.phase = Phase::Stopped;
        self.asleep = true;
        self.stays_awake = false;
    }

    /// Does beforehand most of a [`Self::restart`] with this setup. It must not be started.
    pub fn prepare(&mut self, setup: &Setup, settings: &Settings, side: &mut SideOutputs) {
        if self.phase == Phase::Prepared && self.setup == *setup {
            return;
        }
        self.phase = Phase::Prepared;
        self.setup = *setup;
        if let Some(index) = self.sources.iter().position(|source| source.plays(setup.device)) {
            self.active = index;
        }
        self.source().restart(setup, settings);
        if let Some(fitting) = self.fitting(setup.device) {
            self.input = InputStage::new(&fitting.maps);
        }
        self.apply(settings, side);
    }

    pub fn restart(&mut self, setup: &Setup, settings: &Settings, side: &mut SideOutputs) {
        self.stop(side);
        self.prepare(setup, settings, side);
        self.phase = Phase::Started;
        self.configure(settings, side);
    }

    /// Applies what can change without a fresh start.
    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        if self.is_started() && self.settings != *settings {
            self.apply(settings, side);
        }
    }

    fn apply(&mut self, settings: &Settings, side: &mut SideOutputs) {
        self.settings = *settings;
        let analogue = self.source().analogue(&settings.hardware);
        self.mixer.set_analogue(analogue);
        self.advance();
        let now = Moment { timing: self.timing(), clock: &self.clock };
        self.sources[self.active].configure(settings, now, &mut side.midi);
        self.plan_motion();
    }

    /// Starts the clock at a frame, with ticks falling as if it had run from 0.
    pub fn wake(&mut self, frame: u64) {
        self.source().settle();
        self.asleep = false;
        self.frame = frame;
        self.schedule(self.setup.tick_rate().tick_from(frame, self.setup.rate_hz));
    }

    fn schedule(&mut self, tick: u64) {
        self.tick = tick;
        self.tick_frame = self.setup.tick_rate().frame_of(tick, self.setup.rate_hz);
    }

    fn timing(&self) -> Timing {
        let half_tick_frames = u64::from(self.setup.rate_hz / 120);
        let is_near = self.tick_frame.saturating_sub(self.frame) <= half_tick_frames;
        if is_near { Timing::OnTick } else { Timing::AfterTick }
    }

    pub fn send(&mut self, input: Input, side: &mut SideOutputs) {
        let action = input.as_message().map(|message| message.action);
        let can_sound =
            matches!(action, Some(Action::NoteOn(..) | Action::Control(cc::DIVISOR_LOW, _)));
        if self.asleep && can_sound {
            self.wake(0);
        }
        self.advance();
        let now = Moment { timing: self.timing(), clock: &self.clock };
        let source = &mut self.sources[self.active];
        self.input.send(input, |mapped| source.send(mapped, now, &mut side.midi));
        self.plan_motion();
    }

    /// Brings whatever is moving up to the present.
    fn advance(&mut self) {
        let now = Moment { timing: self.timing(), clock: &self.clock };
        if let Some(motion) = self.motion.take_if(|motion| motion.last_frame < self.clock.frame) {
            self.sources[self.active].advance(self.clock.seconds_since(motion.last_frame), now);
        }
    }

    fn plan_motion(&mut self) {
        let step_seconds = self.sources[self.active].step_seconds().filter(|_| !self.asleep);
        self.motion = step_seconds.map(|seconds| {
            let frames = (seconds * f64::from(self.setup.rate_hz)).ceil() as u64;
            Motion { last_frame: self.clock.frame, due_frame: self.clock.frame + frames }
        });
    }

    /// Takes a step of motion if one is due, and says how many frames there are to the next.
    #[inline]
    fn move_if_due(&mut self) -> usize {
        if self.motion.is_some_and(|motion| motion.due_frame <= self.clock.frame) {
            self.advance();
            self.plan_motion();
        }
        self.motion.map_or(usize::MAX, |motion| (motion.due_frame - self.clock.frame) as usize)
    }

    #[inline]
    fn tick_if_due(&mut self) {
        if !self.asleep && self.frame >= self.tick_frame {
            self.tick();
        }
    }

    fn tick(&mut self) {
        self.move_if_due();
        self.source().tick();
        let has_died_away = self.mixer.settle();
        self.asleep = has_died_away && !self.stays_awake && self.source().is_idle();
        self.schedule(self.tick + 1);
    }

    /// Runs what is due, and says how many frames may be rendered before the next tick at which
    /// something may fall silent. Only there must the output be up to date.
    pub fn run_due(&mut self) -> usize {
        self.tick_if_due();
        if self.asleep {
            self.motion = None;
            return usize::MAX;
        }
        let spare_frames = if self.mixer.is_sure_to_sound_on() {
            self.setup.rate_hz / MOST_TICKS_A_SECOND
        } else {
            0
        };
        (self.tick_frame - self.frame) as usize + spare_frames as usize
    }

    /// Fills the mixer. Ticks and steps of motion cut up only this, and not the engine's other work.
    fn run(&mut self, mut frames: usize) {
        while frames > 0 {
            self.tick_if_due();
            let piece = frames.min(self.move_if_due()).min((self.tick_frame - self.frame) as usize);
            self.sources[self.active].render(piece, &mut self.mixer);
            self.mixer.pass(piece);
            self.frame += piece as u64;
            self.clock.frame += piece as u64;
            frames -= piece;
        }
    }

    /// Adds to the outputs, and shows its voices on `board`.
    #[inline]
    pub fn render(&mut self, outputs: &mut Outputs, board: Option<&VoiceBoard>) {
        let frames = outputs.span.len();
        if let Some(index) = self.restless {
            self.sources[index].rest(frames, self.asleep || index != self.active);
        }
        let span = self.frame..self.frame + frames as u64;
        let was_asleep = self.asleep;
        if was_asleep {
            self.clock.frame += frames as u64;
        } else {
            self.mixer.set_watched(board.is_some());
            self.sound(outputs);
        }
        if let Some(board) = board {
            let mixer = (!was_asleep).then_some(&mut self.mixer);
            board.publish(&*self.sources[self.active], mixer, span, self.setup.rate_hz);
        }
    }

    fn sound(&mut self, outputs: &mut Outputs) {
        let frames = outputs.span.len();
        self.run(frames);
        outputs.add_mix(&mut self.mixer);
        for part in 0..self.part_outputs {
            match outputs.part(part) {
                Some(out) => self.mixer.add_part_to(part, out),
                None => discard_part(&mut self.mixer, part, frames),
            }
        }
    }
}

/// A part that the caller has no buffer for must still keep time with the rest.
#[cold]
fn discard_part(mixer: &mut Mixer, part: usize, frames: usize) {
    let mut nowhere = [[0.0; BLOCK_FRAMES]; 2];
    mixer.add_part_to(part, nowhere.each_mut().map(|side| &mut side[..frames]));
}
