//! Turns what is played into notes on a driver's voices, and keeps them moving.

mod kit;
mod moving;

use std::sync::Arc;

pub use moving::CONTROL_STEP_SECONDS;

use super::clock::Clock;
use super::keys::{Doubling, Key, Keys};
use super::motion::Design;
use super::parts::Parts;
use super::tone::Tone;
use super::tones::Tones;
use super::voices::{Strike, Tag, Voices};
use crate::model::message::cc;
use crate::model::modulation::{MACROS, Target};
use crate::model::{
    Action, Arpeggio, Input, Message, NoteAction, NoteAddress, Settings, System, VoiceMode,
};
use crate::set::VoiceSet;

/// Keys that go down within this long are one chord, and share an arpeggio's attack.
const CHORD_SECONDS: f64 = 0.05;

enum Onset {
    Note {
        glide_from: Option<f64>,
    },
    /// With its place, if it is of the layer's own kit.
    Drum {
        place: Option<usize>,
    },
}

pub struct Performer {
    parts: Parts,
    keys: Keys,
    tones: Tones,
    doubling: Doubling,
    /// The tones whose shape time alone may change.
    moving: VoiceSet,
    /// Those that only sequences and routings may.
    modulated: VoiceSet,
}

fn latches(settings: &Settings) -> bool {
    settings.expression.arpeggio_latch && settings.expression.arpeggio != Arpeggio::Off
}

impl Performer {
    pub fn new(settings: &Settings, doubling: Doubling) -> Self {
        let mut keys = Keys::default();
        keys.set_latch(latches(settings));
        Self {
            parts: Parts::new(settings),
            keys,
            tones: Tones::default(),
            doubling,
            moving: VoiceSet::EMPTY,
            modulated: VoiceSet::EMPTY,
        }
    }

    /// The notes that are sounding take it up at their next step.
    pub fn set_design(&mut self, design: Option<Arc<Design>>, macros: [f32; MACROS]) {
        self.parts.design = design;
        self.parts.macros = macros;
        self.modulated = self.tones.tags();
    }

    /// As the newest note has it, for a target that a whole machine shares.
    pub fn shared_value(&self, target: Target) -> Option<i16> {
        self.parts.design.as_ref()?;
        self.tones.iter().max_by_key(|tone| tone.key.serial)?.shape.timbre.get(target)
    }

    pub fn configure(&mut self, settings: &Settings, voices: &mut dyn Voices, clock: &Clock) {
        if self.parts.configure(settings) {
            self.forget_silent_tones(voices);
            self.keys.set_latch(latches(settings));
            self.follow_keys(self.tones.tags(), voices, clock);
            self.reshape(self.tones.tags(), voices, clock);
        }
    }

    pub fn play(&mut self, input: Input, voices: &mut dyn Voices, clock: &Clock) {
        self.forget_silent_tones(voices);
        let input = input.by_note();
        let crowded_part = self.keys.crowded_out_by(input).map(|key| key.part);
        self.keys.follow(input, self.parts.zones(), self.doubling);
        match input {
            Input::Note(address, action) => self.play_note(address, action, voices, clock),
            Input::Message(message) => self.play_message(message, voices),
        }
        let concerned = self
            .tones
            .select(|tone| crowded_part == Some(tone.key.part) || self.bears_on(input, &tone.key));
        self.follow_keys(concerned, voices, clock);
        self.reshape(concerned, voices, clock);
    }

    /// False if the input cannot change how a key sounds.
    fn bears_on(&self, input: Input, key: &Key) -> bool {
        match input {
            Input::Note(address, _) => {
                key.is_at(address) || address.key == Some(key.number) || self.is_single(key.part)
            }
            Input::Message(Message { action: Action::System(_), .. }) => true,
            Input::Message(Message { channel, .. }) => {
                key.hears(channel) || key.part == self.parts.zones().part_of(channel)
            }
        }
    }

    fn damp_where(&mut self, voices: &mut dyn Voices, test: impl Fn(&Tone) -> bool) {
        let tags = self.tones.select(test);
        self.tones.forget(tags);
        for tag in tags {
            voices.damp(tag);
        }
    }

    fn release_where(
        &mut self,
        voices: &mut dyn Voices,
        clock: &Clock,
        test: impl Fn(&Tone) -> bool,
    ) {
        let design = self.parts.design.as_deref();
        for tag in self.tones.select(|tone| !tone.is_released && test(tone)) {
            let Some(tone) = self.tones.get_mut(tag) else { continue };
            tone.is_released = true;
            tone.key.is_down = false;
            if tone.motion.has_run_its_length(design).is_none() {
                tone.motion.release(clock);
            }
            moving::release_if_over(tone, design, voices);
        }
    }

    fn play_message(&mut self, message: Message, voices: &mut dyn Voices) {
        match message.action {
            Action::Control(cc::ALL_SOUND_OFF, _) => {
                self.damp_where(voices, |tone| tone.key.hears(message.channel))
            }
            Action::System(System::Reset(_)) => self.damp_where(voices, |_| true),
            _ => {}
        }
        if let Some(drivers_own) = self.parts.follow(message) {
            voices.pass(drivers_own);
        }
    }

    fn play_note(
        &mut self,
        address: NoteAddress,
        action: NoteAction,
        voices: &mut dyn Voices,
        clock: &Clock,
    ) {
        match action {
            NoteAction::On(_) => {
                if let Some(&key) = self.keys.held().last() {
                    self.press(key, voices, clock);
                }
            }
            NoteAction::Choke => self.damp_where(voices, |tone| tone.key.is_at(address)),
            // A note in its release is no longer among the keys, but can still be touched.
            _ => {
                for tag in self.tones.select(|tone| tone.key.is_at(address)) {
                    if let Some(tone) = self.tones.get_mut(tag) {
                        tone.key.touch.follow(action);
                    }
                }
            }
        }
    }

    /// True if the part has one voice for all its keys.
    fn is_single(&self, part: u8) -> bool {
        let expression = self.parts.expression(part);
        expression.mode != VoiceMode::Poly || expression.arpeggio != Arpeggio::Off
    }

    fn press(&mut self, key: Key, voices: &mut dyn Voices, clock: &Clock) {
        if self.tones.tags().is_empty() {
            self.parts.phrase_frame = clock.frame;
        }
        if self.has_own_kit() {
            return self.hit_own_kit(key, voices, clock);
        }
        let has_drum = voices.has_drum(key.number).filter(|_| self.parts.plays_drums(key.part));
        if has_drum.is_some() {
            return self.hit(key, voices, clock);
        }
        if self.is_single(key.part) {
            return self.lead(key, voices, clock);
        }
        // Two voices in unison would add or cancel by chance. With ids they may yet part.
        self.release_where(voices, clock, |tone| {
            key.id.is_none() && tone.key.address() == key.address()
        });
        let glide_from = self.parts.get(key.part).last_key.map(f64::from);
        self.strike(
            self.melodic_strike(key, self.tones.free_tag()),
            key,
            Onset::Note { glide_from },
            voices,
            clock,
        );
    }

    /// Gives a part's one voice to a key.
    fn lead(&mut self, key: Key, voices: &mut dyn Voices, clock: &Clock) {
        let expression = *self.parts.expression(key.part);
        let is_parts = |tone: &Tone| tone.key.part == key.part && !tone.strike.is_drum;
        let latest = self
            .tones
            .iter()
            .filter(|tone| is_parts(tone))
            .max_by_key(|tone| tone.key.serial)
            .copied();
        let tag = latest.map_or(self.tones.free_tag(), |tone| tone.strike.tag);
        // Any others are from before the mode changed.
        self.release_where(voices, clock, |tone| is_parts(tone) && tone.strike.tag != tag);

        let is_arpeggio = expression.arpeggio != Arpeggio::Off;
        let is_legato = expression.mode == VoiceMode::Legato;
        let tied = latest.filter(|tone| !tone.is_released);
        let joins_chord =
            |tone: &Tone| is_arpeggio && clock.seconds_since(tone.start_frame) < CHORD_SECONDS;
        if let Some(mut tone) = tied.filter(|tone| is_legato || joins_chord(tone)) {
            let pitch = tone.pitch(clock);
            tone.key = key;
            if expression.glide && !is_arpeggio {
                tone.glide_from(pitch, expression.glide_seconds, clock);
            }
            self.insert(tone);
            self.parts.get(key.part).last_key = Some(key.number);
            return;
        }

        let last_key = self.parts.get(key.part).last_key.map(f64::from);
        let last_pitch = latest.map(|tone| tone.pitch(clock)).or(last_key);
        let glide_from = last_pitch.filter(|_| !is_legato && !is_arpeggio);
        self.strike(self.melodic_strike(key, tag), key, Onset::Note { glide_from }, voices, clock);
    }

    fn melodic_strike(&self, key: Key, tag: Tag) -> Strike {
        Strike {
            tag,
            part: key.part,
            channel: key.channel,
            bank: self.parts.bank(key.part),
            program: self.parts.program(key.part),
            key: key.number,
            velocity: key.velocity,
            on_kit: self.parts.plays_drums(key.part),
            is_drum: false,
            is_independent: key.id.is_some() || self.parts.expression(key.part).glide,
        }
    }

    fn strike(
        &mut self,
        strike: Strike,
        key: Key,
        onset: Onset,
        voices: &mut dyn Voices,
        clock: &Clock,
    ) {
        self.parts.get(key.part).last_key = Some(key.number);
        let around = self.parts.around(&key, strike.is_drum, voices.reach(), clock);
        let (glide_from, drum) = match onset {
            Onset::Note { glide_from } => (glide_from, None),
            Onset::Drum { place } => (None, place),
        };
        let mut tone = Tone::new(strike, key, drum, &around);
        if let Some(pitch) = glide_from.filter(|_| around.expression.glide) {
            tone.glide_from(pitch, around.expression.glide_seconds, clock);
        }
        tone.advance(&around);
        voices.start(strike, tone.shape);
        self.insert(tone);
    }

    fn insert(&mut self, tone: Tone) {
        self.tones.insert(tone);
        self.moving.insert(tone.strike.tag);
    }

    /// Ends the tones whose keys nothing holds any more. A part with one voice goes back to the
    /// latest key that is still held.
    fn follow_keys(&mut self, tags: VoiceSet, voices: &mut dyn Voices, clock: &Clock) {
        for tag in tags {
            let Some(tone) = self.tones.get_mut(tag).filter(|tone| !tone.is_released) else {
                continue;
            };
            let held = self.keys.held();
            let own = self.keys.with_serial(tone.key.serial);
            tone.key = own.copied().unwrap_or(Key { is_down: false, ..tone.key });
            if tone.key.is_down {
                continue;
            }

            let Tone { key: old, strike, .. } = *tone;
            let has_heirs = self.is_single(old.part) && !strike.is_drum;
            let candidates = if has_heirs { held } else { &[] };
            let of_part = candidates.iter().filter(|key| key.part == old.part);
            let heir = of_part.max_by_key(|key| (key.is_down, key.serial)).copied();
            let is_arpeggio = self.parts.expression(old.part).arpeggio != Arpeggio::Off;
            match heir {
                Some(_) if is_arpeggio => {}
                Some(key) if key.is_down || own.is_none() => self.lead(key, voices, clock),
                _ if own.is_some() => {}
                _ => self.release_where(voices, clock, |tone| tone.strike.tag == tag),
            }
        }
    }
}
