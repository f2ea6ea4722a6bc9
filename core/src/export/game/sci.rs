//! A piece as an SCI sound: its channels, and what each device is given of them.

use super::cast::{Casting, Room, Seat};
use super::losses::Losses;
use super::piece::Piece;
use super::turn::turning_early;
use crate::export::Job;
use crate::format::bank::adlib::PROGRAMS_IN_HALF;
use crate::format::sci::sound::Sci0Channel;
use crate::format::sci::writer::{self, TrackHead};
use crate::format::smf_marks::{LAST_NUMBERED_CUE, Mark};
use crate::model::message::cc;
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, Opening, Timeline};
use crate::model::{Action, DRUM_CHANNEL, Device, Family, Generation, PARTS};

/// The MT-32's channels come first. The tenth is last, since some drivers take it for drums.
const CHANNELS: [u8; 15] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 0, DRUM_CHANNEL];
const MT32_PARTS: usize = 8;
/// In a channel's count of voices.
const RHYTHM_ON: u8 = 0x80;
/// As the control channel's reverb: leave the game's setting.
const GAMES_REVERB: u8 = 127;

/// The sound's channel for each part.
struct Channels([Option<u8>; PARTS]);

impl Channels {
    /// A part stays where it is if the MT-32 has that channel.
    fn of(piece: &Piece, casting: &Casting) -> Self {
        let mut channels = [None; PARTS];
        if piece.is_drums(DRUM_CHANNEL) && piece.parts().contains(&DRUM_CHANNEL) {
            channels[usize::from(DRUM_CHANNEL)] = Some(DRUM_CHANNEL);
        }
        let parts: Vec<u8> = casting.melodic_parts().collect();
        for &part in
            parts.iter().take(MT32_PARTS).filter(|part| CHANNELS[..MT32_PARTS].contains(part))
        {
            channels[usize::from(part)] = Some(part);
        }
        for part in parts.into_iter().map(usize::from) {
            let free = CHANNELS.into_iter().find(|&channel| !channels.contains(&Some(channel)));
            channels[part] = channels[part].or(free);
        }
        Self(channels)
    }

    fn get(&self, part: u8) -> Option<u8> {
        self.0[usize::from(part)]
    }

    fn moved(&self, &Event { tick, message }: &Event) -> Option<Event> {
        Some(Event { tick, message: message.action.on(self.get(message.channel)?) })
    }
}

fn module(device: Device) -> Room {
    Room { parts: MT32_PARTS, has_drums: true, ..Room::of(device, 15) }
}

/// The program, volume and pan that a part has on the first tick, before any note.
fn opening(piece: &Piece, part: u8) -> (Opening, usize) {
    let mut opening = Opening { program: 0, volume: 127, pan: 64 };
    let mut event_count = 0;
    for event in
        piece.events_of(part).take_while(|event| event.tick == 0 && !event.message.is_note_on())
    {
        match event.message.action {
            Action::Program(program) => opening.program = program,
            Action::Control(cc::VOLUME, volume) => opening.volume = volume,
            Action::Control(cc::PAN, pan) => opening.pan = pan,
            _ => {}
        }
        event_count += 1;
    }
    (opening, event_count)
}

fn note_missing_programs(
    piece: &Piece,
    seats: &[Seat],
    has: impl Fn(u8) -> bool,
    losses: &mut Losses,
) {
    for seat in seats.iter().filter(|seat| !piece.is_drums(seat.part)) {
        let mut unheard = Some(0);
        for event in piece.events_of(seat.part) {
            match event.message.action {
                Action::Program(program) => unheard = Some(program),
                Action::NoteOn(..) => {
                    if let Some(program) = unheard.take().filter(|&program| !has(program)) {
                        let part = seat.part + 1;
                        losses.add(
                            event.tick,
                            format!(
                                "part {part} plays program {program}, which the AdLib bank lacks"
                            ),
                        );
                    }
                }
                _ => {}
            }
        }
    }
}

/// Notes each move of a controller that only some drivers obey.
fn note_controller(
    piece: &Piece,
    (controller, resting): (u8, u8),
    remark: &str,
    losses: &mut Losses,
) {
    for event in piece.timeline.events.iter().filter(|_| piece.origin.is_none()) {
        if matches!(event.message.action, Action::Control(number, value) if number == controller && value != resting)
        {
            let part = event.message.channel + 1;
            losses.add(event.tick, format!("part {part} sends controller {controller}, {remark}"));
        }
    }
}

/// SCI0's drivers have only 47 steps each way.
fn note_octave_bends(piece: &Piece, losses: &mut Losses) {
    for event in piece.timeline.events.iter().filter(|_| piece.origin.is_none()) {
        if matches!(event.message.action, Action::Wheel(0 | 16_383)) {
            let part = event.message.channel + 1;
            losses.add(
                event.tick,
                format!("part {part} bends by an octave, which SCI0 makes 25 cents less"),
            );
        }
    }
}

const MODULATION_REMARK: &str = "the mod wheel, which only MIDI modules obey";

fn has_program(job: &Job, program: u8) -> bool {
    job.rack.bank(Device::AdLib).is_some_and(|bank| bank.label(program).is_some())
}

/// The events of the control channel.
fn control_events(piece: &Piece, generation: Generation, losses: &mut Losses) -> Vec<Event> {
    let mut count = LAST_NUMBERED_CUE;
    let mut events = Vec::new();
    for &(mut tick, mark) in &piece.marks {
        let action = match mark {
            Mark::Loop | Mark::LoopEnd => LOOP_POINT.action,
            Mark::Cue(number @ ..LAST_NUMBERED_CUE) => {
                // The sequencer takes no cue from the first tick.
                tick = tick.max(generation.is_multi_track().into());
                Action::Program(number as u8)
            }
            Mark::Cue(number) => {
                let step = number.saturating_sub(count).min(127);
                count += step;
                Action::Control(cc::CUE, step as u8)
            }
            Mark::Hold(number) if generation.is_multi_track() => {
                Action::Control(cc::HOLD_POINT, number)
            }
            Mark::Hold(_) => {
                losses.add(tick, "SCI0 has no hold points".into());
                continue;
            }
        };
        events.push(Event { tick, message: action.on(CONTROL_CHANNEL) });
    }
    events.sort_by_key(|event| event.tick);
    events
}

/// The sound, and what each device plays of it.
pub fn single_stream(job: &Job, piece: &Piece, losses: &mut Losses) -> (Vec<u8>, Vec<String>) {
    let casting = Casting::new(job, piece);
    let channels = Channels::of(piece, &casting);
    let mut header = [Sci0Channel { voices: 0, mask: 0 }; 16];
    let mut devices = Vec::new();
    let rooms = [
        Room::of(Device::AdLib, 9),
        module(Device::Mt32),
        Room::of(Device::Tandy, 1),
        Room::of(Device::Speaker, 1),
        Room::of(Device::Amiga, 1),
    ];
    for room in rooms {
        let info = room.device.info();
        let reaches = |channel: u8| !info.is_mt32() || (1..=DRUM_CHANNEL).contains(&channel);
        let seats = casting.seats(room, |part| channels.get(part).is_some_and(reaches));
        for (seat, channel) in
            seats.iter().filter_map(|seat| Some((seat, channels.get(seat.part)?)))
        {
            let entry = &mut header[usize::from(channel)];
            entry.mask |= info.mask;
            if info.family == Family::Fm {
                entry.voices = seat.voices;
            } else if piece.is_drums(seat.part) {
                entry.voices |= RHYTHM_ON;
            }
        }
        if info.family == Family::Fm {
            // A game's sound may have more parts than voices, and wait for the game to hand those out.
            let came_from_it =
                matches!(piece.origin, Some((Family::Fm, _))) && job.parts.is_empty();
            for channel in casting
                .melodic_parts()
                .filter(|_| came_from_it)
                .filter_map(|part| channels.get(part))
            {
                header[usize::from(channel)].mask |= info.mask;
            }
            let has =
                |program| usize::from(program) < 2 * PROGRAMS_IN_HALF && has_program(job, program);
            note_missing_programs(piece, &seats, has, losses);
        }
        devices.push(casting.account(room.device, &seats, losses));
    }
    note_controller(piece, (cc::MODULATION, 0), MODULATION_REMARK, losses);
    note_octave_bends(piece, losses);
    note_controller(
        piece,
        (cc::VOLUME, 127),
        "the volume, which SCI0's AdLib driver ignores",
        losses,
    );

    // The AdLib needs a program, and obeys velocity only once it is told to.
    let mut events = Vec::new();
    for part in piece.parts() {
        let program = Action::Program(opening(piece, part).0.program);
        let velocity =
            (!piece.sets_velocity_itself()).then_some(Action::Control(cc::VELOCITY_OR_MUTE, 127));
        let actions = [program].into_iter().chain(velocity);
        events.extend(
            actions
                .filter_map(|action| channels.moved(&Event { tick: 0, message: action.on(part) })),
        );
    }
    events.extend(control_events(piece, Generation::Sci0, losses));
    events.extend(piece.timeline.events.iter().filter_map(|event| channels.moved(event)));
    events.sort_by_key(|event| event.tick);
    let timeline = Timeline { events, end_tick: piece.timeline.end_tick };
    (writer::single_stream(header, &timeline), devices)
}

fn track(piece: &Piece, seat: Seat, channels: &Channels) -> Option<Vec<u8>> {
    let (opening, opening_events) = opening(piece, seat.part);
    let is_needed = |&(index, event): &(usize, &Event)| match event.message.action {
        // Here it would mute the channel.
        Action::Control(cc::VELOCITY_OR_MUTE, _) => false,
        Action::Program(_) | Action::Control(cc::VOLUME | cc::PAN, _) => index >= opening_events,
        _ => true,
    };
    let needed = piece.events_of(seat.part).enumerate().filter(is_needed);
    let events = needed.filter_map(|(_, event)| channels.moved(event)).collect();
    let head = TrackHead {
        channel: channels.get(seat.part)?,
        is_drums: piece.is_drums(seat.part),
        voices: seat.voices,
        opening,
    };
    Some(writer::track(&head, &Timeline { events, end_tick: piece.timeline.end_tick }))
}

/// Only the AdLib driver of SCI1.1 has drums; an older one would play their keys as a tune.
fn is_for_sci11(job: &Job, piece: &Piece) -> bool {
    let games_bank = job.rack.bank(Device::AdLib).filter(|bank| !bank.is_built_in());
    let of_piece = piece.origin.map(|(_, generation)| generation);
    job.settings.generation.or(of_piece).or(games_bank.map(|bank| bank.generation))
        == Some(Generation::Sci11)
}

/// The sound, and what each device plays of it.
pub fn multi_track(job: &Job, piece: &Piece, losses: &mut Losses) -> (Vec<u8>, Vec<String>) {
    let casting = Casting::new(job, piece);
    let channels = Channels::of(piece, &casting);
    let piece = &turning_early(piece, losses);
    let control_head = TrackHead {
        channel: CONTROL_CHANNEL,
        is_drums: false,
        voices: 0,
        opening: Opening { program: 0, volume: GAMES_REVERB, pan: 64 },
    };
    let events = control_events(piece, Generation::Sci1, losses);
    let control =
        writer::track(&control_head, &Timeline { events, end_tick: piece.timeline.end_tick });

    let rooms = [
        Room { has_drums: is_for_sci11(job, piece), ..Room::of(Device::AdLib, 9) },
        module(Device::Gm),
        module(Device::Mt32),
        Room::of(Device::Cms, 12),
        Room::of(Device::Tandy, 3),
        Room::of(Device::Speaker, 1),
        Room::of(Device::Amiga, 4),
    ];
    let mut on_adlib = Vec::new();
    let mut lists = Vec::new();
    let mut devices = Vec::new();
    for room in rooms {
        let info = room.device.info();
        let mut seats = casting.seats(room, |part| channels.get(part).is_some());
        if info.family == Family::Fm {
            on_adlib.clone_from(&seats);
            note_missing_programs(piece, &seats, |program| has_program(job, program), losses);
        }
        // With the AdLib's count of voices they can share its tracks.
        if matches!(info.family, Family::Midi | Family::Cms) {
            for seat in &mut seats {
                let like = on_adlib.iter().find(|other| other.part == seat.part);
                seat.voices = like.map_or(1, |other| other.voices);
            }
        }
        let tracks = seats.iter().filter_map(|&seat| track(piece, seat, &channels));
        // A track that came before the control track would lose the first tick of every later pass.
        lists.push((info.lists[0], [control.clone()].into_iter().chain(tracks).collect()));
        devices.push(casting.account(room.device, &seats, losses));
    }
    note_controller(piece, (cc::MODULATION, 0), MODULATION_REMARK, losses);
    lists.sort_by_key(|&(hardware, _)| hardware);
    (writer::multi_track(&lists), devices)
}
