//! A sound on a device that it was not written for, by Live rules.

use super::arrange::native;
use super::arrangement::Arrangement;
use super::front::Front;
use super::{Rack, devices, sci};
use crate::driver::outbox::Outgoing;
use crate::driver::{Setup, agi, midi};
use crate::model::message::{bend_range, cc};
use crate::model::score::{Event, GENERAL_MIDI_LIST, Score, TickRate};
use crate::model::{Action, DRUM_CHANNEL, Device, Generation, Message, Rules, Sound};

const SQUARE_LEAD: u8 = 80;

pub fn written_for(sound: &Sound) -> String {
    let devices: Vec<_> = sound.devices().into_iter().map(Device::id).collect();
    if devices.is_empty() {
        "it has a part for no device".into()
    } else {
        format!("it has parts for {}", devices.join(", "))
    }
}

/// General MIDI falls back on the MT-32's list, whose programs only patch 4 can turn into its own.
pub fn gm_list_is_mt32s(sound: &Sound, rack: &Rack) -> bool {
    let Some(Score::Tracks(tracks)) = sound.score.as_deref() else { return false };
    !rack.has_own_bank(Device::Gm)
        && !tracks.lists.iter().any(|(id, list)| *id == GENERAL_MIDI_LIST && !list.is_empty())
}

pub fn arrange(sound: &Sound, score: &Score, device: Device, rack: &Rack) -> Arrangement {
    // The built-in banks are laid out as General MIDI, so for them a MIDI score is the best source.
    let general_midi = device == Device::Gm || !rack.has_own_bank(device);
    let preferred = [Device::Gm, Device::Mt32].into_iter().filter(|_| general_midi);
    let usable = |source: &Device| *source != Device::Gm || !gm_list_is_mt32s(sound, rack);
    let found = preferred
        .chain(Device::BEST_TO_BORROW_FROM.iter().copied())
        .filter(usable)
        .find_map(|source| Some((source, native(sound, source, None, rack)?)));
    let (source, mut arrangement) = found.unwrap_or_else(|| match score {
        Score::Stream(stream) => {
            (Device::Tandy, sci::stream(stream, sound.generation, Device::Tandy, true))
        }
        Score::Tracks(all) => (
            Device::Gm,
            sci::tracks(&all.tracks.iter().collect::<Vec<_>>(), sound.generation, Device::Gm, None),
        ),
        _ => (
            device,
            Arrangement::new(
                Rules::Live,
                Generation::Sci1,
                TickRate::MICROSECONDS,
                (score.seconds() * 1e6) as u64,
            ),
        ),
    });

    let translated = general_midi && matches!(source, Device::Gm | Device::Mt32);
    if translated {
        to_general_midi(&mut arrangement, source, rack);
    }
    let four_voices = matches!(score, Score::Voices(_));
    let has_drums = four_voices
        || source.sends_midi()
        || source == Device::AdLib && arrangement.generation == Generation::Sci11;
    let parts = arrangement.parts();
    let spare = (0..16)
        .rev()
        .find(|channel| !has_drums && *channel != DRUM_CHANNEL && !parts.contains(channel));
    for events in &mut arrangement.sections {
        let sierras_own = |event: &Event| {
            matches!(
                event.message.action,
                Action::Control(cc::VOICES..=cc::REVERB | cc::SHARE_VOICES..=cc::DIVISOR_LOW, _)
            )
        };
        events.retain(|event| !sierras_own(event) && (parts.contains(&event.message.channel)));
        for message in events.iter_mut().map(|event| &mut event.message) {
            message.channel =
                spare.filter(|_| message.channel == DRUM_CHANNEL).unwrap_or(message.channel);
            if source == Device::Iigs && message.action == Action::Program(127) {
                message.action = Action::Program(0);
            }
        }
    }
    for channel in arrangement.parts() {
        arrangement.open_with(bend_range(
            channel,
            if four_voices { agi::BEND_SEMITONES } else { midi::BEND_SEMITONES },
        ));
        if four_voices && general_midi && channel != DRUM_CHANNEL {
            arrangement.open_with([Action::Program(SQUARE_LEAD).on(channel)]);
        }
    }

    arrangement.notices = match source {
        _ if parts.is_empty() => Vec::new(),
        Device::Mt32 if device == Device::Gm => vec!["it has no General MIDI score, so the MT-32's is translated by the names of its timbres".into()],
        _ => vec![format!("it has no part for {device} ({}), so its notes are played by Live rules", written_for(sound))],
    };
    let generation = rack.bank(device).map_or(Generation::Sci1, |bank| bank.generation);
    arrangement.rules = Rules::Live;
    arrangement.generation = generation;
    arrangement.mt32_parts = None;
    arrangement.already_mapped = device == Device::Gm;
    arrangement
}

/// Runs a MIDI device's driver, and for the MT-32 the translation behind it.
fn to_general_midi(arrangement: &mut Arrangement, source: Device, rack: &Rack) {
    let bank = rack.bank(source);
    let setup =
        Setup { volume: Some(15), ..Setup::new(source, Rules::Period, arrangement.generation, 0) };
    let mut driver = devices::driver(bank.as_ref(), &setup);
    let translation = bank.as_ref().and_then(|bank| bank.midi()?.translation.clone());
    let mut front = Front::new(&[None, translation], Rules::Period, 0, true);
    for events in &mut arrangement.sections {
        for Event { tick, message } in std::mem::take(events) {
            driver.message(message, true);
            for outgoing in driver.output().outbox().into_iter().flat_map(|outbox| outbox.drain()) {
                if let Outgoing::Message(message) = outgoing {
                    front.send(message, |message: Message| events.push(Event { tick, message }));
                }
            }
        }
    }
}
