//! What the Amiga's and the Macintosh's drivers need of their different hardware.

use crate::live::Stereo;
use std::ops::Range;
use std::sync::Arc;

use crate::chip::Chip;
use crate::chip::mac::{self, MacMixer, Scaling};
use crate::chip::paula::{self, Led, Paula};
use crate::driver::board::Board;
use crate::driver::setup::Setup;
use crate::dsp::Analogue;
use crate::model::Hardware;
use crate::model::bank::sampled::Wave;

pub trait SamplePort: Chip + Sized + 'static {
    const IS_MAC: bool;
    const STEREO: Stereo;
    /// The registers for a voice's period or step, and for its volume.
    const PITCH: u16;
    const VOLUME: u16;

    fn install(board: &mut Board<Self>, memory: &Arc<[i8]>, scaling: Scaling, setup: &Setup);
    fn analogue(hardware: &Hardware) -> Analogue;
    fn play(board: &mut Board<Self>, voice: usize, wave: &Wave);
    fn stop(board: &mut Board<Self>, voice: usize);
    /// A voice goes on, and then takes this wave's loop.
    fn move_loop(board: &mut Board<Self>, voice: usize, wave: &Wave);
    /// A voice goes on from its place in `old` to the same place in `new`, which is in `memory`.
    fn carry_on(board: &mut Board<Self>, voice: usize, memory: &Arc<[i8]>, old: &Wave, new: &Wave);

    /// True once a wave with no loop has been played through.
    fn has_ended(board: &Board<Self>, voice: usize) -> bool;
}

fn distance(old: &Wave, new: &Wave) -> isize {
    new.first.start as isize - old.first.start as isize
}

/// Says what Paula is to play next.
fn queue(board: &mut Board<Paula>, voice: usize, part: &Range<u32>) {
    board.write_voice(voice, paula::LOCATION, part.start);
    board.write_voice(voice, paula::LENGTH, (part.len() as u32 / 2).clamp(1, 0xFFFF));
}

fn set_ends(board: &mut Board<MacMixer>, voice: usize, wave: &Wave) {
    let loop_bytes = wave.repeat.as_ref().map_or(0, |repeat| repeat.len() as u32);
    board.write_voice(voice, mac::LAST, wave.first.end.saturating_sub(1));
    board.write_voice(voice, mac::LOOP_LENGTH, loop_bytes);
}

impl SamplePort for Paula {
    const IS_MAC: bool = false;
    const STEREO: Stereo = Stereo::Wired;
    const PITCH: u16 = paula::PERIOD;
    const VOLUME: u16 = paula::VOLUME;

    fn install(board: &mut Board<Self>, memory: &Arc<[i8]>, _: Scaling, setup: &Setup) {
        board.install(setup.chips, || {
            Self::new(memory.clone(), Paula::clock_hz(&setup.hardware), setup.rate_hz)
        });
    }

    fn analogue(hardware: &Hardware) -> Analogue {
        Self::filters(hardware, Led::Off)
    }

    /// Paula always loops, so a one-shot is followed by the silent word at address 0.
    fn play(board: &mut Board<Self>, voice: usize, wave: &Wave) {
        let repeat = wave.repeat.clone().unwrap_or(0..2);
        queue(board, voice, if wave.first.is_empty() { &repeat } else { &wave.first });
        board.write(voice, paula::DMA_CONTROL, paula::DMA_SET | 1 << (voice % 4));
        queue(board, voice, &repeat);
    }

    fn carry_on(board: &mut Board<Self>, voice: usize, memory: &Arc<[i8]>, old: &Wave, new: &Wave) {
        let (chip, channel) = board.chip_of_mut(voice);
        chip.set_memory(memory.clone());
        chip.relocate(channel, distance(old, new));
        Self::move_loop(board, voice, new);
    }

    fn move_loop(board: &mut Board<Self>, voice: usize, wave: &Wave) {
        queue(board, voice, wave.repeat.as_ref().unwrap_or(&(0..2)));
    }

    fn stop(board: &mut Board<Self>, voice: usize) {
        board.write(voice, paula::DMA_CONTROL, 1u32 << (voice % 4));
    }

    fn has_ended(board: &Board<Self>, voice: usize) -> bool {
        let (chip, channel) = board.chip_of(voice);
        chip.has_wrapped(channel)
    }
}

impl SamplePort for MacMixer {
    const IS_MAC: bool = true;
    const STEREO: Stereo = Stereo::Mono;
    const PITCH: u16 = mac::STEP;
    const VOLUME: u16 = mac::VOLUME;

    fn install(board: &mut Board<Self>, memory: &Arc<[i8]>, scaling: Scaling, setup: &Setup) {
        board.install(setup.chips, || {
            Self::new(memory.clone(), scaling, MacMixer::rate_hz(&setup.hardware), setup.rate_hz)
        });
        if let Scaling::Sci0 = scaling {
            let eighths = if setup.master() == 0 { 0 } else { setup.master() / 2 + 1 };
            for first in board.first_voices() {
                board.write(first, mac::MIX_LEVEL, eighths);
            }
        }
    }

    fn analogue(_: &Hardware) -> Analogue {
        Analogue::plain(0.4 / 128.0)
    }

    fn play(board: &mut Board<Self>, voice: usize, wave: &Wave) {
        set_ends(board, voice, wave);
        board.write_voice(voice, mac::START, wave.first.start);
    }

    fn carry_on(board: &mut Board<Self>, voice: usize, memory: &Arc<[i8]>, old: &Wave, new: &Wave) {
        let (chip, channel) = board.chip_of_mut(voice);
        chip.set_memory(memory.clone());
        chip.relocate(channel, distance(old, new));
        set_ends(board, voice, new);
    }

    fn move_loop(board: &mut Board<Self>, voice: usize, wave: &Wave) {
        set_ends(board, voice, wave);
    }

    fn stop(board: &mut Board<Self>, voice: usize) {
        board.write_voice(voice, mac::STOP, 0u8);
    }

    fn has_ended(board: &Board<Self>, voice: usize) -> bool {
        let (chip, channel) = board.chip_of(voice);
        !chip.is_running(channel)
    }
}
