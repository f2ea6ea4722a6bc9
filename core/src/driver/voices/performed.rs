//! A pool under a performer: which voice a note takes, and how it takes it without a click.

use super::lane::{Fading, Lane, Played};
use super::layout::Policy;
use super::pool::Pool;
use super::synth::{Change, Cut, Damping, Progress, Release, Synth};
use crate::driver::interface::{Driver, Timing};
use crate::driver::voice::{Voice, VoiceState};
use crate::live::{
    Colour, DAMPING_SECONDS, DAMPING_STEP_SECONDS, Reach, Shape, Strike, Tag, Trim, Voices,
};
use crate::model::{Message, PARTS};
use crate::set::VoiceSet;

/// 50 dB down, a note can be ended with no fade.
const SILENT: f32 = 0.003;
/// A chip may not have begun on a note that is younger than this.
const FRESH_TICKS: u64 = 2;
/// A drum's key is held at least this long, since a sequencer may give it no length at all.
const DRUM_TICKS: u64 = 7;
/// The widest offset makes an envelope this many times faster or slower.
const WIDEST_PACE: f32 = 8.0;

/// How much a voice's note would be missed, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Worth {
    Free,
    /// Its key is down, but it has died away.
    Spent,
    /// With its loudness in thousandths.
    Dying(u32),
    Pedalled,
    Held,
    /// Held, on a channel that is within the voices that it asked for.
    Reserved,
    Waiting,
}

impl<S: Synth> Pool<S> {
    fn age_ticks(&self, voice: usize) -> u64 {
        self.table.tick - self.table.voices[voice].started_tick
    }

    fn progress(&self, voice: usize) -> Progress {
        self.synth.progress(voice, self.table.voices[voice].state)
    }

    fn loudness(&self, voice: usize) -> f32 {
        let loudness = self.progress(voice).loudness;
        let is_fresh = self.lanes[voice].tag.is_some() && self.age_ticks(voice) < FRESH_TICKS;
        if is_fresh && self.table.layout.reach.has_rates { 1.0 } else { loudness }
    }

    fn worth(&self, voice: usize, within_quotas: &[bool; PARTS]) -> Worth {
        let lane = &self.lanes[voice];
        let is_keyed = self.table.voices[voice].is_keyed();
        let loudness = self.loudness(voice);
        let dying = Worth::Dying((1000.0 * loudness) as u32);
        match lane.playing {
            _ if lane.waiting.is_some() => Worth::Waiting,
            _ if lane.fading.is_some() => Worth::Dying(0),
            _ if loudness < SILENT && is_keyed => Worth::Spent,
            _ if loudness < SILENT => Worth::Free,
            Some(Played { strike, shape }) if is_keyed && !strike.is_drum => {
                match shape.is_key_down {
                    true if within_quotas[usize::from(strike.part)] => Worth::Reserved,
                    true => Worth::Held,
                    false => Worth::Pedalled,
                }
            }
            _ => dying,
        }
    }

    /// `None` if other channels have reserved every voice.
    fn voice_for(&self, strike: &Strike) -> Option<usize> {
        let layout = self.table.layout;
        let own = self.table.owned_by(strike.part);
        let among = match layout.policy {
            _ if strike.on_kit && !layout.drums.is_empty() => layout.drums,
            Policy::Quota => layout.melodic,
            _ if !own.is_empty() => own,
            _ => self.table.ownerless(),
        };
        let of_tag = self.voice_of(strike.tag).filter(|&voice| among.contains(voice));
        of_tag.or_else(|| self.least_worth(among))
    }

    fn least_worth(&self, among: VoiceSet) -> Option<usize> {
        let within_quotas = self.table.within_quotas();
        among.iter().min_by_key(|&voice| {
            (self.worth(voice, &within_quotas), self.table.voices[voice].touched)
        })
    }

    fn voice_of(&self, tag: Tag) -> Option<usize> {
        let voice = usize::from(self.voices_by_tag[tag]);
        (self.lanes[voice].tag == Some(tag)).then_some(voice)
    }

    fn show_trim(&mut self, voice: usize) {
        let lane = &self.lanes[voice];
        let trim = lane.playing.map_or(Trim::default(), |played| played.shape.trim);
        let gain = trim.gain * lane.fade_gain();
        for voice in std::iter::once(voice).chain(self.synth.twin(voice)) {
            self.table.voices[voice].trim =
                Trim { gain: gain * self.synth.mixer_gain(voice), ..trim };
        }
    }

    fn begin_damping(&mut self, voice: usize) {
        if self.lanes[voice].fading.is_some() {
            return;
        }
        if self.loudness(voice) < SILENT {
            return self.steal(voice);
        }
        match self.table.layout.damping {
            Damping::Needless => self.cut(voice),
            damping => {
                if damping == Damping::ByChip {
                    self.with_note(voice, |synth, note| synth.cut(note, Cut::Damped));
                }
                self.lanes[voice].fading = Some(Fading { damping, left: 1.0 });
                self.fading.insert(voice);
                self.set_state(voice, VoiceState::Releasing);
            }
        }
    }

    fn start_waiting(&mut self, index: usize) {
        let lane = self.lanes[index];
        let Some(Played { strike, .. }) = lane.waiting else { return };
        self.lanes[index] = Lane {
            tag: lane.tag,
            playing: lane.waiting,
            is_release_due: lane.is_release_due,
            ..Lane::default()
        };
        self.table.voices[index] = Voice {
            channel: Some(strike.part),
            key: strike.key,
            velocity: strike.velocity,
            started_tick: self.table.tick,
            ..self.table.voices[index]
        };
        self.sound(index);
        self.show_trim(index);
    }

    fn release_if_due(&mut self, voice: usize) {
        let lane = &self.lanes[voice];
        let is_drum =
            lane.playing.is_some_and(|played| played.strike.is_drum && played.strike.on_kit);
        let is_early = is_drum && self.age_ticks(voice) < DRUM_TICKS;
        if lane.is_release_due && lane.fading.is_none() && !is_early {
            self.lanes[voice].is_release_due = false;
            Pool::release(self, voice, Release::Key);
        }
    }

    /// One tick of a performed note, at the pace that its colour asks for.
    pub(super) fn step_at_pace(&mut self, voice: usize, colour: Colour) {
        if self.lanes[voice].fading.is_some() {
            return;
        }
        let offset = match self.table.voices[voice].state {
            // The performer makes an attack slower, by fading the note in.
            VoiceState::Keyed if self.progress(voice).is_rising => colour.attack.min(0.0),
            VoiceState::Keyed => colour.decay,
            _ => colour.release,
        };
        self.lanes[voice].steps_due += WIDEST_PACE.powf(-offset);
        while self.lanes[voice].steps_due >= 1.0 && !self.table.voices[voice].is_idle() {
            self.lanes[voice].steps_due -= 1.0;
            self.step(voice);
        }
        self.release_if_due(voice);
        if self.setup.borrows_voices {
            self.show_trim(voice);
        }
    }
}

impl<S: Synth> Voices for Pool<S> {
    fn reach(&self) -> Reach {
        self.table.layout.reach
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        self.synth.has_drum(key).filter(|_| self.setup.has_kit())
    }

    fn start(&mut self, strike: Strike, shape: Shape) {
        let strike = Strike { on_kit: strike.on_kit && self.setup.has_kit(), ..strike };
        let played = Played { strike, shape };
        let found = self.voice_for(&strike);
        let is_accepted = self.accepts(played);
        if self.voice_of(strike.tag) != found || !is_accepted {
            Voices::damp(self, strike.tag);
        }
        if !is_accepted {
            return;
        }
        let Some(voice) = found else { return self.count_dropped_note() };

        self.begin_damping(voice);
        self.voices_by_tag[strike.tag] = voice as u8;
        let lane = &mut self.lanes[voice];
        lane.tag = Some(strike.tag);
        lane.waiting = Some(played);
        lane.is_release_due = false;
        if lane.fading.is_none() {
            self.start_waiting(voice);
        }
    }

    fn reshape(&mut self, tag: Tag, &new: &Shape) {
        let Some(voice) = self.voice_of(tag) else { return };
        let lane = &mut self.lanes[voice];
        if let Some(waiting) = &mut lane.waiting {
            waiting.shape = new;
            return;
        }
        let Some(playing) = &mut lane.playing else { return };
        let old = std::mem::replace(&mut playing.shape, new);
        let changes = [
            (Change::Pitch, old.bend_semitones != new.bend_semitones),
            (Change::Volume, old.volume != new.volume),
            (Change::Pan, old.pan != new.pan),
            (Change::Colour, old.colour != new.colour || old.timbre != new.timbre),
        ];
        for (change, has_changed) in changes {
            if has_changed {
                self.change(voice, change);
            }
        }
        if old.trim != new.trim || self.setup.borrows_voices {
            self.show_trim(voice);
        }
    }

    fn release(&mut self, tag: Tag) {
        if let Some(voice) = self.voice_of(tag) {
            self.lanes[voice].is_release_due = true;
            self.release_if_due(voice);
        }
    }

    fn damp(&mut self, tag: Tag) {
        if let Some(voice) = self.voice_of(tag) {
            self.begin_damping(voice);
            self.lanes[voice].tag = None;
            self.lanes[voice].waiting = None;
        }
    }

    fn step_seconds(&self) -> Option<f64> {
        // A chip fades by itself, and need only be waited for.
        let step_seconds = |fading: Fading| match fading.damping {
            Damping::ByChip => (f64::from(fading.left) * DAMPING_SECONDS).max(DAMPING_STEP_SECONDS),
            _ => DAMPING_STEP_SECONDS,
        };
        let fadings = self.fading.iter().filter_map(|voice| self.lanes[voice].fading);
        fadings.map(step_seconds).reduce(f64::min)
    }

    fn advance(&mut self, seconds: f64) {
        for voice in self.fading {
            let Some(fading) = &mut self.lanes[voice].fading else { continue };
            // The mixer's fade stays at nothing for one step, so that it is heard before the next note.
            let was_over = fading.left == 0.0;
            fading.left = (fading.left - (seconds / DAMPING_SECONDS) as f32).max(0.0);
            let is_over = was_over || fading.left == 0.0 && fading.damping == Damping::ByChip;
            self.show_trim(voice);
            if is_over {
                self.fading.remove(voice);
                self.lanes[voice].fading = None;
                self.cut(voice);
                self.timing = Timing::OnTick;
                self.start_waiting(voice);
            }
        }
    }

    fn is_sounding(&self, tag: Tag) -> bool {
        let Some(voice) = self.voice_of(tag) else { return false };
        let is_busy = !self.table.voices[voice].is_idle() || self.lanes[voice].waiting.is_some();
        is_busy || self.loudness(voice) > 0.0
    }

    fn pass(&mut self, message: Message) {
        self.message(message, self.timing);
    }
}
