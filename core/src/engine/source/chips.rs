//! Sound from the chips that Halfdome emulates.

use super::drivers::Drivers;
use super::interface::{FirstUse, Source};
use super::strip::Strip;
use crate::driver::{ChipDriver, Setup, Timing, Voice, registry};
use crate::dsp::{Analogue, Mixer};
use crate::engine::blueprint::Blueprint;
use crate::engine::midi_out::MidiOut;
use crate::model::device::Connection;
use crate::model::message::{cc, channels_in};
use crate::model::{Action, Bank, Device, Hardware, Message, PARTS, Settings};

pub struct ChipSource {
    drivers: Drivers<ChipDriver>,
    part_gains: [[f32; 2]; PARTS],
    /// One bit for each channel that the clip has used on the MIDI output.
    echoed: u16,
}

impl ChipSource {
    /// `None` if none of the devices has chips.
    pub fn new(blueprint: &Blueprint, bank: impl Fn(Device) -> Option<Bank>) -> Option<Self> {
        let all = blueprint.devices.iter().copied();
        let devices = all.filter(|device| device.info().connection == Connection::Chips);
        Some(Self {
            drivers: Drivers::new(devices, blueprint.rate_hz, bank, registry::chip_driver)?,
            part_gains: Strip::all(blueprint.settings).map(Strip::gains),
            echoed: 0,
        })
    }
}

/// Routes each voice to its part, and runs the chips.
pub fn render_chips(
    driver: &mut ChipDriver,
    part_gains: &[[f32; 2]; PARTS],
    frames: usize,
    mixer: &mut Mixer,
) {
    for (index, voice) in driver.voices().iter().enumerate() {
        if let Some(part) = voice.channel.map(usize::from) {
            mixer.route(index, part, part_gains[part]);
        }
    }
    driver.port().render(frames, mixer);
}

impl Source for ChipSource {
    fn plays(&self, device: Device) -> bool {
        self.drivers.has(device)
    }

    fn restart(&mut self, setup: &Setup, _: &Settings) {
        self.drivers.restart(setup);
    }

    fn configure(&mut self, settings: &Settings, _: &mut MidiOut) {
        self.part_gains = Strip::all(settings).map(Strip::gains);
    }

    fn send(&mut self, message: Message, timing: Timing, _: &mut MidiOut) {
        self.drivers.active_mut().message(message, timing);
    }

    /// Chips leave the MIDI output free, so a DAW can record the clip from it.
    fn echo(&mut self, message: Message, midi: &mut MidiOut) {
        if !matches!(message.action, Action::Control(cc::PERIOD_MARK, _)) {
            self.echoed |= 1 << message.channel;
        }
        for portable in message.portable() {
            midi.send_message(portable);
        }
    }

    fn first_use(&self, message: Message) -> FirstUse {
        match message.action {
            Action::Program(_) => FirstUse::Wait,
            _ => FirstUse::CatchUp,
        }
    }

    fn felt_without_notes(&self) -> &'static [u8] {
        &[cc::VOICES, cc::SHARE_VOICES, cc::DIVISOR_LOW]
    }

    fn stop(&mut self, midi: &mut MidiOut) {
        self.drivers.active_mut().stop();
        for channel in channels_in(std::mem::take(&mut self.echoed)) {
            midi.send_message(Action::Control(cc::PEDAL, 0).on(channel));
            midi.send_message(Action::Control(cc::ALL_NOTES_OFF, 0).on(channel));
        }
    }

    fn tick(&mut self) {
        self.drivers.active_mut().tick();
    }

    fn is_idle(&mut self) -> bool {
        let driver = self.drivers.active_mut();
        driver.is_idle() && driver.port().is_silent()
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        self.drivers.active().analogue(hardware)
    }

    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        render_chips(self.drivers.active_mut(), &self.part_gains, frames, mixer);
    }

    fn voices(&self) -> &[Voice] {
        self.drivers.active().voices()
    }

    fn dropped_notes(&self) -> u32 {
        self.drivers.active().dropped_notes()
    }
}
