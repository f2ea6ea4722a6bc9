//! The SCI1 drivers of the Amiga and the Macintosh.

use crate::driver::voice::VoiceState;
use crate::live::{Reach, Tuning};
use crate::model::bank::revision::Revision;
use std::sync::Arc;

use super::port::SamplePort;
use super::window::windowed;
use crate::chip::mac::Scaling;
use crate::driver::board::{Board, Chips};
use crate::driver::curves::{SAMPLE_VELOCITY, SAMPLE_VELOCITY_EGA, at, divided};
use crate::driver::setup::Setup;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Progress, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::Hardware;
use crate::model::bank::sampled::{KeyRange, SPEED_AMOUNTS, SPEED_TICKS, Sci1Bank, Wave};
use crate::model::message::WHEEL_CENTRE;

/// The driver drops a note whose period is not one of these.
const PERIODS: std::ops::RangeInclusive<i64> = 124..=65535;

/// The first three are in the order of a range's speeds.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Attack,
    Decay,
    Release,
    Sustain,
}

/// An instrument of the bank, and one of its key ranges.
#[derive(Clone, Copy, Default)]
struct Zone {
    instrument: usize,
    range: usize,
}

impl Zone {
    fn of(self, bank: &Sci1Bank) -> &KeyRange {
        &bank.instruments[self.instrument][self.range]
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    zone: Zone,
    stage: Stage,
    level: i32,
    wait_ticks: u8,
}

impl Slot {
    fn step(&mut self, range: &KeyRange) -> Fate {
        let Some(&speed) = range.speeds.get(self.stage as usize) else {
            // Only an edit can have moved the sustain level.
            self.level += (i32::from(range.decay_target) - self.level).clamp(-3, 3);
            return Fate::Busy;
        };
        if self.wait_ticks > 0 {
            self.wait_ticks -= 1;
            return Fate::Busy;
        }
        let amount = i32::from(SPEED_AMOUNTS[usize::from(speed)]);
        self.wait_ticks = SPEED_TICKS[usize::from(speed)] - 1;
        self.level += if self.stage == Stage::Attack { amount } else { -amount };

        match self.stage {
            Stage::Attack if self.level >= range.attack_target.into() => {
                self.level = range.attack_target.into();
                self.stage = Stage::Decay;
            }
            Stage::Decay if self.level <= range.decay_target.into() => {
                self.level = range.decay_target.into();
                self.stage = Stage::Sustain;
            }
            Stage::Release if self.level <= 0 => return Fate::Free,
            _ => {}
        }
        Fate::Busy
    }
}

/// A place in a range's pitch table.
struct TableEntry {
    octave: i32,
    value: i64,
    /// A sixteenth of the way to the next semitone, on the side that the range is tuned towards.
    sixteenth: i64,
}

impl TableEntry {
    /// `offset_quarters` is where this driver indexes the table from.
    fn find(range: &KeyRange, note: Note, offset_quarters: i32) -> Self {
        let wheel = if note.bend_semitones.is_some() { WHEEL_CENTRE } else { note.channel.wheel };
        let key = range.fixed_note.unwrap_or(note.key.into());
        let bend_quarters = i32::from(wheel) / 170 - 48;
        let quarters = 4 * (key + 127 - range.native_note) + bend_quarters + offset_quarters;

        let index = quarters.rem_euclid(48) as usize;
        let [below, value, above] = [0, 4, 8].map(|step| i64::from(range.table[index + step]));
        let semitone = if range.tuning_sixteenths > 0 { above - value } else { value - below };
        Self { octave: quarters.div_euclid(48), value, sixteenth: semitone / 16 }
    }
}

fn mac_step(range: &KeyRange, note: Note) -> u32 {
    let entry = TableEntry::find(range, note, 36);
    let divisor = 1 << (21 - entry.octave).clamp(0, 40);
    let tuning = i64::from(range.tuning_sixteenths) * (entry.sixteenth / divisor);
    ((entry.value / divisor + tuning) as f64 * note.bend_ratio()) as u32
}

/// Whether or not Paula can play it.
fn exact_period(bank: &Sci1Bank, range: &KeyRange, note: Note) -> i64 {
    let entry = TableEntry::find(range, note, if bank.ega { 4 } else { 0 });
    let tuned = entry.value + i64::from(range.tuning_sixteenths) * entry.sixteenth;
    let octave = entry.octave.clamp(0, 40);
    let unbent = match tuned >> octave {
        whole if PERIODS.contains(&whole) || note.bend_semitones.is_none() => whole as f64,
        // Too few bits are left for a bend to bring it back in tune.
        _ => tuned as f64 / f64::from(octave).exp2(),
    };
    (unbent / note.bend_ratio()).round() as i64
}

/// `None` if Paula cannot play it.
fn amiga_period(bank: &Sci1Bank, range: &KeyRange, note: Note) -> Option<u32> {
    let mut period = exact_period(bank, range, note);
    // A player would rather hear the nearest octave than nothing.
    while note.setup.tuning == Tuning::Concert && period > 0 && !PERIODS.contains(&period) {
        period = if period < *PERIODS.start() { period * 2 } else { period / 2 };
    }
    PERIODS.contains(&period).then_some(period as u32)
}

pub struct Sci1Driver<C> {
    bank: Arc<Sci1Bank>,
    board: Board<C>,
    slots: [Slot; MAX_VOICES],
}

impl<C: SamplePort> Sci1Driver<C> {
    pub fn new(bank: Arc<Sci1Bank>) -> Self {
        Self { bank, board: Board::new(), slots: [Slot::default(); MAX_VOICES] }
    }

    fn zone_for(&self, note: Note) -> Option<Zone> {
        let kit = self.bank.drums.filter(|_| note.on_kit);
        let instrument = kit.or(self.bank.programs[usize::from(note.program)])?;
        let ranges = &self.bank.instruments[instrument];
        let range = ranges.iter().position(|range| range.keys.contains(&note.key.into()))?;
        Some(self.within_reach(Zone { instrument, range }, note))
    }

    /// A note that is bent further than its wave can go takes the wave of the key it has reached.
    fn within_reach(&self, zone: Zone, note: Note) -> Zone {
        let range = zone.of(&self.bank);
        let key = i16::from(note.bent_key());
        if note.on_kit || note.bend_semitones.is_none() || range.keys.contains(&key) {
            return zone;
        }
        let is_within_an_octave = (range.keys.start().saturating_sub(12)
            ..=range.keys.end().saturating_add(12))
            .contains(&key);
        let can_play = C::IS_MAC || PERIODS.contains(&exact_period(&self.bank, range, note));
        if is_within_an_octave && can_play {
            return zone;
        }
        let ranges = &self.bank.instruments[zone.instrument];
        let other = ranges.iter().position(|range| range.keys.contains(&key));
        Zone { range: other.unwrap_or(zone.range), ..zone }
    }

    /// Only a loop can be joined in the middle of a note.
    fn follow_bend(&mut self, note: Note) {
        let old = self.slots[note.voice].zone;
        let new = self.within_reach(old, note);
        if new.range != old.range
            && let Some(repeat) = windowed(&new.of(&self.bank).wave, note.timbre).repeat
        {
            self.slots[note.voice].zone = new;
            C::stop(&mut self.board, note.voice);
            C::play(
                &mut self.board,
                note.voice,
                &Wave { first: repeat.clone(), repeat: Some(repeat) },
            );
        }
        self.tune(note);
    }

    /// Another instrument's wave starts afresh, under the envelope as it stands.
    fn follow_timbre(&mut self, note: Note) {
        let old = self.slots[note.voice].zone;
        let other = self.zone_for(note).filter(|new| new.instrument != old.instrument);
        let wave = windowed(&other.unwrap_or(old).of(&self.bank).wave, note.timbre);
        let Some(new) = other else { return C::move_loop(&mut self.board, note.voice, &wave) };
        self.slots[note.voice].zone = new;
        C::stop(&mut self.board, note.voice);
        C::play(&mut self.board, note.voice, &wave);
        self.tune(note);
    }

    /// The period or the step.
    fn pitch(&self, zone: Zone, note: Note) -> Option<u32> {
        let range = zone.of(&self.bank);
        if C::IS_MAC { Some(mac_step(range, note)) } else { amiga_period(&self.bank, range, note) }
    }

    fn tune(&mut self, note: Note) {
        if let Some(pitch) = self.pitch(self.slots[note.voice].zone, note) {
            self.board.write_voice(note.voice, C::PITCH, pitch);
        }
    }

    fn write_volume(&mut self, note: Note) {
        let velocities = if self.bank.ega { &SAMPLE_VELOCITY_EGA } else { &SAMPLE_VELOCITY };
        let velocity = at(velocities, note.velocity / 2);
        let channel = divided(note.volume(), 2);
        let level = self.slots[note.voice].level as u32;
        let master = note.setup.master();

        let volume = velocity * channel / 63 * level / 63 * 4 * master / 63;
        let is_heard = channel * level * master > 0;
        self.board.write_voice(note.voice, C::VOLUME, volume.max(is_heard.into()));
    }
}

impl<C: SamplePort> Synth for Sci1Driver<C> {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        C::install(&mut self.board, &self.bank.memory, Scaling::Sci1, setup);
        let layout = Layout::new(Policy::Lingering, setup.chips, C::VOICES, 0xF);
        layout.reaching(Reach::new(C::STEREO)).damped(Damping::ByMixer)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        C::analogue(hardware)
    }

    fn revise(&mut self, revision: &Revision, _: &Setup) -> bool {
        let Some(bank) = revision.sci1(&self.bank) else { return false };
        let no_wave = Wave::default();
        for (voice, Slot { zone, .. }) in self.slots[..self.board.voice_count()].iter().enumerate()
        {
            let ranges =
                [&self.bank, &bank].map(|bank| bank.instruments[zone.instrument].get(zone.range));
            let [old, new] = ranges.map(|range| range.map_or(&no_wave, |range| &range.wave));
            C::carry_on(&mut self.board, voice, &bank.memory, old, new);
        }
        self.bank = bank;
        true
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        let kit = &self.bank.instruments[self.bank.drums?];
        Some(kit.iter().any(|range| range.keys.contains(&key.into())))
    }

    fn progress(&self, voice: usize, state: VoiceState) -> Progress {
        let is_rising = self.slots[voice].stage == Stage::Attack;
        let loudness = match state {
            VoiceState::Idle => 0.0,
            _ if is_rising => 1.0,
            _ => self.slots[voice].level as f32 / 64.0,
        };
        Progress { loudness, is_rising }
    }

    fn accepts(&self, note: Note) -> bool {
        self.zone_for(note).and_then(|zone| self.pitch(zone, note)).is_some()
    }

    fn start(&mut self, note: Note) {
        let Some(zone) = self.zone_for(note) else { return };
        let range = zone.of(&self.bank);
        let level = if range.enveloped { 0 } else { range.attack_target.into() };
        self.slots[note.voice] = Slot { zone, level, ..Slot::default() };
        C::play(&mut self.board, note.voice, &windowed(&range.wave, note.timbre));
        self.tune(note);
    }

    fn release(&mut self, note: Note, cause: Release) -> Fate {
        let slot = &mut self.slots[note.voice];
        slot.stage = Stage::Release;
        if cause != Release::Pedal {
            slot.wait_ticks = 0;
        }
        Fate::Busy
    }

    fn cut(&mut self, note: Note, _: Cut) {
        C::stop(&mut self.board, note.voice);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        match change {
            _ if note.is_idle() => {}
            Change::Instrument => self.tune(note),
            Change::Colour => self.follow_timbre(note),
            Change::Pitch => self.follow_bend(note),
            Change::Volume => self.write_volume(note),
            _ => {}
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let slot = &mut self.slots[note.voice];
        let range = slot.zone.of(&self.bank);
        let fate = if range.enveloped {
            slot.step(range)
        } else if C::has_ended(&self.board, note.voice) {
            Fate::Free
        } else {
            Fate::Busy
        };
        match fate {
            Fate::Busy => self.write_volume(note),
            Fate::Free => self.cut(note, Cut::AtOnce),
        }
        fate
    }
}
