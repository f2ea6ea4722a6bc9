//! How the firmware starts and ends a note. A key is given as a pitch.

use super::firmware::Firmware;
use super::levels;
use super::pitch::{Glide, SEMITONE, folded};
use super::port::{FASTEST_RELEASE, Ramp};
use crate::model::modulation::VoiceField;

/// From a channel's cut to its next key, in the chip's samples: the firmware's own work, and the
/// pause that it adds for a note that was sounding. Meanwhile the old note falls by 17 and 36 dB.
const WORK_SAMPLES: u8 = 70;
const PAUSE_SAMPLES: u8 = 74;

impl Firmware {
    fn key_off(&mut self, slot: usize, channel: usize, forced_release_bits: u8) {
        self.port.write_releases(channel, &self.slots[slot].voice, forced_release_bits);
        self.port.write_keys(channel, 0);
        let note = &mut self.notes[channel];
        note.is_held = false;
        note.is_sounding = false;
        note.is_marked = false;
        note.glide.halt();
    }

    pub fn cut(&mut self, slot: usize, channel: usize) {
        self.key_off(slot, channel, FASTEST_RELEASE);
    }

    /// The voice's own release rates reach the chip only now.
    fn release(&mut self, slot: usize, channel: usize) {
        self.notes[channel].is_held = false;
        if !self.slots[slot].is_pedal_down && !self.notes[channel].is_marked {
            self.key_off(slot, channel, 0);
        }
    }

    pub fn release_unheld(&mut self, slot: usize) {
        for channel in self.slots[slot].channels {
            if self.notes[channel].is_sounding && !self.notes[channel].is_held {
                self.release(slot, channel);
            }
        }
    }

    pub fn release_all(&mut self, slot: usize) {
        self.slots[slot].earlier_keys.clear();
        for channel in self.slots[slot].channels {
            self.release(slot, channel);
        }
    }

    pub fn sostenuto(&mut self, slot: usize, is_down: bool) {
        for channel in self.slots[slot].channels {
            let note = &mut self.notes[channel];
            note.is_marked = is_down && (note.is_marked || note.is_held);
        }
        if !is_down {
            self.release_unheld(slot);
        }
    }

    pub fn tune(&mut self, slot: usize, channel: usize) {
        let pitch =
            self.slots[slot].chip_pitch(self.notes[channel].glide.pitch, self.system.tuning);
        self.port.write_pitch(channel, pitch);
    }

    fn hears(&self, slot: usize, key: i32) -> bool {
        let own = &self.slots[slot];
        let whole = (key / SEMITONE) as u8;
        (own.lowest_key..=own.highest_key).contains(&whole)
            && self.system.key_parity.is_none_or(|parity| whole % 2 == parity)
    }

    /// `None` if the slot has no channels.
    fn channel_for_note(&self, slot: usize) -> Option<usize> {
        let own = &self.slots[slot];
        let worth = |channel: usize| (self.notes[channel].is_held, self.notes[channel].is_sounding);
        own.channels.iter().min_by_key(|&channel| (worth(channel), channel <= own.cursor))
    }

    /// A glide starts from where the slot's latest note has got to.
    fn take_key(&mut self, slot: usize, channel: usize, key: i32, may_glide: bool) {
        let own = &mut self.slots[slot];
        let target = folded(key + SEMITONE * i32::from(own.voice.transposition()));
        let latest = self.notes[std::mem::replace(&mut own.latest, channel)];
        let glides = may_glide
            && own.may_glide
            && own.glide_time != 0
            && latest.key != key
            && latest.glide.pitch != target;

        let note = &mut self.notes[channel];
        note.is_held = true;
        note.is_sounding = true;
        note.is_marked = false;
        note.key = key;
        note.glide =
            if glides { Glide::between(latest.glide.pitch, target) } else { Glide::at(target) };
        self.tune(slot, channel);
    }

    fn strike(&mut self, slot: usize, channel: usize, key: i32, velocity: u8) {
        let is_poly = !self.slots[slot].is_mono;
        let pauses = is_poly && self.notes[channel].is_sounding;
        self.cut(slot, channel);
        self.port.wait(channel, WORK_SAMPLES + if pauses { PAUSE_SAMPLES } else { 0 });
        self.take_key(slot, channel, key, is_poly);

        let voice = self.slots[slot].voice;
        let note = &mut self.notes[channel];
        note.levels = levels::note_levels(&voice, (note.glide.target / SEMITONE) as u8, velocity);
        self.write_levels(slot, channel, Ramp::Off);
        self.port.write_attacks(channel, &levels::with_attacks_of(voice, velocity));
        if voice.get(VoiceField::LfoSync) != 0 {
            self.port.restart_lfo(channel);
        }
        self.port.write_keys(channel, voice.key_bits());
    }

    pub fn note_on(&mut self, slot: usize, key: i32, velocity: u8) {
        let Some(lowest) = self.slots[slot].channels.first().filter(|_| self.hears(slot, key))
        else {
            return;
        };
        if !self.slots[slot].is_mono {
            let channel = self.channel_for_note(slot).unwrap_or(lowest);
            self.slots[slot].cursor = channel;
            self.strike(slot, channel, key, velocity);
        } else if self.notes[lowest].is_held {
            let earlier_keys = &mut self.slots[slot].earlier_keys;
            if earlier_keys.is_full() {
                earlier_keys.remove(0);
            }
            earlier_keys.push(self.notes[lowest].key);
            self.take_key(slot, lowest, key, true);
        } else {
            self.strike(slot, lowest, key, velocity);
        }
    }

    pub fn note_off(&mut self, slot: usize, key: i32) {
        if !self.hears(slot, key) {
            return;
        }
        let own = &mut self.slots[slot];
        if let Some(place) = own.earlier_keys.iter().position(|&earlier| earlier == key) {
            own.earlier_keys.remove(place);
            return;
        }
        let has_key =
            |&channel: &usize| self.notes[channel].is_held && self.notes[channel].key == key;
        let Some(channel) = own.channels.iter().find(has_key) else { return };
        match own.earlier_keys.pop() {
            Some(earlier) => self.take_key(slot, channel, earlier, true),
            None => self.release(slot, channel),
        }
    }
}
