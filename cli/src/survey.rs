//! What only playing a game's sound can tell of it.

use halfdome_core::{Device, Entry, Game, Job, Rack, Settings};
use rayon::prelude::*;

/// The lowest that loses nothing of the lower octaves, since nobody listens.
const RATE_HZ: u32 = 22_050;

#[derive(Default)]
pub struct Findings {
    pub is_music: bool,
    /// Of those that it has a part for.
    pub silent_on: Vec<Device>,
}

fn job(game: &Game, rack: &Rack, entry: &Entry) -> Option<Job> {
    let mut job = Job::new(rack.clone(), Settings::new(Device::AdLib));
    job.rack.clip = Some(entry.is_sequence.then(|| game.sound(entry, None).ok())??);
    job.rate_hz = RATE_HZ;
    Some(job)
}

fn has_music(job: &Job, entry: &Entry) -> bool {
    let mut summaries =
        entry.devices.iter().filter_map(|&device| job.rack.summary(&Settings::new(device)).ok());
    summaries.any(|summary| summary.is_music())
}

pub fn is_music(game: &Game, entry: &Entry) -> bool {
    job(game, &game.rack(), entry).is_some_and(|job| has_music(&job, entry))
}

/// For each of its sounds.
pub fn of_game(game: &Game) -> Vec<Findings> {
    let rack = game.rack();
    let of_entry = |entry: &Entry| {
        let mut job = job(game, &rack, entry)?;
        let is_music = has_music(&job, entry);
        // A module's own sounds are not known here, so it is silent only if it is sent no notes.
        let is_silent = |device: &Device| {
            job.settings = Settings::new(*device);
            match device.info().has_chips() {
                true => !device.info().is_sampler() && job.is_silent().unwrap_or(false),
                false => {
                    job.rack.summary(&job.settings).is_ok_and(|summary| summary.notes.is_empty())
                }
            }
        };
        let devices = entry.devices.iter().copied().filter(|_| !entry.suits_any_device());
        Some(Findings { is_music, silent_on: devices.filter(is_silent).collect() })
    };
    game.sounds().par_iter().map(|entry| of_entry(entry).unwrap_or_default()).collect()
}
