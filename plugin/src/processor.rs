//! The audio thread's side: parameters, commands and the host's transport, applied to the engine.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use halfdome_core::{Engine, MidiEvent, PARTS};

use crate::hub::{Command, Delivery, Hub, NO_PROGRAM};
use crate::parameters::Parameters;
use crate::worker::Workers;

/// Hosts round their position in different ways; less than this is not a seek.
const SLACK_FRAMES: u64 = 4;
const PREVIEW_SECONDS: f32 = 0.5;
const PREVIEW_VELOCITY: u8 = 110;

/// The host's transport at the start of a block.
#[derive(Clone, Copy, Default)]
pub struct HostTime {
    pub playing: bool,
    pub frame: Option<i64>,
    pub cycle: Option<(i64, i64)>,
}

pub struct Processor {
    pub parameters: Arc<Parameters>,
    current: Option<Box<Delivery>>,
    commands: rtrb::Consumer<Command>,
    retired: rtrb::Producer<Box<Delivery>>,
    /// The values that have been acted on.
    programs: [u8; PARTS],
    panic: bool,
    passes: u32,
    /// The host's position as it was last reported, and as it has moved on since.
    reported: Option<i64>,
    time: HostTime,
    /// The play button, not the host, is running the clip.
    playing_freely: bool,
    /// A previewed note's part and key, and the frames that it has left.
    preview: Option<(u8, u8, usize)>,
}

impl Processor {
    pub fn new(part_outputs: bool) -> (Self, Workers) {
        let (hub, ends) = Hub::new(part_outputs);
        let parameters = Arc::new(Parameters::new(hub));
        let workers = Workers::start(&parameters, ends.tasks);
        let processor = Self {
            parameters,
            current: None,
            commands: ends.commands,
            retired: ends.retired,
            programs: [0; PARTS],
            panic: false,
            passes: 1,
            reported: None,
            time: HostTime::default(),
            playing_freely: false,
            preview: None,
        };
        (processor, workers)
    }

    /// Not on the audio thread.
    pub fn activate(&mut self, rate_hz: u32) -> bool {
        self.current = self.parameters.hub.activate(&self.parameters.settings(), rate_hz);
        self.reported = None;
        self.playing_freely = false;
        self.preview = None;
        self.programs = self.parameters.programs();
        self.restore_programs();
        self.current.is_some()
    }

    fn engine(&mut self) -> Option<&mut Engine> {
        self.current.as_mut().map(|delivery| &mut delivery.engine)
    }

    pub fn reset(&mut self) {
        self.engine().into_iter().for_each(Engine::reset);
        self.reported = None;
        self.playing_freely = false;
        self.preview = None;
    }

    fn set_program(&mut self, part: usize, program: u8) {
        if let Some(engine) = self.engine().filter(|engine| engine.programs()[part] != program) {
            engine.send([0xC0 | part as u8, program, 0]);
        }
    }

    /// Each part's program is its parameter's, unless MIDI has chosen another since.
    fn restore_programs(&mut self) {
        for part in 0..PARTS {
            let by_midi = self.parameters.hub.midi_programs[part].load(Relaxed);
            self.set_program(
                part,
                if by_midi == NO_PROGRAM { self.programs[part] } else { by_midi },
            );
        }
    }

    pub fn begin_block(&mut self, time: HostTime) {
        let delivery = if self.retired.is_full() { None } else { self.parameters.hub.collect() };
        let restored = delivery.as_ref().is_some_and(|delivery| delivery.restored);
        let moved = self.parameters.take_moved() || delivery.is_some();
        let then = delivery.and_then(|delivery| self.swap(delivery));
        if moved {
            self.apply_parameters(restored);
        }
        if let Some(command) = then {
            self.obey(command);
        }
        while let Ok(command) = self.commands.pop() {
            self.obey(command);
        }

        // The framework can repeat a position when it cuts a block in two at a parameter change.
        let repeated = time.playing && self.time.playing && time.frame == self.reported;
        self.playing_freely &=
            !(time.playing && !self.time.playing && self.parameters.clip_follows_host.value());
        self.time = HostTime { frame: if repeated { self.time.frame } else { time.frame }, ..time };
        self.reported = time.frame;
        self.follow_host();
    }

    /// Returns what the new engine is to do first.
    fn swap(&mut self, mut new: Box<Delivery>) -> Option<Command> {
        let then = new.then;
        if let Some(mut old) = self.current.take() {
            self.playing_freely &= !new.restored;
            new.engine.take_over(&mut old.engine, new.restored);
            // There is room: it was looked for before the delivery was taken.
            self.retired.push(old).map_err(std::mem::forget).ok();
        }
        self.current = Some(new);
        then
    }

    fn apply_parameters(&mut self, restored: bool) {
        let settings = self.parameters.settings();
        let programs = self.parameters.programs();
        let panic = self.parameters.panic.value();
        let passes = if self.parameters.clip_loops.value() { u32::MAX } else { 1 };
        let Some(engine) = self.current.as_mut().map(|delivery| &mut delivery.engine) else {
            return;
        };
        engine.configure(&settings);
        engine.set_clip_passes(passes);
        if std::mem::replace(&mut self.passes, passes) != passes && !self.playing_freely {
            // The host's position now falls somewhere else in the music.
            engine.stop_clip();
        }
        if !std::mem::replace(&mut self.panic, panic) && panic {
            self.obey(Command::Panic);
        }
        let before = std::mem::replace(&mut self.programs, programs);
        if restored {
            return self.restore_programs();
        }
        for part in (0..PARTS).filter(|&part| before[part] != programs[part]) {
            self.obey(Command::Program(part as u8, programs[part]));
        }
    }

    fn obey(&mut self, command: Command) {
        let Some(engine) = self.current.as_mut().map(|delivery| &mut delivery.engine) else {
            return;
        };
        match command {
            Command::Midi(bytes) => engine.send(bytes),
            Command::Program(part, program) => {
                self.parameters.hub.midi_programs[usize::from(part)].store(NO_PROGRAM, Relaxed);
                self.set_program(part.into(), program);
            }
            Command::Preview(part, key) => {
                let frames = (PREVIEW_SECONDS * engine.rate_hz() as f32) as usize;
                if let Some((part, key, _)) = self.preview.replace((part, key, frames)) {
                    engine.send([0x80 | part, key, 0]);
                }
                engine.send([0x90 | part, key, PREVIEW_VELOCITY]);
            }
            Command::Play(seconds) => {
                engine.start_clip((seconds * f64::from(engine.rate_hz())) as u64);
                self.playing_freely = true;
            }
            // A clip that the host is running stays stopped until the host starts again.
            Command::Stop | Command::Panic => {
                if matches!(command, Command::Panic) {
                    engine.panic()
                } else {
                    engine.stop_clip()
                }
                self.playing_freely = true;
            }
            Command::Upload => engine.upload_again(),
        }
    }

    fn host_frame(&self) -> Option<i64> {
        self.time.frame.filter(|_| {
            self.time.playing && !self.playing_freely && self.parameters.clip_follows_host.value()
        })
    }

    fn follow_host(&mut self) {
        let wanted = self.host_frame().and_then(|frame| u64::try_from(frame).ok());
        let free = self.playing_freely;
        let Some(engine) = self.engine().filter(|_| !free) else { return };
        match (wanted, engine.clip_frame()) {
            (Some(wanted), Some(at)) if wanted.abs_diff(at) <= SLACK_FRAMES => {}
            (Some(wanted), _) => engine.start_clip(wanted),
            (None, Some(_)) => engine.stop_clip(),
            (None, None) => {}
        }
    }

    /// Frames until a count-in ends or the cycle wraps, which not every host cuts its block for.
    pub fn frames_until_jump(&self) -> usize {
        let Some(frame) = self.host_frame() else { return usize::MAX };
        let cycle_end = self.time.cycle.filter(|(start, end)| start < end).map(|cycle| cycle.1);
        [Some(0), cycle_end]
            .into_iter()
            .flatten()
            .filter(|&jump| jump > frame)
            .map(|jump| jump.abs_diff(frame) as usize)
            .min()
            .unwrap_or(usize::MAX)
    }

    pub fn send(&mut self, bytes: [u8; 3]) {
        let Some(engine) = self.current.as_mut().map(|delivery| &mut delivery.engine) else {
            return;
        };
        engine.send(bytes);
        if let [status @ 0xC0..0xD0, program, _] | [status @ 0xB0..0xC0, 102, program] = bytes {
            self.parameters.hub.midi_programs[usize::from(status & 15)]
                .store(program.min(127), Relaxed);
        }
    }

    pub fn render(
        &mut self,
        mix: [&mut [f32]; 2],
        parts: &mut [[&mut [f32]; 2]],
        mut out: impl FnMut(usize, MidiEvent),
    ) {
        let frames = mix[0].len();
        let jump = self.frames_until_jump();
        let Some(engine) = self.current.as_mut().map(|delivery| &mut delivery.engine) else {
            return mix.into_iter().for_each(|side| side.fill(0.0));
        };
        engine.render_parts(mix, parts);
        for (frame, event) in engine.midi_out() {
            out(frame, event);
        }
        if let Some((part, key, left)) = self.preview {
            self.preview = left.checked_sub(frames).map(|left| (part, key, left));
            if self.preview.is_none() {
                engine.send([0x80 | part, key, 0]);
            }
        }
        self.time.frame = self.time.frame.map(|frame| frame.saturating_add(frames as i64));
        if frames == jump {
            if let Some((start, _)) =
                self.time.cycle.filter(|cycle| Some(cycle.1) == self.time.frame)
            {
                self.time.frame = Some(start);
            }
            self.follow_host();
        }
    }
}
