//! What a clip will do on a device, for showing to the user.

use super::arrange::arrange;
use super::arrangement::Arrangement;
use crate::error::{Result, error};
use crate::model::message::cc;
use crate::model::{Action, Family, Generation, PARTS, Rules, Settings};
use crate::rack::Rack;
use crate::set::KeySet;

/// One note of a clip.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClipNote {
    /// From 0 to 15.
    pub part: u8,
    /// The MIDI key.
    pub key: u8,
    /// When the key goes down and comes up.
    pub seconds: std::ops::Range<f64>,
}

/// One pass of a clip on one device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClipSummary {
    /// Its length.
    pub seconds: f64,
    /// Where later passes start, if the sound says.
    pub loop_seconds: Option<f64>,
    /// Silence at the sound's start that this driver skips. A [`Beat`](crate::Beat) counts it.
    pub skipped_seconds: f64,
    /// Cues and hold points, with their times.
    pub cues: Vec<(f64, String)>,
    /// In the order that they start.
    pub notes: Vec<ClipNote>,
    /// The program of each part's first note; `None` for a part with no notes.
    pub programs: [Option<u8>; PARTS],
    /// The rules that it is played by.
    pub rules: Rules,
    /// The driver that it is played by.
    pub generation: Generation,
    /// Each way in which this differs from what the game did, in a sentence.
    pub notices: Vec<String>,
}

impl ClipSummary {
    /// False for an effect, which is short, or a sweep, or hardly leaves one key. It is a guess.
    pub fn is_music(&self) -> bool {
        const SHORTEST_SECONDS: f64 = 3.0;
        const FEWEST_NOTES: usize = 8;
        const FEWEST_KEYS: usize = 4;
        /// Anything shorter is a step of a sweep.
        const SHORTEST_NOTE_SECONDS: f64 = 0.06;
        let is_held =
            |note: &&ClipNote| note.seconds.end - note.seconds.start >= SHORTEST_NOTE_SECONDS;
        let mut starts: Vec<f64> =
            self.notes.iter().filter(is_held).map(|note| note.seconds.start).collect();
        starts.dedup_by(|later, earlier| *later - *earlier < SHORTEST_NOTE_SECONDS);
        let keys: KeySet = self.notes.iter().filter(is_held).map(|note| note.key).collect();
        let last_end = self.notes.iter().map(|note| note.seconds.end).fold(0.0, f64::max);
        let seconds = last_end - starts.first().unwrap_or(&last_end);
        seconds >= SHORTEST_SECONDS && starts.len() >= FEWEST_NOTES && keys.len() >= FEWEST_KEYS
    }
}

impl Rack {
    pub(crate) fn arrangement(&self, settings: &Settings) -> Result<Arrangement> {
        let sound = self.clip.as_ref().ok_or_else(|| error!(Missing, "no clip is loaded"))?;
        arrange(sound, settings.device, settings.generation, self)
            .map_err(|cause| cause.within(&sound.name))
    }

    /// What the clip will do under these settings, or why it cannot be played.
    pub fn summary(&self, settings: &Settings) -> Result<ClipSummary> {
        Ok(self.arrangement(settings)?.summary(settings))
    }
}

impl Arrangement {
    pub fn summary(&self, settings: &Settings) -> ClipSummary {
        let rate = self.tick_rate(settings);
        let setup = self.setup(settings, 0);
        let seconds = rate.to_seconds(self.end_tick);
        let mut notes = Vec::<ClipNote>::new();
        let mut programs = [None; PARTS];
        let mut current = [0; PARTS];
        let mut open = vec![[None::<usize>; 128]; PARTS];
        let mut has_voices = false;
        for (tick, message) in self.unrolled(1) {
            let now = rate.to_seconds(tick);
            let part = usize::from(message.channel);
            if let Action::NoteOn(key, _) | Action::NoteOff(key) = message.action
                && let Some(index) = open[part][usize::from(key)].take()
            {
                notes[index].seconds.end = now;
            }
            match message.action {
                Action::NoteOn(key, _) => {
                    open[part][usize::from(key)] = Some(notes.len());
                    notes.push(ClipNote { part: message.channel, key, seconds: now..seconds });
                    programs[part].get_or_insert(current[part]);
                }
                action if action.ends_all_notes() => {
                    for index in open[part].iter_mut().filter_map(Option::take) {
                        notes[index].seconds.end = now;
                    }
                }
                Action::Program(program) => current[part] = program,
                Action::Control(cc::VOICES | cc::SHARE_VOICES, 1..) => has_voices = true,
                _ => {}
            }
        }
        let mut notices = self.notices.clone();
        let any_voice_will_do = setup.generation.is_agi()
            || setup.device.info().family == Family::Midi
            || setup.generation == Generation::Sci11;
        if self.rules == Rules::Live && !setup.shares_voices() && !has_voices && !any_voice_will_do
        {
            notices.push("under Period rules a channel is silent until controller 4Bh gives it voices, and this sound sends none; use Live rules".into());
        }
        ClipSummary {
            seconds,
            loop_seconds: self.loop_tick.map(|tick| rate.to_seconds(tick)),
            skipped_seconds: rate.to_seconds(self.skipped_ticks),
            cues: self
                .cues
                .iter()
                .map(|(tick, text)| (rate.to_seconds(*tick), text.clone()))
                .collect(),
            notes,
            programs,
            rules: setup.rules,
            generation: setup.generation,
            notices,
        }
    }
}
