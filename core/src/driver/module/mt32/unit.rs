//! One `moont` synthesiser, with the bank in it and its reverb mode fixed. Only making one allocates.

use moont::cm32l::{Device, Rom};
use moont::{ControlCommand, Frame, Synth};

use crate::driver::module::guarded::Guarded;
use crate::model::message::cc;
use crate::model::{Action, Message, Roms};

/// It spaces messages as a cable would, counting from the time that each is given. They are given
/// a time this long ago, so that a burst of several hundred has no wait.
const HEAD_START_FRAMES: u32 = 8192;
/// It would never take a message that was timed before its clock wraps, after 37 hours, and was
/// still waiting then. This near, they are timed after the wrap, which it takes as long ago.
const WRAP_GUARD_FRAMES: u32 = 32_000;
/// It stops being run after so long with next to no swing. The longest echo is half a second.
const QUIET_FRAMES: usize = 20_000;
/// 66 dB down. Rounding keeps its reverb going for ever a little below that.
const QUIET_SWING: i32 = 32;
/// The swing is measured over stretches that do not depend on the host's blocks.
const STRETCH_FRAMES: usize = 512;

pub(super) fn timestamp(now: u32) -> u32 {
    if now > u32::MAX - WRAP_GUARD_FRAMES { 0 } else { now.saturating_sub(HEAD_START_FRAMES) }
}

/// The lowest and highest level of each side in the stretch so far.
#[derive(Default)]
struct Swing {
    frames: usize,
    ends: [[i16; 2]; 2],
}

impl Swing {
    /// At the end of a stretch, says whether it was heard.
    fn follow(&mut self, Frame(left, right): Frame) -> Option<bool> {
        for ([low, high], level) in self.ends.iter_mut().zip([left, right]) {
            *low = if self.frames == 0 { level } else { level.min(*low) };
            *high = if self.frames == 0 { level } else { level.max(*high) };
        }
        self.frames = (self.frames + 1) % STRETCH_FRAMES;
        (self.frames == 0).then(|| {
            self.ends.iter().any(|&[low, high]| i32::from(high) - i32::from(low) > QUIET_SWING)
        })
    }
}

pub struct Unit {
    synth: Guarded<Box<Device>>,
    pub reverb_mode: u8,
    /// For each of its channels, a bit for each key that is down.
    keys_down: [u128; 16],
    frames_to_live: usize,
    swing: Swing,
}

impl Unit {
    pub fn new(roms: &Roms, upload: &[Vec<u8>], reverb_mode: u8) -> Option<Self> {
        let mut synth = Box::new(Device::new(Rom::new(&roms.control, &roms.pcm).ok()?));
        synth.apply_command(ControlCommand::SetReverbMode { mode: reverb_mode }).ok()?;
        let mut synth = Guarded::new(synth);
        synth.run(|synth| {
            // It takes one message for each frame.
            for message in upload {
                synth.play_sysex(message);
            }
            synth.render(&mut vec![Frame::default(); upload.len().max(HEAD_START_FRAMES as usize)]);
        });
        Some(Self {
            synth,
            reverb_mode,
            keys_down: [0; 16],
            frames_to_live: 0,
            swing: Swing::default(),
        })
    }

    pub fn has_failed(&self) -> bool {
        self.synth.has_failed()
    }

    pub fn is_silent(&self) -> bool {
        self.frames_to_live == 0
    }

    pub fn command(&mut self, command: ControlCommand) {
        self.synth.run(|synth| synth.apply_command(command).ok());
    }

    pub fn send(&mut self, message: Message) {
        let keys = &mut self.keys_down[usize::from(message.channel)];
        match message.action {
            Action::NoteOn(key, _) => *keys |= 1 << key,
            Action::NoteOff(key) => *keys &= !(1 << key),
            Action::Control(cc::ALL_NOTES_OFF.., _) => *keys = 0,
            _ => {}
        }
        let [status, first, second] = message.to_bytes();
        let packed = u32::from_le_bytes([status, first, second, 0]);
        self.synth.run(|synth| synth.play_msg_at(packed, timestamp(synth.current_time())));
        self.frames_to_live = QUIET_FRAMES;
    }

    /// Lets every note go, and empties the reverb, which it does on being switched on again.
    pub fn hush(&mut self) {
        for channel in 1..=9 {
            self.send(Action::Control(cc::POLY, 0).on(channel));
        }
        self.set_reverb(0, 0);
    }

    pub fn set_reverb(&mut self, time: u8, level: u8) {
        self.command(ControlCommand::SetReverbTime { time });
        self.command(ControlCommand::SetReverbLevel { level });
    }

    pub fn render(&mut self, out: &mut [Frame]) {
        if self.synth.run(|synth| synth.render(out)).is_none() {
            out.fill(Frame::default());
        }
        for &frame in out.iter() {
            match self.swing.follow(frame) {
                Some(true) => self.frames_to_live = QUIET_FRAMES,
                Some(false) => {
                    self.frames_to_live = self.frames_to_live.saturating_sub(STRETCH_FRAMES).max(1)
                }
                None => {}
            }
        }
    }

    /// Falls silent if it has died away. A key that is down may have a slow attack.
    pub fn settle(&mut self) {
        if self.frames_to_live == 1 && self.keys_down[1..=8].iter().all(|&keys| keys == 0) {
            self.frames_to_live = 0;
        }
    }
}
