//! The last moment of a machine that has been stopped.
//!
//! It is rendered at the moment it stops, so the machine is free at once and nothing clicks.

use super::outputs::Outputs;
use crate::dsp::BLOCK_FRAMES;
use crate::model::PARTS;

/// Long enough not to click, and short enough to render within a small block's time.
const FADE_SECONDS: f64 = 0.0015;

/// Both of these hold the left and the right of the mix, and then of each part, end to end.
pub struct Fade {
    /// What has been played is zero.
    pending: Vec<f32>,
    scratch: Vec<f32>,
    frames: usize,
    played: usize,
}

impl Fade {
    pub fn new(rate_hz: u32, parts: usize) -> Self {
        let frames = (FADE_SECONDS * f64::from(rate_hz)) as usize;
        let silence = vec![0.0; 2 * (1 + parts) * frames];
        Self { pending: silence.clone(), scratch: silence, frames, played: frames }
    }

    pub fn is_over(&self) -> bool {
        self.played == self.frames
    }

    pub fn clear(&mut self) {
        self.pending.fill(0.0);
        self.played = self.frames;
    }

    pub fn continue_from(&mut self, old: &mut Self) {
        if (old.frames, old.pending.len()) == (self.frames, self.pending.len()) {
            std::mem::swap(self, old);
        }
    }

    /// Fades out what `render` adds to the outputs that it is given.
    pub fn capture(&mut self, mut render: impl FnMut(&mut Outputs)) {
        let frames = self.frames;
        for start in (0..frames).step_by(BLOCK_FRAMES) {
            let span = start..frames.min(start + BLOCK_FRAMES);
            let part_count = self.scratch.len() / (2 * frames) - 1;
            let mut sides = self.scratch.chunks_mut(frames);
            let mut next_output = || [(); 2].map(|()| sides.next().unwrap_or_default());
            let mix = next_output();
            let mut parts = [(); PARTS].map(|()| next_output());
            render(&mut Outputs::new(mix, &mut parts[..part_count], span));
        }
        let is_under_way = self.played != 0 && !self.is_over();
        for (pending, fresh) in self.pending.chunks_mut(frames).zip(self.scratch.chunks(frames)) {
            if is_under_way {
                pending.rotate_left(self.played);
            }
            for (frame, (pending, fresh)) in (0i32..).zip(pending.iter_mut().zip(fresh)) {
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
        let span = self.played..self.frames.min(self.played + outputs.span.len());
        let mut sides = outputs.sides();
        for pending in self.pending.chunks_mut(self.frames) {
            let pending = &mut pending[span.clone()];
            for (out, pending) in sides.next().unwrap_or_default().iter_mut().zip(&*pending) {
                *out += pending;
            }
            pending.fill(0.0);
        }
        self.played = span.end;
    }
}
