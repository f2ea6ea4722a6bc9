//! One emulated machine: a driver, its chips, their output stage and the tick that drives them.

use super::Shared;
use super::monitor::VoiceBank;
use super::outputs::Outputs;
use super::preview::Preview;
use super::strips::Strips;
use crate::driver::outbox::Outgoing;
use crate::driver::{Driver, Setup};
use crate::dsp::{BLOCK_FRAMES, Mixer};
use crate::model::message::cc;
use crate::model::{Action, Bank, Device, Generation, Message, Rules, Settings};
use crate::player::devices::{self, OLDER_DRIVERS, uses_older_driver};
use crate::player::front::{Front, Maps};
use crate::player::{Rack, driver_tick_rate};

/// What an engine is built for.
pub struct Plan<'a> {
    pub devices: &'a [Device],
    pub rack: &'a Rack,
    pub settings: &'a Settings,
    pub rate_hz: u32,
    /// How many parts have outputs of their own.
    pub parts: usize,
}

/// A driver, built beforehand so that switching to it allocates nothing.
struct Slot {
    device: Device,
    older: bool,
    driver: Box<dyn Driver>,
    maps: Maps,
    bank_generation: Generation,
}

pub struct Machine {
    slots: Vec<Slot>,
    active: usize,
    pub setup: Setup,
    pub front: Front,
    strips: Strips,
    preview: Option<Preview>,
    mixer: Mixer,
    parts: usize,
    /// A sleeping machine costs nothing, and its time stands still.
    asleep: bool,
    /// Keeps it awake, and so on the clip's tick.
    pub wakeful: bool,
    frame: u64,
    tick: u64,
    tick_frame: u64,
}

impl Machine {
    /// It must be restarted before it is played.
    pub fn new(plan: &Plan, bank: impl Fn(Device) -> Option<Bank>) -> Self {
        let slot = |device: Device, generation| {
            let bank = bank(device);
            let setup = Setup::new(device, Rules::Period, generation, plan.rate_hz);
            Slot {
                device,
                older: uses_older_driver(&setup),
                driver: devices::driver(bank.as_ref(), &setup),
                maps: plan.rack.front_maps(device),
                bank_generation: bank.map_or(Generation::Sci1, |bank| bank.generation),
            }
        };
        let older = OLDER_DRIVERS.into_iter().filter(|(device, _)| plan.devices.contains(device));
        let slots = plan.devices.iter().map(|&device| (device, Generation::Sci1)).chain(older);
        Self {
            slots: slots.map(|(device, generation)| slot(device, generation)).collect(),
            active: 0,
            setup: Setup::new(plan.devices[0], Rules::Live, Generation::Sci1, plan.rate_hz),
            front: Front::new(&[None, None], Rules::Live, 0, false),
            strips: Strips::new(plan.settings),
            preview: plan
                .devices
                .iter()
                .any(|device| device.sends_midi())
                .then(|| Preview::new(plan)),
            mixer: Mixer::new(plan.rate_hz, plan.parts),
            parts: plan.parts,
            asleep: true,
            wakeful: false,
            frame: 0,
            tick: 0,
            tick_frame: 0,
        }
    }

    pub fn bank_generation(&self, device: Device) -> Generation {
        self.slots
            .iter()
            .find(|slot| slot.device == device)
            .map_or(Generation::Sci1, |slot| slot.bank_generation)
    }

    pub fn is_asleep(&self) -> bool {
        self.asleep
    }

    /// The driver that makes the audio, and the mixer that it plays into.
    fn sounding(&mut self) -> (&mut dyn Driver, &mut Mixer) {
        let preview = self
            .preview
            .as_mut()
            .filter(|_| self.setup.device.sends_midi() && self.setup.device.makes_audio());
        (
            &mut **preview
                .map_or(&mut self.slots[self.active].driver, |preview| &mut preview.driver),
            &mut self.mixer,
        )
    }

    /// Leaves the next moment to fade out, and goes to sleep.
    pub fn stop(&mut self, shared: &mut Shared) {
        if !self.asleep {
            shared.fade.capture(|outputs| self.render(outputs, None));
        }
        self.slots[self.active].driver.stop();
        self.forward(shared, true);
        self.mixer.clear();
        self.asleep = true;
        self.wakeful = false;
    }

    pub fn restart(&mut self, setup: &Setup, settings: &Settings, shared: &mut Shared) {
        self.stop(shared);
        let wanted = (setup.device, uses_older_driver(setup));
        self.active = self
            .slots
            .iter()
            .position(|slot| (slot.device, slot.older) == wanted)
            .unwrap_or(self.active);
        let slot = &mut self.slots[self.active];
        slot.driver.reset(setup);
        self.setup = *setup;
        self.strips = Strips::new(settings);
        self.front = Front::new(&slot.maps, setup.rules, settings.bend_range_semitones, false);
        if let Some(preview) = self.preview.as_mut().filter(|_| setup.device.sends_midi()) {
            preview.reset(setup);
        }
        self.configure(settings, shared);
    }

    /// Applies what can change without a fresh start.
    pub fn configure(&mut self, settings: &Settings, shared: &mut Shared) {
        let (driver, mixer) = self.sounding();
        mixer.set_analogue(driver.analogue(&settings.hardware));
        if let Some(live) = self
            .front
            .live
            .as_mut()
            .filter(|live| live.bend_semitones != settings.bend_range_semitones)
        {
            live.set_bend_range(settings.bend_range_semitones);
        }
        let driver = &mut self.slots[self.active].driver;
        let sends_midi = self.setup.device.sends_midi();
        self.strips.configure(settings, |message| {
            if sends_midi {
                driver.message(message, true);
            }
        });
        self.forward(shared, true);
    }

    /// Starts the clock at a frame, with ticks falling as if it had run from 0.
    pub fn wake(&mut self, frame: u64) {
        let rate = driver_tick_rate(&self.setup);
        self.asleep = false;
        self.frame = frame;
        self.tick = rate.tick_from(frame, self.setup.rate_hz);
        self.tick_frame = rate.frame_of(self.tick, self.setup.rate_hz);
    }

    pub fn send(&mut self, message: Message, shared: &mut Shared) {
        if self.asleep
            && matches!(message.action, Action::NoteOn(..) | Action::Control(cc::DIVISOR_LOW, _))
        {
            self.wake(0);
        }
        let tick_is_near =
            self.tick_frame.saturating_sub(self.frame) <= u64::from(self.setup.rate_hz / 120);
        let driver = &mut self.slots[self.active].driver;
        let strips = &mut self.strips;
        let sends_midi = self.setup.device.sends_midi();
        self.front.send(message, |message| {
            // An outside synthesiser has no mixer of ours behind it, so the strip must speak MIDI.
            if sends_midi {
                let messages = strips.opening(message.channel).chain([message]);
                for message in messages.filter_map(|message| strips.apply(message)) {
                    driver.message(message, tick_is_near);
                }
            } else {
                driver.message(message, tick_is_near);
            }
        });
        self.forward(shared, tick_is_near);
    }

    pub fn refresh(&mut self, shared: &mut Shared) {
        self.slots[self.active].driver.refresh();
        self.forward(shared, true);
    }

    /// Passes on what a MIDI driver has made.
    fn forward(&mut self, shared: &mut Shared, tick_is_near: bool) {
        let Some(outbox) = self.slots[self.active].driver.output().outbox() else { return };
        for outgoing in outbox.drain() {
            shared.midi.send(outgoing);
            if let (Outgoing::Message(message), Some(preview)) = (outgoing, &mut self.preview)
                && self.setup.device.makes_audio()
            {
                preview.send(message, tick_is_near);
            }
        }
    }

    /// Runs the tick if it is due, and says how many frames may be rendered before the next.
    pub fn run_due(&mut self) -> usize {
        if !self.asleep && self.frame >= self.tick_frame {
            let wakeful = self.wakeful;
            let (driver, mixer) = self.sounding();
            driver.tick();
            self.asleep = mixer.settle() && !wakeful && driver.is_idle();
            self.tick += 1;
            self.tick_frame = driver_tick_rate(&self.setup).frame_of(self.tick, self.setup.rate_hz);
        }
        if self.asleep { usize::MAX } else { (self.tick_frame - self.frame) as usize }
    }

    /// Adds to the outputs.
    pub fn render(&mut self, outputs: &mut Outputs, watcher: Option<&VoiceBank>) {
        let frames = outputs.span.len();
        let rate_hz = self.setup.rate_hz;
        let parts = self.parts;
        let asleep = self.asleep;
        if asleep && watcher.is_none() {
            return;
        }
        let gains = if self.setup.device.sends_midi() { [[1.0; 2]; 16] } else { self.strips.gains };
        let start_frame = self.frame;
        let (driver, mixer) = self.sounding();
        if !asleep {
            for (index, voice) in driver.voices().iter().enumerate() {
                if let Some(part) = voice.channel.map(usize::from) {
                    mixer.route(index, part, gains[part]);
                }
            }
            mixer.set_watched(watcher.is_some());
            driver.output().render(frames, mixer);
            outputs.add_mix(mixer);
            for part in 0..parts {
                match outputs.get(1 + part) {
                    Some(out) => mixer.add_part_to(part, out),
                    None => mixer.add_part_to(
                        part,
                        [[0.0; BLOCK_FRAMES]; 2].each_mut().map(|side| &mut side[..frames]),
                    ),
                }
            }
        }
        if let Some(watcher) = watcher {
            watcher.publish(
                driver,
                (!asleep).then_some(mixer),
                start_frame..start_frame + frames as u64,
                rate_hz,
            );
        }
        self.frame += if asleep { 0 } else { frames as u64 };
    }
}
