//! A small CLAP host.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{MidiEvent, ParamValueEvent, TransportEvent, TransportFlags};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};
use serde_json::Value;

use crate::audio::Audio;

pub const STEREO: &CStr = c"halfdome.instrument";
pub const MULTI: &CStr = c"halfdome.multi";
const MOST_FRAMES: usize = 1024;

/// `HALFDOME_BUNDLE`, or else the library that this build made, which is what a `.clap` is.
static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let built = crate::build_folder().join("deps").join(format!(
        "{}halfdome_plugin{}",
        std::env::consts::DLL_PREFIX,
        std::env::consts::DLL_SUFFIX
    ));
    let path = std::env::var_os("HALFDOME_BUNDLE").unwrap_or(built.into());
    // SAFETY: it is our own plugin, whose initialisation is sound.
    unsafe { PluginEntry::load(&path) }
        .unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
});

/// The size that the editor last asked for, or 0.
#[derive(Default)]
pub struct Requests(pub AtomicU64);

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.0.store(size.pack_to_u64(), Relaxed);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostGui>();
    }
}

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

pub struct Plugin {
    // It must go before the instance does.
    processor: Option<StartedPluginAudioProcessor<Handlers>>,
    pub instance: PluginInstance<Handlers>,
    pub rate_hz: u32,
    pub block_frames: usize,
    /// The transport's frame while it rolls, and its cycle.
    pub transport: Option<i64>,
    pub cycle: Option<(i64, i64)>,
    /// `None` is a host that tells only the time. The beats are quarter notes, in 4/4.
    pub beats_per_minute: Option<f64>,
    pub beats: f64,
    channels: usize,
    /// Everything sent, each message with its frame since activation.
    pub midi_out: Vec<(usize, Vec<u8>)>,
    frames_done: usize,
    events: EventBuffer,
    recorder: Recorder,
    buffers: Vec<[Vec<f32>; 2]>,
    ports: AudioPorts,
}

impl Plugin {
    pub fn new(id: &CStr) -> Self {
        let info = HostInfo::new("Halfdome tests", "Halfdome", "", "1").unwrap();
        let ports = if id == MULTI { 17 } else { 1 };
        Self {
            processor: None,
            instance: PluginInstance::new(|_| Requests::default(), |_| (), &ENTRY, id, &info)
                .unwrap(),
            rate_hz: 0,
            block_frames: 512,
            transport: None,
            cycle: None,
            beats_per_minute: None,
            beats: 0.0,
            channels: 2,
            midi_out: Vec::new(),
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

    /// The stereo plugin, running, with a device chosen by its label.
    pub fn playing(device: &str, rate_hz: u32) -> Self {
        let mut plugin = Self::new(STEREO);
        plugin.set("Device", device);
        plugin.activate(rate_hz);
        plugin
    }

    pub fn activate(&mut self, rate_hz: u32) {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz.into(),
            min_frames_count: 1,
            max_frames_count: MOST_FRAMES as u32,
        };
        self.processor = Some(
            self.instance.activate(|_, _| (), configuration).unwrap().start_processing().unwrap(),
        );
        self.rate_hz = rate_hz;
        self.frames_done = 0;
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    pub fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    /// Asks for the layout with one channel, which then comes back on the left.
    pub fn choose_mono(&mut self) {
        let handle = self.instance.plugin_handle();
        let layouts = handle.get_extension::<PluginAudioPortsConfig>().unwrap();
        let mut buffer = AudioPortsConfigBuffer::new();
        let if_mono = |index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.main_output?.channel_count == 1).then_some(layout.id)
        };
        let mono = (0..layouts.count(&handle)).find_map(if_mono).expect("a mono layout");
        layouts.select(&handle, mono).unwrap();
        self.channels = 1;
    }

    /// A parameter's value, as the host would show it.
    pub fn text(&mut self, name: &str) -> String {
        let id = self.id_of(name);
        let handle = self.instance.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let value = params.get_value(&handle, id).unwrap();
        let mut buffer = [0; 256];
        String::from_utf8_lossy(params.value_to_text(&handle, id, value, &mut buffer).unwrap())
            .into()
    }

    fn id_of(&mut self, name: &str) -> ClapId {
        let found = self.parameters().into_iter().find(|(known, _)| known == name);
        found.unwrap_or_else(|| panic!("no parameter {name}")).1
    }

    /// Every parameter's name and id.
    pub fn parameters(&mut self) -> Vec<(String, ClapId)> {
        let handle = self.instance.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let named = |index| {
            params
                .get_info(&handle, index, &mut buffer)
                .map(|info| (String::from_utf8_lossy(info.name).into(), info.id))
        };
        (0..params.count(&handle)).filter_map(named).collect()
    }

    /// Sets a parameter by name, from text. While the plugin runs, that waits for the next block.
    pub fn set(&mut self, name: &str, text: &str) {
        let id = self.id_of(name);
        let handle = self.instance.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let value = params
            .text_to_value(&handle, id, &CString::new(text).unwrap())
            .unwrap_or_else(|| panic!("{name} cannot be {text}"));
        self.events.push(&ParamValueEvent::new(0, id, Pckn::match_all(), value));
        if let Some(mut inactive) = self.instance.inactive_plugin_handle() {
            params.flush(&mut inactive, &self.events.as_input(), &mut OutputEvents::void());
            self.events.clear();
        }
    }

    pub fn save(&mut self) -> Vec<u8> {
        let handle = self.instance.plugin_handle();
        let mut state = Vec::new();
        handle.get_extension::<PluginState>().unwrap().save(&handle, &mut state).unwrap();
        state
    }

    /// False if the plugin refuses it.
    pub fn load(&mut self, mut state: &[u8]) -> bool {
        let handle = self.instance.plugin_handle();
        handle.get_extension::<PluginState>().unwrap().load(&handle, &mut state).is_ok()
    }

    /// The part of the saved state that holds the banks and the clip.
    pub fn session(&mut self) -> Value {
        serde_json::from_str(
            serde_json::from_slice::<Value>(&self.save()[8..]).unwrap()["fields"]["session"]
                .as_str()
                .unwrap(),
        )
        .unwrap()
    }

    /// The present state, with other text for its session.
    pub fn state_with(&mut self, session: &str) -> Vec<u8> {
        let mut state: Value = serde_json::from_slice(&self.save()[8..]).unwrap();
        state["fields"]["session"] = session.into();
        [&(state.to_string().len() as u64).to_le_bytes()[..], state.to_string().as_bytes()].concat()
    }

    /// Restores the present state with some fields of its session changed.
    pub fn change_session(&mut self, fields: Value) {
        let mut session = self.session();
        for (name, value) in fields.as_object().unwrap().iter() {
            session[name] = value.clone();
        }
        let state = self.state_with(&session.to_string());
        assert!(self.load(&state));
    }

    pub fn open(&mut self, path: impl AsRef<std::path::Path>, sound: Option<&str>) {
        self.change_session(serde_json::json!({"open": {"path": path.as_ref(), "sound": sound}}));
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

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
