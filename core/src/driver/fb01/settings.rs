//! The firmware's numbered settings. A value outside a setting's range is ignored.

use super::firmware::Firmware;
use super::port::LFO_FIELDS;
use crate::model::modulation::VoiceField;

pub mod slot_setting {
    pub const NOTE_COUNT: u8 = 0x00;
    pub const CHANNEL: u8 = 0x01;
    pub const HIGHEST_KEY: u8 = 0x02;
    pub const LOWEST_KEY: u8 = 0x03;
    pub const BANK: u8 = 0x04;
    pub const VOICE: u8 = 0x05;
    pub const DETUNE: u8 = 0x06;
    pub const OCTAVE: u8 = 0x07;
    pub const OUTPUT_LEVEL: u8 = 0x08;
    pub const PAN: u8 = 0x09;
    pub const LFO_OFF: u8 = 0x0A;
    pub const GLIDE_TIME: u8 = 0x0B;
    pub const BEND_RANGE: u8 = 0x0C;
    pub const MONO: u8 = 0x0D;
    pub const VIBRATO_CONTROLLER: u8 = 0x0E;
    /// Half its rate, its two depths and its wave.
    pub const FIRST_OF_LFO: u8 = 0x10;
    pub const LAST_OF_LFO: u8 = 0x13;
    pub const LOADS_LFO: u8 = 0x14;
    pub const LFO_SYNC: u8 = 0x15;
    pub const TREMOLO_RANGE: u8 = 0x16;
    pub const VIBRATO_RANGE: u8 = 0x17;
    /// From here on they are the voice's bytes, each sent as two nibbles.
    pub const FIRST_OF_VOICE: u8 = 0x40;
}

pub mod system_setting {
    pub const COMBINE: u8 = 0x08;
    pub const FIRST_OF_LFO: u8 = 0x09;
    pub const LAST_OF_LFO: u8 = 0x0C;
    pub const KEYS_HEARD: u8 = 0x0D;
    pub const CHANNEL: u8 = 0x20;
    pub const PROTECTION: u8 = 0x21;
    pub const CONFIGURATION: u8 = 0x22;
    pub const TUNING: u8 = 0x23;
    pub const OUTPUT_LEVEL: u8 = 0x24;
}

fn signed(seven_bits: u8) -> i8 {
    (seven_bits << 1) as i8 >> 1
}

/// One of the four, and the value as a voice has it.
fn lfo_setting(index: u8, value: u8) -> Option<(VoiceField, u8)> {
    match LFO_FIELDS[usize::from(index)] {
        VoiceField::LfoRate => Some((VoiceField::LfoRate, 2 * value)),
        VoiceField::LfoWave if value > 3 => None,
        field => Some((field, value)),
    }
}

impl Firmware {
    pub fn set_slot(&mut self, slot: usize, setting: u8, value: u8) {
        use slot_setting::*;
        let own = &mut self.slots[slot];
        match (setting, value) {
            (NOTE_COUNT, ..=8) => self.set_note_count(slot, value),
            (CHANNEL, ..16) => {
                own.midi_channel = value;
                self.reset(slot);
            }
            (HIGHEST_KEY, _) => {
                own.highest_key = value;
                own.lowest_key = own.lowest_key.min(value);
                self.reset(slot);
            }
            (LOWEST_KEY, _) => {
                own.lowest_key = value;
                own.highest_key = own.highest_key.max(value);
                self.reset(slot);
            }
            (BANK, ..=6) if value != own.bank => {
                own.bank = value;
                self.take_voice(slot, self.stored_voice(slot));
            }
            (VOICE, ..48) => {
                own.voice_number = value;
                self.take_voice(slot, self.stored_voice(slot));
            }
            (DETUNE, _) => own.detune = signed(value),
            (OCTAVE, ..=4) => own.octaves = value as i8 - 2,
            (OUTPUT_LEVEL, _) => {
                own.output_level = value;
                self.refresh_levels(slot);
            }
            (PAN, _) => {
                own.pan = value;
                self.write_connections(slot);
            }
            (LFO_OFF, ..=1) => {
                own.is_lfo_off = value == 1;
                self.write_sensitivities(slot);
            }
            (GLIDE_TIME, _) => {
                own.glide_time = value;
                if value == 0 {
                    self.finish_glides(slot);
                }
            }
            (BEND_RANGE, ..=12) => own.bend_semitones = value,
            (MONO, ..=1) if own.is_mono != (value == 1) => {
                own.is_mono = value == 1;
                self.silence(slot);
            }
            (VIBRATO_CONTROLLER, ..=4) => own.vibrato_controller = value,
            _ => self.set_voice(slot, setting, value),
        }
    }

    /// For the settings that are kept in the slot's voice.
    fn set_voice(&mut self, slot: usize, setting: u8, value: u8) {
        use slot_setting::*;
        let voice = &mut self.slots[slot].voice;
        match (setting, value) {
            (FIRST_OF_LFO..=LAST_OF_LFO, _) => {
                let Some((field, value)) = lfo_setting(setting - FIRST_OF_LFO, value) else {
                    return;
                };
                voice.set(field, value);
                if self.loads_lfo(slot) {
                    self.port.write_lfo(0, field, value);
                }
            }
            (LOADS_LFO, ..=1) => {
                voice.set(VoiceField::LoadsLfo, value);
                self.load_lfo(slot);
            }
            (LFO_SYNC, ..=1) => voice.set(VoiceField::LfoSync, value),
            (TREMOLO_RANGE, ..=3) => {
                voice.set(VoiceField::TremoloRange, value);
                self.write_sensitivities(slot);
            }
            (VIBRATO_RANGE, ..=7) => {
                voice.set(VoiceField::VibratoRange, value);
                self.write_sensitivities(slot);
            }
            (FIRST_OF_VOICE..128, _) => {
                voice.0[usize::from(setting - FIRST_OF_VOICE)] = value;
                self.apply_voice(slot);
            }
            _ => {}
        }
    }

    pub fn set_system(&mut self, setting: u8, value: u8) {
        use system_setting::*;
        const FIRST_CONFIGURATION: u8 = 16;
        match (setting, value) {
            (COMBINE, ..=1) => self.system.combines = value == 1,
            (FIRST_OF_LFO..=LAST_OF_LFO, _) => {
                if let Some((field, value)) = lfo_setting(setting - FIRST_OF_LFO, value) {
                    self.port.write_lfo(0, field, value);
                }
            }
            (KEYS_HEARD, ..=2) => {
                self.system.key_parity = value.checked_sub(1);
                self.panic();
            }
            (CHANNEL, ..16) => {
                self.system.channel = value;
                self.panic();
            }
            (PROTECTION, ..=1) => self.system.is_protected = value == 1,
            // The others are in the ROM, or the owner's.
            (CONFIGURATION, FIRST_CONFIGURATION) => self.load_first_configuration(),
            (TUNING, _) => self.system.tuning = signed(value),
            // The firmware slips here: the other slots follow at their next note or volume.
            (OUTPUT_LEVEL, _) => {
                self.system.level = value;
                self.refresh_levels(0);
            }
            _ => {}
        }
    }
}
