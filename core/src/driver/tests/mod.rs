//! Exact register writes. Every expected value is worked out from the drivers' rules.

mod adlib;
mod allocation;
mod beepers;
mod iigs;
mod midi;
mod samples;

use super::outbox::Outgoing;
use super::*;
use crate::model::Action::{self, *};
use crate::model::message::cc;
use crate::model::{Bank, BankKind};
use crate::player::devices;
use Generation::*;

type Writes = Vec<(u16, u32)>;

struct Rig(Box<dyn Driver>);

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
        let mut rig = Self(devices::driver(bank.or(Bank::built_in(setup.device).as_ref()), &setup));
        rig.writes();
        rig
    }

    /// With voices for channel 0.
    fn with_voices(bank: Option<&Bank>, setup: Setup, voices: u8) -> Self {
        let mut rig = Self::new(bank, setup);
        rig.send(0, &[Control(cc::VOICES, voices)]);
        rig
    }

    fn writes(&mut self) -> Writes {
        self.0
            .output()
            .trace()
            .into_iter()
            .flat_map(|trace| trace.drain(..))
            .map(|write| (write.register, write.value))
            .collect()
    }

    fn send(&mut self, channel: u8, actions: &[Action]) -> Writes {
        for action in actions.iter() {
            self.0.message(action.on(channel), true);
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
            .voices()
            .iter()
            .map(|voice| if voice.state == VoiceState::Keyed { voice.key } else { 0 })
            .collect()
    }

    fn midi(&mut self, channel: u8, actions: &[Action]) -> Vec<Vec<u8>> {
        self.send(channel, actions);
        let bytes = |outgoing| match outgoing {
            Outgoing::Message(message) => message.to_bytes().to_vec(),
            Outgoing::SysEx(bytes, length) => bytes[..length].to_vec(),
        };
        self.0.output().outbox().unwrap().drain().map(bytes).collect()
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
