//! Chooses how a sound reaches a device, and says so wherever that is not the original's way.

use super::arrangement::{Arrangement, CODA, FIRST, REPEAT};
use super::{Rack, agi, foreign, sci};
use crate::driver::sampler::ROOT_KEY;
use crate::error::{Result, error};
use crate::format::agi::iigs::SampleResource;
use crate::model::message::cc;
use crate::model::score::{Event, Score, TickRate, Timeline};
use crate::model::{Action, BankKind, DRUM_CHANNEL, Device, Family, Generation, Rules, Sound};

/// `generation` overrides the sound's where that changes the channel map.
pub fn arrange(
    sound: &Sound,
    device: Device,
    generation: Option<Generation>,
    rack: &Rack,
) -> Result<Arrangement> {
    let has_music = sound.has_music();
    if sound.sample.is_some()
        && (device == Device::Dac || !has_music && matches!(device, Device::Iigs | Device::Amiga))
    {
        return recording(sound, device);
    }
    let Some(score) = sound
        .score
        .as_deref()
        .filter(|_| device != Device::Dac && (has_music || sound.sample.is_none()))
    else {
        return Err(error!(
            Unsupported,
            "it has no part for {device}; {}",
            foreign::written_for(sound)
        ));
    };
    let translate = device == Device::Gm && foreign::gm_list_is_mt32s(sound, rack);
    let mut arrangement = match native(sound, device, generation, rack).filter(|_| !translate) {
        Some(arrangement) => arrangement,
        None => foreign::arrange(sound, score, device, rack),
    };
    if arrangement.parts().is_empty() {
        arrangement.notices.push("it holds no notes, so it is silent".into());
    }
    let has_drums = device.sends_midi()
        || device.info().family == Family::Psg
        || rack.bank(device).is_some_and(|bank| bank.has_drums());
    if arrangement.rules == Rules::Live && !has_drums && arrangement.parts().contains(&DRUM_CHANNEL)
    {
        arrangement.notices.push(format!("there are no drums for {device}, so part 10 is played as notes; mute it if it is a drum part"));
    }
    if device == Device::Mt32 {
        arrangement.notices.push("what is heard is a General MIDI preview, not an MT-32".into());
    }
    Ok(arrangement)
}

/// The original's way, if the sound has a part for the device.
pub(super) fn native(
    sound: &Sound,
    device: Device,
    generation: Option<Generation>,
    rack: &Rack,
) -> Option<Arrangement> {
    let score = sound.score.as_deref().filter(|_| sound.has_music_for(device))?;
    let bank = rack.bank(device);
    let mut arrangement = match score {
        Score::Stream(stream) => sci::stream(stream, sound.generation, device, false),
        Score::Tracks(tracks) => {
            // Only the SCI1.1 AdLib driver has drums, and its bank shows it.
            let by_bank = bank
                .as_ref()
                .filter(|bank| bank.kind == BankKind::Adlib && !bank.is_built_in())
                .map(|bank| bank.generation);
            let own = match by_bank {
                Some(Generation::Sci11) => Generation::Sci11,
                Some(_) if sound.generation == Generation::Sci11 => Generation::Sci1,
                _ => sound.generation,
            };
            let chosen = generation.filter(|chosen| !chosen.is_agi()).unwrap_or(own);
            sci::tracks(
                &tracks.for_device(device, sound.generation),
                chosen,
                device,
                rack.hold_point,
            )
        }
        Score::Voices(voices) => agi::arrange(voices, sound.generation, device),
        Score::Iigs(timeline) => iigs(timeline, sound.generation, rack.has_own_bank(device)),
        Score::Midi(timeline) => midi_file(
            timeline,
            device,
            bank.as_ref().map_or(Generation::Sci1, |bank| bank.generation),
        ),
    };
    let needs_bank = match score {
        Score::Stream(_) => !matches!(
            device,
            Device::Pcjr | Device::Tandy | Device::Speaker | Device::Casio | Device::Gm
        ),
        Score::Tracks(_) | Score::Iigs(_) => device != Device::Speaker,
        Score::Voices(_) | Score::Midi(_) => false,
    };
    if needs_bank && !rack.has_own_bank(device) {
        let instead = if device.sends_midi() {
            "the synthesiser keeps its own sounds"
        } else {
            "the built-in one is used"
        };
        arrangement.notices.push(format!("there is no {device} bank with it, so {instead}"));
    }
    if device == Device::Casio {
        arrangement.notices.push("the layout of Sierra's Casio banks is not known, so programs and keys are left as written".into());
    }
    Some(arrangement)
}

/// Plays a timeline from its start on every pass.
pub(super) fn whole(events: Vec<Event>, mut arrangement: Arrangement) -> Arrangement {
    arrangement.sections = [events.clone(), events, Vec::new()];
    arrangement.release_at_ends();
    arrangement
}

/// An exported clip says which rules it wants; any other file gets Live ones.
fn midi_file(timeline: &Timeline, device: Device, generation: Generation) -> Arrangement {
    let mark = timeline.events.iter().find_map(|event| match event.message.action {
        Action::Control(cc::PERIOD_MARK, value @ 1..) => Some(value),
        _ => None,
    });
    let period = mark.and_then(|value| {
        crate::model::message::PeriodMark::generation(value, device.info().family)
    });
    let events = timeline.events.iter().filter_map(|&Event { tick, message }| {
        let action = match message.action {
            Action::Control(cc::PROGRAM, program) => Action::Program(program),
            Action::Control(cc::PERIOD_MARK, _) => return None,
            // Voices that were counted for another machine would starve the later parts.
            Action::Control(cc::VOICES, _) if mark.is_some() && period.is_none() => return None,
            action => action,
        };
        Some(Event { tick, message: action.on(message.channel) })
    });
    let rules = if period.is_some() { Rules::Period } else { Rules::Live };
    let mut arrangement = whole(
        events.collect(),
        Arrangement::new(
            rules,
            period.unwrap_or(generation),
            TickRate::MICROSECONDS,
            timeline.end_tick,
        ),
    );
    // Every channel starts on program 0, which a patch map must hear of.
    arrangement
        .open_with(arrangement.parts().into_iter().map(|channel| Action::Program(0).on(channel)));
    arrangement
}

fn iigs(timeline: &Timeline, generation: Generation, own_bank: bool) -> Arrangement {
    // Any controller is a volume for later notes. Expression means nearly that everywhere else.
    let events = timeline.events.iter().map(|&Event { tick, message }| match message.action {
        Action::Control(number, value) if number != cc::VOLUME => {
            Event { tick, message: Action::Control(cc::EXPRESSION, value).on(message.channel) }
        }
        _ => Event { tick, message },
    });
    let mut arrangement = whole(
        events.collect(),
        Arrangement::new(Rules::Period, generation, TickRate::SIERRA, timeline.end_tick),
    );
    for channel in arrangement.parts() {
        // Every program above the map's end is the default instrument.
        arrangement.open_with(
            [Action::Program(if own_bank { 127 } else { 0 }), Action::Control(cc::EXPRESSION, 127)]
                .map(|action| action.on(channel)),
        );
        for section in [FIRST, REPEAT] {
            arrangement.push(
                section,
                timeline.end_tick,
                Action::Control(cc::ALL_SOUND_OFF, 0).on(channel),
            );
        }
    }
    arrangement
}

/// One note on the recording's own instrument.
fn recording(sound: &Sound, device: Device) -> Result<Arrangement> {
    let (seconds, endless) = sound
        .sample
        .as_ref()
        .map_or((0.0, false), |sample| (sample.seconds(), sample.repeats == 0));
    let end_tick = (seconds * 1e6).ceil() as u64;
    let generation = if device == Device::Iigs { Generation::Agi2 } else { Generation::Sci1 };
    let mut arrangement =
        Arrangement::new(Rules::Period, generation, TickRate::MICROSECONDS, end_tick);
    let (key, volume) = match sound.iigs_bank {
        Some(_) if device == Device::Iigs => {
            SampleResource::parse(&sound.source).map(|sample| (sample.note, sample.volume))?
        }
        _ => (ROOT_KEY, 127),
    };
    arrangement.open_with(
        [
            Action::Control(cc::VOICES, 1),
            Action::Control(cc::VOLUME, volume),
            Action::NoteOn(key, 127),
        ]
        .map(|action| action.on(0)),
    );
    // The chips loop an endless recording by themselves, and must be stopped.
    if endless && device != Device::Dac {
        arrangement.push(CODA, end_tick, Action::Control(cc::ALL_SOUND_OFF, 0).on(0));
    } else {
        for action in [Action::Control(cc::ALL_SOUND_OFF, 0), Action::NoteOn(key, 127)] {
            arrangement.push(REPEAT, 0, action.on(0));
        }
    }
    Ok(arrangement)
}
