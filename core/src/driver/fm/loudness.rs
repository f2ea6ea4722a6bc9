//! How each generation works out an operator's loudness, from 0 to 63, for the left and the right.

use crate::driver::curves::{FM_LOUDNESS, FM_SCI01, FM_VELOCITY, at};
use crate::driver::setup::Setup;
use crate::driver::voices::Note;
use crate::model::sci0_version::FmLevels;
use crate::model::{Device, Generation};

pub fn is_stereo(setup: &Setup) -> bool {
    setup.device == Device::SbPro
}

/// SCI0 scales a level by the master volume alone.
pub fn sci0_scaled(level: u32, setup: &Setup) -> u32 {
    if setup.master() == 0 {
        return 0;
    }
    let master = setup.master();
    let scale = (master + 3).min(15);
    match setup.generation.sci0_version().fm_levels {
        FmLevels::Inverted if master == 15 => level,
        FmLevels::Inverted => 63 - level + master * (level / 15),
        FmLevels::CoarseBelowFull if scale == 15 => level,
        FmLevels::Coarse | FmLevels::CoarseBelowFull => scale * (level / 15),
        FmLevels::Fine => (scale * level + 6) / 15,
    }
}

/// SCI0 had no stereo driver, so its sounds are panned as ScummVM does it.
pub fn sci0_panned(loudness: u32, pan: u8, setup: &Setup) -> [u32; 2] {
    let mut sides = match u32::from(pan) {
        _ if !is_stereo(setup) => [loudness; 2],
        pan @ 65.. => [loudness * (127 - pan) / 63, loudness],
        pan => [loudness, loudness * pan / 64],
    };
    if setup.hardware.swap_sides {
        sides.reverse();
    }
    sides
}

/// From SCI01 on: velocity and volume, before the operator's own level.
pub fn multi_track(note: Note) -> [u32; 2] {
    let is_sci01 = note.setup.generation == Generation::Sci01;
    let volume = if is_sci01 { at(&FM_SCI01, note.volume() / 2) } else { note.volume() / 2 };
    let velocity = at(if is_sci01 { &FM_SCI01 } else { &FM_VELOCITY }, note.velocity / 2);
    let played = (volume + 1) * (velocity + 1) / 64;

    if is_stereo(note.setup) {
        // The master volume is left to the card's mixer.
        let played = played.min(63);
        return [127 - note.pan, note.pan].map(|nearness| {
            let loss = 63 - at(&FM_LOUDNESS, nearness / 2);
            at(&FM_LOUDNESS, played - played * loss / 63)
        });
    }
    let level = (played * (note.setup.master() + 1) / 16).saturating_sub(1);
    [if is_sci01 { level } else { at(&FM_LOUDNESS, level) }; 2]
}
