//! The audio thread's side of the CLAP host.
#![allow(unsafe_code)]

use std::time::{Duration, Instant};

use clack_host::events::event_types::{MidiEvent, TransportEvent, TransportFlags};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};

use crate::audio::Audio;
use crate::host::Handlers;

pub(crate) const MOST_FRAMES: usize = 1024;

/// The plugin's MIDI output, in room that is reserved so that its allocation guard sees none.
struct Recorder {
    bytes: Vec<u8>,
    /// A frame in the block, and a length.
    messages: Vec<(usize, usize)>,
}

impl OutputEventBuffer for Recorder {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        let start = self.bytes.len();
        let note = |status: u8, pckn: Pckn, velocity: f64| {
            [
                status | pckn.raw_channel() as u8,
                pckn.raw_key() as u8,
                (velocity * 127.0).round() as u8,
            ]
        };
        match event.as_core_event() {
            Some(CoreEventSpace::Midi(midi)) => self.bytes.extend(midi.data()),
            Some(CoreEventSpace::NoteOn(on)) => {
                self.bytes.extend(note(0x90, on.pckn(), on.velocity()))
            }
            Some(CoreEventSpace::NoteOff(off)) => self.bytes.extend(note(0x80, off.pckn(), 0.0)),
            // SAFETY: the bytes are valid for as long as this call lasts.
            Some(CoreEventSpace::MidiSysEx(sysex)) => self.bytes.extend(unsafe { sysex.data() }),
            _ => return Ok(()),
        }
        self.messages.push((event.header().time() as usize, self.bytes.len() - start));
        Ok(())
    }
}

pub struct Player {
    pub(crate) processor: Option<StartedPluginAudioProcessor<Handlers>>,
    pub rate_hz: u32,
    pub block_frames: usize,
    /// The transport's frame while it rolls, and its cycle.
    pub transport: Option<i64>,
    pub cycle: Option<(i64, i64)>,
    /// `None` is a host that tells only the time. The beats are quarter notes, in 4/4.
    pub beats_per_minute: Option<f64>,
    pub beats: f64,
    pub(crate) channels: usize,
    /// Everything sent, each message with its frame since activation.
    pub midi_out: Vec<(usize, Vec<u8>)>,
    /// How long the plugin took over the last block.
    pub time_taken: Duration,
    pub(crate) frames_done: usize,
    /// For the next block.
    pub events: EventBuffer,
    recorder: Recorder,
    buffers: Vec<[Vec<f32>; 2]>,
    ports: AudioPorts,
}

impl Player {
    pub(crate) fn new(ports: usize) -> Self {
        Self {
            processor: None,
            rate_hz: 0,
            block_frames: 512,
            transport: None,
            cycle: None,
            beats_per_minute: None,
            beats: 0.0,
            channels: 2,
            midi_out: Vec::new(),
            time_taken: Duration::ZERO,
            frames_done: 0,
            events: EventBuffer::with_capacity(256),
            recorder: Recorder {
                bytes: Vec::with_capacity(1 << 18),
                messages: Vec::with_capacity(1 << 14),
            },
            buffers: vec![[vec![0.0; MOST_FRAMES], vec![0.0; MOST_FRAMES]]; ports],
            ports: AudioPorts::with_capacity(2 * ports, ports),
        }
    }

    pub fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    /// One call of `process`. The MIDI's frames count from the block's start.
    pub fn process(&mut self, frames: usize, midi: impl IntoIterator<Item = (usize, [u8; 3])>) {
        for (frame, bytes) in midi {
            self.events.push(&MidiEvent::new(frame as u32, 0, bytes));
        }
        let seconds = |frame: i64| SecondsTime::from_float(frame as f64 / f64::from(self.rate_hz));
        let mut flags = TransportFlags::HAS_SECONDS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, self.transport.is_some());
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.cycle.is_some());
        let musical = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(musical, self.beats_per_minute.is_some());
        let tempo = self.beats_per_minute.unwrap_or(120.0);
        let (start, end) = self.cycle.unwrap_or_default();
        let zero = BeatTime::from_int(0);
        let transport = TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beats),
            song_pos_seconds: seconds(self.transport.unwrap_or(0)),
            tempo,
            tempo_inc: 0.0,
            loop_start_beats: zero,
            loop_end_beats: zero,
            loop_start_seconds: seconds(start),
            loop_end_seconds: seconds(end),
            bar_start: zero,
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        };
        let mut outputs =
            self.ports.with_output_buffers(self.buffers.iter_mut().map(|sides| AudioPortBuffer {
                latency: 0,
                channels: AudioPortBufferType::f32_output_only(
                    sides[..self.channels].iter_mut().map(|side| &mut side[..frames]),
                ),
            }));
        let input = self.events.as_input();
        let mut output = OutputEvents::from_buffer(&mut self.recorder);
        let started = Instant::now();
        self.processor
            .as_mut()
            .unwrap()
            .process(
                &InputAudioBuffers::empty(),
                &mut outputs,
                &input,
                &mut output,
                None,
                Some(&transport),
            )
            .unwrap();
        self.time_taken = started.elapsed();

        self.events.clear();
        let mut bytes = self.recorder.bytes.drain(..);
        self.midi_out.extend(self.recorder.messages.drain(..).map(|(frame, length)| {
            (self.frames_done + frame, bytes.by_ref().take(length).collect())
        }));
        self.frames_done += frames;
        if self.transport.is_some() {
            self.beats += frames as f64 / f64::from(self.rate_hz) * tempo / 60.0;
        }
        self.transport = self.transport.map(|frame| frame + frames as i64).map(|frame| {
            if self.cycle.is_some() && frame >= end { frame - (end - start) } else { frame }
        });
    }

    /// Every output, the mix first.
    pub fn render_all(&mut self, seconds: f64, mut midi: &[(usize, [u8; 3])]) -> Vec<Audio> {
        let total = (seconds * f64::from(self.rate_hz)).round() as usize;
        let mut outputs =
            vec![Audio { rate_hz: self.rate_hz, frames: Vec::new() }; self.buffers.len()];
        for start in (0..total).step_by(self.block_frames) {
            let frames = self.block_frames.min(total - start);
            let due =
                midi.split_off(..midi.partition_point(|event| event.0 < start + frames)).unwrap();
            self.process(frames, due.iter().map(|&(frame, bytes)| (frame - start, bytes)));
            for (output, [left, right]) in outputs.iter_mut().zip(&self.buffers) {
                output
                    .frames
                    .extend(left[..frames].iter().zip(right).map(|(&left, &right)| [left, right]));
            }
        }
        outputs
    }

    pub fn render(&mut self, seconds: f64, midi: &[(usize, [u8; 3])]) -> Audio {
        self.render_all(seconds, midi).swap_remove(0)
    }

    /// Sends messages now, and renders.
    pub fn play(&mut self, seconds: f64, messages: &[[u8; 3]]) -> Audio {
        self.render(seconds, &messages.iter().map(|&message| (0, message)).collect::<Vec<_>>())
    }

    /// The channel messages sent since this was last called.
    pub fn take_messages(&mut self) -> Vec<[u8; 3]> {
        self.midi_out.drain(..).filter_map(|(_, bytes)| bytes.try_into().ok()).collect()
    }
}
