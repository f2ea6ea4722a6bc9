//! The audio thread's side of capturing what the host plays.

use std::sync::atomic::Ordering::Relaxed;

use halfdome_core::{Expression, Manner, NoteAction, PARTS, Performed, as_controllers};

use crate::host_midi::Played;
use crate::state::{Capture, Captured};
use crate::transport::HostTime;

/// A position that is further than this from where the last block ended is a jump.
const SLACK_BEATS: f64 = 0.05;

/// Positions are the host's, in quarter notes.
struct Take {
    /// The start of the bar in which it began.
    start_beats: f64,
    now_beats: f64,
    beats_per_minute: f64,
    signature: Option<(i32, i32)>,
    cycle_start_beats: Option<f64>,
    /// As the take has them so far.
    manners: [Manner; PARTS],
}

pub struct Recorder {
    queue: rtrb::Producer<Captured>,
    take: Option<Take>,
    has_gaps: bool,
}

impl Recorder {
    pub fn new(queue: rtrb::Producer<Captured>) -> Self {
        Self { queue, take: None, has_gaps: false }
    }

    pub fn is_recording(&self) -> bool {
        self.take.is_some()
    }

    fn write_at(&mut self, beats: f64, performed: Performed) {
        if let Some(take) = &self.take {
            self.has_gaps |= self.queue.push((beats - take.start_beats, performed)).is_err();
        }
    }

    fn write(&mut self, performed: Performed) {
        self.write_at(self.take.as_ref().map_or(0.0, |take| take.now_beats), performed);
    }

    pub fn hear(&mut self, played: &Played) {
        let bytes = match *played {
            Played::Midi(bytes) => bytes,
            Played::Note(address, action) => match (address.channel.zip(address.key), action) {
                (Some((channel, key)), NoteAction::On(velocity)) => [0x90 | channel, key, velocity],
                (Some((channel, key)), NoteAction::Off | NoteAction::Choke) => {
                    [0x80 | channel, key, 0]
                }
                _ => return,
            },
            Played::SysEx(_) => return,
        };
        self.write(Performed::Midi(bytes));
    }

    /// Writes the settings that have moved as controllers, so that the take keeps what was heard.
    pub fn follow_manners(&mut self, manners: [Manner; PARTS]) {
        let Some(take) = &mut self.take else { return };
        let before = std::mem::replace(&mut take.manners, manners);
        for (part, (old, new)) in (0..).zip(before.into_iter().zip(manners)) {
            let moved = old.into_iter().zip(new).filter(|(old, new)| old != new);
            for (controller, value) in moved.filter_map(|(_, new)| new) {
                self.write(Performed::Midi([0xB0 | part, controller, value]));
            }
        }
    }

    /// The block has been rendered up to here.
    pub fn advance(&mut self, time: &HostTime) {
        if let Some((take, beats)) = self.take.as_mut().zip(time.beats) {
            take.now_beats = beats;
        }
    }

    /// Begins a take or ends it. One turn of the host's cycle is the sound's loop. True if a take
    /// has ended.
    pub fn follow(
        &mut self,
        time: &HostTime,
        capture: &Capture,
        programs: impl FnOnce() -> [u8; PARTS],
    ) -> bool {
        let position = time.beats.filter(|_| time.playing && capture.is_armed.load(Relaxed));
        match (&self.take, position) {
            (None, None) => {}
            (None, Some(beats)) => self.begin(time, beats, programs()),
            (Some(take), Some(beats)) if (beats - take.now_beats).abs() < SLACK_BEATS => {
                self.follow_metre(time)
            }
            (Some(take), _) => {
                let is_at_cycle =
                    |start: &f64| position.is_some_and(|beats| (beats - start).abs() < SLACK_BEATS);
                if let Some(start) = take.cycle_start_beats.filter(is_at_cycle) {
                    self.write_at(start, Performed::Marker("loop start"));
                    self.write(Performed::Marker("loop end"));
                }
                self.write(Performed::End);
                self.take = None;
                capture.has_gaps.store(std::mem::take(&mut self.has_gaps), Relaxed);
                capture.end();
                return true;
            }
        }
        false
    }

    fn begin(&mut self, time: &HostTime, now_beats: f64, programs: [u8; PARTS]) {
        let start_beats = time.bar_start_beats.unwrap_or(now_beats).min(now_beats);
        self.take = Some(Take {
            start_beats,
            now_beats: start_beats,
            beats_per_minute: 0.0,
            signature: None,
            cycle_start_beats: None,
            manners: [as_controllers(&Expression::default()); PARTS],
        });
        self.follow_metre(time);
        for (part, program) in (0..).zip(programs) {
            self.write(Performed::Midi([0xC0 | part, program, 0]));
        }
        self.advance(time);
    }

    fn follow_metre(&mut self, time: &HostTime) {
        let Some(take) = &mut self.take else { return };
        take.cycle_start_beats = time.cycle_start_beats();
        let tempo = time.beats_per_minute.filter(|&tempo| tempo != take.beats_per_minute);
        let signature = time.signature.filter(|_| time.signature != take.signature);
        take.beats_per_minute = tempo.unwrap_or(take.beats_per_minute);
        take.signature = time.signature;
        if let Some(tempo) = tempo {
            self.write(Performed::Tempo(tempo));
        }
        if let Some((counts, unit)) = signature {
            self.write(Performed::Signature(counts as u8, unit as u8));
        }
    }
}

#[cfg(test)]
#[test]
fn a_take_has_the_glide_and_the_arpeggio_that_were_heard() {
    let (capture, queue) = Capture::new();
    let mut recorder = Recorder::new(queue);
    capture.is_armed.store(true, Relaxed);
    let time = HostTime { playing: true, beats: Some(0.0), ..HostTime::default() };
    recorder.follow(&time, &capture, || [0; PARTS]);

    let mut expression = Expression::default();
    let mut manners = [as_controllers(&expression); PARTS];
    expression.glide = true;
    expression.glide_seconds = 4.0;
    expression.arpeggio = halfdome_core::Arpeggio::Up;
    expression.arpeggio_ticks = 3;
    manners[2] = as_controllers(&expression);
    recorder.follow_manners(manners);
    recorder.follow(&HostTime::default(), &capture, || [0; PARTS]);

    let controller = |(_, performed)| match performed {
        Performed::Midi(bytes @ [0xB0..0xC0, ..]) => Some(bytes),
        _ => None,
    };
    let written: Vec<_> = capture.gather().unwrap().into_iter().filter_map(controller).collect();
    assert_eq!(written, [[0xB2, 65, 127], [0xB2, 5, 127], [0xB2, 107, 3]]);
}
