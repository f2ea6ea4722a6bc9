//! What time does to the notes: glides, vibrato, arpeggios, sequences and routings.

use super::Performer;
use crate::live::arpeggio;
use crate::live::clock::Clock;
use crate::live::keys::Keys;
use crate::live::motion::{Design, Motion};
use crate::live::tone::{Surroundings, Tone};
use crate::live::voices::Voices;
use crate::model::Arpeggio;
use crate::set::VoiceSet;

/// How often a glide, a vibrato or an arpeggio moves.
pub const CONTROL_STEP_SECONDS: f64 = 0.001;
/// How often sequences and routings do: four times in a tick.
const MODULATION_STEP_SECONDS: f64 = 1.0 / 240.0;

pub(super) fn release_if_over(tone: &mut Tone, design: Option<&Design>, voices: &mut dyn Voices) {
    if tone.holds_voice && tone.motion.is_over(design) {
        tone.holds_voice = false;
        voices.release(tone.strike.tag);
    }
}

fn step_arpeggio(tone: &mut Tone, keys: &Keys, around: &Surroundings) {
    let Surroundings { expression, clock, .. } = around;
    let steps = arpeggio::steps(expression, tone.start_frame, tone.start_beats, clock);
    let step = steps.floor() as i64;
    let is_new_step = std::mem::replace(&mut tone.arpeggio_step, step) != step;
    let chord = keys.held().iter().filter(|key| key.part == tone.strike.part);
    if let Some((&key, semitones)) = arpeggio::key_at(expression, step, tone.first_seed, chord) {
        tone.key = key;
        tone.octave_semitones = semitones;
    }

    let has_gate = expression.arpeggio_gate < 1.0;
    // A gate that was closed when it was switched off must open once more.
    if !expression.arpeggio_strikes && !has_gate && tone.holds_voice {
        return;
    }
    tone.strikes_again = true;
    if is_new_step {
        tone.strike.key = tone.key.number + tone.octave_semitones;
        tone.strike.velocity = tone.key.velocity;
        tone.motion = Motion::new(tone.strike.key, None, clock);
        tone.is_strike_due = true;
    } else if has_gate && steps - steps.floor() >= expression.arpeggio_gate.into() {
        tone.motion.release(clock);
    }
}

impl Performer {
    /// How long it is from one call of [`Self::advance`] to the next, if any is needed.
    pub fn step_seconds(&self) -> Option<f64> {
        if !self.moving.is_empty() {
            return Some(CONTROL_STEP_SECONDS);
        }
        (!self.modulated.is_empty()).then_some(MODULATION_STEP_SECONDS)
    }

    /// True if a note will sound again although its voice is silent.
    pub fn is_waiting(&self) -> bool {
        self.tones.iter().any(Tone::outlasts_its_voice)
    }

    /// Moves everything on, and tells the voices.
    pub fn advance(&mut self, voices: &mut dyn Voices, clock: &Clock) {
        if self.step_seconds().is_some() {
            self.forget_silent_tones(voices);
            self.reshape(self.moving | self.modulated, voices, clock);
        }
    }

    pub(super) fn forget_silent_tones(&mut self, voices: &dyn Voices) {
        let is_silent =
            |tone: &Tone| !voices.is_sounding(tone.strike.tag) && !tone.outlasts_its_voice();
        self.tones.forget(self.tones.select(is_silent));
    }

    /// Brings a set of tones up to the present.
    pub(super) fn reshape(&mut self, tags: VoiceSet, voices: &mut dyn Voices, clock: &Clock) {
        let reach = voices.reach();
        self.moving -= tags;
        self.modulated -= tags;
        for tag in tags {
            let Some(tone) = self.tones.get_mut(tag) else { continue };
            let around = self.parts.around(&tone.key, tone.strike.is_drum, reach, clock);
            if tone.start_frame == clock.frame {
                tone.settle(&around);
            }
            let is_arpeggio = around.expression.arpeggio != Arpeggio::Off
                && !tone.is_released
                && !tone.strike.is_drum;
            if is_arpeggio {
                step_arpeggio(tone, &self.keys, &around);
            }
            tone.advance(&around);

            if std::mem::take(&mut tone.is_strike_due) {
                tone.holds_voice = true;
                voices.start(tone.strike, tone.shape);
            } else {
                voices.reshape(tag, &tone.shape);
            }
            // A drum whose kit has gone has no length left either.
            let is_orphan = tone.is_released && tone.motion.drum.is_some();
            if tone.motion.has_run_its_length(around.design).unwrap_or(is_orphan) {
                tone.motion.release(clock);
            }
            release_if_over(tone, around.design, voices);
            self.moving.set(tag, is_arpeggio || tone.is_moving());
            self.modulated.set(tag, around.design.is_some());
        }
    }
}
