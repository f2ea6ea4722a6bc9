//! A machine for each device, of which the Device setting chooses one. They are all built
//! beforehand, so that the setting can be automated.

use std::ops::{Deref, DerefMut};

use super::blueprint::Blueprint;
use super::machine::Machine;
use super::monitor::VoiceBoard;
use super::outputs::Outputs;
use super::side_outputs::SideOutputs;
use crate::driver::Setup;
use crate::model::bank::revision::Revision;
use crate::model::{Bank, Device, Generation, Settings};

/// It stands for the machine that is chosen.
pub struct Selector {
    /// Never empty.
    machines: Vec<Box<Machine>>,
    chosen: usize,
    /// The MT-32 cannot be cut off, so it goes on playing out after another device is chosen.
    mt32: Option<usize>,
}

impl Selector {
    pub fn new(blueprint: &Blueprint, bank: impl Fn(Device) -> Option<Bank>) -> Self {
        let machine = |&device: &Device| Machine::of_device(device, bank(device), blueprint);
        Self {
            machines: blueprint.devices.iter().map(machine).collect(),
            chosen: 0,
            mt32: blueprint.devices.iter().position(|device| device.info().is_mt32()),
        }
    }

    fn index_of(&self, device: Device) -> Option<usize> {
        self.machines.iter().position(|machine| machine.setup.device == device)
    }

    /// The driver that a device's bank was made for.
    pub fn generation_of(&self, device: Device) -> Generation {
        self.index_of(device).map_or(Generation::Sci1, |index| self.machines[index].bank_generation)
    }

    /// Chooses the setup's device, and starts it afresh.
    pub fn restart(&mut self, setup: &Setup, settings: &Settings, side: &mut SideOutputs) {
        self.stop(side);
        let clock = self.clock;
        self.chosen = self.index_of(setup.device).unwrap_or(self.chosen);
        self.clock = clock;
        self.machines[self.chosen].restart(setup, settings, side);
    }

    /// Gives back the machine that it had for the new one's device.
    pub fn replace(&mut self, mut new: Box<Machine>) -> Box<Machine> {
        let Some(index) = self.index_of(new.setup.device) else { return new };
        new.clock = self.clock;
        std::mem::replace(&mut self.machines[index], new)
    }

    /// Chooses the machine that another has chosen, in exchange for its own of that device.
    pub fn adopt_chosen(&mut self, other: &mut Self) {
        let Some(index) = self.index_of(other.setup.device) else { return };
        self.chosen = index;
        std::mem::swap(&mut self.machines[index], &mut other.machines[other.chosen]);
    }

    pub fn revise(&mut self, revision: &Revision) {
        for machine in &mut self.machines {
            machine.source.revise(revision);
        }
    }

    pub fn render(&mut self, outputs: &mut Outputs, board: Option<&VoiceBoard>) {
        if let Some(mt32) = self.mt32
            && mt32 != self.chosen
        {
            self.machines[mt32].source.render(outputs.span.len(), None);
        }
        self.machines[self.chosen].render(outputs, board);
    }
}

impl Deref for Selector {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        &self.machines[self.chosen]
    }
}

impl DerefMut for Selector {
    fn deref_mut(&mut self) -> &mut Machine {
        &mut self.machines[self.chosen]
    }
}
