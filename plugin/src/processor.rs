//! The audio thread's side: parameters, commands and the host's transport, applied to the engine.

use crate::follower::{self, Follower};
use crate::host_midi::Played;
use crate::recorder::Recorder;
use std::sync::Arc;
use std::time::Duration;

use halfdome_core::{Engine, MidiEvent, PARTS};

use crate::parameters::Parameters;
use crate::state::{AudioEnd, Command, Delivery, InstanceState, Origin, Retired};
use crate::transport::{HostTime, Transport};
use crate::worker::Workers;

const PREVIEW_SECONDS: f32 = 0.5;
const PREVIEW_VELOCITY: u8 = 110;

const ROLAND: u8 = 0x41;
const MT32: u8 = 0x16;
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
    engine: Option<Box<Engine>>,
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
    /// The host is bouncing, and so can be kept waiting.
    pub is_offline: bool,
    /// SysEx has gone to the worker since this last waited for it.
    has_sent_sysex: bool,
}

impl Processor {
    /// `part_outputs` gives each part an output of its own.
    pub fn new(part_outputs: bool) -> (Self, Workers) {
        let (state, queues, captured, tasks) = InstanceState::new(part_outputs);
        let parameters = Arc::new(Parameters::new(state));
        let workers = Workers::start(&parameters, tasks);
        let processor = Self {
            parameters,
            engine: None,
            queues,
            programs: [0; PARTS],
            panic: false,
            passes: 1,
            transport: Transport::default(),
            follower: Follower::default(),
            recorder: Recorder::new(captured),
            playing_freely: false,
            preview: None,
            is_offline: false,
            has_sent_sysex: false,
        };
        (processor, workers)
    }

    /// Not on the audio thread.
    pub fn activate(&mut self, rate_hz: u32) -> bool {
        let old = self.engine.take();
        self.engine = self.parameters.state.activate(&self.parameters.settings(), rate_hz);
        if let Some((engine, mut old)) = self.engine.as_mut().zip(old) {
            engine.end_notes_of(&mut old);
        }
        self.forget_what_was_playing();
        self.programs = self.parameters.programs();
        self.restore_programs();
        self.follow_macros();
        self.engine.is_some()
    }

    pub fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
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
        if let Some(engine) = &mut self.engine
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
        // These may be for a delivery that was sent just before them, so they are counted first.
        let commands_waiting = self.queues.commands.slots();
        let has_moved = self.parameters.take_moved();
        // What a delivery replaces must have somewhere to go.
        if !self.queues.retired.is_full()
            && let Some(delivery) = self.parameters.state.audio.withdraw()
        {
            self.take_delivery(delivery);
        } else if has_moved {
            self.apply_parameters();
            self.follow_program_parameters();
        }
        self.retire_spent_slots();
        self.fit_clip(&time);
        for _ in 0..commands_waiting {
            let Ok(command) = self.queues.commands.pop() else { break };
            self.obey(command);
        }

        let host_starts = time.playing && !self.transport.is_playing();
        if host_starts && self.parameters.clip_follows_host.value() {
            self.playing_freely = false;
        }
        let rate_hz = self.engine.as_ref().map_or(0, |engine| engine.rate_hz());
        let is_news = self.transport.begin_block(time, rate_hz);
        if let Some((engine, tempo)) = self.engine.as_mut().zip(time.beats_per_minute) {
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
        if let Some(engine) = self.engine.as_ref().filter(|_| self.recorder.is_recording()) {
            self.recorder.follow_manners(engine.manners());
        }
    }

    fn fit_clip(&mut self, time: &HostTime) {
        let Some(engine) = &mut self.engine else { return };
        let fit = &self.parameters.state.fit;
        follower::set_speed(&self.parameters, time, engine);
        engine.set_clip_region(fit.region());
        let (_, bar_beats) = time.count_and_bar_beats();
        engine.set_bars(time.playing.then_some((bar_beats, time.bar_start_beats.unwrap_or(0.0))));
    }

    fn take_delivery(&mut self, mut delivery: Box<Delivery>) {
        let Delivery { then, origin, .. } = *delivery;
        if let Some(engine) = &mut self.engine {
            if origin == Origin::Restored {
                engine.panic();
                self.playing_freely = false;
            }
            engine.update(&mut delivery.update);
        }
        self.retire(Retired::Delivery(delivery));

        self.apply_parameters();
        if origin == Origin::Edited {
            self.follow_program_parameters();
        } else {
            self.programs = self.parameters.programs();
            self.restore_programs();
        }
        if let Some(command) = then {
            self.obey(command);
        }
    }

    fn retire_spent_slots(&mut self) {
        while !self.queues.retired.is_full()
            && let Some(spent) = self.engine.as_mut().and_then(|engine| engine.take_spent())
        {
            self.retire(Retired::Slot(spent));
        }
    }

    /// The caller has seen that there is room, so this never leaks; but neither can it free.
    fn retire(&mut self, retired: Retired) {
        self.queues.retired.push(retired).map_err(std::mem::forget).ok();
    }

    fn apply_parameters(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.configure(&self.parameters.settings());
        }
        self.follow_macros();
        self.follow_switches();
    }

    fn follow_macros(&mut self) {
        let Some(engine) = &mut self.engine else { return };
        for (part, macros) in self.parameters.macros.iter().enumerate() {
            engine.set_macros(part, macros.positions());
        }
    }

    /// Those parameters that are not among the engine's settings.
    fn follow_switches(&mut self) {
        let Some(engine) = &mut self.engine else { return };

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
        let Some(engine) = &mut self.engine else { return };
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
        if let Some(engine) = self.engine.as_mut().filter(|_| !self.playing_freely) {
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

    /// In a bounce, whatever follows the host's SysEx is heard with it, however slow the worker is.
    fn wait_for_sysex(&mut self) {
        if !std::mem::take(&mut self.has_sent_sysex) || !self.is_offline {
            return;
        }
        let parameters = self.parameters.clone();
        while !parameters.state.audio.sysex.is_settled() {
            std::thread::sleep(Duration::from_micros(200));
        }
        if !self.queues.retired.is_full()
            && let Some(delivery) = parameters.state.audio.withdraw()
        {
            self.take_delivery(delivery);
        }
    }

    pub fn play(&mut self, played: Played) {
        if !matches!(played, Played::SysEx(_)) {
            self.wait_for_sysex();
        }
        self.recorder.hear(&played);
        let Some(engine) = &mut self.engine else { return };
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
            Played::SysEx(bytes @ [0xF0, ROLAND, _, MT32, ..]) => {
                self.parameters.state.audio.sysex.send(
                    &mut self.queues.sysex,
                    bytes,
                    engine.programs(),
                );
                self.has_sent_sysex = true;
            }
            // A reset chooses programs too.
            Played::SysEx(bytes) => {
                let before = engine.programs();
                engine.send_sysex(bytes);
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
        self.wait_for_sysex();
        let frames = mix[0].len();
        let ends_at_jump = frames == self.frames_until_jump();
        let Some(engine) = &mut self.engine else {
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
        state.notices.set_module_lost(engine.has_lost_a_module());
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

    /// The framework sets the parameters first, and a block may come before the delivery does.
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
        assert_eq!(processor.engine.unwrap().programs()[0], 40);
    }
}
