//! A stereo output with the analogue stages that follow a machine's converter.

use super::biquad::Biquad;
use super::converter::{RUN_SAMPLES, Run};
use super::edges::Edges;
use super::integrator::Room;
use super::steps::Steps;
use super::vector::widest;
use super::{BLOCK_FRAMES, Time, time_of};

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

/// A block of left and right samples.
pub type Stereo = [[f32; BLOCK_FRAMES]; 2];

#[derive(Clone)]
struct Channel {
    steps: Steps,
    filters: [Option<Biquad>; 2],
}

impl Channel {
    /// `None` while it is silent.
    #[inline(always)]
    fn read<'a>(&mut self, frames: usize, room: &'a mut Room) -> Option<&'a mut [f32]> {
        if self.steps.is_silent() { None } else { Some(self.steps.read(frames, room)) }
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

    /// A channel's share of the left and the right.
    #[inline(always)]
    fn shares(self, channel: usize) -> [f32; 2] {
        match self {
            Self::MidAndSide => [[1.0, 1.0], [1.0, -1.0]][channel],
            Self::LeftAndRight => [[1.0, 0.0], [0.0, 1.0]][channel],
        }
    }
}

#[derive(Clone)]
pub struct Bus {
    channels: [Channel; 2],
    basis: Basis,
    /// The frame of the block from which times count.
    origin_frame: usize,
}

impl Bus {
    pub fn new() -> Self {
        let channels = std::array::from_fn(|_| Channel { steps: Steps::new(), filters: [None; 2] });
        Self { channels, basis: Basis::MidAndSide, origin_frame: 0 }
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

    /// Times count from this frame, until the block is ended.
    pub fn count_from(&mut self, frame: usize) {
        self.origin_frame = frame;
    }

    /// Steps from one pair of left and right levels to another.
    #[inline]
    pub fn step(&mut self, time: Time, from: [f32; 2], to: [f32; 2]) {
        let heights = self.basis.split([to[0] - from[0], to[1] - from[1]]);
        for (channel, height) in self.channels.iter_mut().zip(heights) {
            channel.steps.step(time_of(self.origin_frame) + time, height);
        }
    }

    /// Steps to and fro between two pairs of levels.
    #[inline(always)]
    pub fn alternate(&mut self, edges: Edges, from: [f32; 2], to: [f32; 2]) {
        let heights = self.basis.split([to[0] - from[0], to[1] - from[1]]);
        for (channel, height) in self.channels.iter_mut().zip(heights) {
            channel.steps.alternate(
                Edges { start: time_of(self.origin_frame) + edges.start, ..edges },
                height,
            );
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
            channel.steps.staircase(
                time_of(self.origin_frame) + start,
                period,
                heights,
                left.len() - 1,
                1.0,
            );
        }
    }

    /// The same for one signal that rises by `heights`. `unit` is its left and right level at 1.
    #[inline]
    pub fn placed_staircase(
        &mut self,
        start: Time,
        period: Time,
        heights: &Run<f32>,
        count: usize,
        unit: [f32; 2],
    ) {
        for (channel, scale) in self.channels.iter_mut().zip(self.basis.split(unit)) {
            channel.steps.staircase(
                time_of(self.origin_frame) + start,
                period,
                heights,
                count,
                scale,
            );
        }
    }

    /// Samples that are already at the host's rate. Each side begins with the one before them.
    #[inline(always)]
    pub fn follow(&mut self, [left, right]: [&[f32]; 2]) {
        let basis = self.basis;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let levels = left.windows(2).zip(right.windows(2)).map(|(left, right)| {
                [basis.split([left[0], right[0]])[index], basis.split([left[1], right[1]])[index]]
            });
            channel.steps.follow(self.origin_frame, levels);
        }
    }

    /// Ends the block and adds it to the output.
    pub fn add_to(&mut self, [lefts, rights]: [&mut [f32]; 2], rooms: &mut [Room; 2]) {
        self.origin_frame = 0;
        widest(
            #[inline(always)]
            || {
                let mut read = [None, None];
                for ((samples, channel), room) in read.iter_mut().zip(&mut self.channels).zip(rooms)
                {
                    *samples = channel.read(lefts.len(), room);
                }
                self.filter(&mut read);

                for (channel, samples) in read.into_iter().enumerate() {
                    let Some(samples) = samples else { continue };
                    let [left_share, right_share] = self.basis.shares(channel);
                    for ((left, right), sample) in lefts.iter_mut().zip(&mut *rights).zip(samples) {
                        *left += *sample * left_share;
                        *right += *sample * right_share;
                    }
                }
            },
        )
    }

    #[inline(always)]
    fn filter(&mut self, samples: &mut [Option<&mut [f32]>; 2]) {
        let [first, second] = &mut self.channels;
        for stage in first.filters.iter_mut().zip(&mut second.filters) {
            let (Some(one), Some(other)) = stage else { continue };
            match samples {
                [Some(firsts), Some(seconds)] => Biquad::run_both([one, other], [firsts, seconds]),
                [Some(firsts), None] => one.run(firsts),
                [None, Some(seconds)] => other.run(seconds),
                [None, None] => {}
            }
        }
    }
}
