//! Shared machines whose bank has been replaced. They finish their notes, and begin no more.

use super::machine::Machine;
use super::outputs::Outputs;
use super::side_outputs::SideOutputs;
use crate::live::{Doubling, Keys, Zones};
use crate::model::{Input, NoteAction, Settings};

/// Beyond so many, the oldest is cut short.
const MOST_MACHINES: usize = 4;

pub struct Ringing {
    /// From the oldest, each with the keys that it holds.
    machines: Vec<(Box<Machine>, Keys)>,
}

impl Ringing {
    pub fn new() -> Self {
        Self { machines: Vec::with_capacity(MOST_MACHINES) }
    }

    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut Machine> {
        self.machines.iter_mut().map(|(machine, _)| &mut **machine)
    }

    pub fn is_silent(&self) -> bool {
        self.machines.iter().all(|(machine, _)| machine.is_asleep())
    }

    /// Gives back the oldest, if that has had to make room.
    pub fn add(
        &mut self,
        machine: Box<Machine>,
        keys: Keys,
        side: &mut SideOutputs,
    ) -> Option<Box<Machine>> {
        let mut evicted = (self.machines.len() == MOST_MACHINES).then(|| self.machines.remove(0).0);
        if let Some(evicted) = &mut evicted {
            evicted.stop(side);
        }
        self.machines.push((machine, keys));
        evicted
    }

    /// One that has rung out, to be dropped on another thread.
    pub fn take_spent(&mut self) -> Option<Box<Machine>> {
        let index = self.machines.iter().position(|(machine, _)| machine.is_asleep())?;
        Some(self.machines.remove(index).0)
    }

    /// True if it was the end of a note of theirs, and so is for nobody else.
    pub fn takes(&mut self, input: Input, side: &mut SideOutputs) -> bool {
        let ended = match input.by_note() {
            Input::Note(_, NoteAction::On(_)) => return false,
            Input::Note(address, NoteAction::Off) if address.is_whole() => Some(address),
            _ => None,
        };
        for (machine, keys) in &mut self.machines {
            if ended.is_none_or(|address| keys.is_down(address)) {
                keys.follow(input, Zones::default(), Doubling::Counts);
                machine.send(input, side);
                if ended.is_some() {
                    return true;
                }
            }
        }
        false
    }

    /// Only the mixer still reaches them.
    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        for machine in self.each_mut() {
            machine.configure(&Settings { parts: settings.parts, ..*machine.settings() }, side);
        }
    }

    pub fn stop(&mut self, side: &mut SideOutputs) {
        for (machine, keys) in &mut self.machines {
            machine.stop(side);
            keys.clear();
        }
    }

    /// Runs what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self) -> usize {
        self.each_mut().map(Machine::run_due).min().unwrap_or(usize::MAX)
    }

    pub fn render(&mut self, outputs: &mut Outputs) {
        for machine in self.each_mut() {
            machine.render(outputs, None);
        }
    }
}
