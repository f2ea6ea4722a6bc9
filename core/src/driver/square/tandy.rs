//! The PCjr, Tandy and PS/1 drivers of AGI and the multi-track games, and SCI0's envelope for a player.

use super::jr;
use crate::live::{Curve, Reach, Stereo};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::step_envelope::{self, StepEnvelope};
use super::tandy_port::{TandyPort, VOICES, table_index, tabled_divisor};
use crate::chip::sn76496::{NOISE, OFF};
use crate::driver::agi::{self, Decay, Noise};
use crate::driver::board::Chips;
use crate::driver::curves::{at, square_amplitude};
use crate::driver::setup::Setup;
use crate::driver::voice::VoiceState;
use crate::driver::voices::{
    Change, Cut, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::psg::Envelopes;

use crate::model::modulation::Target;
use crate::model::{Device, Generation, Hardware};

/// The volume that gives SCI0's starting attenuation of 3.
const SCI0_FIRST_VOLUME: u8 = 103;
/// The noise's ring has so many bits, so periodic noise is this much lower than its clock.
const RING_BITS: f64 = 15.0;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Ticks with the key down.
    age_ticks: usize,
    /// Ticks since it came up.
    release_ticks: usize,
    envelope: StepEnvelope,
    /// AGI's attenuation, taken when the note starts.
    agi_base: i32,
    sounding: bool,
    /// For a third tone that has borrowed the noise, the noise's control while that is heard instead.
    noise_control: Option<u8>,
    attenuation: u8,
}

pub struct Tandy {
    envelopes: Arc<Envelopes>,
    port: TandyPort,
    slots: [Slot; MAX_VOICES],
    borrows_noise: bool,
}

fn is_noise(note: Note) -> bool {
    note.voice % VOICES == NOISE
}

/// What a layer's modulation asks of the noise's control register. `None` is the tone.
fn wanted_noise(note: Note) -> Option<u8> {
    const WHITE: u8 = 4;
    let rate = note.timbre.value(Target::NoiseRate) as u8;
    match note.timbre.get(Target::Waveform)? {
        0 => None,
        1 => Some(WHITE | rate),
        _ => Some(rate),
    }
}

fn sci0_attenuation(slot: &Slot, note: Note) -> Option<i32> {
    let sustain = (slot.age_ticks.saturating_sub(jr::ATTACK.len()) / jr::SUSTAIN_STEPS) as i32;
    let attack = jr::ATTACK.get(slot.age_ticks).filter(|_| note.is_keyed());
    let envelope = match attack {
        Some(&offset) => offset,
        None if note.is_keyed() => sustain,
        None => sustain + jr::RELEASE.get(slot.release_ticks)?,
    };

    let of_volume = 15 - note.volume() as i32 / 8;
    let of_velocity = 3 - i32::from(note.velocity / 32);
    let total = of_volume + of_velocity + envelope;
    // A player who turns the volume down expects the note back with it.
    if total >= 15 && !note.is_keyed() {
        return None;
    }
    Some((total.max(0) + 15 - note.setup.master() as i32).clamp(of_volume, 15))
}

fn agi_attenuation(slot: &Slot, note: Note) -> i32 {
    let Setup { generation, device, .. } = *note.setup;
    let mut level = slot.agi_base;
    if level < 15 && !is_noise(note) {
        level += Decay::of_dos(generation).offset(slot.age_ticks);
    }
    level = level.clamp(0, 15);
    if note.setup.reads_agi_notes() {
        level += 15 - note.setup.master() as i32;
    }

    // The interpreter turns the Tandy's louder notes down.
    let correction = match generation {
        _ if device != Device::Tandy || level >= 8 => 0,
        Generation::Agi2089 => 3,
        Generation::Agi2411 => 0,
        _ => 2,
    };
    level + correction
}

/// The PS/1's drivers, but for SCI1's, turn the card down.
fn amplitude(note: Note, level: u32) -> u32 {
    const ON_PS1: [u8; 16] = [0, 1, 2, 2, 3, 4, 4, 5, 6, 6, 7, 8, 8, 9, 10, 10];
    let Setup { device, generation, curve, .. } = *note.setup;
    let own = square_amplitude(note, level);
    let is_turned_down =
        device == Device::Ps1 && curve == Curve::Drivers && generation != Generation::Sci1;
    if is_turned_down { at(&ON_PS1, own) } else { own }
}

fn drum_attenuation(slot: &Slot, note: Note, ticks_per_step: f32) -> Option<i32> {
    let decayed = ((slot.age_ticks + slot.release_ticks) as f32 / ticks_per_step) as i32;
    let attenuation = 15 - square_amplitude(note, 15) as i32 + decayed;
    (attenuation < 15).then_some(attenuation)
}

impl Tandy {
    pub fn new(envelopes: Arc<Envelopes>) -> Self {
        Self {
            envelopes,
            port: TandyPort::new(),
            slots: [Slot::default(); MAX_VOICES],
            borrows_noise: false,
        }
    }

    /// A silent third tone is free to set the noise's pitch. Periodic noise is 15 times lower.
    fn tune_noise(&mut self, note: Note) {
        let third = note.voice - 1;
        let noise = Noise::of_key(note.key);
        if let Some(hz) = note.exact_hz()
            && noise.follows_third_tone()
            && !self.slots[third].sounding
        {
            let tone_hz = if noise.is_white() { hz } else { hz * RING_BITS };
            self.port.write_divisor(third, self.port.nearest_divisor(tone_hz));
        }
    }

    fn tune(&mut self, note: Note) {
        if is_noise(note) {
            return self.tune_noise(note);
        }
        let divisor = match note.exact_hz() {
            Some(hz) if self.slots[note.voice].noise_control.is_some() => {
                self.port.nearest_divisor(hz * RING_BITS)
            }
            Some(hz) => self.port.nearest_divisor(hz),
            None if note.setup.generation.is_agi() => agi::divisor(note),
            None => tabled_divisor(table_index(note.key, note.channel.bend_quarters(170))),
        };
        self.port.write_divisor(note.voice, divisor);
    }

    fn write_attenuation(&mut self, voice: usize, attenuation: i32) {
        let slot = &mut self.slots[voice];
        slot.attenuation = attenuation.clamp(0, 15) as u8;
        let [tone, noise] = if slot.noise_control.is_some() {
            [OFF, slot.attenuation]
        } else {
            [slot.attenuation, OFF]
        };
        self.port.write_attenuation(voice, tone);
        if let Some(twin) = self.twin(voice) {
            self.port.write_attenuation(twin, noise);
        }
    }

    /// A write to the control register restarts the noise, so only a change is written.
    fn follow_waveform(&mut self, note: Note) {
        let Some(twin) = self.twin(note.voice) else { return };
        let wanted = wanted_noise(note);
        let slot = &mut self.slots[note.voice];
        if std::mem::replace(&mut slot.noise_control, wanted) == wanted {
            return;
        }
        let attenuation = slot.attenuation;
        if let Some(control) = wanted {
            self.port.write_noise_control(twin, control);
        }
        self.tune(note);
        self.write_attenuation(note.voice, attenuation.into());
    }

    /// The attenuation, or `None` when the note is over. `level` reads patch 101's envelope.
    fn attenuation(
        &mut self,
        note: Note,
        level: impl FnOnce(&mut StepEnvelope, &Envelopes) -> Option<u32>,
    ) -> Option<i32> {
        let slot = &mut self.slots[note.voice];
        let generation = note.setup.generation;
        if note.on_kit
            && let Some(ticks_per_step) = Noise::of_key(note.key).ticks_per_step
        {
            drum_attenuation(slot, note, ticks_per_step)
        } else if generation.is_agi() {
            note.is_keyed().then(|| agi_attenuation(slot, note))
        } else if generation.is_sci0() {
            sci0_attenuation(slot, note)
        } else {
            let level = level(&mut slot.envelope, &self.envelopes)?;
            Some(15 - amplitude(note, level) as i32)
        }
    }
}

impl Synth for Tandy {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.reset(setup);
        self.slots.fill(Slot::default());
        self.borrows_noise = setup.borrows_voices;

        let mut layout = if setup.reads_agi_notes() {
            Layout::new(Policy::ByChannel, setup.chips, VOICES, 0b1111).without_pedal()
        } else if setup.borrows_voices {
            // Only the third tone can give the noise its pitch.
            Layout::new(Policy::Lingering, setup.chips, VOICES, 0b0100)
        } else if (setup.device, setup.generation) == (Device::Ps1, Generation::Sci11)
            && !setup.shares_voices()
        {
            Layout::new(Policy::LingeringQuota, setup.chips, VOICES, 0b0111)
        } else {
            Layout::new(Policy::Lingering, setup.chips, VOICES, 0b0111)
        };
        if setup.has_kit() {
            layout.drums = Layout::on_every_chip(setup.chips, VOICES, 1 << NOISE);
        }
        let first_volume = if setup.generation.is_sci0() { SCI0_FIRST_VOLUME } else { 127 };
        layout.reaching(Reach { first_volume, ..Reach::new(Stereo::Mono) })
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, _: &Hardware, _: &Setup) -> Analogue {
        TandyPort::ANALOGUE
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(envelopes) = revision.envelopes(&self.envelopes) else { return false };
        for slot in &mut self.slots {
            slot.envelope.reload(&envelopes);
        }
        self.envelopes = envelopes;
        true
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        Noise::of_key(key).ticks_per_step.map(|_| true)
    }

    fn progress(&self, voice: usize, state: VoiceState) -> Progress {
        let is_rising = self.slots[voice].envelope.is_rising(&self.envelopes);
        Progress { is_rising, ..Progress::of(state) }
    }

    fn accepts(&self, note: Note) -> bool {
        let has_range = note.setup.generation.is_multi_track();
        !has_range || note.setup.tuning.keys(step_envelope::KEYS).contains(&note.key)
    }

    fn start(&mut self, note: Note) {
        self.slots[note.voice] = Slot {
            envelope: StepEnvelope::new(note.program),
            agi_base: agi::attenuation(note),
            sounding: true,
            attenuation: OFF,
            ..Slot::default()
        };
        self.tune(note);
        self.follow_waveform(note);
        if is_noise(note) {
            self.port.write_noise_control(note.voice, Noise::of_key(note.key).control);
        }
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        if note.setup.generation.is_agi() && !note.on_kit {
            self.cut(note, Cut::AtOnce);
            return Fate::Free;
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.slots[note.voice].sounding = false;
        self.write_attenuation(note.voice, OFF.into());
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        let agi_notes = note.setup.reads_agi_notes();
        let slot = &mut self.slots[note.voice];
        match change {
            Change::Volume if agi::volume_restarts(note) => {
                slot.agi_base = agi::attenuation(note);
                slot.age_ticks = 0;
                return Envelope::Restarts;
            }
            Change::Volume if !agi_notes => {
                slot.agi_base = agi::attenuation(note);
                if slot.sounding && note.follows_at_once() {
                    let now = self.attenuation(note, |envelope, _| Some(envelope.level()));
                    self.write_attenuation(note.voice, now.unwrap_or(15));
                }
            }
            Change::Colour if slot.sounding => self.follow_waveform(note),
            Change::Pitch if slot.sounding && !agi_notes => self.tune(note),
            // The noise follows the third tone even while that is silent.
            Change::Divisor if agi_notes && !slot.sounding && !is_noise(note) => {
                self.port.write_divisor(note.voice, note.channel.divisor.into());
            }
            _ => {}
        }
        Envelope::Continues
    }

    fn twin(&self, voice: usize) -> Option<usize> {
        (self.borrows_noise && voice % VOICES == NOISE - 1).then_some(voice + 1)
    }

    fn step(&mut self, note: Note) -> Fate {
        if self.borrows_noise && is_noise(note) {
            return Fate::Busy;
        }
        let stepped = self.attenuation(note, |envelope, all| envelope.step(all, note.state));
        let Some(attenuation) = stepped else {
            self.cut(note, Cut::AtOnce);
            return Fate::Free;
        };
        self.write_attenuation(note.voice, attenuation);

        let slot = &mut self.slots[note.voice];
        if note.is_keyed() {
            slot.age_ticks += 1;
        } else {
            slot.release_ticks += 1;
        }
        Fate::Busy
    }
}
