//! The engine's two players of sounds, and the controls that lay the clip against a song.

use std::ops::Range;

use super::blueprint::Blueprint;
use super::clip::Clip;
use super::launcher::Launcher;
use super::piece::Piece;
use super::selector::Selector;
use super::side_outputs::SideOutputs;
use crate::model::{Device, Input, Settings};
use crate::player::Seeking;

pub struct Clips {
    /// The rack's clip.
    pub main: Option<Clip>,
    pub launcher: Option<Launcher>,
}

impl Clips {
    pub fn new(blueprint: &Blueprint) -> Self {
        Self::some(blueprint, [true; 2])
    }

    /// With or without the clip, and with or without the pads.
    pub fn some(blueprint: &Blueprint, [has_clip, has_pads]: [bool; 2]) -> Self {
        let main = |sound| {
            let machine = Selector::new(blueprint, |device| blueprint.rack.clip_bank(device));
            Clip::new(
                vec![Piece::new(sound, Seeking::Often, blueprint)],
                machine,
                blueprint.settings,
            )
        };
        Self {
            main: if has_clip { blueprint.rack.clip.as_ref().map(main) } else { None },
            launcher: if has_pads { Launcher::new(blueprint) } else { None },
        }
    }

    /// Exchanges its clip, its pads or both for those of `new`.
    pub fn replace(
        &mut self,
        new: &mut Self,
        [takes_clip, takes_pads]: [bool; 2],
        changed: &[Device],
        settings: &Settings,
        side: &mut SideOutputs,
    ) {
        if takes_clip {
            // With no device changed, it is the clip itself that has.
            let changed = (!changed.is_empty()).then_some(changed);
            match (&mut new.main, &mut self.main) {
                (Some(new), Some(old)) => new.succeed(old, changed, side),
                (Some(new), None) => new.configure(settings, side),
                (None, Some(old)) => old.stop(side),
                (None, None) => {}
            }
            std::mem::swap(&mut self.main, &mut new.main);
        }
        if takes_pads {
            match (&mut new.launcher, &mut self.launcher) {
                (Some(new), Some(old)) => new.succeed(old, changed, side),
                (Some(new), None) => new.configure(settings, side),
                (None, Some(old)) => old.stop(side),
                (None, None) => {}
            }
            std::mem::swap(&mut self.launcher, &mut new.launcher);
        }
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

    /// True if it was the start or the end of a pad's note, and so is for nobody else.
    pub fn takes(&mut self, input: Input, side: &mut SideOutputs) -> bool {
        self.launcher.as_mut().is_some_and(|launcher| launcher.takes(input, side))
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
