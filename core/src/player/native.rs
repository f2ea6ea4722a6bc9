//! A sound on a device that it was written for, played the original's way.

use std::ops::Range;
use std::sync::Arc;

use super::arrangement::Arrangement;
use super::{agi, iigs, midi_file, multi_track, sci0};
use crate::model::device::BankNeed;
use crate::model::score::{Score, Timeline};
use crate::model::{Bank, BankKind, Device, Generation, Sound};
use crate::rack::Rack;

/// `None` if the sound has no part for the device.
pub fn arrange(
    sound: &Sound,
    device: Device,
    generation: Option<Generation>,
    rack: &Rack,
) -> Option<Arrangement> {
    let score = sound.score.as_deref().filter(|_| sound.has_music_for(device))?;
    let bank = rack.bank(device);
    let mut arrangement = match score {
        Score::Stream(stream) => {
            // These banks show which driver they came with.
            let of_bank =
                bank.map(|bank| (bank.kind, bank.generation)).and_then(|known| match known {
                    (BankKind::CasioCsm1, generation)
                    | (BankKind::AmigaSci0, generation @ Generation::Early) => Some(generation),
                    _ => None,
                });
            let chosen = generation.filter(|chosen| chosen.is_sci0()).or(of_bank);
            sci0::arrange(stream, chosen.unwrap_or(sound.generation), device)
        }
        Score::Tracks(tracks) => {
            let chosen = generation.filter(|chosen| !chosen.is_agi());
            let generation = chosen.unwrap_or(multi_track_generation(sound, bank.as_ref()));
            let tracks = tracks.for_device(device, sound.generation);
            multi_track::arrange(&tracks, generation, device, rack.hold_point)
        }
        Score::Voices(voices) => agi::arrange(voices, sound.generation, device),
        Score::Iigs(timeline) => {
            // In a game's bank, every program above the map's end is the default instrument.
            let first_program = if rack.has_own_bank(device) { iigs::DEFAULT_PROGRAM } else { 0 };
            iigs::arrange(timeline, sound.generation, first_program)
        }
        Score::Midi(timeline, repeat) => midi(sound, timeline, repeat.clone(), device, rack),
    };

    if needs_bank(score, device) && !rack.has_own_bank(device) {
        let instead = if device.info().has_chips() {
            "the built-in one is used"
        } else {
            "the synthesiser keeps its own sounds"
        };
        arrangement.notices.push(format!("there is no {device} bank with it, so {instead}"));
    }

    Some(arrangement)
}

/// A file's SysEx for the MT-32 counts if it is the rack's clip, which has a machine of its own.
fn midi(
    sound: &Sound,
    timeline: &Timeline,
    repeat: Option<Range<u64>>,
    device: Device,
    rack: &Rack,
) -> Arrangement {
    let is_clip = rack.clip.as_ref().is_some_and(|clip| Arc::ptr_eq(&clip.source, &sound.source));
    if let Some(song) = rack.mt32_song(device).filter(|_| is_clip) {
        let mut arrangement =
            midi_file::arrange(&song.timeline, repeat, device, song.bank.generation);
        if !song.is_whole {
            arrangement.notices.push("it has more tones than an MT-32 holds at once, so some of the later ones are not heard".into());
        }
        return arrangement;
    }
    let generation = rack.bank(device).map_or(Generation::Sci1, |bank| bank.generation);
    let mut arrangement = midi_file::arrange(timeline, repeat, device, generation);
    if !sound.mt32_sysex.is_empty() && !device.info().is_mt32() {
        arrangement.notices.push("it has SysEx for an MT-32, so its instruments will be wrong here; choose the mt32 device".into());
    }
    arrangement
}

/// Only the SCI1.1 AdLib driver has drums, and a game's bank shows whether it was for that one.
fn multi_track_generation(sound: &Sound, bank: Option<&Bank>) -> Generation {
    let games_own = bank.filter(|bank| bank.kind == BankKind::Adlib && !bank.is_built_in());
    match games_own.map(|bank| bank.generation) {
        Some(Generation::Sci11) => Generation::Sci11,
        Some(_) if sound.generation == Generation::Sci11 => Generation::Sci1,
        _ => sound.generation,
    }
}

fn needs_bank(score: &Score, device: Device) -> bool {
    let need = device.info().bank_need;
    match score {
        Score::Stream(_) => need == BankNeed::Always,
        Score::Tracks(_) | Score::Iigs(_) => need != BankNeed::Never,
        Score::Voices(_) | Score::Midi(..) => false,
    }
}
