//! Drivers, chips and the player behind one real-time interface.
//!
//! Sound comes from slots: the shared machine, each layer of each part's preset, the clip and the
//! pads. A change replaces the slots that it concerns, and no others.

mod blueprint;
pub mod cable_input;
pub mod chip_input;
mod clip;
mod clips;
mod cycle;
mod fade;
pub mod input;
mod keyboard;
mod launcher;
mod layers;
mod ledger;
mod machine;
mod midi_out;
mod monitor;
mod outputs;
mod piece;
mod playhead;
mod playing;
mod ringing;
mod selector;
mod side_outputs;
mod source;
#[cfg(test)]
mod tests;
mod update;
mod upload;

use std::sync::Arc;

pub use blueprint::Blueprint;
use clip::Clip;
use clips::Clips;
use fade::Fade;
use keyboard::Keyboard;
use launcher::Bars;
use layers::{Layers, PartUpdate, Presets};
pub use ledger::Ledger;
use midi_out::MidiOut;
pub use midi_out::{MidiEvent, SysEx};
use monitor::Boards;
pub use monitor::{Monitor, VoiceView};
use outputs::Outputs;
use ringing::Ringing;
use side_outputs::SideOutputs;
pub use update::{Spent, Update};
pub use upload::Pace;
use upload::Upload;

use crate::dsp::BLOCK_FRAMES;
use crate::error::{Result, error};
use crate::live::{Manner, as_controllers};
use crate::model::expression::within;
use crate::model::modulation::MACROS;
use crate::model::{Beat, Device, Grid, Input, Message, NoteAction, NoteAddress, PARTS, Settings};
use crate::rack::Rack;

const RATES_HZ: std::ops::RangeInclusive<u32> = 1_000..=768_000;
const GAIN_RAMP_SECONDS: f32 = 0.02;

/// The instrument.
///
/// Creating and dropping one allocates. Nothing else allocates, frees, locks or does I/O, and the
/// samples are the same however the rendering is cut into blocks.
pub struct Engine {
    rate_hz: u32,
    settings: Settings,
    keyboard: Keyboard,
    ringing: Ringing,
    layers: Box<Layers>,
    clips: Clips,
    upload: Upload,
    side: SideOutputs,
    gain: f32,
    monitor: Option<Arc<Monitor>>,
}

impl Engine {
    /// An engine that can switch to any device as it plays. With `part_outputs`,
    /// [`Self::render_parts`] can give each part an output of its own.
    pub fn new(rack: &Rack, settings: &Settings, rate_hz: u32, part_outputs: bool) -> Result<Self> {
        let part_outputs = if part_outputs { PARTS } else { 0 };
        Self::build(&Blueprint { devices: Device::ALL, rack, settings, rate_hz, part_outputs })
    }

    pub(crate) fn build(blueprint: &Blueprint) -> Result<Self> {
        let Blueprint { settings, rate_hz, part_outputs, .. } = *blueprint;
        if !RATES_HZ.contains(&rate_hz) {
            return Err(error!(
                Unsupported,
                "a rate of {rate_hz} Hz is outside {} to {} Hz",
                RATES_HZ.start(),
                RATES_HZ.end()
            ));
        }
        let side = SideOutputs { fade: Fade::new(rate_hz, part_outputs), midi: MidiOut::new() };
        let mut engine = Self {
            rate_hz,
            settings: *settings,
            keyboard: Keyboard::new(blueprint),
            ringing: Ringing::new(),
            layers: Box::new(Layers::new(rate_hz)),
            clips: Clips::new(blueprint),
            upload: Upload::new(blueprint),
            side,
            gain: settings.gain,
            monitor: None,
        };
        let clip_layers = engine.clips.main.as_mut().map(|clip| &mut clip.layers);
        for layers in std::iter::once(&mut engine.layers).chain(clip_layers) {
            for mut part in
                PartUpdate::between(&Presets::default(), &blueprint.rack.presets, rate_hz)
            {
                layers.update(&mut part, &mut engine.side);
            }
        }
        engine.configure(settings);
        Ok(engine)
    }

    /// The rate that it renders at.
    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Takes effect at once. Where a driver must start afresh, held notes are struck again.
    pub fn configure(&mut self, settings: &Settings) {
        if self.is_silent() {
            self.gain = settings.gain;
        }
        self.keyboard.configure(settings, &mut self.side);
        self.ringing.configure(settings, &mut self.side);
        self.layers.configure(settings, &mut self.side);
        if let Some(clip) = &mut self.clips.main {
            clip.configure(settings, &mut self.side);
        }
        if let Some(launcher) = &mut self.clips.launcher {
            launcher.configure(settings, &mut self.side);
        }
        self.upload.configure(settings);
        self.settings = *settings;
    }

    /// Plays a MIDI channel message now. Anything else is ignored.
    pub fn send(&mut self, bytes: [u8; 3]) {
        if let Some(monitor) = &self.monitor {
            monitor.hear(bytes);
        }
        if let Some(message) = Message::from_bytes(bytes) {
            self.route(Input::Message(message));
        }
    }

    /// Obeys a GM, GM2, GS or XG reset, master volume or drum part under Live rules. Any other
    /// SysEx is ignored.
    pub fn send_sysex(&mut self, bytes: &[u8]) {
        if let Some(message) = Message::from_sysex(bytes) {
            self.route(Input::Message(message));
        }
    }

    /// Plays a host's note event now. One for a channel or key that MIDI lacks is ignored.
    pub fn send_note(&mut self, address: NoteAddress, action: NoteAction) {
        let is_valid = address.channel.is_none_or(|channel| usize::from(channel) < PARTS)
            && address.key.is_none_or(|key| key < 128);
        let action = match action {
            NoteAction::On(_) if address.channel.is_none() || address.key.is_none() => return,
            NoteAction::On(velocity) => NoteAction::On(velocity.clamp(1, 127)),
            other => other,
        };
        if is_valid {
            self.route(Input::Note(address, action));
        }
    }

    /// A note's start goes to one player, and its end to the one that has it. All hear the rest.
    fn route(&mut self, input: Input) {
        let side = &mut self.side;
        let is_taken = self.clips.takes(input, side)
            || self.ringing.takes(input, side)
            || self.layers.takes(input, side);
        match input {
            _ if is_taken => {}
            Input::Message(message) => self.keyboard.send(message, side),
            Input::Note(address, action) => self.keyboard.send_note(address, action, side),
        }
    }

    /// Each is from 0 to 1, with the preset's own value in the middle. This is for Halfdome's own
    /// front ends, and is not stable.
    #[doc(hidden)]
    pub fn set_macros(&mut self, part: usize, positions: [f32; MACROS]) {
        let positions = positions.map(|position| within(position, 0.0, 1.0));
        let of_clip = self.clips.main.as_mut().map(|clip| &mut clip.layers);
        for layers in std::iter::once(&mut self.layers).chain(of_clip) {
            layers.set_macros(part % PARTS, positions);
        }
    }

    /// Tells the arpeggiator the host's tempo, and its position in quarter notes while it plays.
    pub fn set_tempo(&mut self, beats_per_minute: f64, beats: Option<f64>) {
        self.keyboard.machine.clock.set_tempo(beats_per_minute, beats);
        self.layers.clock.set_tempo(beats_per_minute, beats);
        for machine in self.ringing.each_mut() {
            machine.clock.set_tempo(beats_per_minute, beats);
        }
        for clip in self.clips.each_mut() {
            clip.set_tempo(beats_per_minute, beats);
        }
    }

    /// Tells the pads the length of the host's bar and where one begins, in quarter notes. `None`
    /// says that the host has stopped, which ends what they are playing.
    pub fn set_bars(&mut self, length_and_line_beats: Option<(f64, f64)>) {
        let Some(launcher) = &mut self.clips.launcher else { return };
        let sensible = length_and_line_beats
            .filter(|&(length, line)| length > 0.0 && (length + line).is_finite());
        let bars = sensible.map(|(beats_per_bar, line_beats)| Bars { beats_per_bar, line_beats });
        if std::mem::replace(&mut launcher.bars, bars).is_some() && bars.is_none() {
            launcher.finish(&mut self.side);
        }
    }

    /// The program that live MIDI last chose for each part.
    pub fn programs(&self) -> [u8; PARTS] {
        self.keyboard.programs()
    }

    /// The controllers that would stand for how each part is set to play. This is for Halfdome's own
    /// front ends, and is not stable.
    #[doc(hidden)]
    pub fn manners(&self) -> [Manner; PARTS] {
        std::array::from_fn(|part| {
            as_controllers(self.layers.expression(part).unwrap_or(&self.settings.expression))
        })
    }

    fn silence(&mut self) {
        self.keyboard.silence(&mut self.side);
        self.ringing.stop(&mut self.side);
        self.layers.stop(&mut self.side);
        self.stop_clip();
        if let Some(launcher) = &mut self.clips.launcher {
            launcher.stop(&mut self.side);
        }
        self.side.midi.end_everything();
    }

    /// Ends, on this engine's MIDI output, whatever another has left sounding on its own.
    pub fn end_notes_of(&mut self, old: &mut Self) {
        old.reset();
        self.side.midi.continue_from(&mut old.side.midi);
    }

    /// Ends every note within 2 ms, stops the clip, and forgets the rules and voices that an
    /// exported clip asked for. Programs and volumes are kept.
    pub fn panic(&mut self) {
        self.keyboard.withdraw_mark();
        self.silence();
    }

    /// Ends every note and the clip without even a fade: for when the audio has been interrupted.
    pub fn reset(&mut self) {
        self.silence();
        self.side.fade.clear();
        // Chance is seeded by the place in the song, which not every host tells.
        self.set_tempo(self.layers.clock.beats_per_minute(), Some(0.0));
        self.gain = self.settings.gain;
    }

    /// Plays the clip from a frame of its timeline, with its programs, controllers and long notes.
    pub fn start_clip(&mut self, frame: u64) {
        if let Some(clip) = &mut self.clips.main {
            clip.start(frame, &mut self.side);
        }
    }

    /// Stops the clip, and leaves live notes alone.
    pub fn stop_clip(&mut self) {
        if let Some(clip) = &mut self.clips.main {
            clip.stop(&mut self.side);
        }
    }

    /// How many times the clip is played; `u32::MAX` is as good as endless. The default is 1.
    pub fn set_clip_passes(&mut self, passes: u32) {
        if let Some(clip) = &mut self.clips.main {
            clip.set_passes(passes);
        }
    }

    /// Plays only so much of the clip, and loops that. Its timeline then starts with the region.
    pub fn set_clip_region(&mut self, seconds: Option<std::ops::Range<f64>>) {
        self.clips.set_region(seconds, &mut self.side);
    }

    /// How many frames of its timeline the clip covers in each that is rendered. Envelopes keep
    /// their real speed. The default is 1.
    pub fn set_clip_speed(&mut self, speed: f64) {
        if let Some(clip) = &mut self.clips.main {
            clip.set_speed(speed);
        }
    }

    /// With a grid, each pass of the clip's loop lasts a whole number of beats, so that it stays on
    /// the bar. That counts from the next start.
    pub fn keep_clip_to_grid(&mut self, grid: Option<Grid>) {
        if let Some(clip) = &mut self.clips.main {
            clip.keep_to_grid(grid);
        }
    }

    /// What that grid has for the place that the clip has reached, in beats a minute.
    pub fn clip_tempo(&self) -> Option<f64> {
        self.clips.main.as_ref()?.tempo()
    }

    /// As [`Self::clip_frame_at_beat`], through changes of tempo.
    pub fn clip_frame_on_grid(&self, beats: f64, beats_per_bar: f64, grid: &Grid) -> f64 {
        self.clips.main.as_ref().map_or(0.0, |clip| clip.frame_at_beat(beats, beats_per_bar, grid))
    }

    /// Moves a playing clip a little along its timeline, and disturbs nothing that sounds.
    pub fn nudge_clip(&mut self, frame: u64) {
        if let Some(clip) = &mut self.clips.main {
            clip.nudge(frame);
        }
    }

    /// The frame of the clip's timeline that belongs so many beats after its start in a song. The
    /// bar in which it first sounds begins there, so before a pickup the frame is negative.
    pub fn clip_frame_at_beat(&self, beats: f64, beats_per_bar: f64, beat: Beat) -> f64 {
        self.clip_frame_on_grid(beats, beats_per_bar, &Grid::steady(beat))
    }

    /// The frame that the clip has reached since it was started. It runs on past the end.
    pub fn clip_frame(&self) -> Option<u64> {
        self.clips.main.as_ref()?.frame()
    }

    /// True unless the clip has more to play, or is still dying away.
    pub fn clip_is_over(&self) -> bool {
        self.clips.main.as_ref().is_none_or(Clip::is_over)
    }

    /// True if the SoundFont's or the MT-32's synthesiser has had to be given
    /// up. This is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn has_lost_a_module(&self) -> bool {
        let of_clips = self.clips.each().map(|clip| &clip.machine);
        let mut machines = of_clips.chain([&self.keyboard.machine]);
        machines.any(|machine| machine.source.status().has_failed)
    }

    /// Sends the bank to an outside synthesiser again.
    pub fn upload_again(&mut self) {
        self.upload.restart();
    }

    /// Takes over from another engine without a click: its sound fades out, and its settings,
    /// programs, controllers, held notes and place in the clip carry on here.
    ///
    /// With `afresh`, it is as if the other had been told to [`Self::panic`] first.
    pub fn take_over(&mut self, old: &mut Self, afresh: bool) {
        let places = if afresh { [None; 2] } else { old.clips.places() };
        self.side.midi.continue_from(&mut old.side.midi);
        self.side.fade.continue_from(&mut old.side.fade);
        for clip in old.clips.each_mut() {
            clip.stop(&mut self.side);
        }
        if afresh {
            old.keyboard.withdraw_mark();
            old.keyboard.let_go();
            old.layers.stop(&mut self.side);
        }
        old.ringing.stop(&mut self.side);
        self.keyboard.take_over(&mut old.keyboard, &mut self.side);
        self.configure(&old.settings);
        self.layers.take_over(&mut old.layers, &mut self.side);
        self.upload.continue_from(&old.upload);
        self.clips.carry_on(&old.clips, places, &mut self.side);
    }

    /// Reports voices and levels to `monitor`, for as long as that says it is being watched.
    pub fn set_monitor(&mut self, monitor: Arc<Monitor>) {
        self.monitor = Some(monitor);
    }

    /// The MIDI made since this was last called, each with its frame in the latest rendering.
    pub fn midi_out(&mut self) -> impl Iterator<Item = (usize, MidiEvent)> {
        self.side.midi.drain()
    }

    /// Renders the next frames of the mix.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.render_parts([left, right], &mut []);
    }

    /// Renders the mix, and as many parts as there are buffers for. It stops at the end of the
    /// shortest buffer.
    pub fn render_parts(&mut self, mix: [&mut [f32]; 2], parts: &mut [[&mut [f32]; 2]]) {
        let total =
            mix.iter().chain(parts.iter().flatten()).map(|side| side.len()).min().unwrap_or(0);
        let [left, right] = mix;
        let monitor = self.monitor.take();
        let watching = monitor.as_deref().filter(|monitor| monitor.is_watched());
        let [live_boards, clip_boards] = watching.map(Monitor::boards).unwrap_or_default();
        let mut done = 0;
        while done < total {
            self.side.midi.frame = done;
            let mut frames = (total - done).min(BLOCK_FRAMES).min(self.run_upload());
            frames = frames.min(self.clips.run_due(&mut self.side));
            frames = frames.min(self.keyboard.machine.run_due()).min(self.ringing.run_due());
            let ceiling = self.ceiling();
            let mut outputs = Outputs::new([left, right], parts, done..done + frames);
            self.keyboard.machine.render(&mut outputs, live_boards.machine);
            self.ringing.render(&mut outputs);
            self.layers.render(&mut outputs, live_boards.layers, &mut self.side);
            if let Some(clip) = &mut self.clips.main {
                clip.render(&mut outputs, clip_boards, &mut self.side);
            }
            if let Some(launcher) = &mut self.clips.launcher {
                launcher.player.render(&mut outputs, Boards::default(), &mut self.side);
            }
            self.side.fade.add_to(&mut outputs);
            self.upload.pass(frames);
            if let Some(ceiling) = ceiling {
                outputs.limit(ceiling);
            }
            if self.gain != 1.0 || self.settings.gain != 1.0 {
                self.apply_gain(&mut outputs);
            }
            done += frames;
        }
        self.side.midi.frame = 0;
        if let Some(monitor) = watching {
            monitor.publish(
                [&left[..total], &right[..total]],
                self.clips.main.as_ref().and_then(Clip::seconds_into_pass),
                self.keyboard.keys_down() | self.layers.keys_down(),
                self.upload.progress(),
            );
        }
        self.monitor = monitor;
    }

    /// What the limiter holds the mix under, before the gain. Period rules have no limiter.
    fn ceiling(&self) -> Option<f32> {
        let shared = &self.keyboard.machine;
        let is_live = !shared.is_asleep() && shared.setup.is_performed()
            || !self.ringing.is_silent()
            || !self.layers.is_silent()
            || self.clips.each().any(|clip| !clip.is_asleep() && clip.machine.setup.is_performed());
        is_live.then(|| 1.0 / self.settings.gain.clamp(1e-3, 1.0))
    }

    fn is_silent(&self) -> bool {
        self.keyboard.machine.is_asleep()
            && self.ringing.is_silent()
            && self.layers.is_silent()
            && self.clips.each().all(Clip::is_asleep)
            && self.side.fade.is_over()
    }

    fn run_upload(&mut self) -> usize {
        if self.upload.run_due(&mut self.side.midi) {
            self.keyboard.machine.refresh(&mut self.side);
            for clip in self.clips.each_mut() {
                clip.machine.refresh(&mut self.side);
            }
        }
        self.upload.frames_until_due()
    }

    fn apply_gain(&mut self, outputs: &mut Outputs) {
        let start = self.gain;
        let target = self.settings.gain;
        let step_share = 1.0 / (GAIN_RAMP_SECONDS * self.rate_hz as f32);
        for side in outputs.sides() {
            self.gain = start;
            for sample in side {
                let step = step_share * self.gain.max(1.0);
                self.gain = if (target - self.gain).abs() <= step {
                    target
                } else {
                    self.gain + step.copysign(target - self.gain)
                };
                *sample *= self.gain;
            }
        }
    }
}
