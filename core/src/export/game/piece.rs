//! A MIDI file on Sierra's ticks, with only what some driver obeys.

use super::losses::Losses;
use super::tidy;
use crate::driver::module::roland::BEND_SEMITONES;
use crate::error::Result;
use crate::format::smf;
use crate::format::smf_outline::Outline;
use crate::model::message::{PeriodMark, WHEEL_CENTRE, cc};
use crate::model::score::{Event, TickRate, Timeline};
use crate::model::{Action, DRUM_CHANNEL, Family, Generation, PARTS, Settings};

/// What a marker means to a game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Loop,
    LoopEnd,
    Cue(u32),
    Hold(u8),
}

impl Mark {
    /// `next_cue` is for a cue with no number.
    fn of(text: &str, next_cue: u32) -> Option<Self> {
        let letters: String = text.to_lowercase().matches(char::is_alphabetic).collect();
        let number: Option<u32> = text.matches(char::is_numeric).collect::<String>().parse().ok();
        match &letters[..] {
            "loop" | "loopstart" | "looppoint" => Some(Self::Loop),
            "loopend" => Some(Self::LoopEnd),
            "cue" => Some(Self::Cue(number.unwrap_or(next_cue))),
            "hold" => Some(Self::Hold(number.unwrap_or(1).min(127) as u8)),
            _ => None,
        }
    }
}

pub struct Piece {
    /// On the file's own channels. The wheel spans an octave each way.
    pub timeline: Timeline,
    pub marks: Vec<(u64, Mark)>,
    /// For a file that was exported from a game: what it was played on.
    pub origin: Option<(Family, Generation)>,
    pub has_drums: bool,
}

/// What a channel's later messages depend on.
#[derive(Clone, Copy)]
struct Channel {
    bend_semitones: u8,
    /// The number of the registered parameter, high and low.
    parameter: [u8; 2],
    volume: u8,
    expression: u8,
}

impl Channel {
    /// What the message becomes, or else what it is that no driver obeys.
    fn translate(&mut self, action: Action) -> Result<Option<Action>, String> {
        match action {
            Action::Control(cc::RPN_HIGH, value) => self.parameter[0] = value,
            Action::Control(cc::RPN_LOW, value) => self.parameter[1] = value,
            Action::Control(cc::NRPN_HIGH | cc::NRPN_LOW, _) => self.parameter = [127; 2],
            Action::Control(cc::DATA_ENTRY, value) if self.parameter == [0; 2] => {
                self.bend_semitones = value
            }
            Action::Control(cc::VOLUME, value) => {
                self.volume = value;
                return Ok(Some(self.level()));
            }
            Action::Control(cc::EXPRESSION, value) => {
                self.expression = value;
                return Ok(Some(self.level()));
            }
            Action::Control(cc::PROGRAM, program) => return Ok(Some(Action::Program(program))),
            Action::Control(cc::MODULATION | cc::PAN | cc::PEDAL, _) => return Ok(Some(action)),
            // A DAW sends these of its own accord.
            Action::Control(cc::BANK | 32, 0)
            | Action::Control(cc::DATA_ENTRY_FINE | cc::ALL_SOUND_OFF..=cc::ALL_NOTES_OFF, _)
            | Action::System(_) => {}
            Action::Control(number, _) => return Err(format!("controller {number}")),
            Action::Pressure(_) | Action::KeyPressure(..) => return Err("pressure".into()),
            Action::Wheel(wheel) => return Ok(Some(Action::Wheel(self.within_an_octave(wheel)))),
            Action::NoteOn(..) | Action::NoteOff(_) | Action::Program(_) => {
                return Ok(Some(action));
            }
        }
        Ok(None)
    }

    fn level(&self) -> Action {
        Action::Control(
            cc::VOLUME,
            (u16::from(self.volume) * u16::from(self.expression) / 127) as u8,
        )
    }

    fn within_an_octave(&self, wheel: u16) -> u16 {
        let centre = f64::from(WHEEL_CENTRE);
        let offset = (f64::from(wheel) - centre) * f64::from(self.bend_semitones)
            / f64::from(BEND_SEMITONES);
        (centre + offset).round().clamp(0.0, 2.0 * centre - 1.0) as u16
    }
}

fn origin(file: &Timeline) -> Option<(Family, Generation)> {
    let value = file.events.iter().find_map(|event| match event.message.action {
        Action::Control(cc::PERIOD_MARK, value @ 1..) => Some(value),
        _ => None,
    })?;
    let mut families = crate::Device::ALL.iter().map(|device| device.info().family);
    families.find_map(|family| Some((family, PeriodMark::generation(value, family)?)))
}

/// In a file that Halfdome exported for a module, the music begins at a marker after the upload.
fn end_of_upload_seconds(file: &Timeline, outline: &Outline) -> Option<f64> {
    let &(seconds, _) = outline.markers.iter().find(|(_, text)| text == "start")?;
    let first_note = file.events.iter().find(|event| event.message.is_note_on())?;
    let first_seconds = TickRate::MICROSECONDS.to_seconds(first_note.tick + 10);
    (0.0 < seconds && seconds <= first_seconds).then_some(seconds)
}

fn marks(outline: &Outline, tick_of: impl Fn(f64) -> u64) -> Vec<(u64, Mark)> {
    let mut next_cue = 1;
    let mut marks = Vec::new();
    for (seconds, text) in &outline.markers {
        let Some(mark) = Mark::of(text, next_cue) else { continue };
        if let Mark::Cue(number) = mark {
            next_cue = number.saturating_add(1);
        }
        marks.push((tick_of(*seconds), mark));
    }
    marks
}

impl Piece {
    pub fn read(midi_file: &[u8], settings: &Settings) -> Result<(Self, Losses)> {
        let file = smf::parse(midi_file, &mut Vec::new())?;
        let outline = Outline::read(midi_file)?;
        let upload_seconds = end_of_upload_seconds(&file, &outline);
        let start_seconds = upload_seconds.unwrap_or(0.0);
        // Each time is rounded by itself, so no error adds up.
        let tick_of = |seconds: f64| {
            ((seconds - start_seconds) * TickRate::SIERRA.ticks as f64).round() as u64
        };
        let tick_of_us = |us| tick_of(TickRate::MICROSECONDS.to_seconds(us));

        let origin = origin(&file).or(upload_seconds.map(|_| (Family::Midi, Generation::Sci1)));
        let has_drums = match origin {
            None => settings.drums,
            Some((Family::Midi, _) | (Family::Fm, Generation::Sci11)) => true,
            Some((family, generation)) => generation.is_agi() && family != Family::Iigs,
        };
        let marks = marks(&outline, tick_of);
        let mut piece = Self { timeline: Timeline::default(), marks, origin, has_drums };
        let mut losses = Losses::new(outline, start_seconds);

        let bend_semitones =
            if origin.is_some() { BEND_SEMITONES } else { settings.bend_range_semitones };
        let mut channels =
            [Channel { bend_semitones, parameter: [127; 2], volume: 127, expression: 127 }; PARTS];
        let mut end_tick = tick_of_us(file.end_tick);
        for &Event { tick: us, message } in &file.events {
            let tick = tick_of_us(us);
            let part = usize::from(message.channel);
            let action = match (message.action, channels[part].translate(message.action)) {
                (Action::Control(cc::PERIOD_MARK, PeriodMark::NONE), _) if origin.is_some() => {
                    end_tick = tick;
                    None
                }
                _ if !settings.is_heard(part) => None,
                (_, Ok(action)) => action,
                (Action::Control(cc::VELOCITY_OR_MUTE, _), _) if piece.sets_velocity_itself() => {
                    Some(message.action)
                }
                (_, Err(_)) if origin.is_some() => None,
                (Action::Control(number, _), _) if cc::OURS.contains(&number) => None,
                (_, Err(what)) => {
                    losses.add(
                        tick,
                        format!("part {} sends {what}, which the drivers ignore", part + 1),
                    );
                    None
                }
            };
            let event = action.map(|action| Event { tick, message: action.on(message.channel) });
            piece.push(event);
        }
        piece.end_at(end_tick, &mut losses);
        Ok((piece, losses))
    }

    /// A program change and the controller that stands for it are one event.
    fn push(&mut self, event: Option<Event>) {
        let is_twin = |event: &Event| {
            matches!(event.message.action, Action::Program(_))
                && self.timeline.events.last() == Some(event)
        };
        let event = event.filter(|event| !is_twin(event));
        self.timeline.events.extend(event);
    }

    fn end_at(&mut self, file_end_tick: u64, losses: &mut Losses) {
        self.timeline.end_tick = file_end_tick;
        if self.origin.is_none() {
            tidy::notes(&mut self.timeline);
        }
        let loop_end = self.marks.iter().find(|&&(tick, mark)| mark == Mark::LoopEnd && tick > 0);
        if let Some(&(tick, _)) = loop_end.filter(|_| self.origin.is_none()) {
            self.timeline.end_tick = tick;
            for event in self.note_ons().filter(|event| event.tick >= tick) {
                losses.add(event.tick, "a note comes after the loop's end, and is left out".into());
            }
            self.timeline.events.retain(|event| event.tick < tick || !event.message.is_note_on());
        }
        tidy::cut(&mut self.timeline);
        self.marks.retain(|&(tick, mark)| tick <= self.timeline.end_tick && mark != Mark::LoopEnd);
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
