//! The latest program, wheel and controllers of every channel, to be said again in their order.

use super::controllers::BendRangeEntry;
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
const _: () = assert!(SLOTS <= 16, "a slot's number is kept in four bits");

#[derive(Clone, Default)]
pub struct Chase {
    /// From the top bits down: when each was set, which slot it is, and its value. So sorting
    /// puts them in the order that they came. 0 is never set.
    slots: [[u64; SLOTS]; 16],
    entries: [BendRangeEntry; 16],
    count: u64,
}

impl Chase {
    pub fn note(&mut self, Message { channel, action }: Message) {
        let (slot, value) = match action {
            Action::Program(program) => (Some(PROGRAM), program.into()),
            Action::Wheel(wheel) => (Some(WHEEL), wheel),
            Action::Control(cc::RESET_CONTROLLERS, _) => {
                self.slots[usize::from(channel)][WHEEL] = 0;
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
            let place = u64::from(channel) << 4 | slot as u64;
            self.slots[usize::from(channel)][slot] =
                self.count << 24 | place << 16 | u64::from(value);
        }
    }

    /// `channels` has a bit for each.
    pub fn forget(&mut self, channels: u16, controllers: &[u8]) {
        for (_, slots) in
            self.slots.iter_mut().enumerate().filter(|(channel, _)| channels >> channel & 1 != 0)
        {
            for (slot, _) in
                slots.iter_mut().zip(CONTROLLERS).filter(|(_, number)| controllers.contains(number))
            {
                *slot = 0;
            }
        }
    }

    pub fn forget_wheels(&mut self) {
        for slots in &mut self.slots {
            slots[WHEEL] = 0;
        }
    }

    pub fn forget_bend_ranges(&mut self) {
        for slots in &mut self.slots {
            slots[BEND_RANGE] = 0;
        }
    }

    /// A bit for each channel on which any of the controllers has been set.
    pub fn channels_with(&self, controllers: &[u8]) -> u16 {
        let wanted = CONTROLLERS.map(|number| controllers.contains(&number));
        let has = |slots: &[u64; SLOTS]| {
            slots.iter().zip(wanted).any(|(&slot, wanted)| wanted && slot != 0)
        };
        self.slots.iter().enumerate().map(|(channel, slots)| u16::from(has(slots)) << channel).sum()
    }

    pub fn program(&self, channel: usize) -> Option<u8> {
        Some(self.slots[channel][PROGRAM]).filter(|&slot| slot != 0).map(|slot| slot as u8)
    }

    /// `channels` has a bit for each.
    pub fn replay(&self, channels: u16, mut out: impl FnMut(Message)) {
        let mut set = [0; 16 * SLOTS];
        let mut count = 0;
        for channel in (0..16).filter(|channel| channels >> channel & 1 != 0) {
            for &slot in self.slots[channel].iter().filter(|&&slot| slot != 0) {
                set[count] = slot;
                count += 1;
            }
        }
        set[..count].sort_unstable();
        for &slot in &set[..count] {
            let channel = (slot >> 20 & 15) as u8;
            let value = slot as u16;
            match (slot >> 16 & 15) as usize {
                PROGRAM => out(Action::Program(value as u8).on(channel)),
                WHEEL => out(Action::Wheel(value).on(channel)),
                BEND_RANGE => {
                    for message in bend_range(channel, value as u8) {
                        out(message);
                    }
                }
                slot => out(Action::Control(CONTROLLERS[slot], value as u8).on(channel)),
            }
        }
    }
}
