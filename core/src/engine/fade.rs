//! The last moment of a machine that has been stopped.
//!
//! It is rendered at the moment it stops, so the machine is free at once and nothing clicks.

use std::ops::Range;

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

/// For a machine whose parts have outputs of their own.
#[inline(never)]
fn render_with_parts<'a>(
    mix: [&mut [f32]; 2],
    mut sides: impl ExactSizeIterator<Item = &'a mut [f32]>,
    span: Range<usize>,
    render: impl FnOnce(&mut Outputs),
) {
    let count = sides.len() / 2;
    let mut parts = [(); PARTS].map(|()| [(); 2].map(|()| sides.next().unwrap_or_default()));
    for side in parts[..count].iter_mut().flatten() {
        side[span.clone()].fill(0.0);
    }
    render(&mut Outputs::new(mix, &mut parts[..count], span));
}

impl Fade {
    pub fn new(rate_hz: u32, parts: usize) -> Self {
        let frames = (FADE_SECONDS * f64::from(rate_hz)) as usize;
        let silence = vec![0.0; 2 * (1 + parts) * frames];
        Self { pending: silence.clone(), scratch: silence, frames, played: frames }
    }

    pub fn frames(&self) -> usize {
        self.frames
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
            let (mix, parts) = self.scratch.split_at_mut(2 * frames);
            let (left, right) = mix.split_at_mut(frames);
            let mix = [&mut left[span.clone()], &mut right[span.clone()]];
            if parts.is_empty() {
                render(&mut Outputs::new(mix, &mut [], span));
            } else {
                render_with_parts(mix, parts.chunks_mut(frames), span, &mut render);
            }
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

    #[inline]
    pub fn add_to(&mut self, outputs: &mut Outputs) {
        if !self.is_over() {
            self.play(outputs);
        }
    }

    fn play(&mut self, outputs: &mut Outputs) {
        let span = self.played..self.frames.min(self.played + outputs.span.len());
        for (index, side) in self.pending.chunks_mut(self.frames).enumerate() {
            let pending = &mut side[span.clone()];
            if let Some(output) = outputs.get(index / 2) {
                for (out, pending) in output[index % 2].iter_mut().zip(&*pending) {
                    *out += pending;
                }
            }
            pending.fill(0.0);
        }
        self.played = span.end;
    }
}
