//! Unison and echo as chip musicians make them: each note is played again on other voices.
//!
//! This stands between a performer and a driver, so an echo has every glide and step of its note.

use std::collections::VecDeque;

use super::clock::Clock;
use super::voices::{Reach, Shape, Strike, TAGS, Tag, Voices};
use crate::model::Message;
use crate::model::modulation::{Echo, Unison};
use crate::set::VoiceSet;

/// Beyond so many waiting, a note's echo misses some of its movement. The rest of the room is for
/// beginnings and ends.
const MOST_RESHAPES: usize = 6144;
const MOST_WAITING: usize = 8192;

#[derive(Clone, Copy)]
enum Cue {
    Start(Strike, Shape),
    Reshape(Shape),
    Release,
    Damp,
}

/// One copy of a performer's note.
#[derive(Clone, Copy, PartialEq)]
struct Double {
    tag: Tag,
    /// 0 is the note itself.
    repeat: u8,
    unison: u8,
}

struct Waiting {
    due_frame: u64,
    tag: Tag,
    repeat: u8,
    cue: Cue,
}

pub struct Copies {
    pub unison: Unison,
    pub echo: Echo,
    /// By the driver's tags.
    playing: [Option<Double>; TAGS],
    next_tag: Tag,
    /// The performer's notes that it has not released, with the shape that each last had.
    held: VoiceSet,
    shapes: [Shape; TAGS],
    waiting: VecDeque<Waiting>,
}

impl Copies {
    /// This allocates.
    pub fn new() -> Box<Self> {
        Box::new(Self {
            unison: Unison::default(),
            echo: Echo::default(),
            playing: [None; TAGS],
            next_tag: 0,
            held: VoiceSet::EMPTY,
            shapes: [Shape::default(); TAGS],
            waiting: VecDeque::with_capacity(MOST_WAITING),
        })
    }

    pub fn clear(&mut self) {
        self.playing.fill(None);
        self.next_tag = 0;
        self.held = VoiceSet::EMPTY;
        self.waiting.clear();
    }

    pub fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    fn shape_of(&self, copy: Double, shape: &Shape, reach: Reach) -> Shape {
        let Unison { voices, detune_cents, spread } = self.unison;
        let side = if voices > 1 {
            2.0 * f32::from(copy.unison) / f32::from(voices - 1) - 1.0
        } else {
            0.0
        };
        let mut own = *shape;
        own.bend_semitones += f64::from(side * detune_cents / 100.0);
        own.pan_by(side * spread, reach);
        if copy.repeat > 0 {
            own.scale_level((1.0 - self.echo.fall).powi(copy.repeat.into()), reach);
            own.pan_by(
                if copy.repeat % 2 == 1 { -self.echo.sides } else { self.echo.sides },
                reach,
            );
            // So it gives up its voice before a note that is held does.
            own.is_key_down = false;
        }
        own
    }
}

/// The copies in front of a driver, at one moment.
pub struct Copying<'a> {
    pub copies: &'a mut Copies,
    pub driver: &'a mut dyn Voices,
    pub clock: &'a Clock,
}

impl Copying<'_> {
    /// The one that the copy had, or else the next that is silent, or else just the next.
    fn driver_tag_for(&mut self, copy: Double) -> Tag {
        if let Some(own) = self.copies.playing.iter().position(|&playing| playing == Some(copy)) {
            return own;
        }
        let first = self.copies.next_tag;
        let mut in_turn = (first..first + TAGS).map(|tag| tag % TAGS);
        let tag = in_turn.find(|&tag| !self.driver.is_sounding(tag)).unwrap_or(first);
        self.copies.next_tag = (tag + 1) % TAGS;
        self.copies.playing[tag] = Some(copy);
        tag
    }

    fn play(&mut self, tag: Tag, repeat: u8, cue: Cue) {
        let reach = self.driver.reach();
        if let Cue::Start(strike, shape) = cue {
            for unison in 0..self.copies.unison.voices {
                let copy = Double { tag, repeat, unison };
                let strike = Strike { tag: self.driver_tag_for(copy), ..strike };
                self.driver.start(strike, self.copies.shape_of(copy, &shape, reach));
            }
        }
        for (driver_tag, copy) in self.copies.playing.iter().enumerate() {
            let Some(copy) = copy.filter(|copy| (copy.tag, copy.repeat) == (tag, repeat)) else {
                continue;
            };
            match &cue {
                Cue::Start(..) => {}
                Cue::Reshape(shape) => {
                    self.driver.reshape(driver_tag, &self.copies.shape_of(copy, shape, reach))
                }
                Cue::Release => self.driver.release(driver_tag),
                Cue::Damp => self.driver.damp(driver_tag),
            }
        }
        self.pass_on(tag, repeat + 1, cue);
    }

    /// An end goes to every repeat that has begun, even if there are fewer now.
    fn pass_on(&mut self, tag: Tag, repeat: u8, cue: Cue) {
        let Copies { echo, waiting, playing, .. } = &mut *self.copies;
        let is_end = matches!(cue, Cue::Release | Cue::Damp);
        let has_begun =
            || playing.iter().flatten().any(|copy| copy.tag == tag && copy.repeat >= repeat);
        if repeat > echo.repeats && !(is_end && has_begun()) {
            return;
        }
        if waiting.len() >= if is_end { MOST_WAITING } else { MOST_RESHAPES } {
            if is_end {
                self.play(tag, repeat, cue);
            }
            return;
        }
        let of_beats = |beats: f32| f64::from(beats) * 60.0 / self.clock.beats_per_minute();
        let seconds = echo.beats.map_or(echo.seconds.into(), of_beats);
        let frames = (seconds * f64::from(self.clock.rate_hz)).round() as u64;
        waiting.push_back(Waiting {
            due_frame: self.clock.frame + frames.max(1),
            tag,
            repeat,
            cue,
        });
    }
}

impl Voices for Copying<'_> {
    fn reach(&self) -> Reach {
        self.driver.reach()
    }

    fn has_drum(&self, key: u8) -> Option<bool> {
        self.driver.has_drum(key)
    }

    fn start(&mut self, strike: Strike, shape: Shape) {
        self.copies.held.insert(strike.tag);
        self.copies.shapes[strike.tag] = shape;
        self.play(strike.tag, 0, Cue::Start(strike, shape));
    }

    fn reshape(&mut self, tag: Tag, shape: &Shape) {
        if self.copies.shapes[tag] != *shape {
            self.copies.shapes[tag] = *shape;
            self.play(tag, 0, Cue::Reshape(*shape));
        }
    }

    fn release(&mut self, tag: Tag) {
        self.copies.held.remove(tag);
        self.play(tag, 0, Cue::Release);
    }

    fn damp(&mut self, tag: Tag) {
        self.copies.held.remove(tag);
        self.play(tag, 0, Cue::Damp);
    }

    fn step_seconds(&self) -> Option<f64> {
        let frames =
            self.copies.waiting.front().map(|next| next.due_frame.saturating_sub(self.clock.frame));
        let until_echo = frames.map(|frames| frames.max(1) as f64 / f64::from(self.clock.rate_hz));
        until_echo.into_iter().chain(self.driver.step_seconds()).reduce(f64::min)
    }

    fn advance(&mut self, seconds: f64) {
        self.driver.advance(seconds);
        let now = self.clock.frame;
        while let Some(Waiting { tag, repeat, cue, .. }) =
            self.copies.waiting.pop_front_if(|next| next.due_frame <= now)
        {
            self.play(tag, repeat, cue);
        }
    }

    /// A note that has lost its own voices must still be released, for its echoes' sake.
    fn is_sounding(&self, tag: Tag) -> bool {
        let is_own =
            |copy: &Option<Double>| copy.is_some_and(|copy| (copy.tag, copy.repeat) == (tag, 0));
        let mut own = self.copies.playing.iter().enumerate().filter(|(_, copy)| is_own(copy));
        self.copies.held.contains(tag)
            || own.any(|(driver_tag, _)| self.driver.is_sounding(driver_tag))
    }

    fn pass(&mut self, message: Message) {
        self.driver.pass(message);
    }
}
