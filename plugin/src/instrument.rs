//! The two plugins, as the framework sees them.

use std::ops::Range;
use std::sync::Arc;

use halfdome_core::PARTS;
use nice_plug::prelude::*;

use crate::editor::Window;
use crate::host_midi::{self, HostSysEx, Played};
use crate::parameters::Parameters;
use crate::processor::Processor;
use crate::rpn_order::RpnOrder;
use crate::screening;
use crate::transport::HostTime;
use crate::worker::Workers;

/// With `MULTI`, each part also has a stereo output of its own.
pub struct Instrument<const MULTI: bool> {
    parameters: Arc<Parameters>,
    processor: Processor,
    rpn_order: RpnOrder,
    _workers: Workers,
}

/// A host that gives no buffer for an extra output silences the whole plugin, so the first in the
/// bundle has none.
pub type Halfdome = Instrument<false>;
pub type HalfdomeMulti = Instrument<true>;

const STEREO: NonZeroU32 = new_nonzero_u32(2);
const PART_NAMES: [&str; PARTS] = [
    "Part 1", "Part 2", "Part 3", "Part 4", "Part 5", "Part 6", "Part 7", "Part 8", "Part 9",
    "Part 10", "Part 11", "Part 12", "Part 13", "Part 14", "Part 15", "Part 16",
];

const STEREO_MIX: AudioIOLayout = AudioIOLayout {
    main_input_channels: None,
    main_output_channels: Some(STEREO),
    names: PortNames { main_output: Some("Mix"), ..PortNames::const_default() },
    ..AudioIOLayout::const_default()
};
const MONO_MIX: AudioIOLayout =
    AudioIOLayout { main_output_channels: Some(new_nonzero_u32(1)), ..STEREO_MIX };
const WITH_PARTS: AudioIOLayout = AudioIOLayout {
    aux_output_ports: &[STEREO; PARTS],
    names: PortNames { aux_outputs: &PART_NAMES, ..STEREO_MIX.names },
    ..STEREO_MIX
};
/// A mono output is rendered so many frames at a time.
const MONO_FRAMES: usize = 256;
/// Of four Apple IIgs machines, the most that any device has.
const MOST_VOICES: u32 = 64;

impl<const MULTI: bool> Instrument<MULTI> {
    /// Renders the start of `span`, and says how far it got.
    fn render(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        mut span: Range<usize>,
        context: &mut impl ProcessContext<Self>,
    ) -> usize {
        let most_frames = if buffer.channels() == 1 { MONO_FRAMES } else { usize::MAX };
        span.end = span.start + span.len().min(self.processor.frames_until_jump()).min(most_frames);
        let mut ports = aux.outputs.iter_mut().filter_map(|port| match port.as_slice() {
            [left, right] => Some([left.get_mut(span.clone())?, right.get_mut(span.clone())?]),
            _ => None,
        });
        let mut parts: [_; PARTS] = std::array::from_fn(|_| ports.next().unwrap_or_default());
        let parts = if MULTI { &mut parts[..] } else { &mut [] };
        let send = |frame, event| {
            if let Some(event) = host_midi::outgoing(span.start + frame, event) {
                context.try_send_event(event).ok();
            }
        };

        match buffer.as_slice() {
            [left, right] => self.processor.render(
                [&mut left[span.clone()], &mut right[span.clone()]],
                parts,
                send,
            ),
            [only] => {
                let left = &mut only[span.clone()];
                let right = &mut [0.0; MONO_FRAMES][..span.len()];
                self.processor.render([left, right], parts, send);
                for (left, right) in left.iter_mut().zip(right) {
                    *left = (*left + *right) / 2.0;
                }
            }
            _ => {}
        }
        span.end
    }
}

impl<const MULTI: bool> Default for Instrument<MULTI> {
    fn default() -> Self {
        let (processor, workers) = Processor::new(MULTI);
        Self {
            parameters: processor.parameters.clone(),
            processor,
            rpn_order: RpnOrder::default(),
            _workers: workers,
        }
    }
}

impl<const MULTI: bool> Plugin for Instrument<MULTI> {
    const NAME: &'static str = if MULTI { "Halfdome Multi" } else { "Halfdome" };
    const VENDOR: &'static str = "Halfdome";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        if MULTI { &[WITH_PARTS] } else { &[STEREO_MIX, MONO_MIX] };
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Ardour sends all 2,080 VST3 controllers in one block.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = Window;
    type SysExMessage = HostSysEx;
    // The framework's own background tasks abort the host if they outlive the instance.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.parameters.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        screening::screen(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.processor.is_offline = config.process_mode == ProcessMode::Offline;
        self.processor.activate(config.sample_rate.round() as u32)
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let frames = buffer.samples();
        let api = context.plugin_api();
        let transport = context.transport();

        let time = HostTime {
            playing: transport.playing,
            frame: transport.pos_samples(),
            // Under VST3 the framework works these out as if the tempo had never changed.
            cycle: transport.loop_range_samples().filter(|_| api != PluginApi::Vst3),
            beats_per_minute: transport.tempo,
            beats: transport.pos_beats(),
            cycle_beats: transport.loop_range_beats(),
            bar_start_beats: transport.bar_start_pos_beats(),
            signature: transport.time_sig_numerator.zip(transport.time_sig_denominator),
        };
        self.processor.begin_block(time);
        let mut done = 0;
        loop {
            let event = context.next_event();
            let until = event
                .as_ref()
                .map_or(frames, |event| (event.timing() as usize).clamp(done, frames));
            if done < until || event.is_none() {
                self.rpn_order.flush(|bytes| self.processor.play(Played::Midi(bytes)));
            }
            while done < until {
                done = self.render(buffer, aux, done..until, context);
            }
            let Some(due) = event else { break };
            match host_midi::incoming(&due, api) {
                Some(Played::Midi(bytes))
                    if api == PluginApi::Vst3 && self.rpn_order.gather(bytes) => {}
                Some(played) => self.processor.play(played),
                None => {}
            }
        }
        ProcessStatus::KeepAlive
    }
}

impl<const MULTI: bool> ClapPlugin for Instrument<MULTI> {
    const CLAP_ID: &'static str = if MULTI { "halfdome.multi" } else { "halfdome.instrument" };
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("The sound hardware of Sierra's AGI and SCI games");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Sampler,
        ClapFeature::Stereo,
    ];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: MOST_VOICES,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        self.parameters.offer_pages(context);
    }
}

impl<const MULTI: bool> Vst3Plugin for Instrument<MULTI> {
    const VST3_CLASS_ID: [u8; 16] = if MULTI { *b"HalfdomeSierraMu" } else { *b"HalfdomeSierraSt" };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}
