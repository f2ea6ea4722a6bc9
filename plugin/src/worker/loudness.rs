//! Makes the clip equally loud on every machine, so that they can be compared.

use halfdome_core::{Device, Job, Loudness, Settings};

use crate::parameters::Parameters;
use crate::state::MatchedGains;

const LISTENED_SECONDS: f64 = 30.0;
const RATE_HZ: u32 = 32_000;

/// The present machine stays as it is, and none is turned up so far that it clips. `None` if there is no clip.
fn gains(parameters: &Parameters) -> Option<MatchedGains> {
    let state = &parameters.state;
    let settings = parameters.settings();
    let mut job = Job::new(state.session.current().rack.clone(), settings);
    job.rack.clip.as_ref()?;
    job.rack.pads.clear();
    job.rate_hz = RATE_HZ;
    job.region = state.fit.region();
    job.max_seconds = Some(LISTENED_SECONDS);

    let mut measured = Vec::new();
    for &device in Device::ALL {
        let mut own: Settings = settings;
        own.device = device;
        own.gain = 1.0;
        job.settings = own;
        let goes_on = state.progress("Matching", measured.len() as f32 / Device::ALL.len() as f32);
        let loudness = goes_on.then(|| job.loudness().ok())?;
        measured
            .push(loudness.and_then(|own| Some((Loudness::lufs([&own])?, Loudness::peak([&own])))));
    }
    let present = measured[settings.device as usize];
    let (wanted_lufs, _) = present.or(measured.iter().find_map(|&any| any))?;
    let gain = |(lufs, peak): (f64, f32)| {
        10f32.powf((wanted_lufs - lufs) as f32 / 20.0).min((1.0 / peak).max(1.0))
    };
    Some(std::array::from_fn(|device| measured[device].map_or(1.0, gain)))
}

pub fn set_matching(parameters: &Parameters, is_wanted: bool) {
    let state = &parameters.state;
    let gains = is_wanted.then(|| gains(parameters)).flatten();
    state.fit.set_matched_gains(gains);
    if gains.is_some() {
        state.notices.tell("The clip is now about as loud on every machine.");
    }
    state.unreported_edit.note();
    parameters.note_moved();
}
