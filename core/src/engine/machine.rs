//! One machine: its input stage, its source of sound, its mixer and the tick that drives them.

use super::blueprint::Blueprint;
use super::chip_input::Moment;
use super::input::InputStage;
use super::ledger::Ledger;
use super::monitor::VoiceBoard;
use super::outputs::Outputs;
use super::side_outputs::SideOutputs;
use super::source::{ChipSource, ModuleAndChips, ModuleSource, Source};
use crate::driver::{Fate, Setup, Timing, registry};
use crate::dsp::{BLOCK_FRAMES, Mixer};
use crate::live::Clock;
use crate::model::device::Connection;
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Generation, Input, Message, Rules, Settings};
use crate::rack::InputMaps;

/// The steps of whatever is moving, in the clock's frames.
#[derive(Clone, Copy)]
struct Motion {
    last_frame: u64,
    due_frame: u64,
}

pub struct Machine<S: Source + ?Sized = dyn Source> {
    pub setup: Setup,
    /// The driver that its bank was made for.
    pub bank_generation: Generation,
    is_started: bool,
    /// What its source was last configured with.
    settings: Settings,
    maps: InputMaps,
    input: InputStage,
    mixer: Mixer,
    part_outputs: usize,
    /// A sleeping machine costs nothing, and its time stands still.
    is_asleep: bool,
    /// Keeps it awake through rests, and so on the clip's tick.
    pub stays_awake: bool,
    frame: u64,
    tick: u64,
    /// When that tick is due.
    tick_frame: u64,
    /// This one runs on while it sleeps.
    pub clock: Clock,
    motion: Option<Motion>,
    /// What a clip has left sounding on the MIDI output.
    echoed: Ledger,
    pub source: S,
}

impl Machine {
    /// With every edition of the device's driver.
    pub fn of_device(device: Device, bank: Option<Bank>, blueprint: &Blueprint) -> Box<Self> {
        let Blueprint { rack, rate_hz, part_outputs, .. } = *blueprint;
        let generation = bank.as_ref().map_or(Generation::Sci1, Bank::generation);
        let setup = Setup::new(device, Rules::Live, generation, rate_hz);
        let chips = || ChipSource::new(bank.as_ref(), registry::editions(device, rate_hz));
        let module = || ModuleSource::new(device, bank.as_ref(), blueprint);
        let mut machine: Box<Self> = match device.info().connection {
            Connection::Chips => Box::new(Machine::new(chips(), setup, part_outputs)),
            Connection::CableAndChips => {
                Box::new(Machine::new(ModuleAndChips::new(module(), chips()), setup, part_outputs))
            }
            Connection::Cable | Connection::CableWithPreview => {
                Box::new(Machine::new(module(), setup, part_outputs))
            }
        };
        machine.maps = rack.input_maps(device);
        machine
    }
}

impl<S: Source> Machine<S> {
    /// It is silent until [`Self::restart`] starts it.
    pub fn new(source: S, setup: Setup, part_outputs: usize) -> Self {
        Self {
            setup,
            bank_generation: setup.generation,
            is_started: false,
            settings: Settings::new(setup.device),
            maps: InputMaps::default(),
            input: InputStage::default(),
            mixer: Mixer::new(setup.rate_hz, part_outputs),
            part_outputs,
            is_asleep: true,
            stays_awake: false,
            frame: 0,
            tick: 0,
            tick_frame: 0,
            clock: Clock::new(setup.rate_hz),
            motion: None,
            echoed: Ledger::EMPTY,
            source,
        }
    }
}

impl<S: Source + ?Sized> Machine<S> {
    pub fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    pub fn is_started(&self) -> bool {
        self.is_started
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn has_chips(&self) -> bool {
        self.setup.device.info().connection == Connection::Chips
    }

    /// Says again what an upload may have undone.
    pub fn refresh(&mut self, side: &mut SideOutputs) {
        if self.is_started {
            self.source.refresh(&mut side.midi);
        }
    }

    /// Offers the MIDI output a message of the clip, as it was before any driver saw it. Chips
    /// leave that output free, so a DAW can record the clip from it.
    pub fn echo(&mut self, message: Message, side: &mut SideOutputs) {
        if !self.has_chips() {
            return;
        }
        self.echoed.note(message);
        for portable in message.portable() {
            side.midi.send_message(portable);
        }
    }

    /// Leaves the next moment to fade out, and goes to sleep.
    pub fn stop(&mut self, side: &mut SideOutputs) {
        if self.begin_last_moment() {
            let clock = self.clock;
            side.fade.capture(|outputs| self.render(outputs, None));
            self.clock = clock;
        }
        self.silence(side);
    }

    /// False if there is nothing to fade out. Motion does not belong in so short a moment.
    pub fn begin_last_moment(&mut self) -> bool {
        self.motion = None;
        !self.is_asleep
    }

    /// Goes to sleep with no fade.
    pub fn silence(&mut self, side: &mut SideOutputs) {
        if !self.is_started {
            return;
        }
        self.source.stop(&mut side.midi);
        side.midi.end(std::mem::replace(&mut self.echoed, Ledger::EMPTY));
        self.mixer.clear();
        self.is_started = false;
        self.is_asleep = true;
        self.stays_awake = false;
    }

    pub fn restart(&mut self, setup: &Setup, settings: &Settings, side: &mut SideOutputs) {
        self.stop(side);
        self.setup = *setup;
        self.source.restart(setup, settings);
        self.input = InputStage::new(&self.maps);
        self.is_started = true;
        self.apply(settings, side);
    }

    /// Applies what can change without a fresh start.
    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        if self.is_started && self.settings != *settings {
            self.apply(settings, side);
        }
    }

    fn apply(&mut self, settings: &Settings, side: &mut SideOutputs) {
        self.settings = *settings;
        self.advance();
        let analogue = self.source.configure(settings, self.now(), &mut side.midi);
        self.mixer.set_analogue(analogue);
        self.plan_motion();
    }

    /// Starts the clock at a frame, with ticks falling as if it had run from 0.
    pub fn wake(&mut self, frame: u64) {
        self.is_asleep = false;
        self.frame = frame;
        self.schedule(self.setup.tick_rate().tick_from(frame, self.setup.rate_hz));
    }

    fn schedule(&mut self, tick: u64) {
        self.tick = tick;
        self.tick_frame = self.setup.tick_rate().frame_of(tick, self.setup.rate_hz);
    }

    fn now(&self) -> Moment {
        let half_tick_frames = u64::from(self.setup.rate_hz / 120);
        let is_near = self.tick_frame.saturating_sub(self.frame) <= half_tick_frames;
        let timing = if is_near { Timing::OnTick } else { Timing::AfterTick };
        Moment { timing, clock: self.clock, is_silent: self.is_asleep }
    }

    pub fn send(&mut self, input: Input, side: &mut SideOutputs) {
        let action = input.as_message().map(|message| message.action);
        let can_sound =
            matches!(action, Some(Action::NoteOn(..) | Action::Control(cc::DIVISOR_LOW, _)));
        if self.is_asleep && can_sound {
            self.wake(0);
        }
        self.advance();
        let now = self.now();
        self.input.send(input, |mapped| self.source.send(mapped, now, &mut side.midi));
        self.follow_analogue();
        self.plan_motion();
    }

    /// Filters run over a whole span, so they change only on an event or a tick, where one ends.
    fn follow_analogue(&mut self) {
        if let Some(analogue) = self.source.moved_analogue(&self.settings.hardware) {
            self.mixer.set_analogue(analogue);
        }
    }

    /// For a change to its source that may set something moving.
    pub fn alter(&mut self, change: impl FnOnce(&mut S)) {
        self.advance();
        change(&mut self.source);
        self.plan_motion();
    }

    /// Brings whatever is moving up to the present.
    fn advance(&mut self) {
        if let Some(motion) = self.motion.take_if(|motion| motion.last_frame < self.clock.frame) {
            self.source.advance(self.clock.seconds_since(motion.last_frame), self.now());
        }
    }

    fn plan_motion(&mut self) {
        let step_seconds = if self.is_asleep { None } else { self.source.step_seconds() };
        self.motion = step_seconds.map(|seconds| {
            let frames = (seconds * f64::from(self.setup.rate_hz)).ceil() as u64;
            Motion { last_frame: self.clock.frame, due_frame: self.clock.frame + frames }
        });
    }

    /// Takes a step of motion if one is due, and says how many frames there are to the next.
    fn move_if_due(&mut self) -> usize {
        if self.motion.is_some_and(|motion| motion.due_frame <= self.clock.frame) {
            self.advance();
            self.plan_motion();
        }
        self.motion.map_or(usize::MAX, |motion| (motion.due_frame - self.clock.frame) as usize)
    }

    fn tick(&mut self) {
        self.move_if_due();
        self.follow_analogue();
        let is_idle = self.source.tick() == Fate::Free;
        let has_died_away = self.mixer.settle();
        self.is_asleep = is_idle && has_died_away && !self.stays_awake;
        self.schedule(self.tick + 1);
    }

    /// Runs what is due, and says how many frames may be rendered before the next tick.
    pub fn run_due(&mut self) -> usize {
        if !self.is_asleep && self.frame >= self.tick_frame {
            self.tick();
        }
        if self.is_asleep {
            self.motion = None;
            return usize::MAX;
        }
        (self.tick_frame - self.frame) as usize
    }

    /// Adds to the outputs, and shows its voices on `board`.
    pub fn render(&mut self, outputs: &mut Outputs, board: Option<&VoiceBoard>) {
        let frames = outputs.span.len();
        let span = self.frame..self.frame + frames as u64;
        if self.is_asleep {
            self.source.render(frames, None);
            self.clock.frame += frames as u64;
        } else {
            self.mixer.set_watched(board.is_some());
            self.fill_mixer(frames);
            self.empty_mixer(outputs);
        }
        if let Some(board) = board {
            let mixer = (!self.is_asleep).then_some(&mut self.mixer);
            board.publish(self.source.status(), mixer, span, self.setup.rate_hz);
        }
    }

    /// Steps of motion cut up only this, and not the engine's other work.
    fn fill_mixer(&mut self, mut frames_left: usize) {
        while frames_left > 0 {
            let frames = frames_left.min(self.move_if_due());
            self.source.render(frames, Some(&mut self.mixer));
            self.mixer.pass(frames);
            self.frame += frames as u64;
            self.clock.frame += frames as u64;
            frames_left -= frames;
        }
    }

    fn empty_mixer(&mut self, outputs: &mut Outputs) {
        let frames = outputs.span.len();
        self.mixer.add_mix_to(outputs.mix());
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
