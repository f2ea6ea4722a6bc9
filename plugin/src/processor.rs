//! The audio thread's side: parameters, commands and the host's transport, applied to the engine.

use crate::follower::{self, Follower};
use crate::host_midi::Played;
use crate::recorder::Recorder;
use std::sync::Arc;

use halfdome_core::{Engine, MidiEvent, PARTS};

use crate::parameters::Parameters;
use crate::state::{AudioEnd, Command, Delivery, InstanceState, Origin};
use crate::transport::{HostTime, Transport};
use crate::worker::Workers;

const PREVIEW_SECONDS: f32 = 0.5;
const PREVIEW_VELOCITY: u8 = 110;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const PROGRAM_CHANGE: u8 = 0xC0;
/// The controller that stands for a program change under VST3.
const PROGRAM_CONTROLLER: u8 = 102;

/// A note that the editor has asked for.
#[derive(Clone, Copy)]
struct PreviewNote {
    part: u8,
    key: u8,
    frames_left: usize,
}

pub struct Processor {
    pub parameters: Arc<Parameters>,
    /// `None` until the host activates the plugin.
    current: Option<Box<Delivery>>,
    queues: AudioEnd,
    /// The values of these parameters that have been acted on.
    programs: [u8; PARTS],
    panic: bool,
    passes: u32,
    transport: Transport,
    follower: Follower,
    recorder: Recorder,
    /// The play button, not the host, is running the clip.
    playing_freely: bool,
    preview: Option<PreviewNote>,
}

fn engine_of(current: &mut Option<Box<Delivery>>) -> Option<&mut Engine> {
    current.as_mut().map(|delivery| &mut delivery.engine)
}

impl Processor {
    /// `part_outputs` gives each part an output of its own.
    pub fn new(part_outputs: bool) -> (Self, Workers) {
        let (state, queues, captured, tasks) = InstanceState::new(part_outputs);
        let parameters = Arc::new(Parameters::new(state));
        let workers = Workers::start(&parameters, tasks);
        let processor = Self {
            parameters,
            current: None,
            queues,
            programs: [0; PARTS],
            panic: false,
            passes: 1,
            transport: Transport::default(),
            follower: Follower::default(),
            recorder: Recorder::new(captured),
            playing_freely: false,
            preview: None,
        };
        (processor, workers)
    }

    /// Not on the audio thread.
    pub fn activate(&mut self, rate_hz: u32) -> bool {
        let old = self.current.take();
        self.current = self.parameters.state.activate(&self.parameters.settings(), rate_hz);
        if let Some((engine, mut old)) = engine_of(&mut self.current).zip(old) {
            engine.end_notes_of(&mut old.engine);
        }
        self.forget_what_was_playing();
        self.programs = self.parameters.programs();
        self.restore_programs();
        self.current.is_some()
    }

    pub fn reset(&mut self) {
        if let Some(engine) = engine_of(&mut self.current) {
            engine.reset();
        }
        self.forget_what_was_playing();
    }

    fn forget_what_was_playing(&mut self) {
        self.transport.forget();
        self.playing_freely = false;
        self.preview = None;
    }

    fn set_program(&mut self, part: usize, program: u8) {
        if let Some(engine) = engine_of(&mut self.current)
            && engine.programs()[part] != program
        {
            engine.send([PROGRAM_CHANGE | part as u8, program, 0]);
        }
    }

    fn restore_programs(&mut self) {
        self.parameters.state.midi_programs.adopt();
        for part in 0..PARTS {
            self.set_program(part, self.parameters.program(part));
        }
    }

    pub fn begin_block(&mut self, time: HostTime) {
        // The old engine must have somewhere to go.
        let has_room = !self.queues.retired.is_full();
        let delivery = if has_room { self.parameters.state.audio.collect() } else { None };
        let has_moved = self.parameters.take_moved();
        if let Some(delivery) = delivery {
            self.take_delivery(delivery);
        } else if has_moved {
            self.apply_parameters();
            self.follow_program_parameters();
        }
        self.take_revisions();
        self.fit_clip(&time);
        while let Ok(command) = self.queues.commands.pop() {
            self.obey(command);
        }

        let host_starts = time.playing && !self.transport.is_playing();
        if host_starts && self.parameters.clip_follows_host.value() {
            self.playing_freely = false;
        }
        let is_news = self.transport.begin_block(time);
        if let Some((engine, tempo)) = engine_of(&mut self.current).zip(time.beats_per_minute) {
            engine.set_tempo(tempo, time.beats.filter(|_| time.playing && is_news));
        }
        self.follow_host();
        self.follow_capture();
    }

    fn follow_capture(&mut self) {
        let state = &self.parameters.state;
        let programs = || std::array::from_fn(|part| self.parameters.program(part));
        let has_ended = self.recorder.follow(&self.transport.now, &state.capture, programs);
        state.repaint.request_repaint_with(has_ended);
    }

    /// Edits for an engine that has not arrived wait for it; those for an older one are dropped.
    fn take_revisions(&mut self) {
        let Some(current) = &mut self.current else { return };
        let AudioEnd { revised: waiting, spent, .. } = &mut self.queues;
        while !spent.is_full() && waiting.peek().is_ok_and(|next| next.serial <= current.serial) {
            let Ok(revised) = waiting.pop() else { break };
            for revision in revised.revisions.iter().filter(|_| revised.serial == current.serial) {
                current.engine.revise(revision);
            }
            spent.push(revised).map_err(std::mem::forget).ok();
        }
    }

    fn fit_clip(&mut self, time: &HostTime) {
        let Some(engine) = engine_of(&mut self.current) else { return };
        let fit = &self.parameters.state.fit;
        let speed = follower::speed(&self.parameters, time);
        fit.speed.store(speed);
        engine.set_clip_speed(speed);
        engine.set_clip_region(fit.region());
        let (_, bar_beats) = time.count_and_bar_beats();
        engine.set_bars(time.playing.then_some((bar_beats, time.bar_start_beats.unwrap_or(0.0))));
    }

    fn take_delivery(&mut self, mut new: Box<Delivery>) {
        let then = new.then;
        let afresh = new.origin == Origin::Restored;
        if let Some(mut old) = self.current.take() {
            self.playing_freely &= !afresh;
            new.engine.take_over(&mut old.engine, afresh);
            // There is room, so this never leaks; but neither can it free.
            self.queues.retired.push(old).map_err(std::mem::forget).ok();
        }
        self.current = Some(new);

        self.apply_parameters();
        if afresh {
            self.programs = self.parameters.programs();
            self.restore_programs();
        } else {
            self.follow_program_parameters();
        }
        if let Some(command) = then {
            self.obey(command);
        }
    }

    fn apply_parameters(&mut self) {
        if let Some(engine) = engine_of(&mut self.current) {
            engine.configure(&self.parameters.settings());
        }
        self.follow_switches();
    }

    /// Those parameters that are not among the engine's settings.
    fn follow_switches(&mut self) {
        let Some(engine) = engine_of(&mut self.current) else { return };

        let passes = if self.parameters.clip_loops.value() { u32::MAX } else { 1 };
        engine.set_clip_passes(passes);
        if passes != self.passes && !self.playing_freely {
            // The host's position now falls somewhere else in the music.
            engine.stop_clip();
        }
        self.passes = passes;

        let was_pressed = std::mem::replace(&mut self.panic, self.parameters.panic.value());
        if self.panic && !was_pressed {
            self.obey(Command::Panic);
        }
    }

    fn follow_program_parameters(&mut self) {
        for (part, program) in self.parameters.programs().into_iter().enumerate() {
            if std::mem::replace(&mut self.programs[part], program) != program {
                self.obey(Command::Program(part as u8, program));
            }
        }
    }

    fn obey(&mut self, command: Command) {
        let Some(engine) = engine_of(&mut self.current) else { return };
        match command {
            Command::Midi(bytes) => {
                engine.send(bytes);
                self.recorder.hear(&Played::Midi(bytes));
            }
            Command::Program(part, program) => {
                self.parameters.state.midi_programs.set(part.into(), None);
                self.set_program(part.into(), program);
                self.recorder.hear(&Played::Midi([PROGRAM_CHANGE | part, program, 0]));
            }
            Command::Preview(part, key) => {
                let frames_left = (PREVIEW_SECONDS * engine.rate_hz() as f32) as usize;
                if let Some(old) = self.preview.replace(PreviewNote { part, key, frames_left }) {
                    engine.send([NOTE_OFF | old.part, old.key, 0]);
                }
                engine.send([NOTE_ON | part, key, PREVIEW_VELOCITY]);
            }
            Command::Play(seconds) => {
                let region = self.parameters.state.fit.region();
                let from_seconds = region.map_or(seconds, |region| {
                    if region.contains(&seconds) { seconds - region.start } else { 0.0 }
                });
                engine.start_clip((from_seconds * f64::from(engine.rate_hz())) as u64)
            }
            Command::Stop => engine.stop_clip(),
            Command::Panic => engine.panic(),
            Command::Upload => engine.upload_again(),
        }
        // After any of these the host has no say in the clip until it starts again.
        self.playing_freely |= matches!(command, Command::Play(_) | Command::Stop | Command::Panic);
    }

    fn follows_host(&self) -> bool {
        !self.playing_freely && self.parameters.clip_follows_host.value()
    }

    fn follow_host(&mut self) {
        if let Some(engine) = engine_of(&mut self.current).filter(|_| !self.playing_freely) {
            self.follower.follow(&self.parameters, &mut self.transport, engine);
        }
    }

    /// No more than this may be rendered at once.
    pub fn frames_until_jump(&self) -> usize {
        if !self.follows_host() {
            return if self.recorder.is_recording() {
                self.transport.frames_until_wrap()
            } else {
                usize::MAX
            };
        }
        self.transport.frames_until_wrap().min(self.follower.frames_until_start())
    }

    pub fn play(&mut self, played: Played) {
        self.recorder.hear(&played);
        let Some(engine) = engine_of(&mut self.current) else { return };
        let midi_programs = &self.parameters.state.midi_programs;
        match played {
            Played::Note(address, action) => engine.send_note(address, action),
            Played::Midi(bytes) => {
                engine.send(bytes);
                if let [status @ 0xC0..0xD0, program, _]
                | [status @ 0xB0..0xC0, PROGRAM_CONTROLLER, program] = bytes
                {
                    midi_programs.set(usize::from(status & 15), Some(program));
                    self.parameters.state.repaint.request_repaint();
                }
            }
            // A reset chooses programs too.
            Played::SysEx(bytes) => {
                let before = engine.programs();
                engine.send_sysex(&bytes);
                for (part, program) in engine.programs().into_iter().enumerate() {
                    if program != before[part] {
                        midi_programs.set(part, Some(program));
                    }
                }
            }
        }
    }

    pub fn render(
        &mut self,
        mix: [&mut [f32]; 2],
        parts: &mut [[&mut [f32]; 2]],
        mut out: impl FnMut(usize, MidiEvent),
    ) {
        let frames = mix[0].len();
        let ends_at_jump = frames == self.frames_until_jump();
        let Some(engine) = engine_of(&mut self.current) else {
            for side in mix {
                side.fill(0.0);
            }
            return;
        };
        engine.render_parts(mix, parts);
        for (frame, event) in engine.midi_out() {
            out(frame, event);
        }

        if let Some(note) = self.preview.take() {
            match note.frames_left.checked_sub(frames) {
                Some(frames_left) => self.preview = Some(PreviewNote { frames_left, ..note }),
                None => engine.send([NOTE_OFF | note.part, note.key, 0]),
            }
        }

        let state = &self.parameters.state;
        state.repaint.request_repaint_with(state.audio.monitor.is_busy());
        self.transport.advance(frames, engine.rate_hz());
        self.follower.advance(frames);
        self.recorder.advance(&self.transport.now);
        if ends_at_jump {
            self.transport.wrap();
            self.follow_host();
            self.follow_capture();
        }
    }
}

#[cfg(test)]
mod tests {
    #![allow(unsafe_code)]
    use nice_plug::prelude::Param;
    use serde_json::json;

    use super::*;

    /// The framework sets the parameters first, and a block may come before the new engine does.
    #[test]
    fn restored_programs_survive_a_block_that_sees_only_the_parameters() {
        let (mut processor, _workers) = Processor::new(false);
        assert!(processor.activate(48_000));
        let parameters = processor.parameters.clone();
        let mut programs = [None; PARTS];
        programs[0] = Some(40);

        // SAFETY: the pointer leads into `parameters`.
        unsafe { parameters.parts[0].program.as_ptr()._internal_set_normalized_value(0.5) };
        parameters.state.restore(json!({"version": 2, "midi_programs": programs}));
        let late = parameters.state.audio.withdraw().unwrap();
        processor.begin_block(HostTime::default());
        assert_eq!(parameters.state.save()["midi_programs"][0], 40);
        parameters.state.audio.deliver(*late);
        processor.begin_block(HostTime::default());
        assert_eq!(engine_of(&mut processor.current).unwrap().programs()[0], 40);
    }
}
