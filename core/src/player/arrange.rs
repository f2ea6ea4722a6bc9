//! Chooses how a sound reaches a device, and says so wherever that is not the original's way.

use super::arrangement::Arrangement;
use super::{borrow, native, recording};
use crate::error::{Result, error};
use crate::model::{BankKind, DRUM_CHANNEL, Device, Generation, Rules, Sound, SoundFormat};
use crate::rack::Rack;

/// `generation` overrides the sound's where that changes the channel map.
pub fn arrange(
    sound: &Sound,
    device: Device,
    generation: Option<Generation>,
    rack: &Rack,
) -> Result<Arrangement> {
    let info = device.info();
    let is_only_recording = sound.sample.is_some() && !sound.has_music();
    let wants_recording = info.is_sampler() || is_only_recording;
    if wants_recording && sound.sample.is_some() && BankKind::for_recordings(device).is_some() {
        return recording::arrange(sound, device);
    }
    let Some(score) = sound.score.as_deref().filter(|_| !wants_recording) else {
        return Err(error!(
            Unsupported,
            "the {} has nothing of it to play; {}",
            device.label(),
            borrow::written_for(sound)
        ));
    };

    let needs_translation = info.is_general_midi() && borrow::gm_list_is_mt32s(sound, rack);
    let mut arrangement = match native::arrange(sound, device, generation, rack) {
        Some(arrangement) if !needs_translation => arrangement,
        _ => borrow::arrange(sound, score, device, rack),
    };
    let foreign = rack.bank(device).filter(|bank| bank.is_foreign());
    if let Some(bank) = foreign.filter(|_| sound.format != SoundFormat::Midi) {
        arrangement
            .notices
            .push(format!("it is played on {}, which is not a bank of Sierra's", bank.id));
    }
    add_notices(&mut arrangement, device, rack);
    Ok(arrangement)
}

fn add_notices(arrangement: &mut Arrangement, device: Device, rack: &Rack) {
    let info = device.info();
    let parts = arrangement.parts();
    if parts.is_empty() {
        arrangement.notices.push("it holds no notes, so it is silent".into());
    }

    let in_bank = rack.bank(device).is_some_and(|bank| bank.has_drums());
    let has_drums = !info.has_chips() || info.has_noise() || in_bank;
    if arrangement.rules == Rules::Live && !has_drums && parts.contains(&DRUM_CHANNEL) {
        arrangement.notices.push(format!(
            "there are no drums for {device}, so part 10 is played as notes; mute it if it is a \
             drum part"
        ));
    }
    if let Some(bank) = rack.bank(device).filter(|bank| bank.kind == BankKind::Fb01) {
        let programs = arrangement.played_programs();
        if !programs.is_empty() && programs.iter().all(|program| bank.is_silent(program)) {
            arrangement.notices.push(format!(
                "it uses only voices that are empty in {}, so it is silent, as on the real unit",
                bank.id
            ));
        }
    }
    if info.is_mt32() && rack.roms.is_none() {
        arrangement.notices.push("what is heard is a General MIDI preview, not an MT-32; for that, give Halfdome your ROM images".into());
    }
}
