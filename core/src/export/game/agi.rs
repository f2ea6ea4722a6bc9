//! A piece as an AGI sound: three tones and noise, a tick at a time.

use super::cast::{Casting, Room, Seat};
use super::losses::Losses;
use super::piece::Piece;
use crate::chip::sn76496::TOP_HZ;
use crate::driver::agi::Noise;
use crate::driver::module::roland::BEND_SEMITONES;
use crate::export::Job;
use crate::format::agi::voices::{self, NOISE};
use crate::format::smf_marks::Mark;
use crate::model::message::{WHEEL_CENTRE, cc, key_hz};
use crate::model::score::{Event, Tone};
use crate::model::{Action, DRUM_CHANNEL, Device};

const LARGEST_DIVISOR: f64 = 1023.0;
const REST: Tone = Tone { ticks: 1, pitch: None, attenuation: Tone::OFF };

#[derive(Clone, Copy)]
struct Note {
    key: u8,
    velocity: u8,
    start_tick: u64,
    /// The interpreter is to begin a tone here, even one like the last.
    restart_tick: u64,
}

/// One part, on its voices.
struct Player {
    notes: Vec<Option<Note>>,
    volume: u8,
    wheel: u16,
    is_noise: bool,
    /// Its fades are written out already.
    is_from_agi: bool,
}

/// A key below the chip's lowest is raised by octaves.
fn divisor(key: f64) -> u16 {
    let mut exact = TOP_HZ / key_hz(key);
    while exact.round() > LARGEST_DIVISOR {
        exact /= 2.0;
    }
    exact.round().max(1.0) as u16
}

impl Player {
    fn follow(&mut self, &Event { tick, message }: &Event) {
        match message.action {
            Action::NoteOn(key, velocity) => {
                // A free voice, or else the oldest note's, or else the lowest's.
                let voice = self
                    .notes
                    .iter_mut()
                    .min_by_key(|note| note.map(|note| (note.start_tick, note.key)));
                if let Some(voice) = voice {
                    *voice = Some(Note { key, velocity, start_tick: tick, restart_tick: tick });
                }
            }
            Action::NoteOff(key) if self.drum_decay(key).is_none() => {
                for voice in &mut self.notes {
                    voice.take_if(|note| note.key == key);
                }
            }
            Action::Control(cc::VOLUME, volume) => {
                self.volume = volume;
                for note in self.notes.iter_mut().flatten().filter(|_| self.is_from_agi) {
                    note.restart_tick = tick;
                }
            }
            Action::Wheel(wheel) => self.wheel = wheel,
            _ => {}
        }
    }

    /// The ticks in which a drum loses each step of level.
    fn drum_decay(&self, key: u8) -> Option<f32> {
        Noise::of_key(key).ticks_per_step.filter(|_| self.is_noise && !self.is_from_agi)
    }

    fn tone(&self, note: Note, tick: u64) -> Tone {
        let struck = 15 - note.velocity / 8;
        let faded = (127 - self.volume) / 8;
        let quietest = if self.volume == 0 || self.is_from_agi { Tone::OFF } else { Tone::OFF - 1 };
        let decayed = self
            .drum_decay(note.key)
            .map_or(0, |ticks| ((tick - note.start_tick) as f32 / ticks) as u8);
        let attenuation = (struck + faded).min(quietest).saturating_add(decayed).min(Tone::OFF);

        let bend =
            (f64::from(self.wheel) / f64::from(WHEEL_CENTRE) - 1.0) * f64::from(BEND_SEMITONES);
        let pitch = match self.is_noise {
            true => Noise::of_key(note.key).control.into(),
            false => divisor(f64::from(note.key) + bend),
        };
        Tone { ticks: 1, pitch: Some(pitch), attenuation }
    }
}

/// The tones of each of a part's voices.
fn play(piece: &Piece, seat: Seat, is_from_agi: bool) -> Vec<Vec<Tone>> {
    let count = usize::from(seat.voices);
    let is_noise = piece.is_drums(seat.part);
    let mut player = Player {
        notes: vec![None; count],
        volume: 127,
        wheel: WHEEL_CENTRE,
        is_noise,
        is_from_agi,
    };
    let mut voices = vec![Vec::<Tone>::new(); count];
    let mut events = piece.events_of(seat.part).peekable();
    for tick in 0..piece.timeline.end_tick {
        while let Some(event) = events.next_if(|event| event.tick == tick) {
            player.follow(event);
        }
        for (note, tones) in player.notes.iter().zip(&mut voices) {
            let tone = note.map_or(REST, |note| player.tone(note, tick));
            let goes_on = note.is_none_or(|note| note.restart_tick < tick);
            match tones.last_mut() {
                Some(last) if goes_on && tone == (Tone { ticks: 1, ..*last }) => last.ticks += 1,
                _ => tones.push(tone),
            }
        }
    }
    voices
}

/// The sound, and what is played of it. The speaker plays the first voice, so that has the tune.
pub fn write(job: &Job, piece: &Piece, losses: &mut Losses) -> (Vec<u8>, Vec<String>) {
    let casting = Casting::new(job, piece);
    let mut seats = casting.seats(Room::of(Device::Tandy, 3), |_| true);
    let is_from_agi = piece.origin.is_some_and(|(_, generation)| generation.is_agi());
    let keeps_voices =
        is_from_agi && seats.iter().all(|seat| usize::from(seat.part) < NOISE && seat.voices == 1);

    let rest = vec![Tone { ticks: piece.timeline.end_tick, ..REST }];
    let mut voices = std::array::from_fn(|_| rest.clone());
    let mut next = 0;
    for &seat in &seats {
        for tones in play(piece, seat, is_from_agi) {
            voices[if keeps_voices { seat.part.into() } else { next }] = tones;
            next += 1;
        }
    }
    if piece.is_drums(DRUM_CHANNEL) && piece.parts().contains(&DRUM_CHANNEL) {
        let drums = Seat { part: DRUM_CHANNEL, voices: 1 };
        voices[NOISE] = play(piece, drums, is_from_agi).concat();
        seats.push(drums);
    }

    for event in &piece.timeline.events {
        if let Action::Control(number @ (cc::MODULATION | cc::PEDAL), 1..) = event.message.action {
            let part = event.message.channel + 1;
            losses.add(
                event.tick,
                format!("part {part} sends controller {number}, which AGI ignores"),
            );
        }
    }
    for &(tick, _) in piece.marks.iter().filter(|&&mark| mark != (0, Mark::Loop)) {
        losses.add(tick, "AGI has no loop points or cues".into());
    }
    (voices::write(&voices), vec![casting.account(Device::Tandy, &seats, losses)])
}
