//! A place on a clip's timeline, which moves at any speed.

use crate::dsp::BLOCK_FRAMES;

/// Frames are the timeline's, at the sound's original speed. The place is reckoned from the last
/// change, so it does not depend on how the rendering is cut into blocks.
#[derive(Clone, Copy)]
pub struct Playhead {
    anchor_frame: f64,
    /// A whole number.
    rendered_frames: f64,
    speed: f64,
}

impl Playhead {
    pub fn new(frame: u64, speed: f64) -> Self {
        Self { anchor_frame: frame as f64, rendered_frames: 0.0, speed }
    }

    fn exact_frame(self) -> f64 {
        self.anchor_frame + self.rendered_frames * self.speed
    }

    pub fn frame(self) -> u64 {
        self.exact_frame() as u64
    }

    pub fn set_speed(&mut self, speed: f64) {
        *self = Self { anchor_frame: self.exact_frame(), rendered_frames: 0.0, speed };
    }

    pub fn advance(&mut self, rendered_frames: usize) {
        self.rendered_frames += f64::from(rendered_frames as u32);
    }

    /// How many frames are to be rendered before it gets there: at least one, and at most a block.
    pub fn frames_until(self, frame: u64) -> usize {
        let distance = frame as f64 - self.exact_frame();
        if distance > BLOCK_FRAMES as f64 * self.speed {
            return BLOCK_FRAMES;
        }
        (distance / self.speed).ceil().max(1.0) as usize
    }
}
