//! Loop points and cues, in each of the ways that MIDI files have them.

use std::ops::Range;

use super::smf_outline::Outline;
use crate::model::Action;
use crate::model::message::cc;
use crate::model::score::{CONTROL_CHANNEL, Event, LOOP_POINT, Timeline};

/// RPG Maker's loop point, which sequencers with no markers have taken up.
const LOOP_CONTROLLER: u8 = 111;
/// Beside this, that controller is Apogee's or HMI's, and means something else.
const RIVAL_CONTROLLER: u8 = 110;
/// Sierra's controller 60h counts on from here.
pub const LAST_NUMBERED_CUE: u32 = 127;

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

fn of_markers(outline: &Outline) -> Vec<(u64, Mark)> {
    let mut next_cue = 1;
    let mut marks = Vec::new();
    for (seconds, text) in &outline.markers {
        let Some(mark) = Mark::of(text, next_cue) else { continue };
        if let Mark::Cue(number) = mark {
            next_cue = number.saturating_add(1);
        }
        marks.push(((seconds * 1e6) as u64, mark));
    }
    marks
}

/// Takes the messages that are marks out of the music. Channel 16 is Sierra's if it has no notes.
fn take_from_events(file: &mut Timeline) -> Vec<(u64, Mark)> {
    let is_rival =
        |event: &Event| matches!(event.message.action, Action::Control(RIVAL_CONTROLLER, _));
    let has_rival = file.events.iter().any(is_rival);
    let is_sierras = !file.has_notes(|channel| channel == CONTROL_CHANNEL);
    let mut count = LAST_NUMBERED_CUE;
    let mut mark_of = |Event { tick, message }| match message.action {
        Action::Control(LOOP_CONTROLLER, _) if !has_rival => Some(Mark::Loop),
        _ if !is_sierras || message.channel != CONTROL_CHANNEL => None,
        _ if message == LOOP_POINT => Some(Mark::Loop),
        // A DAW opens every channel with a program.
        Action::Program(number) if tick > 0 => Some(Mark::Cue(number.into())),
        Action::Control(cc::CUE, step) => {
            count += u32::from(step);
            Some(Mark::Cue(count))
        }
        Action::Control(cc::HOLD_POINT, number) => Some(Mark::Hold(number)),
        _ => None,
    };
    let mut marks = Vec::new();
    file.events.retain(|&event| {
        let mark = mark_of(event);
        marks.extend(mark.map(|mark| (event.tick, mark)));
        mark.is_none()
    });
    marks
}

/// In order, with their times in microseconds. Markers have the last word on the loop.
pub fn take(file: &mut Timeline, outline: &Outline) -> Vec<(u64, Mark)> {
    let mut marks = of_markers(outline);
    let has_loop = marks.iter().any(|&(_, mark)| mark == Mark::Loop);
    let of_events = take_from_events(file);
    marks.extend(of_events.into_iter().filter(|&(_, mark)| !has_loop || mark != Mark::Loop));
    marks.sort_by_key(|&(us, _)| us);
    marks.dedup();
    marks
}

/// From the last loop point before the first loop end, or before the file's.
pub fn repeat(marks: &[(u64, Mark)], end_tick: u64) -> Option<Range<u64>> {
    let ticks_of = |wanted| marks.iter().filter(move |mark| mark.1 == wanted).map(|mark| mark.0);
    let marked_end = ticks_of(Mark::LoopEnd).find(|&tick| tick > 0);
    let end = marked_end.unwrap_or(end_tick).min(end_tick);
    let start = ticks_of(Mark::Loop).rfind(|&tick| tick < end).or(marked_end.map(|_| 0))?;
    Some(start..end)
}

/// A chip's music that Halfdome has exported may wait, only so that its bars fall on a DAW's.
pub fn skip_lead_in(file: &mut Timeline, marks: &mut [(u64, Mark)], outline: &Outline) {
    let is_period_mark =
        |event: &&Event| matches!(event.message.action, Action::Control(cc::PERIOD_MARK, _));
    let first_us = file.events.first().map_or(0, |event| event.tick);
    let is_ours = file.events.iter().find(is_period_mark).is_some_and(|mark| mark.tick == first_us);
    let is_start = |(seconds, text): &(f64, String)| {
        text == "start" && (seconds * 1e6 - first_us as f64).abs() < 10.0
    };
    if is_ours && outline.markers.iter().any(is_start) {
        let of_events = file.events.iter_mut().map(|event| &mut event.tick);
        for us in of_events.chain(marks.iter_mut().map(|(us, _)| us)).chain([&mut file.end_tick]) {
            *us = us.saturating_sub(first_us);
        }
    }
}
