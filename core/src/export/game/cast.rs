//! Which parts of a piece each device plays, and on how many voices.

use std::cmp::Reverse;

use super::losses::Losses;
use super::piece::Piece;
use crate::export::Job;
use crate::format::fm::listed;
use crate::model::bank::fm::PERIOD_KEYS;
use crate::model::{Action, Device, Family};

/// A part on a device.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seat {
    pub part: u8,
    pub voices: u8,
}

/// A note's start.
struct Onset {
    tick: u64,
    key: u8,
    /// With it, so many of its part's keys are down.
    keys_down: u8,
}

struct Line {
    part: u8,
    /// Never empty.
    onsets: Vec<Onset>,
}

impl Line {
    fn of(piece: &Piece, part: u8) -> Self {
        let mut down = 0u128;
        let mut onsets = Vec::new();
        for event in piece.events_of(part) {
            match event.message.action {
                Action::NoteOn(key, _) => {
                    down |= 1 << key;
                    onsets.push(Onset {
                        tick: event.tick,
                        key,
                        keys_down: down.count_ones() as u8,
                    });
                }
                Action::NoteOff(key) => down &= !(1 << key),
                _ => {}
            }
        }
        Self { part, onsets }
    }

    /// How many times it starts a note or a chord.
    fn attacks(&self) -> usize {
        self.onsets.chunk_by(|a, b| a.tick == b.tick).count()
    }

    fn mean_key(&self) -> usize {
        self.onsets.iter().map(|onset| usize::from(onset.key)).sum::<usize>() / self.onsets.len()
    }

    fn beyond(&self, voices: u8) -> impl Iterator<Item = &Onset> {
        self.onsets.iter().filter(move |onset| onset.keys_down > voices)
    }
}

/// What a device has to give.
#[derive(Clone, Copy)]
pub struct Room {
    pub device: Device,
    /// Not counting the drums.
    pub parts: usize,
    pub voices: u8,
    /// No part gets more than this.
    pub voices_each: u8,
    pub has_drums: bool,
}

impl Room {
    /// As many parts as voices, and no drums.
    pub fn of(device: Device, voices_each: u8) -> Self {
        let voices = device.info().voices;
        Self { device, parts: voices.into(), voices, voices_each, has_drums: false }
    }
}

pub struct Casting<'a> {
    job: &'a Job,
    piece: &'a Piece,
    /// The most needed first.
    lines: Vec<Line>,
}

impl<'a> Casting<'a> {
    /// The tune is the highest of the parts that play often, and the bass the lowest. The rest
    /// follow them, the busiest first.
    pub fn new(job: &'a Job, piece: &'a Piece) -> Self {
        let mut rest: Vec<Line> =
            piece.parts().into_iter().map(|part| Line::of(piece, part)).collect();
        rest.sort_by_cached_key(|line| Reverse(line.attacks()));
        let is_melodic = |line: &Line| !piece.is_drums(line.part);
        let often = rest.iter().find(|line| is_melodic(line)).map_or(0, |line| line.attacks() / 8);
        let mut lines = Vec::new();
        for sign in [-1, 1] {
            let candidates = rest
                .iter()
                .enumerate()
                .filter(|(_, line)| is_melodic(line) && line.attacks() >= often);
            if let Some((index, _)) =
                candidates.min_by_key(|(_, line)| sign * line.mean_key() as i32)
            {
                lines.push(rest.remove(index));
            }
        }
        lines.append(&mut rest);
        Self { job, piece, lines }
    }

    /// The parts that are not drums, the most needed first.
    pub fn melodic_parts(&self) -> impl Iterator<Item = u8> {
        self.lines.iter().map(|line| line.part).filter(|&part| !self.piece.is_drums(part))
    }

    fn line(&self, part: u8) -> Option<&Line> {
        self.lines.iter().find(|line| line.part == part)
    }

    /// The parts that the user has named for a device, or else all of them.
    fn candidates(&self, device: Device) -> Vec<u8> {
        let is_for_it = |(named, _): &&(Device, Vec<u8>)| {
            named.info().family == device.info().family
                && (named == &device || !device.sends_midi())
        };
        match self.job.parts.iter().rfind(is_for_it) {
            Some((_, parts)) => {
                parts.iter().copied().filter(|&part| self.line(part).is_some()).collect()
            }
            None => self.lines.iter().map(|line| line.part).collect(),
        }
    }

    /// `can_play` says whether a part can reach the device at all.
    pub fn seats(&self, room: Room, can_play: impl Fn(u8) -> bool) -> Vec<Seat> {
        let mut seats: Vec<Seat> = Vec::new();
        let mut free_voices = room.voices;
        for part in self.candidates(room.device).into_iter().filter(|&part| can_play(part)) {
            let melodic = seats.iter().filter(|seat| !self.piece.is_drums(seat.part)).count();
            let fits =
                if self.piece.is_drums(part) { room.has_drums } else { melodic < room.parts };
            if fits && free_voices > 0 && seats.iter().all(|seat| seat.part != part) {
                seats.push(Seat { part, voices: 1 });
                free_voices -= 1;
            }
        }

        // Each spare voice goes where the user has asked for it, or where it saves the most notes.
        let need = |seat: &Seat| match self.job.settings.parts[usize::from(seat.part)].voices {
            _ if seat.voices >= room.voices_each => 0,
            0 => self.line(seat.part).map_or(0, |line| line.beyond(seat.voices).count()),
            asked if asked > seat.voices => usize::MAX,
            _ => 0,
        };
        for _ in 0..free_voices {
            if let Some(seat) =
                seats.iter_mut().filter(|seat| need(seat) > 0).max_by_key(|seat| need(seat))
            {
                seat.voices += 1;
            }
        }
        seats
    }

    /// Notes what the device loses, and says what it plays.
    pub fn account(&self, device: Device, seats: &[Seat], losses: &mut Losses) -> String {
        let info = device.info();
        let keys = if info.family == Family::Fm { PERIOD_KEYS } else { info.keys.clone() };
        for (seat, line) in seats.iter().filter_map(|seat| Some((seat, self.line(seat.part)?))) {
            let number = seat.part + 1;
            let mut crowded: Vec<u64> = line.beyond(seat.voices).map(|onset| onset.tick).collect();
            crowded.dedup();
            for tick in crowded.into_iter().filter(|_| info.counts_voices) {
                losses.add(
                    tick,
                    format!(
                        "part {number} has too many notes at once for {device}, where it has {}",
                        voices(seat.voices)
                    ),
                );
            }
            let is_beyond =
                |onset: &&Onset| !keys.contains(&onset.key) && !self.piece.is_drums(seat.part);
            for onset in line.onsets.iter().filter(is_beyond) {
                let what = format!(
                    "part {number} has a key out of the range of {device}, {} to {}",
                    keys.start(),
                    keys.end()
                );
                losses.add(onset.tick, what);
            }
        }

        let is_left_out = |line: &&Line| seats.iter().all(|seat| seat.part != line.part);
        let mut left_out: Vec<u8> =
            self.lines.iter().filter(is_left_out).map(|line| line.part + 1).collect();
        left_out.sort_unstable();
        let first_tick =
            self.lines.iter().filter(is_left_out).map(|line| line.onsets[0].tick).min();
        if let Some((tick, parts)) = first_tick.zip(listed("part", &left_out)) {
            losses.add(tick, format!("{device} does not play {parts}"));
        }

        let described = |seat: &Seat| match seat.voices {
            2.. if info.counts_voices => {
                format!("part {} ({})", seat.part + 1, voices(seat.voices))
            }
            _ => format!("part {}", seat.part + 1),
        };
        match &seats.iter().map(described).collect::<Vec<_>>()[..] {
            [] => format!("{device} plays nothing"),
            parts => format!("{device} plays {}", parts.join(", ")),
        }
    }
}

fn voices(count: u8) -> String {
    if count == 1 { "one voice".into() } else { format!("{count} voices") }
}
