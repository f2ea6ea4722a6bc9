//! A layer's sequences and routings, run for one note.
//!
//! Everything is reckoned from the note's age, so it is the same whenever it is asked.

use std::f32::consts::TAU;

use super::clock::Clock;
use super::timbre::Timbre;
use crate::model::Layer;
use crate::model::message::cc;
use crate::model::modulation::{
    Drum, Envelope, Lfo, LfoShape, MACROS, Macro, Modulation, Sequence, Source, Target,
};

const TICKS_PER_SECOND: f64 = 60.0;
/// A step's first moment must not be rounded into the step before.
const ROUNDING_STEPS: f64 = 1e-6;

/// All of a layer that moves its notes.
pub struct Design {
    pub modulation: Modulation,
    instrument_count: u8,
    /// Where the preset has each macro.
    macro_values: [f32; MACROS],
}

impl Design {
    /// `None` if nothing would move.
    pub fn of(layer: &Layer, macros: &[Macro; MACROS]) -> Option<Self> {
        let modulation = layer.live_modulation();
        let instrument_count = layer.instrument.count();
        let is_plain = modulation.targets().next().is_none()
            && modulation.drums.is_empty()
            && !modulation.has_copies()
            && instrument_count == 1;
        let macro_values = macros.each_ref().map(|knob| knob.value);
        (!is_plain).then_some(Self { modulation, instrument_count, macro_values })
    }

    pub fn hears_controllers(&self) -> bool {
        let mut sources =
            self.modulation.routes.iter().flat_map(|route| [Some(route.source), route.via]);
        sources.any(|source| matches!(source, Some(Source::Controller(_))))
    }
}

/// From 0 to 1, and always the same for one seed. This is SplitMix64's mixer.
pub fn random_share(seed: u64) -> f32 {
    let mut bits = seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    (bits >> 40) as f32 / (1 << 24) as f32
}

#[derive(Clone, Copy, Default)]
struct Age {
    seconds: f64,
    beats: f64,
}

impl Age {
    fn since(self, earlier: Self) -> Self {
        Self { seconds: self.seconds - earlier.seconds, beats: self.beats - earlier.beats }
    }

    fn steps(self, sequence: &Sequence) -> usize {
        let steps = match sequence.beats {
            Some(beats) => self.beats / f64::from(beats),
            None => self.seconds * TICKS_PER_SECOND / f64::from(sequence.ticks),
        };
        (steps + ROUNDING_STEPS) as usize
    }
}

/// What a note's routings listen to, besides time.
pub struct Gestures<'a> {
    pub key: u8,
    pub velocity: u8,
    pub pressure: f32,
    pub controller: &'a dyn Fn(u8) -> u8,
    /// As the host has them.
    pub macros: &'a [f32; MACROS],
    /// When the layer last began to sound after a silence.
    pub phrase_frame: u64,
    pub clock: &'a Clock,
}

/// What they all come to.
pub struct Moves {
    pub semitones: f32,
    pub fixed_key: Option<f32>,
    /// From 0 to 1.
    pub level: f32,
    /// From −1 to 1.
    pub pan: f32,
    pub timbre: Timbre,
    /// A step has just asked for the note to be struck again.
    pub strikes: bool,
}

impl Moves {
    /// Pitches and pans add up, and levels multiply. Of the others, the last to be set wins.
    fn take(&mut self, target: Target, value: f32, sets: bool) {
        match target {
            Target::Pitch => self.semitones += value,
            Target::Fine => self.semitones += value / 100.0,
            Target::Pan => self.pan += value / 100.0,
            Target::Level if sets => self.level *= value / 100.0,
            Target::Level => self.level *= (1.0 + value / 100.0).max(0.0),
            Target::FixedKey if sets => self.fixed_key = Some(value),
            Target::FixedKey => self.semitones += value,
            _ if sets => self.timbre.set(target, value),
            _ => self.timbre.add(target, value),
        }
    }
}

/// How far one note has got.
#[derive(Clone, Copy)]
pub struct Motion {
    /// Its place among the kit's drums.
    pub drum: Option<usize>,
    /// From its place in the song, so that every bounce has the same.
    pub seed: u64,
    start_frame: u64,
    last_frame: u64,
    age: Age,
    released_at: Option<Age>,
    /// For each sequence, how many steps it had taken when it was last asked.
    steps_taken: [u16; Modulation::MOST_SEQUENCES],
}

impl Motion {
    pub fn new(key: u8, drum: Option<usize>, clock: &Clock) -> Self {
        const PLACES_IN_A_BEAT: f64 = 96.0;
        let place = (clock.beats() * PLACES_IN_A_BEAT).round() as i64 as u64;
        Self {
            drum,
            seed: place << 8 | u64::from(key),
            start_frame: clock.frame,
            last_frame: clock.frame,
            age: Age::default(),
            released_at: None,
            steps_taken: [0; _],
        }
    }

    /// The host's position may jump, so beats are counted as they pass.
    pub fn grow(&mut self, clock: &Clock) {
        self.age.beats += clock.seconds_since(self.last_frame) * clock.beats_per_minute() / 60.0;
        self.age.seconds = clock.seconds_since(self.start_frame);
        self.last_frame = clock.frame;
    }

    pub fn release(&mut self, clock: &Clock) {
        self.grow(clock);
        self.released_at.get_or_insert(self.age);
    }

    fn drum<'a>(&self, design: &'a Design) -> Option<&'a Drum> {
        design.modulation.drums.get(self.drum?)
    }

    fn sequences<'a>(&self, design: &'a Design) -> &'a [Sequence] {
        let own = self.drum(design).map(|drum| &drum.sequences).filter(|own| !own.is_empty());
        own.unwrap_or(&design.modulation.sequences)
    }

    /// For a drum that has a length of its own, whether that has passed.
    pub fn has_run_its_length(&self, design: Option<&Design>) -> Option<bool> {
        let ticks = self.drum(design?).map(|drum| drum.ticks).filter(|&ticks| ticks > 0)?;
        Some(self.age.seconds * TICKS_PER_SECOND + ROUNDING_STEPS >= ticks.into())
    }

    /// True once it has been released, and the steps that waited for that have all been heard.
    pub fn is_over(&self, design: Option<&Design>) -> bool {
        let Some(released_at) = self.released_at else { return false };
        let sequences = design.map_or(&[][..], |design| self.sequences(design));
        let since = self.age.since(released_at);
        sequences.iter().all(|sequence| since.steps(sequence) >= sequence.steps.release_count())
    }

    pub fn can_strike_again(&self, design: &Design) -> bool {
        let mut steps = self.sequences(design).iter().flat_map(|sequence| sequence.steps.all());
        steps.any(|step| step.strikes)
    }

    fn envelope(&self, envelope: &Envelope) -> f32 {
        let progress =
            |seconds: f32, length: f32| if seconds >= length { 1.0 } else { seconds / length };
        let held_seconds = self.released_at.unwrap_or(self.age).seconds as f32;
        let decayed =
            progress((held_seconds - envelope.attack_seconds).max(0.0), envelope.decay_seconds);
        let held = match progress(held_seconds, envelope.attack_seconds) {
            rising @ ..1.0 => rising,
            _ => 1.0 - decayed * (1.0 - envelope.sustain),
        };
        let Some(released_at) = self.released_at else { return held };
        held * (1.0
            - progress(self.age.since(released_at).seconds as f32, envelope.release_seconds))
    }

    /// The sine and the triangle start in the middle, rising.
    fn lfo(&self, lfo: &Lfo, index: u8, gestures: &Gestures) -> f32 {
        let clock = gestures.clock;
        let of_all =
            || Age { seconds: clock.seconds_since(gestures.phrase_frame), beats: clock.beats() };
        let age = if lfo.shared { of_all() } else { self.age };
        let cycles =
            lfo.beats.map_or(age.seconds * f64::from(lfo.hz), |beats| age.beats / f64::from(beats));
        let whole_cycles = cycles.floor();
        let phase = (cycles - whole_cycles) as f32;
        match lfo.shape {
            LfoShape::Sine => 0.5 + 0.5 * libm::sinf(TAU * phase),
            LfoShape::Triangle => 1.0 - (2.0 * (phase + 0.25).fract() - 1.0).abs(),
            LfoShape::Saw => phase,
            LfoShape::Square => f32::from(phase < 0.5),
            LfoShape::Random => {
                let own = if lfo.shared { 0 } else { self.seed << 24 };
                random_share(own ^ (whole_cycles as i64 as u64) << 1 ^ u64::from(index))
            }
        }
    }

    fn share(&self, source: Source, design: &Design, gestures: &Gestures) -> f32 {
        let of_byte = |value: u8| f32::from(value) / 127.0;
        match source {
            Source::Lfo(index) => {
                self.lfo(&design.modulation.lfos[usize::from(index) % 2], index, gestures)
            }
            Source::Macro(index) => {
                let index = usize::from(index) % MACROS;
                Macro::share(design.macro_values[index], gestures.macros[index])
            }
            Source::Envelope => self.envelope(&design.modulation.envelope),
            Source::Velocity => of_byte(gestures.velocity),
            Source::Key => of_byte(gestures.key),
            Source::Wheel => of_byte((gestures.controller)(cc::MODULATION)),
            Source::Pressure => gestures.pressure,
            Source::Random => random_share(self.seed),
            Source::Controller(number) => of_byte((gestures.controller)(number)),
        }
    }

    /// As of when it last grew.
    pub fn moves(&mut self, design: &Design, gestures: &Gestures) -> Moves {
        let mut moves = Moves {
            semitones: 0.0,
            fixed_key: None,
            level: 1.0,
            pan: 0.0,
            timbre: Timbre::PLAIN,
            strikes: false,
        };
        if design.instrument_count > 1 {
            let own = self.drum(design).map_or(0, |drum| drum.instrument);
            moves.timbre.set(Target::Instrument, own.into());
        }

        let since_release = self.released_at.map(|released_at| self.age.since(released_at));
        for (sequence, taken) in self.sequences(design).iter().zip(&mut self.steps_taken) {
            let since_down = self.age.steps(sequence);
            let since_up = since_release.map(|age| age.steps(sequence));
            let step = sequence.steps.at(since_down, since_up);
            // The release's steps are counted down, so that its first is a new one too.
            let released = since_up.filter(|_| sequence.steps.release_count() > 0);
            let count = released.map_or(since_down as u16, |count| !(count as u16));
            moves.strikes |= std::mem::replace(taken, count) != count && step.strikes;
            moves.take(sequence.target, step.value.into(), true);
        }
        for route in &design.modulation.routes {
            let share = self.share(route.source, design, gestures);
            let depth = route.via.map_or(1.0, |via| self.share(via, design, gestures));
            moves.take(route.target, route.value(share, depth), route.sets);
        }
        for target in [Target::Instrument, Target::TableA, Target::TableB] {
            moves.timbre.cap(target, i16::from(design.instrument_count) - 1);
        }
        moves
    }
}
