//! A stereo output with the analogue stages that follow a machine's converter.

use super::biquad::Biquad;
use super::converter::{RUN_SAMPLES, Run};
use super::edges::Edges;
use super::integrator::{Copies, Room};
use super::steps::Steps;
use super::vector::{WIDEST_LANES, widest};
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
    /// `None` while it is silent.
    #[inline(always)]
    fn read<'a>(&mut self, frames: usize, room: &'a mut Room) -> Option<&'a mut [f32]> {
        if self.steps.is_silent() {
            None
        } else {
            Some(self.steps.read(frames, room, Copies::default()).0)
        }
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

    /// False if a channel has had nothing since the last [`Self::settle`], and so may fall silent
    /// at the next.
    pub fn is_stirred_or_silent(&self) -> bool {
        self.channels.iter().all(|channel| channel.steps.is_stirred() || channel.steps.is_silent())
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

    /// Ends the block and blends it into the output. Returns the peak that it leaves. A silent bus
    /// does not touch the output, and returns nothing.
    pub fn add_to(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        blend: Blend,
        rooms: &mut [Room; 2],
    ) -> Option<f32> {
        self.origin_frame = 0;
        widest(
            #[inline(always)]
            || {
                if blend == Blend::Replace && self.is_plain_mono() {
                    return Some(self.replace_with_mid([left, right], &mut rooms[0]));
                }
                let mut read = [None, None];
                for ((samples, channel), room) in read.iter_mut().zip(&mut self.channels).zip(rooms)
                {
                    *samples = channel.read(left.len(), room);
                }
                self.filter(&mut read);

                let mut top = None;
                for (index, samples) in read.into_iter().enumerate() {
                    let Some(samples) = samples else { continue };
                    let out = [&mut *left, &mut *right];
                    let shares = self.basis.shares(index);
                    let replaces = blend == Blend::Replace && top.is_none();
                    top = Some(if replaces {
                        replace(out, samples, shares)
                    } else {
                        add(out, samples, shares)
                    });
                }
                top
            },
        )
    }

    /// True if its output is the mid channel's steps and nothing else, as most machines' is.
    #[inline(always)]
    fn is_plain_mono(&self) -> bool {
        let [mid, side] = &self.channels;
        let is_mono = self.basis == Basis::MidAndSide && side.steps.is_silent();
        is_mono && !mid.steps.is_silent() && mid.filters.iter().all(Option::is_none)
    }

    /// As [`replace`], in the same pass that makes the samples.
    #[inline(always)]
    fn replace_with_mid(&mut self, [left, right]: [&mut [f32]; 2], room: &mut Room) -> f32 {
        let frames = left.len();
        let (lefts, odd_lefts) = left.as_chunks_mut();
        let (rights, odd_rights) = right[..frames].as_chunks_mut();
        let (samples, peak) = self.channels[0].steps.read(frames, room, [lefts, rights]);
        match &samples[frames - odd_lefts.len()..] {
            [] => peak,
            odd => peak.max(replace([odd_lefts, odd_rights], odd, [1.0; 2])),
        }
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

/// Returns the peak that it leaves.
#[inline(always)]
fn add([left, right]: [&mut [f32]; 2], samples: &[f32], shares: [f32; 2]) -> f32 {
    let mut peak = 0;
    for ((left, right), sample) in left.iter_mut().zip(right).zip(samples) {
        *left += sample * shares[0];
        *right += sample * shares[1];
        peak = peak.max(left.abs().to_bits().max(right.abs().to_bits()));
    }
    f32::from_bits(peak)
}

/// As [`add`] on silence, in whole vectors. The last overlaps the one before, which does no harm.
#[inline(always)]
fn replace([left, right]: [&mut [f32]; 2], samples: &[f32], shares: [f32; 2]) -> f32 {
    let Some(last) = samples.len().checked_sub(WIDEST_LANES) else {
        left.fill(0.0);
        right.fill(0.0);
        return add([left, right], samples, shares);
    };
    let [left, right] = [left, right].map(|side| &mut side[..samples.len()]);
    let mut peaks = [0; WIDEST_LANES];
    for index in 0..samples.len().div_ceil(WIDEST_LANES) {
        let start = last.min(index * WIDEST_LANES);
        let vector: [f32; WIDEST_LANES] = samples[start..].as_chunks().0[0];
        left[start..].as_chunks_mut().0[0] = vector.map(|sample| 0.0 + sample * shares[0]);
        right[start..].as_chunks_mut().0[0] = vector.map(|sample| 0.0 + sample * shares[1]);
        // One of the shares is whole.
        peaks = std::array::from_fn(|lane| peaks[lane].max(vector[lane].abs().to_bits()));
    }
    f32::from_bits(peaks.into_iter().fold(0, u32::max))
}
