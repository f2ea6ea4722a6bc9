//! The engine's two players of sounds, and the controls that lay the clip against a song.

use std::ops::Range;

use super::blueprint::Blueprint;
use super::clip::Clip;
use super::launcher::Launcher;
use super::piece::Piece;
use super::selector::Selector;
use super::side_outputs::SideOutputs;
use crate::model::{Action, Message};

pub struct Clips {
    /// The rack's clip.
    pub main: Option<Clip>,
    pub launcher: Option<Launcher>,
}

impl Clips {
    pub fn new(blueprint: &Blueprint) -> Self {
        let main = blueprint.rack.clip.as_ref().map(|sound| {
            let machine = Selector::new(blueprint, |device| blueprint.rack.clip_bank(device));
            Clip::new(vec![Piece::new(sound, blueprint)], machine, blueprint.settings)
        });
        Self { main, launcher: Launcher::new(blueprint) }
    }

    pub fn each(&self) -> impl Iterator<Item = &Clip> {
        self.main.iter().chain(self.launcher.as_ref().map(|launcher| &launcher.player))
    }

    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut Clip> {
        self.main.iter_mut().chain(self.launcher.as_mut().map(|launcher| &mut launcher.player))
    }

    pub fn set_region(&mut self, seconds: Option<Range<f64>>, side: &mut SideOutputs) {
        if let Some(clip) = &mut self.main {
            clip.set_region(seconds, side);
        }
    }

    /// True if it was a pad's key, which plays no note.
    pub fn takes(&mut self, Message { channel, action }: Message, side: &mut SideOutputs) -> bool {
        let Some(launcher) = &mut self.launcher else { return false };
        let (Action::NoteOn(key, _) | Action::NoteOff(key)) = action else {
            if channel == launcher.launching.part && action.ends_all_notes() {
                launcher.finish(side);
            }
            return false;
        };
        let Some(pad) = launcher.pad_of(channel, key) else { return false };
        match action {
            Action::NoteOn(..) => launcher.press(pad),
            _ => launcher.lift(pad, side),
        }
        // A key may have gone down before it became a pad.
        matches!(action, Action::NoteOn(..))
    }

    /// Says how many frames may be rendered before the next thing is due.
    pub fn run_due(&mut self, side: &mut SideOutputs) -> usize {
        let of_main = self.main.as_mut().map_or(usize::MAX, |clip| clip.run_due(side));
        of_main.min(self.launcher.as_mut().map_or(usize::MAX, |launcher| launcher.run_due(side)))
    }

    /// Where each of its players is.
    pub fn places(&self) -> [Option<u64>; 2] {
        let launched = self.launcher.as_ref().map(|launcher| &launcher.player);
        let running = launched.filter(|player| player.running_piece().is_some());
        [self.main.as_ref(), running].map(|clip| clip?.frame())
    }

    pub fn carry_on(
        &mut self,
        old: &Self,
        [of_main, of_pad]: [Option<u64>; 2],
        side: &mut SideOutputs,
    ) {
        if let (Some(new), Some(old), Some(frame)) = (&mut self.main, &old.main, of_main) {
            new.carry_on(old, frame, side);
        }
        if let (Some(new), Some(old), Some(frame)) = (&mut self.launcher, &old.launcher, of_pad) {
            new.player.carry_on(&old.player, frame, side);
        }
    }
}
