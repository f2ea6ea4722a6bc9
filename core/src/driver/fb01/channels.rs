//! What the firmware does to a slot's channels as a whole.

use super::firmware::{Firmware, SLOTS};
use super::levels;
use super::pitch::Glide;
use super::port::{LFO_FIELDS, Ramp};
use crate::chip::opp::{CHANNELS, register};
use crate::model::bank::fb01::{BANK_VOICES, Fb01Voice};
use crate::model::message::WHEEL_CENTRE;
use crate::model::modulation::VoiceField;
use crate::set::VoiceSet;

impl Firmware {
    pub fn silence(&mut self, slot: usize) {
        self.slots[slot].earlier_keys.clear();
        for channel in self.slots[slot].channels {
            self.cut(slot, channel);
        }
    }

    pub fn reset(&mut self, slot: usize) {
        self.silence(slot);
        let own = &mut self.slots[slot];
        own.is_pedal_down = false;
        own.wheel = WHEEL_CENTRE;
        own.volume = 127;
        own.may_glide = true;
        for channel in own.channels {
            self.notes[channel].key = 0;
            self.notes[channel].glide = Glide::at(0);
            own.latest = channel;
        }
        self.refresh_levels(slot);
    }

    pub fn write_levels(&mut self, slot: usize, channel: usize, ramp: Ramp) {
        let own = &self.slots[slot];
        let trim = u32::from(127 - own.output_level)
            + levels::of_volume(own.volume)
            + u32::from(127 - self.system.level);
        self.port.write_levels(
            channel,
            levels::trimmed(&own.voice, self.notes[channel].levels, trim),
            ramp,
        );
    }

    /// Releases follow it too.
    pub fn refresh_levels(&mut self, slot: usize) {
        for channel in self.slots[slot].channels {
            self.write_levels(slot, channel, Ramp::On);
        }
    }

    pub fn finish_glides(&mut self, slot: usize) {
        for channel in self.slots[slot].channels {
            self.notes[channel].glide.finish();
        }
    }

    /// The voice that the slot's bank and number name.
    pub fn stored_voice(&self, slot: usize) -> Fb01Voice {
        let own = &self.slots[slot];
        let index = BANK_VOICES * usize::from(own.bank) + usize::from(own.voice_number);
        self.ram.get(index).copied().unwrap_or(Fb01Voice::EMPTY)
    }

    /// It cuts the slot's notes, and their releases.
    pub fn take_voice(&mut self, slot: usize, voice: Fb01Voice) {
        self.slots[slot].voice = voice;
        self.silence(slot);
        self.apply_voice(slot);
    }

    pub fn loads_lfo(&self, slot: usize) -> bool {
        let own = &self.slots[slot];
        own.voice.get(VoiceField::LoadsLfo) != 0 && own.note_count != 0
    }

    pub fn load_lfo(&mut self, slot: usize) {
        if self.loads_lfo(slot) {
            for field in LFO_FIELDS {
                self.port.write_lfo(0, field, self.slots[slot].voice.get(field));
            }
        }
    }

    pub fn apply_voice(&mut self, slot: usize) {
        use super::settings::slot_setting::*;
        self.load_lfo(slot);
        self.dress(slot);
        if self.system.combines {
            let brought = [
                (BEND_RANGE, VoiceField::BendRange),
                (GLIDE_TIME, VoiceField::GlideTime),
                (MONO, VoiceField::Mono),
                (VIBRATO_CONTROLLER, VoiceField::VibratoController),
            ];
            for (setting, field) in brought {
                self.set_slot(slot, setting, self.slots[slot].voice.get(field));
            }
        }
    }

    /// Writes what does not depend on the note.
    fn dress(&mut self, slot: usize) {
        for channel in self.slots[slot].channels {
            self.port.write_operators_of(channel, &self.slots[slot].voice);
        }
        self.write_sensitivities(slot);
        self.write_connections(slot);
    }

    pub fn write_sensitivities(&mut self, slot: usize) {
        let own = &self.slots[slot];
        for channel in own.channels {
            self.port.write_channel(channel, register::SENSITIVITIES, own.sensitivity_bits());
        }
    }

    pub fn write_connections(&mut self, slot: usize) {
        let own = &self.slots[slot];
        for channel in own.channels {
            self.port.write_connection(channel, &own.voice, own.sides());
        }
    }

    fn free_channels(&self) -> VoiceSet {
        self.slots.iter().fold((0..CHANNELS).collect(), |free, slot| free - slot.channels)
    }

    fn give_up_channels(&mut self, slot: usize) {
        self.reset(slot);
        self.slots[slot].channels = VoiceSet::EMPTY;
        self.slots[slot].cursor = 0;
    }

    /// Its count is reduced for good to what it gets.
    fn take_channels(&mut self, slot: usize) {
        let free = self.free_channels();
        let own = &mut self.slots[slot];
        own.channels = free.iter().take(own.note_count.into()).collect();
        own.note_count = own.channels.len() as u8;
        self.reset(slot);
        self.dress(slot);
    }

    /// If too few channels are free, all are dealt again, and this slot is served first.
    pub fn set_note_count(&mut self, slot: usize, count: u8) {
        self.give_up_channels(slot);
        self.slots[slot].note_count = count;
        if self.free_channels().len() >= count.into() {
            return self.take_channels(slot);
        }
        for any in 0..SLOTS {
            self.give_up_channels(any);
        }
        self.take_channels(slot);
        for other in 0..SLOTS {
            if other != slot && self.slots[other].note_count != 0 {
                self.take_channels(other);
            }
        }
    }
}
