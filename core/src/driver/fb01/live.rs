//! The unit's voices under a performer. Levels are the firmware's; pitch is exact, nothing waits, and
//! a sounding note follows every change.

use std::sync::Arc;

use super::levels;
use super::pitch::{CLOCK_SHARPNESS, SEMITONE};
use super::port::{self, BOTH_SIDES, FASTEST_RELEASE, LFO_FIELDS, Port, Ramp};
use crate::chip::opp::{CHANNELS, register};
use crate::driver::board::{Board, Chips};
use crate::driver::setup::Setup;
use crate::driver::voice::VoiceState;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::Analogue;
use crate::live::{Colour, Reach, Stereo, Timbre};
use crate::model::bank::fb01::{Fb01Bank, Fb01Voice};
use crate::model::bank::revision::Revision;
use crate::model::modulation::{Fb01Field, OperatorField, Target, VoiceField};
use crate::model::{Hardware, MAX_CHIPS};

/// A release of 0 takes two minutes, so this is the slowest that a key is let go at.
const SLOWEST_RELEASE: u8 = 2;

pub struct FourOperators {
    bank: Arc<Fb01Bank>,
    port: Port,
    /// What each channel was last given.
    loaded: [Fb01Voice; MAX_CHIPS * CHANNELS],
    /// What each chip's LFO was. Writing its rate again would hold it back.
    lfos: [[Option<u8>; 4]; MAX_CHIPS],
}

fn modulated(mut voice: Fb01Voice, timbre: &Timbre) -> Fb01Voice {
    let algorithm = voice.get(VoiceField::Algorithm);
    for target in timbre.targets() {
        let field = match target {
            Target::Fb01(field) => field,
            Target::Feedback => Fb01Field::Voice(VoiceField::Feedback),
            _ => continue,
        };
        if let Some(value) = timbre.applied_to(target, voice.value(field)) {
            voice.set(field, value);
        }
    }
    if voice.get(VoiceField::Algorithm) != algorithm {
        voice.mark_carriers();
    }
    voice
}

/// Brightness is the modulators' level, by up to 15 dB. Two steps of a rate double a time.
fn coloured(mut voice: Fb01Voice, colour: Colour) -> Fb01Voice {
    use OperatorField::*;
    for operator in 0..4 {
        let brightness = if voice.is_heard(operator) { 0.0 } else { colour.brightness };
        let moves = [
            (Attenuation, 20.0 * brightness, 0..=127),
            (Attack, 20.0 * colour.attack, 1..=31),
            (Decay, 8.0 * colour.decay, 1..=31),
            (SecondDecay, 8.0 * colour.decay, 1..=31),
            (Release, 4.0 * colour.release, SLOWEST_RELEASE..=15),
        ];
        for (field, steps, range) in moves {
            let own = voice.of_operator(operator, field);
            let never_moves = own == 0 && matches!(field, Attack | Decay | SecondDecay);
            if !never_moves {
                let moved = (f32::from(own) - steps).round() as u8;
                voice.set_operator(operator, field, moved.clamp(*range.start(), *range.end()));
            }
        }
    }
    voice
}

impl FourOperators {
    pub fn new(bank: Arc<Fb01Bank>) -> Self {
        Self {
            bank,
            port: Port { board: Board::new() },
            loaded: [Fb01Voice::EMPTY; _],
            lfos: Default::default(),
        }
    }

    /// With the key that it is played at.
    fn instrument(&self, note: Note) -> (Fb01Voice, u8) {
        match self.bank.drum(note.key) {
            Some(drum) if note.on_kit => drum,
            _ => (self.bank.program(note.program), note.key),
        }
    }

    fn transposed_key(&self, note: Note) -> i32 {
        i32::from(self.instrument(note).1) + i32::from(self.loaded[note.voice].transposition())
    }

    fn tune(&mut self, note: Note) {
        // The chip has 64 steps to a semitone.
        let bend = 4 * (64.0 * note.bend_semitones.unwrap_or(0.0)).round() as i32;
        self.port
            .write_pitch(note.voice, SEMITONE * self.transposed_key(note) + bend - CLOCK_SHARPNESS);
    }

    fn write_levels(&mut self, note: Note, ramp: Ramp) {
        let voice = &self.loaded[note.voice];
        let own = levels::note_levels(
            voice,
            self.transposed_key(note).clamp(0, 127) as u8,
            note.velocity,
        );
        let trim = levels::of_volume(note.volume() as u8)
            + u32::from(127 - levels::output_level(note.setup.master()));
        self.port.write_levels(note.voice, levels::trimmed(voice, own, trim), ramp);
    }

    /// The newest note that has a use for the LFO sets it.
    fn load_lfo(&mut self, channel: usize) {
        let voice = self.loaded[channel];
        if voice.get(VoiceField::LoadsLfo) == 0 || voice.sensitivity_bits() == 0 {
            return;
        }
        for (field, written) in LFO_FIELDS.into_iter().zip(&mut self.lfos[channel / CHANNELS]) {
            let value = voice.get(field);
            if written.replace(value) != Some(value) {
                self.port.write_lfo(channel, field, value);
            }
        }
    }

    fn voice_for(&self, note: Note) -> Fb01Voice {
        let own = modulated(self.instrument(note).0, note.timbre);
        coloured(levels::with_attacks_of(own, note.velocity), note.colour)
    }

    fn load(&mut self, note: Note, voice: Fb01Voice) {
        let channel = note.voice;
        self.loaded[channel] = voice;
        self.port.write_operators_of(channel, &voice);
        self.port.write_attacks(channel, &voice);
        self.port.write_releases(channel, &voice, 0);
        self.port.write_channel(channel, register::SENSITIVITIES, voice.sensitivity_bits());
        self.port.write_connection(channel, &voice, BOTH_SIDES);
        self.load_lfo(channel);
        // The ramp would blur a sequence's steps.
        self.write_levels(note, Ramp::Off);
        self.tune(note);
        if note.is_keyed() {
            self.port.write_keys(channel, voice.key_bits());
        }
    }
}

impl Synth for FourOperators {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.switch_on(setup.chips, setup.rate_hz);
        self.loaded.fill(Fb01Voice::EMPTY);
        self.lfos = Default::default();
        let reach = Reach { has_rates: true, ..Reach::new(Stereo::Mono) };
        Layout::new(Policy::Pool, setup.chips, CHANNELS, 0xFF)
            .reaching(reach)
            .damped(Damping::ByChip)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        port::analogue(hardware)
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(bank) = revision.fb01(&self.bank) else { return false };
        self.bank = bank;
        true
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        let has_kit = !self.bank.drums.is_empty();
        has_kit.then(|| self.bank.drum(key).is_some_and(|(voice, _)| !voice.is_silent()))
    }

    fn progress(&self, voice: usize, _: VoiceState) -> Progress {
        let (card, channel) = self.port.board.chip_of(voice);
        Progress { loudness: card.loudness(channel), is_rising: false }
    }

    fn start(&mut self, note: Note) {
        // The chip must see the last key come up.
        self.port.wait(note.voice, 1);
        let voice = self.voice_for(note);
        if voice.get(VoiceField::LfoSync) != 0 {
            self.port.restart_lfo(note.voice);
        }
        self.load(note, voice);
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        self.port.write_keys(note.voice, 0);
        Fate::Free
    }

    fn cut(&mut self, note: Note, _: Cut) {
        let voice = std::mem::replace(&mut self.loaded[note.voice], Fb01Voice::EMPTY);
        self.port.write_releases(note.voice, &voice, FASTEST_RELEASE);
        self.port.write_keys(note.voice, 0);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        let loaded = self.loaded[note.voice];
        match change {
            _ if loaded == Fb01Voice::EMPTY => {}
            Change::Pitch => self.tune(note),
            Change::Volume => self.write_levels(note, Ramp::Off),
            Change::Colour | Change::Instrument => {
                let voice = self.voice_for(note);
                if voice != loaded {
                    self.load(note, voice);
                }
            }
            _ => {}
        }
        Envelope::Continues
    }
}
