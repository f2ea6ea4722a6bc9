//! The edits that can be undone, and those that can be done again.

use halfdome_core::{Bank, Device, Preset, Rack};

/// Each may hold a bank of samples.
const MOST_STEPS: usize = 100;

/// Something as it was.
#[derive(Clone)]
enum Step {
    Bank(Device, Bank),
    Preset(usize, Box<Option<Preset>>),
}

#[derive(Clone, Default)]
pub struct History {
    past: Vec<Step>,
    future: Vec<Step>,
    /// The edits of one gesture are one step.
    gesture: Option<u64>,
}

/// Makes it the device's bank, in the place of the one that the device had.
pub fn put_bank(rack: &mut Rack, device: Device, bank: Bank) {
    let serves = |other: &&mut Bank| other.devices().contains(&device);
    match rack.map.iter_mut().chain(&mut rack.banks).find(serves) {
        Some(old) => *old = bank,
        None => rack.banks.push(bank),
    }
}

/// Moves a step from one list to the other, and exchanges what it holds with the rack's.
fn exchange(from: &mut Vec<Step>, to: &mut Vec<Step>, rack: &mut Rack) {
    match from.pop() {
        Some(Step::Bank(device, bank)) => {
            to.extend(rack.bank(device).map(|present| Step::Bank(device, present)));
            put_bank(rack, device, bank);
        }
        Some(Step::Preset(part, preset)) => {
            let present = std::mem::replace(&mut rack.presets[part], *preset);
            to.push(Step::Preset(part, Box::new(present)));
        }
        None => {}
    }
}

impl History {
    /// `bank` is about to be replaced.
    pub fn record(&mut self, device: Device, bank: Bank, gesture: Option<u64>) {
        self.push(Step::Bank(device, bank), gesture);
    }

    /// `preset` is what the part had until now.
    pub fn record_preset(&mut self, part: usize, preset: Option<Preset>, gesture: Option<u64>) {
        self.push(Step::Preset(part, Box::new(preset)), gesture);
    }

    fn push(&mut self, step: Step, gesture: Option<u64>) {
        if gesture.is_none() || gesture != self.gesture {
            self.past.push(step);
        }
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        self.future.clear();
        self.gesture = gesture;
    }

    pub fn undo(&mut self, rack: &mut Rack) {
        exchange(&mut self.past, &mut self.future, rack);
        self.gesture = None;
    }

    pub fn redo(&mut self, rack: &mut Rack) {
        exchange(&mut self.future, &mut self.past, rack);
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }
}
