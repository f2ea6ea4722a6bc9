//! `ADL.DRV` in its five generations, and `SBPRO.DRV`.

use std::sync::Arc;

use super::board::Board;
use super::curves::{FM_LOUDNESS, FM_SCI01, FM_VELOCITY, at};
use super::{Change, Channel, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState};
use crate::chip::opl2::{CHANNELS, Card, LEFT_ONLY, MODULATOR_OFFSETS, RIGHT_ONLY, SAMPLE_RATE_HZ};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::fm::{FmBank, FmOperator, FmPatch};
use crate::model::{DRUM_CHANNEL, Device, Generation, Hardware};

/// One octave in quarter semitones. It is about 9 cents flat.
#[rustfmt::skip]
const F_NUMBERS: [u16; 48] = [
    343, 348, 353, 358, 363, 369, 374, 379, 385, 390, 396, 402, 408, 414, 420, 426,
    432, 438, 445, 451, 458, 464, 471, 478, 485, 492, 499, 506, 514, 521, 529, 536,
    544, 552, 560, 568, 577, 585, 594, 602, 611, 620, 629, 638, 647, 656, 666, 676,
];
const KEY_ON: u16 = 0x2000;
const CARRIER: usize = 1;

/// Every voice holds this until a program is loaded.
const START_UP_PATCH: FmPatch = FmPatch {
    operators: [
        FmOperator {
            character: 0x01,
            key_scale_level: 1,
            total_level: 15,
            attack_decay: 0xF1,
            sustain_release: 0x53,
            waveform: 0,
        },
        FmOperator {
            character: 0x11,
            key_scale_level: 0,
            total_level: 0,
            attack_decay: 0xF2,
            sustain_release: 0x74,
            waveform: 0,
        },
    ],
    feedback: 3,
    additive: false,
};

#[derive(Clone, Copy, Default)]
struct Slot {
    patch: Option<FmPatch>,
    /// Registers B0h and A0h, without the key.
    pitch: u16,
    has_held_fm: bool,
}

pub struct AdLib {
    bank: Arc<FmBank>,
    board: Board<Card>,
    slots: [Slot; MAX_VOICES],
}

/// SCI0 has no velocity or volume, so under Live rules it borrows SCI1's.
fn uses_sci0_levels(setup: &Setup) -> bool {
    setup.generation.is_sci0() && !setup.is_live()
}

impl AdLib {
    pub fn new(bank: Arc<FmBank>) -> Self {
        Self { bank, board: Board::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    /// The patch, and the note that it is played at.
    fn instrument(&self, key: u8, channel: &Channel, setup: &Setup) -> (FmPatch, u8) {
        let sierra_drums = !setup.is_live()
            && setup.generation == Generation::Sci11
            && channel.number == DRUM_CHANNEL;
        let drum = self.bank.drum(key).filter(|_| sierra_drums || setup.plays_drums(channel));
        drum.unwrap_or_else(|| (self.bank.program(channel.program), key))
    }

    fn write_operator(&mut self, voice: usize, operator: usize, register: u16, value: u8) {
        let offset = u16::from(MODULATOR_OFFSETS[voice % CHANNELS]) + 3 * operator as u16;
        self.board.write(voice, register + offset, value);
    }

    fn write_patch(&mut self, voice: usize, patch: &FmPatch) {
        for (index, operator) in patch.operators.iter().enumerate() {
            let levels = operator.key_scale_level << 6 | operator.total_level;
            let values = [
                operator.character,
                levels,
                operator.attack_decay,
                operator.sustain_release,
                operator.waveform,
            ];
            for (register, value) in [0x20, 0x40, 0x60, 0x80, 0xE0].into_iter().zip(values) {
                self.write_operator(voice, index, register, value);
            }
        }
        self.board.write(
            voice,
            0xC0 + (voice % CHANNELS) as u16,
            patch.feedback << 1 | u8::from(patch.additive),
        );
    }

    fn load(&mut self, note: Note, patch: FmPatch) {
        self.write_patch(note.voice, &patch);
        let slot = &mut self.slots[note.voice];
        slot.patch = Some(patch);
        slot.has_held_fm = slot.has_held_fm || !patch.additive;
        if uses_sci0_levels(note.setup) {
            self.write_levels(note, false);
        }
    }

    /// `struck` is for SCI0, where velocity replaces the carrier's own level.
    fn write_levels(&mut self, note: Note, struck: bool) {
        let Slot { patch: Some(patch), has_held_fm, .. } = self.slots[note.voice] else { return };
        for index in if patch.additive && !struck { 0..2 } else { CARRIER..2 } {
            let own = 63 - u32::from(patch.operators[index].total_level);
            let sides = if !uses_sci0_levels(note.setup) {
                sci1_loudness(note).map(|loudness| loudness * own / 63)
            } else if index != CARRIER && has_held_fm {
                panned(own, note)
            } else {
                panned(
                    sci0_loudness(
                        if struck { u32::from(note.velocity / 2) } else { own },
                        note.setup,
                    ),
                    note,
                )
            };
            let [left, right] = sides.map(|loudness| {
                patch.operators[index].key_scale_level << 6 | (63 - loudness.min(63) as u8)
            });
            if left == right {
                self.write_operator(note.voice, index, 0x40, left);
            } else {
                let [to_left, to_right] =
                    if note.setup.hardware.swap_sides { [right, left] } else { [left, right] };
                self.write_operator(note.voice, index, 0x40 | LEFT_ONLY, to_left);
                self.write_operator(note.voice, index, 0x40 | RIGHT_ONLY, to_right);
            }
        }
    }

    fn write_pitch(&mut self, voice: usize, key_on: bool) {
        let [high, low] = (self.slots[voice].pitch | if key_on { KEY_ON } else { 0 }).to_be_bytes();
        self.board.write(voice, 0xA0 + (voice % CHANNELS) as u16, low);
        self.board.write(voice, 0xB0 + (voice % CHANNELS) as u16, high);
    }

    fn tune(&mut self, note: Note) {
        let (_, key) = self.instrument(note.key, note.channel, note.setup);
        let (block, f_number) = if note.setup.is_live() {
            concert_pitch(note.channel.live_hz(key))
        } else {
            let divisor = if note.setup.generation == Generation::Sci1 { 170 } else { 171 };
            let quarters = (4 * i32::from(key) + note.channel.bend_quarters(divisor)).max(0) as u16;
            // The originals let block 8 spill into the key bit.
            ((quarters / 48).saturating_sub(1).min(7), F_NUMBERS[usize::from(quarters % 48)])
        };
        self.slots[note.voice].pitch = block << 10 | f_number;
        self.write_pitch(note.voice, note.state == VoiceState::Keyed);
    }
}

/// Keeps to the driver's blocks, since key scaling depends on them.
fn concert_pitch(hz: f64) -> (u16, u16) {
    let mut block = 0;
    let mut f_number = hz * 1_048_576.0 / SAMPLE_RATE_HZ;
    while f_number >= if block < 7 { 686.0 } else { 1023.5 } {
        block = 7.min(block + 1);
        f_number /= 2.0;
    }
    (block, f_number.round() as u16)
}

fn sci0_loudness(level: u32, setup: &Setup) -> u32 {
    let scale = (setup.master() + 3).min(15);
    match setup.generation {
        _ if setup.master() == 0 => 0,
        Generation::Early => scale * (level / 15),
        _ => (scale * level + 6) / 15,
    }
}

/// SCI0 had no stereo driver, so its sounds are panned as ScummVM does it.
fn panned(loudness: u32, note: Note) -> [u32; 2] {
    match u32::from(note.channel.pan) {
        _ if note.setup.device != Device::SbPro => [loudness; 2],
        pan @ 65.. => [loudness * (127 - pan) / 63, loudness],
        pan => [loudness, loudness * pan / 64],
    }
}

/// For each side, before the operator's own level.
fn sci1_loudness(note: Note) -> [u32; 2] {
    let sci01 = note.setup.generation == Generation::Sci01;
    let volume = note.channel.volume() / 2;
    let (volume, velocities) =
        if sci01 { (at(&FM_SCI01, volume), &FM_SCI01) } else { (volume, &FM_VELOCITY) };
    let level = (volume + 1) * (at(velocities, note.velocity / 2) + 1) / 64;
    if note.setup.device == Device::SbPro {
        let level = level.min(63);
        let sides = [127 - note.channel.pan, note.channel.pan];
        return sides
            .map(|pan| at(&FM_LOUDNESS, level - level * (63 - at(&FM_LOUDNESS, pan / 2)) / 63));
    }
    let level = (level * (note.setup.master() + 1) / 16).saturating_sub(1);
    [if sci01 { level } else { at(&FM_LOUDNESS, level) }; 2]
}

impl Synth for AdLib {
    fn reset(&mut self, setup: &Setup) -> Layout {
        self.board.install(setup.chips, || Card::new(setup.rate_hz, setup.device == Device::SbPro));
        self.slots.fill(Slot::default());
        for first in self.board.first_voices() {
            for (register, value) in [(0x01, 0x20u8), (0x08, 0), (0xBD, 0)] {
                self.board.write(first, register, value);
            }
            for voice in first..first + CHANNELS {
                self.write_patch(voice, &START_UP_PATCH);
            }
        }
        let policy = match setup.generation {
            Generation::Early | Generation::Sci0 => Policy::Dealt,
            Generation::Sci11 => Policy::Quota,
            _ => Policy::Pool,
        };
        Layout::new(
            policy,
            setup,
            CHANNELS,
            if setup.generation == Generation::Early { 0xFF } else { 0x1FF },
        )
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, setup: &Setup) -> Analogue {
        // The Sound Blaster Pro's driver leaves the master volume to the card's mixer.
        let on_mixer = setup.device == Device::SbPro && !uses_sci0_levels(setup);
        let share = if on_mixer { (setup.master() as f32 / 15.0).max(1e-6) } else { 1.0 };
        Analogue { width: hardware.stereo_width, ..Analogue::plain(share / 32768.0) }
    }

    fn accepts(&self, key: u8, channel: &Channel, setup: &Setup) -> bool {
        setup.is_live() || (12..=107).contains(&self.instrument(key, channel, setup).1)
    }

    fn start(&mut self, note: Note) {
        let (patch, _) = self.instrument(note.key, note.channel, note.setup);
        if self.slots[note.voice].patch != Some(patch) {
            self.load(note, patch);
        }
        if !uses_sci0_levels(note.setup) {
            self.write_levels(note, false);
        } else if note.channel.obeys_velocity || note.setup.device == Device::SbPro {
            self.write_levels(note, note.channel.obeys_velocity);
        }
        self.tune(note);
    }

    fn release(&mut self, note: Note, _: Release) -> bool {
        if !uses_sci0_levels(note.setup) {
            self.write_levels(note, false);
        }
        self.write_pitch(note.voice, false);
        false
    }

    fn steal(&mut self, note: Note) {
        self.write_pitch(note.voice, false);
    }

    /// A release rate of 0 never fades, so the fastest one is forced.
    fn cut(&mut self, note: Note) {
        for operator in 0..2 {
            self.write_operator(note.voice, operator, 0x80, 0xFF);
        }
        self.write_pitch(note.voice, false);
        self.slots[note.voice].patch = None;
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        let sounding = note.state == VoiceState::Keyed
            || note.setup.is_live() && self.slots[note.voice].patch.is_some();
        match (change, uses_sci0_levels(note.setup)) {
            (Change::Program | Change::Granted, true) => {
                self.load(note, self.bank.program(note.channel.program))
            }
            (Change::Wheel, sci0) if sounding => {
                if !sci0 {
                    self.write_levels(note, false);
                }
                self.tune(note);
            }
            (Change::Volume | Change::Pan, false) if sounding => self.write_levels(note, false),
            _ => {}
        }
        false
    }
}
