//! A recording, as one note on an instrument of its own.

use super::arrangement::{Arrangement, Section};
use crate::error::Result;
use crate::format::agi::iigs::SampleResource;
use crate::model::bank::ROOT_KEY;
use crate::model::message::cc;
use crate::model::score::TickRate;
use crate::model::{Action, Device, Family, Generation, Rules, Sample, Sound};

pub fn arrange(sound: &Sound, device: Device) -> Result<Arrangement> {
    let on_iigs = device.info().family == Family::Iigs;
    let end_tick = (sound.sample().map_or(0.0, Sample::seconds) * 1e6).ceil() as u64;
    let generation = if on_iigs { Generation::Agi2 } else { Generation::Sci1 };
    let mut arrangement =
        Arrangement::new(Rules::Period, generation, TickRate::MICROSECONDS, end_tick);

    arrangement.is_recording = true;
    let mut key = ROOT_KEY;
    let mut volume = 127;
    if on_iigs && sound.iigs_bank.is_some() {
        let resource = SampleResource::parse(&sound.source)?;
        key = resource.note;
        volume = resource.volume;
    }
    let note = Action::NoteOn(key, 127).on(0);
    let cut = Action::Control(cc::ALL_SOUND_OFF, 0).on(0);
    arrangement.open_with([
        Action::Control(cc::VOICES, 1).on(0),
        Action::Control(cc::VOLUME, volume).on(0),
        note,
    ]);

    let is_endless = sound.sample().is_some_and(|sample| sample.repeats == 0);
    if is_endless && !device.info().is_sampler() {
        // The chips loop it by themselves, and must be stopped.
        arrangement.push(Section::Coda, end_tick, cut);
    } else {
        arrangement.push(Section::Repeat, 0, cut);
        arrangement.push(Section::Repeat, 0, note);
    }
    Ok(arrangement)
}
