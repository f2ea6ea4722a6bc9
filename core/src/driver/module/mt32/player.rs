//! Plays the module: by what Sierra's driver sends it, or by a performer's notes.
//!
//! A performer has sixteen channels, and the module eight melodic parts. A channel takes the part
//! that has rested longest, and the newest note on a part decides its pitch and level.

use super::memory::Memory;
use super::module::{Module, PARTS, RHYTHM_PART};
use crate::driver::board::Chips;
use crate::driver::module::notes::Notes;
use crate::driver::module::roland::{MASTER_VOLUME, PART_CHANNELS, REVERB};
use crate::driver::voice::{Voice, VoiceState};
use crate::driver::{Driver, Fate, Setup, Status, Timing};
use crate::dsp::{Analogue, Mixer};
use crate::live::{self, Reach, Shape, Strike, Tag, Voices};
use crate::model::bank::midi::{MidiBank, mt32_written};
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::{self, Action, Hardware, Message, Roms};

/// The widest that it has.
const BEND_SEMITONES: u8 = 24;

/// One of the module's parts, as a performer has it.
#[derive(Clone, Copy, Default)]
struct Seat {
    /// The performer's channel and program.
    owner: Option<(u8, u8)>,
    /// The mixer's strip.
    strip: usize,
    leader: Option<Tag>,
    shape: Shape,
    /// When it was last given a note, counted in notes.
    used_at: u64,
}

pub struct Mt32Player {
    module: Module,
    /// The channel that each part listens on: after the upload, and now.
    first_channels: [u8; PARTS],
    channels: [u8; PARTS],
    seats: [Seat; PARTS],
    /// By the part that each is on.
    notes: Notes<usize>,
    note_count: u64,
    modulation: [u8; model::PARTS],
    strip_gains: [[f32; 2]; model::PARTS],
    /// It has one output, and so is one voice of the mixer.
    voice: [Voice; 1],
}

impl Mt32Player {
    pub fn new(roms: &Roms, bank: &MidiBank, rate_hz: u32) -> Option<Self> {
        let channels =
            Memory::after(bank).read(PART_CHANNELS, std::array::from_fn(|part| part as u8 + 1));
        Some(Self {
            module: Module::new(roms, bank, rate_hz)?,
            first_channels: channels,
            channels,
            seats: Default::default(),
            notes: Notes::new(),
            note_count: 0,
            modulation: [0; _],
            strip_gains: [[1.0; 2]; _],
            voice: Default::default(),
        })
    }

    /// A new program takes another part, so that the old one's notes go on.
    fn part_for(&self, strike: &Strike) -> usize {
        if strike.on_kit {
            return RHYTHM_PART;
        }
        let is_own =
            |&part: &usize| self.seats[part].owner == Some((strike.channel, strike.program));
        let own = (0..RHYTHM_PART).find(is_own).filter(|_| !strike.is_independent);
        let rested = (0..RHYTHM_PART).min_by_key(|&part| {
            (self.notes.is_any_held(|place| place == part), self.seats[part].used_at)
        });
        own.or(rested).unwrap_or(0)
    }

    fn gain(&self, part: usize) -> f32 {
        let [left, right] = self.strip_gains[self.seats[part].strip];
        left.max(right)
    }

    fn write_shape(&mut self, part: usize) {
        let Seat { strip, shape, .. } = self.seats[part];
        let [left, right] = self.strip_gains[strip];
        let gain = self.gain(part);
        let lean = if gain > 0.0 { (right - left) / gain } else { 0.0 };
        let bend =
            f64::from(WHEEL_CENTRE) * (1.0 + shape.bend_semitones / f64::from(BEND_SEMITONES));
        // It squares its volumes, and pans the other way from General MIDI.
        let actions = [
            Action::Control(cc::VOLUME, shape.volume),
            Action::Control(cc::EXPRESSION, (127.0 * gain.sqrt()).min(127.0) as u8),
            Action::Control(cc::PAN, (128.0 - f32::from(shape.pan) - 64.0 * lean).min(127.0) as u8),
            Action::Control(cc::MODULATION, self.modulation[strip]),
            Action::Wheel(bend.round().clamp(0.0, 16_383.0) as u16),
        ];
        for action in actions {
            self.module.send(part, action);
        }
    }

    fn message_part(&mut self, part: usize, action: Action) {
        if let Action::NoteOn(key, _) = action {
            self.voice[0].key = key;
        }
        self.module.send(part, action);
    }

    fn end_notes_of(&mut self, part: usize) {
        for tag in self.notes.at(part) {
            self.damp(tag);
        }
    }
}

impl Voices for Mt32Player {
    fn reach(&self) -> Reach {
        Reach::new(live::Stereo::Panned)
    }

    fn has_drum(&self, _key: u8) -> Option<bool> {
        Some(true)
    }

    fn start(&mut self, strike: Strike, shape: Shape) {
        self.release(strike.tag);
        let part = self.part_for(&strike);
        let owner = Some((strike.channel, strike.program));
        if part != RHYTHM_PART && self.seats[part].owner != owner {
            self.end_notes_of(part);
            self.module.send(part, Action::Program(strike.program));
        }
        self.note_count += 1;
        self.seats[part] = Seat {
            owner,
            strip: strike.part.into(),
            leader: Some(strike.tag),
            shape,
            used_at: self.note_count,
        };
        self.notes.start(strike.tag, part, strike.key);
        self.module.set_bend_range(part, BEND_SEMITONES);
        self.write_shape(part);
        // Its own volume 0 is not quite silence.
        if shape.volume > 0 && self.gain(part) > 0.0 {
            self.message_part(part, Action::NoteOn(strike.key, strike.velocity));
        }
    }

    fn reshape(&mut self, tag: Tag, &shape: &Shape) {
        let Some(part) = self.notes.place(tag) else { return };
        if self.notes.leads(tag, self.seats[part].leader) {
            self.seats[part].leader = Some(tag);
            self.seats[part].shape = shape;
            self.write_shape(part);
        }
    }

    fn release(&mut self, tag: Tag) {
        if let Some(note) = self.notes.release(tag) {
            self.module.send(note.place, Action::NoteOff(note.key));
        }
    }

    /// The module has nothing quicker than a release.
    fn damp(&mut self, tag: Tag) {
        self.release(tag);
        self.notes.forget(tag);
    }

    fn step_seconds(&self) -> Option<f64> {
        None
    }

    fn advance(&mut self, _seconds: f64) {}

    fn is_sounding(&self, tag: Tag) -> bool {
        self.notes.place(tag).is_some()
    }

    fn pass(&mut self, Message { channel, action }: Message) {
        let Action::Control(cc::MODULATION, depth) = action else { return };
        self.modulation[usize::from(channel)] = depth;
        for part in 0..PARTS {
            if self.seats[part].owner.is_some() {
                self.write_shape(part);
            }
        }
    }
}

impl Driver for Mt32Player {
    type Port = dyn Chips;

    fn reset(&mut self, _: &Setup) {
        self.module.reset();
        self.channels = self.first_channels;
        self.seats = Default::default();
        self.notes = Notes::new();
        self.modulation.fill(0);
        self.voice[0] = Voice { channel: Some(0), in_use: true, ..Voice::default() };
    }

    fn message(&mut self, Message { channel, action }: Message, _: Timing) {
        for part in 0..PARTS {
            if self.channels[part] == channel {
                self.message_part(part, action);
            }
        }
    }

    /// These are all that Sierra's drivers write while they play.
    fn sysex(&mut self, message: &[u8]) {
        match mt32_written(message) {
            Some((REVERB, &[mode, time, level])) => self.module.set_reverb([mode, time, level]),
            Some((MASTER_VOLUME, &[volume])) => self.module.set_volume(volume),
            Some((PART_CHANNELS, channels)) => {
                self.channels = channels.try_into().unwrap_or(self.channels)
            }
            _ => {}
        }
    }

    fn performed(&mut self, _: Timing) -> Option<&mut dyn Voices> {
        Some(self)
    }

    fn takes_part_gains(&mut self, gains: &[[f32; 2]; model::PARTS]) -> bool {
        if self.strip_gains != *gains {
            self.strip_gains = *gains;
            for part in 0..PARTS {
                if self.seats[part].owner.is_some() {
                    self.write_shape(part);
                }
                if self.gain(part) == 0.0 {
                    self.end_notes_of(part);
                }
            }
        }
        true
    }

    fn tick(&mut self) -> Fate {
        self.notes.tick();
        self.module.settle();
        self.voice[0].state =
            if self.module.is_silent() { VoiceState::Idle } else { VoiceState::Releasing };
        Fate::Free
    }

    fn port(&mut self) -> &mut Self::Port {
        self
    }

    fn analogue(&self, _: &Hardware) -> Analogue {
        Analogue::plain(1.0)
    }

    fn status(&self) -> Status<'_> {
        Status { has_failed: self.module.has_failed(), ..Status::of(&self.voice) }
    }

    fn stop(&mut self) {
        self.module.hush();
    }
}

impl Chips for Mt32Player {
    fn render(&mut self, frames: usize, mixer: &mut Mixer) {
        self.module.render(frames, mixer);
    }

    fn is_silent(&self) -> bool {
        self.module.is_silent()
    }

    fn rest(&mut self, frames: usize) {
        self.module.rest(frames);
    }
}
