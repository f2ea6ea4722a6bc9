//! AGI on the Amiga: one tiny looped wave, a noise buffer, and a linear volume law.

use crate::live::{Curve, Reach, Stereo};
use std::ops::Range;
use std::sync::Arc;

use super::port::SamplePort;
use crate::chip::NTSC_CLOCK_HZ;
use crate::chip::mac::Scaling;
use crate::chip::paula::{Led, MIN_PERIOD, PERIOD, Paula, VOLUME};
use crate::driver::agi::{self, Decay, Noise};
use crate::driver::board::{Board, Chips};
use crate::driver::setup::Setup;
use crate::driver::voices::{
    Change, Cut, Damping, Envelope, Fate, Layout, Note, Policy, Release, Synth,
};
use crate::dsp::{Analogue, MAX_VOICES};
use crate::model::bank::sampled::Wave;
use crate::model::{Generation, Hardware};

/// The wave of version 2.082 at address 0, and the later one at 4. The noise follows.
const WAVES: [i8; 12] = [0, -128, 0, -128, 0, 64, 127, 64, 0, -64, -127, -64];
const TONES: usize = 3;

/// What differs between the first interpreter and the rest.
struct Version {
    tone: Range<u32>,
    clocks_per_divisor: u32,
    noise: Range<u32>,
    noise_periods: [u32; 4],
}

const FIRST: Version = Version {
    tone: 0..4,
    clocks_per_divisor: 16,
    noise: 12..12 + 1024,
    noise_periods: [6, 3, 1, 1],
};
const LATER: Version = Version {
    tone: 4..12,
    clocks_per_divisor: 4,
    noise: 12..12 + 4096,
    noise_periods: [512, 1024, 2048, 2048],
};

pub fn noise_bytes() -> impl Iterator<Item = i8> {
    let next = |&value: &u16| Some((value >> 1) ^ ((value & 1) * 0x0CA0));
    std::iter::successors(Some(1), next).skip(1).take(4096).map(|value| value as i8)
}

#[derive(Clone, Copy, Default)]
struct Slot {
    attenuation: i32,
    age_ticks: usize,
    /// The address of what DMA is playing, once it has started.
    wave_start: Option<u32>,
    /// A rest that has a period, which one of the tables lifts out of silence.
    resting: bool,
}

pub struct AgiAmiga {
    memory: Arc<[i8]>,
    board: Board<Paula>,
    slots: [Slot; MAX_VOICES],
    /// The noise voice runs its envelope once, from the start of the sound.
    sound_ticks: usize,
}

fn is_noise(note: Note) -> bool {
    note.on_kit || note.setup.reads_agi_notes() && note.is_on_drum_channel()
}

/// What is too high for Paula comes down by octaves.
fn nearest_period(hz: f64, version: &Version) -> u32 {
    let exact = NTSC_CLOCK_HZ / 32.0 * f64::from(version.clocks_per_divisor) / hz;
    let octaves_down = (f64::from(MIN_PERIOD) / exact).log2().ceil().max(0.0);
    (exact * octaves_down.exp2()).round().min(65_535.0) as u32
}

impl AgiAmiga {
    pub fn new() -> Self {
        let memory = WAVES.into_iter().chain(noise_bytes()).collect();
        Self { memory, board: Board::new(), slots: [Slot::default(); MAX_VOICES], sound_ticks: 0 }
    }

    fn tune(&mut self, note: Note, divisor: u32) {
        let version = if note.setup.generation == Generation::AgiAmiga2082 { FIRST } else { LATER };
        let period = match note.exact_hz() {
            _ if is_noise(note) => version.noise_periods[Noise::of_key(note.key).rate()],
            Some(hz) => nearest_period(hz, &version),
            None => version.clocks_per_divisor * divisor,
        };
        self.board.write_voice(note.voice, PERIOD, period);

        // A new note changes only period and volume, so the wave keeps its phase.
        let part = if is_noise(note) { version.noise } else { version.tone };
        if self.slots[note.voice].wave_start.replace(part.start) != Some(part.start) {
            let wave = Wave { first: part.clone(), repeat: Some(part) };
            Paula::stop(&mut self.board, note.voice);
            Paula::play(&mut self.board, note.voice, &wave);
        }
    }

    fn restart_envelope(&mut self, voice: usize, attenuation: i32) {
        self.slots[voice].attenuation = attenuation;
        self.slots[voice].age_ticks = 0;
    }

    fn write_volume(&mut self, voice: usize, offset: i32, setup: &Setup) {
        let attenuation = (self.slots[voice].attenuation + offset).clamp(0, 15) as u32;
        self.board.write_voice(voice, VOLUME, 64 * (15 - attenuation) / 15 * setup.master() / 15);
    }

    fn step_volume(&mut self, voice: usize, offset: i32, setup: &Setup) {
        self.write_volume(voice, offset, setup);
        self.slots[voice].age_ticks += 1;
    }

    fn decay_offset(&self, note: Note) -> i32 {
        let decay = Decay::of_amiga(note.setup.generation);
        let age_ticks = self.slots[note.voice].age_ticks;
        if !is_noise(note) || note.setup.curve == Curve::Full {
            return decay.offset(age_ticks);
        }
        let began_in_time = self.sound_ticks.saturating_sub(age_ticks) < decay.ticks();
        if began_in_time { decay.offset(self.sound_ticks) } else { 0 }
    }
}

impl Synth for AgiAmiga {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        Paula::install(&mut self.board, &self.memory, Scaling::Sci0, setup);
        self.slots.fill(Slot::default());
        self.sound_ticks = 0;
        let policy = if setup.reads_agi_notes() { Policy::ByChannel } else { Policy::Lingering };
        let layout = Layout::new(policy, setup.chips, 4, 0xF).without_pedal();
        layout.reaching(Reach::new(Stereo::Wired)).damped(Damping::ByMixer)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    /// The driver leaves the LED filter as the system does.
    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        Paula::filters(hardware, Led::On)
    }

    fn has_drum(&self, _key: u8) -> Option<bool> {
        Some(true)
    }

    fn start(&mut self, note: Note) {
        self.restart_envelope(note.voice, agi::attenuation(note));
        self.slots[note.voice].resting = false;
        self.tune(note, agi::divisor(note));
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        self.cut(note, Cut::AtOnce);
        Fate::Free
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.slots[note.voice].resting = false;
        self.board.write_voice(note.voice, VOLUME, 0u8);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        let agi_notes = note.setup.reads_agi_notes();
        match change {
            Change::Volume if agi::volume_restarts(note) => {
                self.restart_envelope(note.voice, agi::attenuation(note));
                return Envelope::Restarts;
            }
            Change::Volume if !agi_notes && note.is_keyed() => {
                self.slots[note.voice].attenuation = agi::attenuation(note);
                self.write_volume(note.voice, self.decay_offset(note), note.setup);
            }
            Change::Pitch if !agi_notes && note.is_keyed() => self.tune(note, 0),
            Change::Divisor if note.is_idle() && !is_noise(note) => {
                self.restart_envelope(note.voice, 15);
                self.slots[note.voice].resting = true;
                self.tune(note, note.channel.divisor.into());
            }
            _ => {}
        }
        Envelope::Continues
    }

    fn step(&mut self, note: Note) -> Fate {
        let is_muted = note.lent_volume() == 0;
        let offset = if is_muted { 15 } else { self.decay_offset(note) };
        self.step_volume(note.voice, offset, note.setup);
        Fate::Busy
    }

    fn idle_step(&mut self, setup: &Setup) -> Fate {
        let decay = Decay::of_amiga(setup.generation);
        for voice in 0..TONES {
            if self.slots[voice].resting {
                let offset = decay.offset(self.slots[voice].age_ticks);
                self.step_volume(voice, offset, setup);
                self.slots[voice].resting = offset < 0;
            }
        }
        self.sound_ticks += 1;

        let is_resting = self.slots[..TONES].iter().any(|slot| slot.resting);
        if is_resting || self.sound_ticks < decay.ticks() { Fate::Busy } else { Fate::Free }
    }
}
