//! A MIDI file on Sierra's ticks, with only what some driver obeys.

use super::losses::Losses;
use super::played::as_played;
use super::tidy;
use crate::driver::module::roland::BEND_SEMITONES;
use crate::error::Result;
use crate::format::smf;
use crate::format::smf_marks::{self, Mark};
use crate::format::smf_outline::Outline;
use crate::live::{Entry, Parameter};
use crate::model::message::{PeriodMark, WHEEL_CENTRE, cc};
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, DRUM_CHANNEL, Family, Generation, PARTS, Settings};
use crate::player::restatement;

#[derive(Clone)]
pub struct Piece {
    /// On the file's own channels. The wheel spans an octave each way.
    pub timeline: Timeline,
    pub marks: Vec<(u64, Mark)>,
    /// For a file that was exported from a game: what it was played on.
    pub origin: Option<(Family, Generation)>,
    pub has_drums: bool,
}

fn origin(file: &Timeline) -> Option<(Family, Generation)> {
    let value = file.events.iter().find_map(|event| match event.message.action {
        Action::Control(cc::PERIOD_MARK, value @ 1..) => Some(value),
        _ => None,
    })?;
    let mut families = crate::Device::ALL.iter().map(|device| device.info().family);
    families.find_map(|family| Some((family, PeriodMark::generation(value, family)?)))
}

/// In a file that Halfdome exported, the music may begin at a marker, after an upload or a rest.
fn marked_start_seconds(file: &Timeline, outline: &Outline) -> Option<f64> {
    let &(seconds, _) = outline.markers.iter().find(|(_, text)| text == "start")?;
    let first_note = file.events.iter().find(|event| event.message.is_note_on())?;
    let first_seconds = TickRate::MICROSECONDS.to_seconds(first_note.tick + 10);
    (0.0 < seconds && seconds <= first_seconds).then_some(seconds)
}

fn opens_with_upload(file: &Timeline, outline: &Outline, start_seconds: f64) -> bool {
    let is_early =
        |event: &Event| TickRate::MICROSECONDS.to_seconds(event.tick + 10) < start_seconds;
    start_seconds > 0.0 && (outline.has_sysex || file.events.first().is_some_and(is_early))
}

/// A wheel with this range, as one that spans an octave each way.
fn rescaled(wheel: u16, range_semitones: u8) -> u16 {
    let centre = f64::from(WHEEL_CENTRE);
    let scale = f64::from(range_semitones) / f64::from(BEND_SEMITONES);
    let offset = (f64::from(wheel) - centre) * scale;
    (centre + offset).round().clamp(0.0, 2.0 * centre - 1.0) as u16
}

impl Piece {
    pub fn read(midi_file: &[u8], settings: &Settings) -> Result<(Self, Losses)> {
        let mut file = smf::parse(midi_file, &mut Vec::new())?;
        let outline = Outline::read(midi_file)?;
        let start_seconds = marked_start_seconds(&file, &outline).unwrap_or(0.0);
        // Each time is rounded by itself, so no error adds up.
        let tick_of = |us: u64| {
            let seconds = TickRate::MICROSECONDS.to_seconds(us) - start_seconds;
            (seconds * TickRate::SIERRA.ticks as f64).round() as u64
        };

        let is_for_a_module = opens_with_upload(&file, &outline, start_seconds);
        let origin = origin(&file).or(is_for_a_module.then_some((Family::Midi, Generation::Sci1)));
        let has_drums = match origin {
            None => settings.drums,
            Some((Family::Midi, _) | (Family::Fm, Generation::Sci11)) => true,
            Some((family, generation)) => generation.is_agi() && family != Family::Iigs,
        };
        let marks = smf_marks::take(&mut file, &outline);
        let marks = marks.into_iter().map(|(us, mark)| (tick_of(us), mark)).collect();
        for tick in file.events.iter_mut().map(|event| &mut event.tick).chain([&mut file.end_tick])
        {
            *tick = tick_of(*tick);
        }
        let mut piece = Self { timeline: Timeline::default(), marks, origin, has_drums };
        let mut losses = Losses::new(outline, start_seconds);
        if origin.is_some() {
            piece.copy(&file, settings);
        } else {
            piece.timeline = as_played(file, settings, &mut losses);
            tidy::notes(&mut piece.timeline);
            piece.close_loop(&mut losses);
        }
        tidy::cut(&mut piece.timeline);
        piece
            .marks
            .retain(|&(tick, mark)| tick <= piece.timeline.end_tick && mark != Mark::LoopEnd);
        Ok((piece, losses))
    }

    /// What was exported from a game is already as a driver heard it.
    fn copy(&mut self, file: &Timeline, settings: &Settings) {
        self.timeline.end_tick = file.end_tick;
        let mut entries = [Entry::NONE; PARTS];
        let mut ranges_semitones = [BEND_SEMITONES; PARTS];
        for &Event { tick, message } in &file.events {
            let part = usize::from(message.channel);
            if let Action::Control(number, value) = message.action
                && let Some(entered) = entries[part].control(number, value)
                && entered.parameter == Parameter::BendRange
            {
                ranges_semitones[part] = entered.coarse;
            }
            let action = match message.action {
                Action::Control(cc::PERIOD_MARK, PeriodMark::NONE) => {
                    self.timeline.end_tick = tick;
                    continue;
                }
                _ if !settings.is_heard(part) => continue,
                Action::Wheel(wheel) => Action::Wheel(rescaled(wheel, ranges_semitones[part])),
                Action::Control(cc::PROGRAM, program) => Action::Program(program),
                Action::Control(cc::VELOCITY_OR_MUTE, _) if self.sets_velocity_itself() => {
                    message.action
                }
                Action::Control(cc::MODULATION | cc::VOLUME | cc::PAN | cc::PEDAL, _)
                | Action::NoteOn(..)
                | Action::NoteOff(_)
                | Action::Program(_) => message.action,
                _ => continue,
            };
            // A program change and the controller that stands for it are one event.
            let event = Event { tick, message: action.on(message.channel) };
            if !matches!(action, Action::Program(_)) || self.timeline.events.last() != Some(&event)
            {
                self.timeline.events.push(event);
            }
        }
    }

    /// A game's sound ends where its loop does, and carries its wheels and volumes over the turn.
    fn close_loop(&mut self, losses: &mut Losses) {
        let end_tick = self.timeline.end_tick;
        let repeat = smf_marks::repeat(&self.marks, end_tick).unwrap_or(0..end_tick);
        for event in self.note_ons().filter(|event| event.tick >= repeat.end) {
            losses.add(event.tick, "a note comes after the loop's end, and is left out".into());
        }
        self.timeline.end_tick = repeat.end;
        let events = &mut self.timeline.events;
        events.retain(|event| {
            event.tick < repeat.end || matches!(event.message.action, Action::NoteOff(_))
        });

        let restated = restatement(events, &repeat).into_iter();
        let place = events.partition_point(|event| event.tick < repeat.start);
        events.splice(place..place, restated.map(|message| Event { tick: repeat.start, message }));
    }

    /// True if it came from SCI0's AdLib driver, whose controller 4Eh it then has.
    pub fn sets_velocity_itself(&self) -> bool {
        matches!(self.origin, Some((Family::Fm, generation)) if generation.is_sci0())
    }

    pub fn is_drums(&self, part: u8) -> bool {
        self.has_drums && part == DRUM_CHANNEL
    }

    pub fn events_of(&self, part: u8) -> impl Iterator<Item = &Event> {
        self.timeline.events.iter().filter(move |event| event.message.channel == part)
    }

    pub fn note_ons(&self) -> impl Iterator<Item = &Event> {
        self.timeline.events.iter().filter(|event| event.message.is_note_on())
    }

    /// The parts that have notes, in order.
    pub fn parts(&self) -> Vec<u8> {
        (0..PARTS as u8)
            .filter(|&part| self.timeline.has_notes(|channel| channel == part))
            .collect()
    }
}
