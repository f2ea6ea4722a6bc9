//! The multi-track `ADL.DRV` in its three generations, and `SBPRO.DRV`. A player has these too.

use super::colour::{coloured, modulated};
use crate::driver::voice::VoiceState;
use crate::live::{Curve, Reach, Stereo, Tuning};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::loudness::{self, is_stereo};
use super::port::{CARRIER, FmPitch, FmPort, Key, MODULATOR};
use crate::chip::opl2::{CHANNELS, Card, register};
use crate::driver::board::{Board, Chips};
use crate::driver::setup::Setup;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::fm::{FmBank, FmOperator, FmPatch, PERIOD_KEYS};
use crate::model::{Generation, Hardware};

/// One octave in quarter semitones. It is about 9 cents flat.
#[rustfmt::skip]
const F_NUMBERS: [u16; 48] = [
    343, 348, 353, 358, 363, 369, 374, 379, 385, 390, 396, 402, 408, 414, 420, 426,
    432, 438, 445, 451, 458, 464, 471, 478, 485, 492, 499, 506, 514, 521, 529, 536,
    544, 552, 560, 568, 577, 585, 594, 602, 611, 620, 629, 638, 647, 656, 666, 676,
];

/// Every voice holds this until a program is loaded.
pub(super) const START_UP_PATCH: FmPatch = FmPatch {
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
    key_shift: 0,
};

/// Release rates: one that falls 40 dB in 4 ms, and one for a patch that would never fall.
const DAMPING_RATE: u8 = 13;
const LENT_RATE: u8 = 6;

#[derive(Clone, Copy, Default)]
struct Slot {
    patch: Option<FmPatch>,
    /// As it is played, which for a drum is not the note's own.
    key: u8,
    pitch: FmPitch,
}

pub struct AdLib {
    bank: Arc<FmBank>,
    port: FmPort,
    slots: [Slot; MAX_VOICES],
}

pub(super) fn tabled_pitch(key: u8, bend_quarters: i32) -> FmPitch {
    let quarters = (4 * i32::from(key) + bend_quarters).max(0);
    FmPitch {
        block: (quarters / 48 - 1).clamp(0, 8) as u8,
        f_number: F_NUMBERS[quarters as usize % 48],
    }
}

fn pitch_of(key: u8, note: Note) -> FmPitch {
    let wheel_divisor = if note.setup.generation == Generation::Sci1 { 170 } else { 171 };
    match (Note { key, ..note }).exact_hz() {
        Some(hz) => FmPitch::nearest(hz),
        None => tabled_pitch(key, note.channel.bend_quarters(wheel_divisor)),
    }
}

impl AdLib {
    pub fn new(bank: Arc<FmBank>) -> Self {
        Self { bank, port: FmPort { board: Board::new() }, slots: [Slot::default(); MAX_VOICES] }
    }

    /// A drum's patch, and the key that it is played at.
    fn drum(&self, note: Note) -> Option<(FmPatch, u8)> {
        let has_own_drums =
            note.setup.generation == Generation::Sci11 && !note.setup.shares_voices();
        let is_drum = note.on_kit || has_own_drums && note.is_on_drum_channel();
        match note.bank {
            _ if !is_drum => None,
            Some(_) => self.bank.selected_drum(note.program, note.key),
            None => self.bank.drum(note.key),
        }
    }

    fn program(&self, note: Note) -> FmPatch {
        let own = match note.bank {
            Some(bank) => self.bank.selected_program(bank, note.program),
            None => self.bank.program(note.program),
        };
        if note.setup.tuning == Tuning::Concert {
            own
        } else {
            FmPatch { key_shift: 0, ..own.folded() }
        }
    }

    fn patch(&self, note: Note) -> FmPatch {
        let own = self.drum(note).map_or_else(|| self.program(note), |(patch, _)| patch);
        coloured(modulated(own, note.timbre), note.colour)
    }

    fn played_key(&self, note: Note) -> u8 {
        let shifted = || note.key.saturating_add_signed(self.program(note).key_shift);
        self.drum(note).map_or_else(shifted, |(_, key)| key)
    }

    /// Gives a sounding note its patch as that is now.
    fn reload(&mut self, note: Note) {
        let patch = self.patch(note);
        if self.slots[note.voice].patch != Some(patch) {
            self.load(note, patch);
            self.write_levels(note);
        }
        self.tune(note);
        if !note.is_keyed() {
            self.lend_release(note.voice);
        }
    }

    /// Writes release rates that differ from the patch's, so the next note must load it afresh.
    fn override_release(&mut self, voice: usize, rate: impl Fn(u8) -> u8) {
        let Some(patch) = &mut self.slots[voice].patch else { return };
        for (index, operator) in patch.operators.iter_mut().enumerate() {
            let wanted = operator.sustain_release & 0xF0 | rate(operator.sustain_release & 15);
            if std::mem::replace(&mut operator.sustain_release, wanted) != wanted {
                self.port.write_operator(voice, index, register::SUSTAIN_RELEASE, wanted);
            }
        }
    }

    /// An operator with a release rate of 0 would sound for ever.
    fn lend_release(&mut self, voice: usize) {
        let never_falls = |operator: &FmOperator| operator.sustain_release & 15 == 0;
        let drones = self.slots[voice].patch.is_some_and(|patch| {
            never_falls(&patch.operators[CARRIER])
                || patch.additive && never_falls(&patch.operators[MODULATOR])
        });
        if drones {
            self.override_release(voice, |rate| if rate == 0 { LENT_RATE } else { rate });
        }
    }

    /// Writes only what differs from the patch that the voice has.
    fn recolour(&mut self, note: Note) {
        let patch = self.patch(note);
        let Some(old) = self.slots[note.voice].patch.replace(patch).filter(|old| *old != patch)
        else {
            return;
        };
        self.port.write_changes(note.voice, &old, &patch);
        let level_of = |patch: &FmPatch| {
            (patch.operators[CARRIER].total_level, patch.operators[CARRIER].key_scale_level)
        };
        if patch.additive || level_of(&patch) != level_of(&old) {
            self.write_levels(note);
        }
        if !patch.additive {
            self.write_loudness(
                note,
                MODULATOR,
                &patch,
                [patch.operators[MODULATOR].loudness(); 2],
            );
        }
        if !note.is_keyed() {
            self.lend_release(note.voice);
        }
    }

    fn load(&mut self, note: Note, patch: FmPatch) {
        self.port.write_patch(note.voice, &patch);
        self.slots[note.voice].patch = Some(patch);
    }

    fn write_loudness(&mut self, note: Note, index: usize, patch: &FmPatch, mut sides: [u32; 2]) {
        if note.setup.hardware.swap_sides {
            sides.reverse();
        }
        self.port.write_loudness(note.voice, index, &patch.operators[index], sides);
    }

    fn write_levels(&mut self, note: Note) {
        let Some(patch) = self.slots[note.voice].patch else { return };
        let played = loudness::multi_track(note);
        let first_heard = if patch.additive { MODULATOR } else { CARRIER };
        for index in first_heard..=CARRIER {
            let own = patch.operators[index].loudness();
            self.write_loudness(note, index, &patch, played.map(|side| side * own / 63));
        }
    }

    fn tune(&mut self, note: Note) {
        let key = self.played_key(note);
        self.slots[note.voice].key = key;
        self.write_pitch(note, pitch_of(key, note));
    }

    /// A vibrato asks every millisecond, so only a register that changes is written.
    fn bend(&mut self, note: Note) {
        let slot = &mut self.slots[note.voice];
        let pitch = pitch_of(slot.key, note);
        let old = std::mem::replace(&mut slot.pitch, pitch);
        if pitch.high_bits() != old.high_bits() {
            self.write_pitch(note, pitch);
        } else if pitch != old {
            self.port.write_low_bits(note.voice, pitch);
        }
    }

    fn write_pitch(&mut self, note: Note, pitch: FmPitch) {
        self.slots[note.voice].pitch = pitch;
        self.port.write_pitch(note.voice, pitch, if note.is_keyed() { Key::Down } else { Key::Up });
    }

    fn key_off(&mut self, voice: usize) {
        self.port.write_pitch(voice, self.slots[voice].pitch, Key::Up);
    }
}

impl Synth for AdLib {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.port.board.install(setup.chips, || Card::new(is_stereo(setup), setup.rate_hz));
        self.slots.fill(Slot::default());
        for first in self.port.board.first_voices() {
            self.port.start_up(first);
            for voice in first..first + CHANNELS {
                self.port.write_patch(voice, &START_UP_PATCH);
            }
        }

        if self.bank.depths != 0 && setup.tuning == Tuning::Concert {
            self.port.write_depths(self.bank.depths);
        }
        let policy = match setup.generation {
            generation if generation.is_sci0() => Policy::Dealt,
            Generation::Sci11 => Policy::Quota,
            _ => Policy::Pool,
        };
        let voices = if setup.generation == Generation::Early { 0xFF } else { 0x1FF };
        let layout = Layout::new(policy, setup.chips, CHANNELS, voices);
        let stereo = if is_stereo(setup) { Stereo::Panned } else { Stereo::Mono };
        let reach = Reach { has_rates: true, ..Reach::new(stereo) };
        Layout { prefers_loaded: is_stereo(setup), reach, damping: Damping::ByChip, ..layout }
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, hardware: &Hardware, setup: &Setup) -> Analogue {
        // The Sound Blaster Pro's driver leaves the master volume to the card's mixer.
        let share = if is_stereo(setup) { (setup.master() as f32 / 15.0).max(1e-6) } else { 1.0 };
        Analogue { width: hardware.stereo_width, ..Analogue::plain(share / 32768.0) }
    }

    fn revise(&mut self, revision: &Revision, setup: &Setup) -> bool {
        let Some(bank) = revision.fm(&self.bank) else { return false };
        self.bank = bank;
        if setup.tuning == Tuning::Concert {
            self.port.write_depths(self.bank.depths);
        }
        true
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        self.bank.has_drum(key)
    }

    fn progress(&self, voice: usize, _: VoiceState) -> Progress {
        let (card, channel) = self.port.board.chip_of(voice);
        Progress { loudness: card.loudness(channel), is_rising: false }
    }

    fn accepts(&self, note: Note) -> bool {
        note.setup.tuning.keys(PERIOD_KEYS).contains(&self.played_key(note))
    }

    fn start(&mut self, note: Note) {
        let patch = self.patch(note);
        if self.slots[note.voice].patch != Some(patch) {
            self.load(note, patch);
        }
        self.write_levels(note);
        self.tune(note);
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        self.write_levels(note);
        if note.setup.curve == Curve::Full {
            self.lend_release(note.voice);
        }
        self.key_off(note.voice);
        Fate::Free
    }

    fn cut(&mut self, note: Note, why: Cut) {
        match why {
            Cut::ForAnotherNote => {}
            Cut::Damped => self.override_release(note.voice, |_| DAMPING_RATE),
            // A release rate of 0 never fades, so the fastest one is forced.
            Cut::AtOnce => {
                for operator in [MODULATOR, CARRIER] {
                    self.port.write_operator(note.voice, operator, register::SUSTAIN_RELEASE, 0xFF);
                }
                self.slots[note.voice].patch = None;
                let block = &mut self.slots[note.voice].pitch.block;
                *block = (*block).min(7);
            }
        }
        self.key_off(note.voice);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        let is_followed = note.setup.curve == Curve::Full;
        let sounds = note.is_keyed() || is_followed && self.slots[note.voice].patch.is_some();
        match change {
            Change::Instrument if sounds => self.reload(note),
            Change::Colour if sounds => self.recolour(note),
            Change::Pitch if sounds && is_followed => self.bend(note),
            Change::Pitch if sounds => {
                self.write_levels(note);
                self.tune(note);
            }
            Change::Volume | Change::Pan if sounds => self.write_levels(note),
            _ => {}
        }
        Envelope::Continues
    }
}
