//! Exact register writes. Every expected value is worked out from the drivers' rules.

mod adlib;
mod allocation;
mod beepers;
mod iigs;
mod midi;
mod modulation;
mod samples;

use super::module::outbox::Outgoing;
use super::*;
use crate::model::Action::{self, *};
use crate::model::message::cc;
use crate::model::{Bank, BankKind, Device, Generation, Rules};
use Generation::*;

type Writes = Vec<(u16, u32)>;

struct Rig(Box<ChipDriver>);

struct ModuleRig(Box<ModuleDriver>);

fn period(device: Device, generation: Generation) -> Setup {
    Setup::new(device, Rules::Period, generation, 48_000)
}

fn live(device: Device, generation: Generation) -> Setup {
    Setup::new(device, Rules::Live, generation, 48_000)
}

fn bank(kind: BankKind, data: &[u8]) -> Bank {
    Bank::parse("test", "test", kind, data, None).unwrap()
}

impl Rig {
    fn new(bank: Option<&Bank>, setup: Setup) -> Self {
        let mut rig =
            Self(registry::chip_driver(bank.or(Bank::built_in(setup.device).as_ref()), &setup));
        rig.0.port().start_trace();
        rig
    }

    /// With voices for channel 0.
    fn with_voices(bank: Option<&Bank>, setup: Setup, voices: u8) -> Self {
        let mut rig = Self::new(bank, setup);
        rig.send(0, &[Control(cc::VOICES, voices)]);
        rig
    }

    fn writes(&mut self) -> Writes {
        self.0.port().take_trace().iter().map(|write| (write.register, write.value)).collect()
    }

    fn send(&mut self, channel: u8, actions: &[Action]) -> Writes {
        for action in actions.iter() {
            self.0.message(action.on(channel), Timing::OnTick);
        }
        self.writes()
    }

    fn tick(&mut self) -> Writes {
        self.0.tick();
        self.writes()
    }

    /// A value after each of so many ticks, the first of which the actions belong to.
    fn follow(
        &mut self,
        actions: &[Action],
        ticks: usize,
        read: impl Fn((u16, u32)) -> Option<u32>,
    ) -> Vec<u32> {
        let mut writes = self.send(0, actions);
        let mut value = u32::MAX;
        let after_tick = |_| {
            writes.extend(self.tick());
            value = writes.drain(..).filter_map(&read).next_back().unwrap_or(value);
            value
        };
        (0..ticks).map(after_tick).collect()
    }

    /// The key on each voice, or 0.
    fn keys(&self) -> Vec<u8> {
        self.0
            .status()
            .voices
            .iter()
            .map(|voice| if voice.is_keyed() { voice.key } else { 0 })
            .collect()
    }
}

impl ModuleRig {
    fn new(bank: Option<&Bank>, setup: Setup) -> Self {
        Self(registry::module_driver(bank.or(Bank::built_in(setup.device).as_ref()), &setup))
    }

    fn midi(&mut self, channel: u8, actions: &[Action]) -> Vec<Vec<u8>> {
        for action in actions {
            self.0.message(action.on(channel), Timing::OnTick);
        }
        let bytes = |outgoing| match outgoing {
            Outgoing::Message(message) => message.to_bytes().to_vec(),
            Outgoing::SysEx(bytes, length) => bytes[..length].to_vec(),
        };
        self.0.port().drain().map(bytes).collect()
    }
}

fn register(wanted: u16) -> impl Fn((u16, u32)) -> Option<u32> {
    move |(register, value)| (register == wanted).then_some(value)
}

fn last(writes: &Writes, wanted: u16) -> Option<u32> {
    writes.iter().copied().filter_map(register(wanted)).next_back()
}

fn on(key: u8) -> Action {
    NoteOn(key, 127)
}
