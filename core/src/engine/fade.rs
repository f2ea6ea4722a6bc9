//! The last moment of a machine that has been stopped.
//!
//! It is rendered at the moment it stops, so the machine is free at once and nothing clicks.

use super::outputs::Outputs;
use crate::dsp::BLOCK_FRAMES;
use crate::model::PARTS;

/// Long enough not to click, and short enough to render within a small block's time.
const FADE_SECONDS: f64 = 0.0015;

type Buffers = Vec<[Vec<f32>; 2]>;

pub struct Fade {
    /// The mix, and then the parts. What has been played is zero.
    pending: Buffers,
    scratch: Buffers,
    played: usize,
}

impl Fade {
    pub fn new(rate_hz: u32, parts: usize) -> Self {
        let frames = (FADE_SECONDS * f64::from(rate_hz)) as usize;
        let buffers = || vec![[vec![0.0; frames], vec![0.0; frames]]; 1 + parts];
        Self { pending: buffers(), scratch: buffers(), played: frames }
    }

    pub fn frames(&self) -> usize {
        self.pending[0][0].len()
    }

    pub fn is_over(&self) -> bool {
        self.played == self.frames()
    }

    pub fn clear(&mut self) {
        for side in self.pending.iter_mut().flatten() {
            side.fill(0.0);
        }
        self.played = self.frames();
    }

    pub fn continue_from(&mut self, old: &mut Self) {
        if (old.frames(), old.pending.len()) == (self.frames(), self.pending.len()) {
            std::mem::swap(self, old);
        }
    }

    /// Fades out what `render` adds to the outputs that it is given.
    pub fn capture(&mut self, mut render: impl FnMut(&mut Outputs)) {
        let frames = self.frames();
        // The mix is replaced, so only the parts need clearing.
        for side in self.scratch[1..].iter_mut().flatten() {
            side.fill(0.0);
        }
        for start in (0..frames).step_by(BLOCK_FRAMES) {
            let span = start..frames.min(start + BLOCK_FRAMES);
            let count = self.scratch.len() - 1;
            let mut buffers =
                self.scratch.iter_mut().map(|sides| sides.each_mut().map(Vec::as_mut_slice));
            let mix = buffers.next().unwrap_or_default().map(|side| &mut side[span.clone()]);
            let mut parts: [_; PARTS] = std::array::from_fn(|_| buffers.next().unwrap_or_default());
            render(&mut Outputs::new(mix, &mut parts[..count], span));
        }
        for (pending, fresh) in self.pending.iter_mut().flatten().zip(self.scratch.iter().flatten())
        {
            pending.rotate_left(self.played);
            for (frame, (pending, fresh)) in pending.iter_mut().zip(fresh).enumerate() {
                let left = 1.0 - frame as f32 / frames as f32;
                *pending += fresh * left * left * (3.0 - 2.0 * left);
            }
        }
        self.played = 0;
    }

    pub fn add_to(&mut self, outputs: &mut Outputs) {
        if self.is_over() {
            return;
        }
        let span = self.played..self.frames().min(self.played + outputs.span.len());
        for (index, pending) in self.pending.iter_mut().enumerate() {
            for (out, pending) in outputs.get(index).into_iter().flatten().zip(pending.iter()) {
                for (out, pending) in out.iter_mut().zip(&pending[span.clone()]) {
                    *out += pending;
                }
            }
            for side in pending.iter_mut() {
                side[span.clone()].fill(0.0);
            }
        }
        self.played = span.end;
    }
}
