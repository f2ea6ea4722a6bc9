//! Music made here, as a sound like any other: the demo pieces, and a tour of a bank.

use crate::error::{Result, error};
use crate::format::smf_writer::{Item, Track, write};
use crate::model::bank::FIRST_SAMPLE_KEY;
use crate::model::bank::Instruments;
use crate::model::message::cc;
use crate::model::{Action, Bank, BankKind, DRUM_CHANNEL, Generation, Sound, SoundFormat};

pub const TICKS_PER_BEAT: u64 = 96;

pub fn sound(name: String, beats_per_minute: u32, mut items: Track) -> Result<Sound> {
    items.push((0, Item::Tempo(60_000_000 / beats_per_minute)));
    Sound::parse(
        name,
        SoundFormat::Midi,
        &write(TICKS_PER_BEAT as u16, vec![items])?,
        Generation::Sci1,
    )
}

pub fn note(
    items: &mut Track,
    channel: u8,
    (key, velocity): (u8, u8),
    ticks: std::ops::Range<u64>,
) {
    items.push((ticks.start, Item::Message(Action::NoteOn(key, velocity).on(channel))));
    items.push((ticks.end, Item::Message(Action::NoteOff(key).on(channel))));
}

impl Bank {
    /// A key on which a program can be heard well.
    pub fn audition_key(&self, program: u8) -> u8 {
        match &self.instruments {
            Instruments::Recordings(all) if all.len() > 1 => {
                FIRST_SAMPLE_KEY + program.min(all.len() as u8 - 1).min(127 - FIRST_SAMPLE_KEY)
            }
            Instruments::Sci1Samples(bank) => {
                let ranges = bank.programs[usize::from(program % 128)]
                    .map_or(&[][..], |index| &bank.instruments[index]);
                let keys = (0..128u8)
                    .filter(|&key| ranges.iter().any(|range| range.keys.contains(&key.into())));
                keys.min_by_key(|key| key.abs_diff(60)).unwrap_or(60)
            }
            // Its samples play at their own rate on note 101.
            _ if self.kind == BankKind::AmigaSci0 => 84,
            _ => 60,
        }
    }

    /// A piece that plays each program in turn for a second and a half, and then the drums; or
    /// that plays one program over three octaves.
    pub fn audition(&self, program: Option<u8>) -> Result<Sound> {
        const BEAT: u64 = TICKS_PER_BEAT;
        let programs = self
            .programs
            .iter()
            .map(|entry| entry.0)
            .filter(|&number| program.is_none_or(|wanted| wanted == number));
        let mut items = Track::new();
        let mut tick = 0;
        for number in programs {
            items.push((tick, Item::Message(Action::Control(cc::ALL_SOUND_OFF, 0).on(0))));
            items.push((tick, Item::Message(Action::Program(number).on(0))));
            let key = self.audition_key(number);
            let recording = if let Instruments::Recordings(all) = &self.instruments {
                all.get(usize::from(number))
            } else {
                None
            };
            let steps: &[i8] = if program.is_some() && recording.is_none() {
                &[0, -12, -5, 4, 7, 12, 19, 24]
            } else {
                &[0]
            };
            for (index, &step) in steps.iter().enumerate() {
                let beats = recording.map_or(if index == 0 { 2 } else { 1 }, |sample| {
                    (2.0 * sample.seconds()).ceil().max(1.0) as u64
                });
                note(
                    &mut items,
                    0,
                    (key.saturating_add_signed(step).min(127), 110),
                    tick..tick + beats * BEAT,
                );
                tick += beats * BEAT + if index == 0 { BEAT } else { 0 };
            }
        }
        if items.is_empty() {
            return Err(match program {
                Some(number) => error!(
                    Missing,
                    "{} has no program {number}; `list` shows those it has", self.id
                ),
                None => {
                    error!(Unsupported, "{} has nothing to play: {}", self.id, self.description())
                }
            });
        }
        for key in (35..=81).filter(|_| program.is_none() && self.has_drums()) {
            note(&mut items, DRUM_CHANNEL, (key, 110), tick..tick + BEAT / 2);
            tick += BEAT * 2 / 3;
        }
        sound(format!("{} {}", self.origin, self.id), 120, items)
    }
}
