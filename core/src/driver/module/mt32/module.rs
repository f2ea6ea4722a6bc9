//! The whole module: nine parts, its reverb and its master volume.
//!
//! `moont` allocates when its reverb changes mode, so there is a unit for each mode that the bank
//! uses. New notes go to the unit of the present mode, and the others play theirs out.

use crate::stack::with_large_stack;
use moont::{ControlCommand, Frame, SAMPLE_RATE};

use super::memory::Memory;
use super::unit::Unit;
use crate::driver::module::roland::{MASTER_VOLUME, REVERB};
use crate::dsp::{BLOCK_FRAMES, Converter, Mixer, Stereo, Time, Upsampler, cycle_time};
use crate::format::rom::versions::{TO_PROGRAMS, WANTED};
use crate::model::bank::midi::MidiBank;
use crate::model::message::{WHEEL_CENTRE, bend_range, cc};
use crate::model::{Action, Message, Roms};

pub const PARTS: usize = 9;
pub const RHYTHM_PART: usize = 8;
/// As it is switched on: mode, time and level.
const FIRST_REVERB: [u8; 3] = [0, 5, 3];
/// The controllers that a part keeps, with their first values. Volume 102 is the module's 80.
const KEPT: [(u8, u8); 5] =
    [(cc::MODULATION, 0), (cc::VOLUME, 102), (cc::PAN, 64), (cc::EXPRESSION, 127), (cc::PEDAL, 0)];
const FULL_SCALE: f32 = 32_768.0;

/// All that a unit must know of a part before it plays a note of it.
#[derive(Clone, Copy, PartialEq)]
struct PartState {
    program: u8,
    /// In place of the patch's own.
    bend_semitones: Option<u8>,
    wheel: u16,
    controls: [u8; KEPT.len()],
}

impl PartState {
    fn fresh(program: u8) -> Self {
        Self {
            program,
            bend_semitones: None,
            wheel: WHEEL_CENTRE,
            controls: KEPT.map(|(_, value)| value),
        }
    }
}

/// What a unit was last told of each part. `None` is not known.
type Told = [Option<PartState>; PARTS];

pub struct Module {
    units: Vec<(Unit, Told)>,
    parts: [PartState; PARTS],
    /// The programs, reverb and master volume that it starts with.
    first_programs: [u8; PARTS],
    first_reverb: [u8; 3],
    first_volume: u8,
    reverb: [u8; 3],
    /// The upsampler, or below the module's rate a converter.
    upsampler: Option<Box<Upsampler>>,
    converter: Converter,
    frames: Box<[[Frame; BLOCK_FRAMES]; 2]>,
    block: Box<Stereo>,
}

/// The unit's parts stay on the channels that they have from the factory.
fn channel_of(part: usize) -> u8 {
    part as u8 + 1
}

/// False from a hush until the unit's next note.
fn is_in_use(told: &Told) -> bool {
    told.iter().any(Option::is_some)
}

fn catch_up(unit: &mut Unit, part: usize, told: &mut Option<PartState>, now: PartState) {
    let before = told.replace(now);
    let mut send = |action: Action| unit.send(action.on(channel_of(part)));
    let has_new_program = before.is_none_or(|before| before.program != now.program);
    if has_new_program {
        send(Action::Program(now.program));
    }
    // A program brings its own bend range, and lifts the pedal.
    let before = before.filter(|_| !has_new_program);
    let range = now
        .bend_semitones
        .filter(|_| before.is_none_or(|before| before.bend_semitones != now.bend_semitones));
    for message in range.into_iter().flat_map(|semitones| bend_range(0, semitones)) {
        send(message.action);
    }
    for (index, (controller, _)) in KEPT.into_iter().enumerate() {
        if before.is_none_or(|before| before.controls[index] != now.controls[index]) {
            send(Action::Control(controller, now.controls[index]));
        }
    }
    if before.is_none_or(|before| before.wheel != now.wheel) {
        send(Action::Wheel(now.wheel));
    }
}

impl Module {
    pub fn new(roms: &Roms, bank: &MidiBank, rate_hz: u32) -> Option<Self> {
        let memory = Memory::after(bank);
        let presets = bank.system.as_ref().map_or(&[][..], |system| &system.reverbs);
        let default =
            bank.system.as_ref().and_then(|system| presets.get(usize::from(system.default_reverb)));
        let first_reverb = default.copied().unwrap_or(memory.read(REVERB, FIRST_REVERB));

        let upload = memory.messages(roms);
        let modes = (0..4).filter(|&mode| {
            presets.iter().chain([&first_reverb]).any(|preset| preset[0].min(3) == mode)
        });
        let units = modes.map(|mode| Some((Unit::new(roms, &upload, mode)?, [None; PARTS])));
        let programs = &roms.control[WANTED.reserves + TO_PROGRAMS..];

        let mut module = Self {
            units: with_large_stack(|| units.collect::<Option<_>>()).ok()??,
            parts: [PartState::fresh(0); PARTS],
            first_programs: std::array::from_fn(|part| programs[part]),
            first_reverb,
            first_volume: memory.read(MASTER_VOLUME, [100])[0],
            reverb: first_reverb,
            upsampler: Upsampler::new(SAMPLE_RATE, rate_hz).map(Box::new),
            converter: Converter::new(cycle_time(SAMPLE_RATE.into(), rate_hz)),
            frames: Box::new([[Frame::default(); BLOCK_FRAMES]; 2]),
            block: Box::new([[0.0; BLOCK_FRAMES]; 2]),
        };
        module.reset();
        Some(module)
    }

    /// Lets every note go, and empties the reverb.
    pub fn hush(&mut self) {
        for (unit, told) in self.units.iter_mut().filter(|(_, told)| is_in_use(told)) {
            unit.hush();
            *told = [None; PARTS];
        }
    }

    pub fn reset(&mut self) {
        self.hush();
        for (part, program) in self.parts.iter_mut().zip(self.first_programs) {
            *part = PartState::fresh(program);
        }
        self.set_reverb(self.first_reverb);
        self.set_volume(self.first_volume);
        self.converter = Converter::new(self.converter.period);
        if let Some(upsampler) = &mut self.upsampler {
            upsampler.clear();
        }
    }

    pub fn set_volume(&mut self, volume: u8) {
        for (unit, _) in &mut self.units {
            unit.command(ControlCommand::SetMasterVolume { volume: volume.min(100) });
        }
    }

    pub fn set_reverb(&mut self, [mode, time, level]: [u8; 3]) {
        self.reverb = [mode.min(3), time.min(7), level.min(7)];
        let [mode, time, level] = self.reverb;
        // A hushed unit's reverb stays off, or the releases that nobody hears would fill it.
        for (unit, told) in &mut self.units {
            if unit.reverb_mode == mode && is_in_use(told) {
                unit.set_reverb(time, level);
            }
        }
    }

    /// It holds until the next program change.
    pub fn set_bend_range(&mut self, part: usize, semitones: u8) {
        self.parts[part].bend_semitones = Some(semitones);
    }

    pub fn send(&mut self, part: usize, action: Action) {
        let state = &mut self.parts[part];
        let kept = |controller| KEPT.iter().position(|&(known, _)| known == controller);
        let mut passed = None;
        match action {
            Action::Program(_) if part == RHYTHM_PART => return,
            Action::Program(program) => {
                state.program = program;
                state.bend_semitones = None;
                state.controls[KEPT.len() - 1] = 0;
            }
            Action::Wheel(wheel) => state.wheel = wheel,
            Action::Control(controller, value) => match kept(controller) {
                Some(index) => state.controls[index] = value,
                None => passed = Some(action),
            },
            _ => passed = Some(action),
        }

        let is_note_on = matches!(action, Action::NoteOn(..));
        for (unit, told) in &mut self.units {
            let hears = match is_note_on {
                true => unit.reverb_mode == self.reverb[0],
                false => told[part].is_some() && !unit.is_silent(),
            };
            if hears && !is_in_use(told) {
                unit.set_reverb(self.reverb[1], self.reverb[2]);
            }
            if hears {
                catch_up(unit, part, &mut told[part], self.parts[part]);
            }
            if let Some(action) = passed.filter(|_| hears) {
                unit.send(Message { channel: channel_of(part), action });
            }
        }
    }

    pub fn settle(&mut self) {
        for (unit, _) in &mut self.units {
            unit.settle();
        }
    }

    pub fn has_failed(&self) -> bool {
        self.units.iter().any(|(unit, _)| unit.has_failed())
    }

    pub fn is_silent(&self) -> bool {
        self.units.iter().all(|(unit, _)| unit.is_silent())
    }

    /// Leaves the sum of the units in the first of the buffers.
    fn run(&mut self, samples: usize) {
        let [sum, own] = self.frames.each_mut().map(|frames| &mut frames[..samples]);
        sum.fill(Frame::default());
        for (unit, _) in self.units.iter_mut().filter(|(unit, _)| !unit.is_silent()) {
            unit.render(own);
            for (sum, own) in sum.iter_mut().zip(own.iter()) {
                *sum = Frame(sum.0.saturating_add(own.0), sum.1.saturating_add(own.1));
            }
        }
    }

    /// Plays out, unheard, what was sounding when it was stopped.
    pub fn rest(&mut self, frames: usize) {
        if !self.is_silent() {
            self.run(frames);
            self.settle();
        }
    }

    pub fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        let levels = |frame: &Frame| [frame.0, frame.1].map(|level| f32::from(level) / FULL_SCALE);
        if let Some(due) = self.upsampler.as_ref().map(|upsampler| upsampler.samples_due(frames)) {
            self.run(due);
        }
        if let Some(upsampler) = &mut self.upsampler {
            let due = upsampler.samples_due(frames);
            upsampler.run(self.frames[0][..due].iter().map(levels), frames, &mut self.block);
            return mixer.follow(0, &self.block, frames);
        }
        while let due @ 1.. = self.converter.samples_due(frames).min(BLOCK_FRAMES) {
            let start = self.converter.take(due);
            self.run(due);
            for (index, frame) in self.frames[0][..due].iter().enumerate() {
                mixer.set_level(0, start + self.converter.period * index as Time, levels(frame));
            }
        }
        self.converter.end_block(frames);
    }
}
