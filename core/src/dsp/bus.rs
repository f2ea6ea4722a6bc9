//! A stereo output with the analogue stages that follow a machine's converter.

use super::biquad::Biquad;
use super::converter::RUN_SAMPLES;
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
    /// Each voice is on one side alone.
    pub is_wired: bool,
}

impl Analogue {
    /// Nothing but the removal of DC.
    pub const fn plain(gain: f32) -> Self {
        Self {
            gain,
            high_pass_hz: 5.0,
            low_pass_hz: None,
            second_order_low_pass: None,
            width: 1.0,
            is_wired: false,
        }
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

/// What a bus's two channels are. Either way, most of a machine's steps fall in only one of them.
#[derive(Clone, Copy, PartialEq)]
enum Basis {
    MidAndSide,
    LeftAndRight,
}

impl Basis {
    #[inline(always)]
    fn split(self, [left, right]: [f32; 2]) -> [f32; 2] {
        match self {
            Self::MidAndSide => [(left + right) * 0.5, (left - right) * 0.5],
            Self::LeftAndRight => [left, right],
        }
    }

    /// For each channel, its share of the left and the right.
    fn shares(self) -> [[f32; 2]; 2] {
        match self {
            Self::MidAndSide => [[1.0, 1.0], [1.0, -1.0]],
            Self::LeftAndRight => [[1.0, 0.0], [0.0, 1.0]],
        }
    }
}

#[derive(Clone)]
pub struct Bus {
    channels: [Channel; 2],
    basis: Basis,
}

impl Bus {
    pub fn new() -> Self {
        let channels = std::array::from_fn(|_| Channel { steps: Steps::new(), filters: [None; 2] });
        Self { channels, basis: Basis::MidAndSide }
    }

    /// Only a bus that is silent may change between wired and not.
    pub fn set_filters(&mut self, analogue: &Analogue, rate_hz: u32) {
        self.basis = if analogue.is_wired { Basis::LeftAndRight } else { Basis::MidAndSide };
        for channel in &mut self.channels {
            channel.steps.set_high_pass(analogue.high_pass_hz, rate_hz);
            channel.filters = [
                analogue.low_pass_hz.map(|hz| Biquad::first_order(hz, rate_hz)),
                analogue.second_order_low_pass.map(|(hz, q)| Biquad::second_order(hz, q, rate_hz)),
            ];
        }
    }

    pub fn clear(&mut self) {
        for channel in &mut self.channels {
            channel.steps.clear();
            channel.clear_filters_if_silent();
        }
    }

    pub fn settle(&mut self) {
        for channel in &mut self.channels {
            channel.steps.settle();
            channel.clear_filters_if_silent();
        }
    }

    pub fn is_silent(&self) -> bool {
        self.channels.iter().all(|channel| channel.steps.is_silent())
    }

    /// Steps from one pair of left and right levels to another.
    #[inline]
    pub fn step(&mut self, time: Time, from: [f32; 2], to: [f32; 2]) {
        let heights = self.basis.split([to[0] - from[0], to[1] - from[1]]);
        for (channel, height) in self.channels.iter_mut().zip(heights) {
            channel.steps.step(time, height);
        }
    }

    /// Steps to and fro between two pairs of levels.
    #[inline]
    pub fn alternate(&mut self, times: &[Time], from: [f32; 2], to: [f32; 2]) {
        let heights = self.basis.split([to[0] - from[0], to[1] - from[1]]);
        for (channel, height) in self.channels.iter_mut().zip(heights) {
            channel.steps.alternate(times, height);
        }
    }

    /// Steps from each pair of levels to the next, one `period` apart.
    #[inline(always)]
    pub fn staircase(&mut self, start: Time, period: Time, [left, right]: [&[f32]; 2]) {
        let mut heights = [[0.0; RUN_SAMPLES]; 2];
        let [first, second] = &mut heights;
        let rises = left.windows(2).zip(right.windows(2));
        for ((first, second), (left, right)) in first.iter_mut().zip(second).zip(rises) {
            [*first, *second] = self.basis.split([left[1] - left[0], right[1] - right[0]]);
        }
        for (channel, heights) in self.channels.iter_mut().zip(&heights) {
            channel.steps.staircase(start, period, &heights[..left.len() - 1], 1.0);
        }
    }

    /// The same for one signal that rises by `heights`. `unit` is its left and right level at 1.
    #[inline]
    pub fn placed_staircase(&mut self, start: Time, period: Time, heights: &[f32], unit: [f32; 2]) {
        for (channel, scale) in self.channels.iter_mut().zip(self.basis.split(unit)) {
            channel.steps.staircase(start, period, heights, scale);
        }
    }

    /// A block of samples that are already at the host's rate. `from` is the one before them.
    #[inline]
    pub fn follow(&mut self, from: [f32; 2], levels: impl Iterator<Item = [f32; 2]> + Clone) {
        let basis = self.basis;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.steps.follow(
                basis.split(from)[index],
                levels.clone().map(|level| basis.split(level)[index]),
            );
        }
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
        for (channel, shares) in self.channels.iter_mut().zip(self.basis.shares()) {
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
                        *left = under[0] + sample * shares[0];
                        *right = under[1] + sample * shares[1];
                        peak = peak.max(left.abs().to_bits().max(right.abs().to_bits()));
                    }
                    Some(f32::from_bits(peak))
                },
            );
        }
        top
    }
}
