//! A stereo output with the analogue stages that follow a machine's converter.

use super::biquad::Biquad;
use super::integrator::Room;
use super::steps::Steps;
use super::vector::widest;
use super::{BLOCK_FRAMES, Time};

/// What lies between a machine's converter and its socket.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Analogue {
    /// Full scale for each unit of the chip's output; this matches the devices' levels.
    pub gain: f32,
    pub high_pass_hz: f64,
    pub low_pass_hz: Option<f64>,
    /// Corner and Q.
    pub second_order_low_pass: Option<(f64, f64)>,
    /// 0 is mono and 1 as wired.
    pub width: f32,
}

impl Analogue {
    /// Nothing but the removal of DC.
    pub const fn plain(gain: f32) -> Self {
        Self { gain, high_pass_hz: 5.0, low_pass_hz: None, second_order_low_pass: None, width: 1.0 }
    }
}

/// What becomes of the samples that an output already holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Blend {
    Add,
    Replace,
}

/// A block of left and right samples.
pub type Stereo = [[f32; BLOCK_FRAMES]; 2];

#[derive(Clone)]
struct Channel {
    steps: Steps,
    filters: [Option<Biquad>; 2],
}

impl Channel {
    #[inline(always)]
    fn read<'a>(&mut self, frames: usize, room: &'a mut Room) -> &'a [f32] {
        let samples = self.steps.read(frames, room);
        for filter in self.filters.iter_mut().flatten() {
            filter.run(samples);
        }
        samples
    }

    fn clear_filters_if_silent(&mut self) {
        if self.steps.is_silent() {
            self.filters.iter_mut().flatten().for_each(Biquad::clear);
        }
    }
}

#[inline]
fn mid_and_side([left, right]: [f32; 2]) -> [f32; 2] {
    [(left + right) * 0.5, (left - right) * 0.5]
}

/// Kept as mid and side, so that a mono machine pays for one channel.
#[derive(Clone)]
pub struct Bus([Channel; 2]);

impl Bus {
    pub fn new() -> Self {
        Self(std::array::from_fn(|_| Channel { steps: Steps::new(), filters: [None; 2] }))
    }

    pub fn set_filters(&mut self, analogue: &Analogue, rate_hz: u32) {
        for channel in &mut self.0 {
            channel.steps.set_high_pass(analogue.high_pass_hz, rate_hz);
            channel.filters = [
                analogue.low_pass_hz.map(|hz| Biquad::first_order(hz, rate_hz)),
                analogue.second_order_low_pass.map(|(hz, q)| Biquad::second_order(hz, q, rate_hz)),
            ];
        }
    }

    pub fn clear(&mut self) {
        for channel in &mut self.0 {
            channel.steps.clear();
            channel.clear_filters_if_silent();
        }
    }

    pub fn settle(&mut self) {
        for channel in &mut self.0 {
            channel.steps.settle();
            channel.clear_filters_if_silent();
        }
    }

    pub fn is_silent(&self) -> bool {
        self.0.iter().all(|channel| channel.steps.is_silent())
    }

    /// Steps from one pair of left and right levels to another.
    #[inline]
    pub fn step(&mut self, time: Time, from: [f32; 2], to: [f32; 2]) {
        let [mid, side] = mid_and_side([to[0] - from[0], to[1] - from[1]]);
        self.0[0].steps.step(time, mid);
        self.0[1].steps.step(time, side);
    }

    /// Steps to and fro between two pairs of levels.
    #[inline]
    pub fn alternate(&mut self, times: &[Time], from: [f32; 2], to: [f32; 2]) {
        let [mid, side] = mid_and_side([to[0] - from[0], to[1] - from[1]]);
        self.0[0].steps.alternate(times, mid);
        self.0[1].steps.alternate(times, side);
    }

    /// As [`Self::step`], for samples that are already at the host's rate.
    pub fn follow(&mut self, frame: usize, from: [f32; 2], to: [f32; 2]) {
        let from = mid_and_side(from);
        let to = mid_and_side(to);
        self.0[0].steps.follow(frame, from[0], to[0]);
        self.0[1].steps.follow(frame, from[1], to[1]);
    }

    /// Ends the block and blends it into the output. Returns the peak that it leaves. A silent bus
    /// does not touch the output, and returns nothing.
    pub fn add_to(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        blend: Blend,
        room: &mut Room,
    ) -> Option<f32> {
        let mut top = None;
        for (channel, sign) in self.0.iter_mut().zip([1.0, -1.0]) {
            if channel.steps.is_silent() {
                continue;
            }
            let replace = blend == Blend::Replace && top.is_none();
            top = widest(
                #[inline(always)]
                || {
                    let samples = channel.read(left.len(), room);
                    let mut peak = 0;
                    for ((left, right), sample) in
                        left.iter_mut().zip(right.iter_mut()).zip(samples)
                    {
                        let under = if replace { [0.0; 2] } else { [*left, *right] };
                        *left = under[0] + sample;
                        *right = under[1] + sample * sign;
                        peak = peak.max(left.abs().to_bits().max(right.abs().to_bits()));
                    }
                    Some(f32::from_bits(peak))
                },
            );
        }
        top
    }
}
