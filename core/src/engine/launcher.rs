//! Starts the rack's pads from keys, at once or on the host's next beat or bar.

use arrayvec::ArrayVec;

use super::blueprint::Blueprint;
use super::clip::Clip;
use super::piece::Piece;
use super::selector::Selector;
use super::side_outputs::SideOutputs;
use crate::live::Clock;
use crate::model::{Beat, Device, Grid, Input, LaunchGrid, LaunchMode, Launching, Message};
use crate::model::{NoteAction, NoteAddress, Pad, Settings};
use crate::player::Seeking;

/// A key that is late by less than this is on the line.
const GRACE_BEATS: f64 = 0.02;

/// Beyond so many keys down, the oldest is forgotten.
const MOST_HELD: usize = 32;

/// Where the host's bar lines are, in quarter notes.
#[derive(Clone, Copy)]
pub struct Bars {
    pub beats_per_bar: f64,
    /// Any one of them.
    pub line_beats: f64,
}

#[derive(Clone, Copy)]
struct Waiting {
    /// `None` stops what is playing.
    pad: Option<usize>,
    due_beats: f64,
}

pub struct Launcher {
    pub player: Clip,
    pads: Vec<(LaunchMode, Option<Beat>)>,
    launching: Launching,
    /// The keys that are down, each with the pad that it struck. From the oldest.
    held: ArrayVec<(NoteAddress, usize), MOST_HELD>,
    /// `None` while the host is stopped.
    pub bars: Option<Bars>,
    waiting: Option<Waiting>,
}

impl Launcher {
    /// `None` if the rack has no pads.
    pub fn new(blueprint: &Blueprint) -> Option<Self> {
        let Blueprint { rack, settings, .. } = blueprint;
        rack.pads.first()?;
        let pieces = rack
            .pads
            .iter()
            .map(|pad| Piece::new(&pad.sound, Seeking::Seldom, blueprint))
            .collect();
        let machine = Selector::new(blueprint, |device| rack.bank(device));
        Some(Self {
            player: Clip::new(pieces, machine, settings),
            pads: rack
                .pads
                .iter()
                .map(|pad| (pad.mode, pad.beat.map(Beat::within_reason)))
                .collect(),
            launching: settings.launching,
            held: ArrayVec::new(),
            bars: None,
            waiting: None,
        })
    }

    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        self.launching = settings.launching;
        self.player.configure(settings, side);
    }

    /// As [`Clip::succeed`].
    pub fn succeed(&mut self, old: &mut Self, changed: &[Device], side: &mut SideOutputs) {
        if old.player.is_over() {
            old.player.stop(side);
        }
        self.player.succeed(&mut old.player, Some(changed), side);
        self.launching = old.launching;
        self.bars = old.bars;
        self.held.clone_from(&old.held);
        self.waiting =
            old.waiting.filter(|waiting| waiting.pad.is_none_or(|pad| pad < self.pads.len()));
    }

    fn pad_at(&self, address: NoteAddress) -> Option<usize> {
        let pad = usize::from(address.key?.checked_sub(Pad::FIRST_KEY)?);
        (address.channel == Some(self.launching.part) && pad < self.pads.len()).then_some(pad)
    }

    /// True if it was the start or the end of a pad's note, and so is for nobody else.
    pub fn takes(&mut self, input: Input, side: &mut SideOutputs) -> bool {
        match input.by_note() {
            Input::Note(address, NoteAction::On(_)) => {
                let Some(pad) = self.pad_at(address) else { return false };
                self.held.retain(|(held, _)| *held != address);
                if self.held.is_full() {
                    self.held.remove(0);
                }
                self.held.push((address, pad));
                self.press(pad);
                true
            }
            Input::Note(address, NoteAction::Off | NoteAction::Choke) => {
                self.lift_keys(address, side) && address.is_whole()
            }
            Input::Message(Message { channel, action }) if action.ends_all_notes() => {
                self.lift_keys(NoteAddress { channel: Some(channel), key: None, id: None }, side);
                if channel == self.launching.part {
                    self.finish(side);
                }
                false
            }
            _ => false,
        }
    }

    /// False if none was down there.
    fn lift_keys(&mut self, address: NoteAddress, side: &mut SideOutputs) -> bool {
        let count_before = self.held.len();
        while let Some(index) = self.held.iter().position(|&(held, _)| address.means(held)) {
            let (_, pad) = self.held.remove(index);
            self.lift(pad, side);
        }
        self.held.len() < count_before
    }

    fn clock(&self) -> &Clock {
        &self.player.machine.clock
    }

    fn next_line_beats(&self) -> f64 {
        let now = self.clock().beats();
        let (step, origin) = match (self.launching.grid, self.bars) {
            (LaunchGrid::Beat, Some(bars)) => (1.0, bars.line_beats),
            (LaunchGrid::Bar, Some(bars)) => (bars.beats_per_bar, bars.line_beats),
            _ => return now,
        };
        origin + ((now - GRACE_BEATS - origin) / step).ceil() * step
    }

    fn press(&mut self, pad: usize) {
        let stops =
            self.pads[pad].0 == LaunchMode::Looped && self.player.running_piece() == Some(pad);
        self.waiting =
            Some(Waiting { pad: (!stops).then_some(pad), due_beats: self.next_line_beats() });
    }

    fn lift(&mut self, pad: usize, side: &mut SideOutputs) {
        if self.pads.get(pad).is_some_and(|&(mode, _)| mode == LaunchMode::Held) {
            self.waiting.take_if(|waiting| waiting.pad == Some(pad));
            if self.player.running_piece() == Some(pad) {
                self.player.finish(side);
            }
        }
    }

    /// Lets whatever is playing die away.
    pub fn finish(&mut self, side: &mut SideOutputs) {
        self.waiting = None;
        self.player.finish(side);
    }

    pub fn stop(&mut self, side: &mut SideOutputs) {
        self.waiting = None;
        self.held.clear();
        self.player.stop(side);
    }

    fn followed_beat(&self, pad: usize) -> Option<Beat> {
        self.pads[pad].1.filter(|_| self.launching.follows_tempo)
    }

    fn launch(&mut self, pad: usize, side: &mut SideOutputs) {
        let (mode, beat) = self.pads[pad];
        self.player.choose(pad, side);
        self.player.set_passes(if mode == LaunchMode::Once { 1 } else { u32::MAX });
        self.player.keep_to_grid(self.followed_beat(pad).map(Grid::steady));
        // Silence before the first bar is left out, so that the sound comes on the line.
        let frame =
            beat.map_or(0.0, |beat| self.player.frame_at_beat(0.0, 1.0, &Grid::steady(beat)));
        self.player.start(frame.max(0.0) as u64, side);
    }

    /// Plays what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self, side: &mut SideOutputs) -> usize {
        let mut until_launch = usize::MAX;
        if let Some(Waiting { pad, due_beats }) = self.waiting.take() {
            // The host may have gone back since the key was struck.
            let due_beats = due_beats.min(self.next_line_beats());
            match (self.clock().frames_until(due_beats), pad) {
                (0, Some(pad)) => self.launch(pad, side),
                (0, None) => self.player.finish(side),
                (frames, _) => {
                    self.waiting = Some(Waiting { pad, due_beats });
                    until_launch = frames;
                }
            }
        }
        let beat = self.player.running_piece().and_then(|pad| self.followed_beat(pad));
        self.player.set_speed(
            beat.map_or(1.0, |beat| self.clock().beats_per_minute() / beat.beats_per_minute),
        );
        until_launch.min(self.player.run_due(side))
    }
}
