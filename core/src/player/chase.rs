//! The latest program, wheel and controllers of every channel, to be said again in their order.

use crate::driver::live::BendRangeEntry;
use crate::model::message::{bend_range, cc};
use crate::model::{Action, Message};

/// 91 and 93 are General MIDI's reverb and chorus.
const CONTROLLERS: [u8; 13] = [
    cc::MODULATION,
    cc::VOLUME,
    cc::PAN,
    cc::EXPRESSION,
    cc::PEDAL,
    cc::VOICES,
    cc::VELOCITY_OR_MUTE,
    cc::REVERB,
    91,
    93,
    cc::SHARE_VOICES,
    cc::DIVISOR_HIGH,
    cc::DIVISOR_LOW,
];
const PROGRAM: usize = CONTROLLERS.len();
const WHEEL: usize = PROGRAM + 1;
const BEND_RANGE: usize = WHEEL + 1;
const SLOTS: usize = BEND_RANGE + 1;

#[derive(Clone, Default)]
pub struct Chase {
    /// When each was set, where 0 is never, and to what.
    slots: [[(u64, u16); SLOTS]; 16],
    entries: [BendRangeEntry; 16],
    count: u64,
}

impl Chase {
    pub fn note(&mut self, Message { channel, action }: Message) {
        let (slot, value) = match action {
            Action::Program(program) => (Some(PROGRAM), program.into()),
            Action::Wheel(wheel) => (Some(WHEEL), wheel),
            Action::Control(cc::RESET_CONTROLLERS, _) => {
                self.slots[usize::from(channel)][WHEEL].0 = 0;
                return self.forget(1 << channel, &[cc::MODULATION, cc::EXPRESSION, cc::PEDAL]);
            }
            Action::Control(number, value) => {
                match self.entries[usize::from(channel)].control(number, value) {
                    Some(semitones) => (Some(BEND_RANGE), semitones.into()),
                    None => (CONTROLLERS.iter().position(|&known| known == number), value.into()),
                }
            }
            _ => return,
        };
        if let Some(slot) = slot {
            self.count += 1;
            self.slots[usize::from(channel)][slot] = (self.count, value);
        }
    }

    /// `channels` has a bit for each.
    pub fn forget(&mut self, channels: u16, controllers: &[u8]) {
        for (_, slots) in
            self.slots.iter_mut().enumerate().filter(|(channel, _)| channels >> channel & 1 != 0)
        {
            slots
                .iter_mut()
                .zip(CONTROLLERS)
                .filter(|(_, number)| controllers.contains(number))
                .for_each(|(slot, _)| slot.0 = 0);
        }
    }

    pub fn forget_wheels(&mut self) {
        self.slots.iter_mut().for_each(|slots| slots[WHEEL].0 = 0);
    }

    pub fn forget_bend_ranges(&mut self) {
        self.slots.iter_mut().for_each(|slots| slots[BEND_RANGE].0 = 0);
    }

    pub fn program(&self, channel: usize) -> Option<u8> {
        Some(self.slots[channel][PROGRAM]).filter(|slot| slot.0 != 0).map(|slot| slot.1 as u8)
    }

    /// `channels` has a bit for each.
    pub fn replay(&self, channels: u16, mut out: impl FnMut(Message)) {
        let (mut set, mut count) = ([(0, 0); 16 * SLOTS], 0);
        for (index, slot) in self.slots.as_flattened().iter().enumerate() {
            if slot.0 != 0 && channels >> (index / SLOTS) & 1 != 0 {
                set[count] = (slot.0, index);
                count += 1;
            }
        }
        set[..count].sort_unstable();
        for &(_, index) in &set[..count] {
            let (channel, value) = ((index / SLOTS) as u8, self.slots.as_flattened()[index].1);
            match index % SLOTS {
                PROGRAM => out(Action::Program(value as u8).on(channel)),
                WHEEL => out(Action::Wheel(value).on(channel)),
                BEND_RANGE => bend_range(channel, value as u8).into_iter().for_each(&mut out),
                slot => out(Action::Control(CONTROLLERS[slot], value as u8).on(channel)),
            }
        }
    }
}
