//! A sound on a device that it was not written for: another device's part, by Live rules.

use super::arrangement::Arrangement;
use super::{iigs, multi_track, native, sci0};
use crate::driver::module::outbox::Outgoing;
use crate::driver::module::patch_map::{MapStage, send_through};
use crate::driver::module::roland;
use crate::driver::{Setup, Timing, agi, registry};
use crate::model::message::{bend_range, cc};
use crate::model::score::{Event, GENERAL_MIDI_LIST, Score, TickRate};
use crate::model::{Action, DRUM_CHANNEL, Device, Family, Generation, Rules, Sound};
use crate::rack::Rack;

const SQUARE_LEAD: u8 = 80;

/// A part, as the device that it was written for hears it.
struct Loan {
    lender: Device,
    arrangement: Arrangement,
}

pub fn written_for(sound: &Sound) -> String {
    let devices: Vec<_> =
        sound.devices().into_iter().map(|device| device.info().short_name).collect();
    if devices.is_empty() {
        "it names no machine".into()
    } else {
        format!("it is for {}", devices.join(", "))
    }
}

/// General MIDI falls back on the MT-32's list, whose programs only patch 4 can turn into its own.
pub fn gm_list_is_mt32s(sound: &Sound, rack: &Rack) -> bool {
    let Some(Score::Tracks(tracks)) = sound.score.as_deref() else { return false };
    let has_own_list =
        tracks.lists.iter().any(|(id, list)| *id == GENERAL_MIDI_LIST && !list.is_empty());
    !has_own_list && !rack.has_own_bank(Device::Gm)
}

/// The built-in banks are laid out as General MIDI.
fn has_general_midi_programs(device: Device, rack: &Rack) -> bool {
    device.info().is_general_midi() || !rack.has_own_bank(device)
}

fn best_loan(sound: &Sound, device: Device, rack: &Rack) -> Option<Loan> {
    let midi_scores: &[Device] =
        if has_general_midi_programs(device, rack) { &[Device::Gm, Device::Mt32] } else { &[] };
    let lenders = midi_scores.iter().chain(Device::BEST_TO_BORROW_FROM).copied();
    lenders
        .filter(|lender| !(lender.info().is_general_midi() && gm_list_is_mt32s(sound, rack)))
        .find_map(|lender| {
            Some(Loan { lender, arrangement: native::arrange(sound, lender, None, rack)? })
        })
}

/// For a sound that has a part for no device: whatever notes there are.
fn every_note(sound: &Sound, score: &Score, device: Device) -> Loan {
    match score {
        Score::Stream(stream) => {
            let lender = Device::Tandy;
            Loan {
                lender,
                arrangement: sci0::arrange_every_channel(stream, sound.generation, lender),
            }
        }
        Score::Tracks(all) => {
            let lender = Device::Gm;
            let tracks: Vec<_> = all.tracks.iter().collect();
            Loan {
                lender,
                arrangement: multi_track::arrange(&tracks, sound.generation, lender, None),
            }
        }
        _ => {
            let end_tick = (score.seconds() * 1e6) as u64;
            let arrangement =
                Arrangement::new(Rules::Live, Generation::Sci1, TickRate::MICROSECONDS, end_tick);
            Loan { lender: device, arrangement }
        }
    }
}

pub fn arrange(sound: &Sound, score: &Score, device: Device, rack: &Rack) -> Arrangement {
    let mut loan =
        best_loan(sound, device, rack).unwrap_or_else(|| every_note(sound, score, device));
    let general_midi = has_general_midi_programs(device, rack);
    if general_midi && loan.lender.info().has_rhythm_part() {
        loan.translate_to_general_midi(rack);
    }
    loan.drop_sierras_habits(score);

    let Loan { lender, mut arrangement } = loan;
    let is_agi = matches!(score, Score::Voices(_));
    let bend_semitones = if is_agi { agi::BEND_SEMITONES } else { roland::BEND_SEMITONES };
    for channel in arrangement.parts() {
        arrangement.open_with(bend_range(channel, bend_semitones));
        if is_agi && general_midi && channel != DRUM_CHANNEL {
            arrangement.open_with([Action::Program(SQUARE_LEAD).on(channel)]);
        }
    }

    arrangement.notices.clear();
    if !arrangement.parts().is_empty() {
        arrangement.notices.push(notice(sound, lender, device));
    }
    arrangement.rules = Rules::Live;
    arrangement.generation = rack.bank(device).map_or(Generation::Sci1, |bank| bank.generation);
    arrangement.mt32_parts = None;
    arrangement.already_mapped = device.info().is_general_midi();
    arrangement
}

fn notice(sound: &Sound, lender: Device, device: Device) -> String {
    if lender.info().is_mt32() && device.info().is_general_midi() {
        return "it has no General MIDI score, so the MT-32's is translated by the names of its \
                timbres"
            .into();
    }
    let parts = written_for(sound);
    let machine = device.label();
    format!("it was not written for the {machine} ({parts}), so its notes are played by Live rules")
}

impl Loan {
    /// Runs the lender's driver, and for the MT-32 the translation behind it.
    fn translate_to_general_midi(&mut self, rack: &Rack) {
        let bank = rack.bank(self.lender);
        let mut setup = Setup::new(self.lender, Rules::Period, self.arrangement.generation, 0);
        setup.volume = Some(15);
        let mut driver = registry::module_driver(bank.as_ref(), &setup);
        let translation = bank.as_ref().and_then(|bank| bank.midi()?.translation.clone());
        let mut stages = [translation.map(|map| MapStage::new(map).with_bend_ranges())];

        for events in self.arrangement.sections_mut() {
            for Event { tick, message } in std::mem::take(events) {
                driver.message(message, Timing::OnTick);
                for outgoing in driver.port().drain() {
                    if let Outgoing::Message(sent) = outgoing {
                        send_through(&mut stages, sent, &mut |message| {
                            events.push(Event { tick, message })
                        });
                    }
                }
            }
        }
    }

    fn has_drums(&self, score: &Score) -> bool {
        match self.lender.info().family {
            _ if matches!(score, Score::Voices(_)) => true,
            Family::Midi => true,
            Family::Fm => self.arrangement.generation == Generation::Sci11,
            _ => false,
        }
    }

    /// Takes out what only the lender's driver understands, and moves a melody off channel 10.
    fn drop_sierras_habits(&mut self, score: &Score) {
        let parts = self.arrangement.parts();
        let unused =
            (0..16).rev().find(|channel| *channel != DRUM_CHANNEL && !parts.contains(channel));
        let tenth = unused.filter(|_| !self.has_drums(score)).unwrap_or(DRUM_CHANNEL);
        let from_iigs = self.lender.info().family == Family::Iigs;
        let is_sierras_own = |action| {
            matches!(
                action,
                Action::Control(cc::VOICES..=cc::REVERB | cc::SHARE_VOICES..=cc::EVENT_TICK, _)
            )
        };

        for events in self.arrangement.sections_mut() {
            events.retain(|event| {
                parts.contains(&event.message.channel) && !is_sierras_own(event.message.action)
            });
            for Event { message, .. } in events {
                if message.channel == DRUM_CHANNEL {
                    message.channel = tenth;
                }
                if from_iigs && message.action == Action::Program(iigs::DEFAULT_PROGRAM) {
                    message.action = Action::Program(0);
                }
            }
        }
    }
}
