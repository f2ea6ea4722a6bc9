//! The two plugins, as the framework sees them.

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
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: None,
        main_output_channels: Some(STEREO),
        aux_output_ports: if MULTI { &[STEREO; PARTS] } else { &[] },
        names: PortNames {
            main_output: Some("Mix"),
            aux_outputs: if MULTI { &PART_NAMES } else { &[] },
            ..PortNames::const_default()
        },
        ..AudioIOLayout::const_default()
    }];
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
        let transport = context.transport();
        let [left, right] = buffer.as_slice() else { return ProcessStatus::KeepAlive };
        let time = HostTime {
            playing: transport.playing,
            frame: transport.pos_samples(),
            cycle: transport.loop_range_samples(),
            beats_per_minute: transport.tempo,
            beats: transport.pos_beats(),
        };
        self.processor.begin_block(time);
        let api = context.plugin_api();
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
                let span = done..done + self.processor.frames_until_jump().min(until - done);
                let mut ports = aux.outputs.iter_mut().filter_map(|port| match port.as_slice() {
                    [left, right] => {
                        Some([left.get_mut(span.clone())?, right.get_mut(span.clone())?])
                    }
                    _ => None,
                });
                let mut parts: [_; PARTS] =
                    std::array::from_fn(|_| ports.next().unwrap_or_default());
                let parts = if MULTI { &mut parts[..] } else { &mut [] };
                self.processor.render(
                    [&mut left[span.clone()], &mut right[span.clone()]],
                    parts,
                    |frame, event| {
                        if let Some(event) = host_midi::outgoing(span.start + frame, event) {
                            context.try_send_event(event).ok();
                        }
                    },
                );
                done = span.end;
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
}

impl<const MULTI: bool> Vst3Plugin for Instrument<MULTI> {
    const VST3_CLASS_ID: [u8; 16] = if MULTI { *b"HalfdomeSierraMu" } else { *b"HalfdomeSierraSt" };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}
