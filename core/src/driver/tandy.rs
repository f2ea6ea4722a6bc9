//! The PCjr and Tandy drivers of AGI, SCI0 and the multi-track games.

use std::sync::Arc;

use super::agi::{self, Decay};
use super::board::Board;
use super::step_envelope::{self, StepEnvelope, amplitude};
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::sn76496::{NOISE, OFF, Sn76496, TOP_HZ, Variant};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::psg::Envelopes;
use crate::model::message::fold;
use crate::model::{Device, Generation, Hardware};

const SCI0_ATTACK: [i32; 6] = [0, -2, -3, -2, -1, 0];
const SCI0_RELEASE: [i32; 17] = [1, 1, 1, 2, 2, 3, 3, 4, 4, 6, 6, 7, 8, 9, 10, 11, 12];
const SCI0_TICKS_PER_STEP: usize = 20;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Ticks with the key down, and since it came up.
    age_ticks: usize,
    release_ticks: usize,
    envelope: StepEnvelope,
    /// AGI's attenuation, taken when the note starts.
    base: i32,
    sounding: bool,
    written: Option<u8>,
}

pub struct Tandy {
    envelopes: Arc<Envelopes>,
    board: Board<Sn76496>,
    slots: [Slot; MAX_VOICES],
}

fn is_noise(note: Note) -> bool {
    note.voice % 4 == NOISE
}

/// The nearest divisor, moving up by octaves where the chip cannot go low enough.
fn concert_divisor(hz: f64) -> u32 {
    let exact = TOP_HZ / hz;
    (exact / (exact / 1023.49).log2().ceil().max(0.0).exp2()).round().max(1.0) as u32
}

impl Tandy {
    pub fn new(envelopes: Arc<Envelopes>) -> Self {
        Self { envelopes, board: Board::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    fn latch(&mut self, voice: usize, attenuation: bool, low_bits: u32) {
        self.board.write(
            voice,
            0,
            0x80 | (voice as u32 % 4) << 5 | u32::from(attenuation) << 4 | low_bits & 15,
        );
    }

    fn write_divisor(&mut self, voice: usize, divisor: u32) {
        self.latch(voice, false, divisor);
        self.board.write(voice, 0, divisor >> 4);
    }

    fn write_attenuation(&mut self, voice: usize, attenuation: u8) {
        if self.slots[voice].written.replace(attenuation) != Some(attenuation) {
            self.latch(voice, true, attenuation.into());
        }
    }

    fn tune(&mut self, note: Note) {
        if is_noise(note) {
            // A silent third tone is free to set the noise's pitch; periodic noise is 15 times lower.
            let third = note.voice - 1;
            let (control, _) = agi::noise(note.key);
            if control & 3 == 3 && note.setup.is_live() && !self.slots[third].sounding {
                let hz = note.channel.live_hz(note.key) * if control == 3 { 15.0 } else { 1.0 };
                self.write_divisor(third, concert_divisor(hz));
            }
            return;
        }
        let divisor = if note.setup.is_live() {
            concert_divisor(note.channel.live_hz(note.key))
        } else if note.setup.generation.is_agi() {
            agi::divisor(note)
        } else {
            let bend =
                note.channel.bend_quarters(if note.setup.generation.is_sci0() { 171 } else { 170 });
            let quarters = (4 * (fold(note.key.into(), 45..=119, 12) - 45) + bend).clamp(0, 296);
            (1016.76 * (f64::from(-quarters) / 48.0).exp2() + 0.45) as u32
        };
        self.write_divisor(note.voice, divisor);
    }

    /// The attenuation for this tick, or `None` when the note is over.
    fn attenuation(&mut self, note: Note) -> Option<i32> {
        let slot = &mut self.slots[note.voice];
        let setup = note.setup;
        if is_noise(note)
            && setup.is_live()
            && let (_, Some(ticks_per_step)) = agi::noise(note.key)
        {
            let decayed = ((slot.age_ticks + slot.release_ticks) as f32 / ticks_per_step) as i32;
            Some(15 - amplitude(note, 15) as i32 + decayed).filter(|&attenuation| attenuation < 15)
        } else if setup.generation.is_agi() {
            (note.state == VoiceState::Keyed).then(|| agi_attenuation(slot, note))
        } else if setup.generation.is_sci0() {
            sci0_attenuation(slot, note)
        } else {
            slot.envelope
                .step(&self.envelopes, note.state)
                .then(|| 15 - amplitude(note, slot.envelope.level) as i32)
        }
    }
}

fn sci0_attenuation(slot: &Slot, note: Note) -> Option<i32> {
    let sustain = (slot.age_ticks.saturating_sub(SCI0_ATTACK.len()) / SCI0_TICKS_PER_STEP) as i32;
    let (envelope, attacking) = match SCI0_ATTACK.get(slot.age_ticks) {
        _ if note.state != VoiceState::Keyed => {
            (sustain + SCI0_RELEASE.get(slot.release_ticks)?, false)
        }
        Some(&offset) => (offset, true),
        None => (sustain, false),
    };
    let channel = note.channel.volume.map_or(3, |volume| 15 - i32::from(volume / 8));
    let total = channel + 3 - i32::from(note.velocity / 32) + envelope;
    let silenced = note.key < 2 && !note.setup.is_live();
    (!silenced && (attacking || total < 15))
        .then(|| (total.max(0) + 15 - note.setup.master() as i32).clamp(channel, 15))
}

fn agi_attenuation(slot: &Slot, note: Note) -> i32 {
    let Setup { generation, device, .. } = *note.setup;
    let decays = slot.base < 15 && !is_noise(note);
    let level = (slot.base
        + if decays { Decay::of_dos(generation).offset(slot.age_ticks) } else { 0 })
    .clamp(0, 15);
    let level = level + if note.setup.is_live() { 0 } else { 15 - note.setup.master() as i32 };
    let correction = match generation {
        _ if device != Device::Tandy || level >= 8 => 0,
        Generation::Agi2089 => 3,
        Generation::Agi2411 => 0,
        _ => 2,
    };
    level + correction
}

impl Synth for Tandy {
    fn reset(&mut self, setup: &Setup) -> Layout {
        let variant =
            if setup.device == Device::Tandy { Variant::Ncr8496 } else { Variant::Sn76496 };
        self.board.install(setup.chips, || Sn76496::new(variant, setup.rate_hz));
        self.slots.fill(Slot::default());
        for voice in 0..4 * setup.chips {
            self.write_attenuation(voice, OFF);
        }
        let tones = |policy| Layout::new(policy, setup, 4, 0b0111);
        let layout = match setup.generation {
            generation if generation.is_agi() && !setup.is_live() => {
                Layout::new(Policy::ByChannel, setup, 4, 0xF).without_period_pedal(setup)
            }
            generation if generation.is_sci0() => tones(Policy::Dealt).without_period_pedal(setup),
            _ => tones(Policy::Lingering),
        };
        let noise = Layout::new(layout.policy, setup, 4, 1 << NOISE).melodic;
        Layout { drums: if setup.is_live() && setup.drums { noise } else { 0 }, ..layout }
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.board
    }

    fn analogue(&self, _: &Hardware, _: &Setup) -> Analogue {
        Analogue { high_pass_hz: 20.0, ..Analogue::plain(0.17 / 32767.0) }
    }

    fn accepts(&self, key: u8, _: &Channel, setup: &Setup) -> bool {
        setup.is_live()
            || setup.generation.is_agi()
            || setup.generation.is_sci0()
            || step_envelope::KEYS.contains(&key)
    }

    fn start(&mut self, note: Note) {
        let envelope = StepEnvelope::new(note.channel.program);
        let written = self.slots[note.voice].written;
        self.slots[note.voice] = Slot {
            envelope,
            base: agi::attenuation(note),
            sounding: true,
            written,
            ..Slot::default()
        };
        self.tune(note);
        if is_noise(note) {
            self.latch(note.voice, false, agi::noise(note.key).0.into());
        }
    }

    fn release(&mut self, note: Note, _: Release) -> bool {
        let ends = note.setup.generation.is_agi() && !(is_noise(note) && note.setup.is_live());
        if ends {
            self.cut(note);
        }
        !ends
    }

    fn cut(&mut self, note: Note) {
        self.slots[note.voice].sounding = false;
        self.write_attenuation(note.voice, OFF);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        let period_agi = note.setup.generation.is_agi() && !note.setup.is_live();
        let slot = &mut self.slots[note.voice];
        match change {
            Change::Volume if period_agi && agi::volume_restarts(note) => {
                slot.base = agi::attenuation(note);
                slot.age_ticks = 0;
                return true;
            }
            Change::Volume if !period_agi => slot.base = agi::attenuation(note),
            Change::Wheel if slot.sounding && !period_agi => self.tune(note),
            // The noise follows the third tone even while that is silent.
            Change::Divisor if period_agi && !slot.sounding && !is_noise(note) => {
                self.write_divisor(note.voice, note.channel.divisor.into())
            }
            _ => {}
        }
        false
    }

    fn step(&mut self, note: Note) -> bool {
        let Some(attenuation) = self.attenuation(note) else {
            self.cut(note);
            return false;
        };
        self.write_attenuation(note.voice, attenuation.clamp(0, 15) as u8);
        let slot = &mut self.slots[note.voice];
        *if note.state == VoiceState::Keyed {
            &mut slot.age_ticks
        } else {
            &mut slot.release_ticks
        } += 1;
        true
    }
}
