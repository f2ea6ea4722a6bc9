//! One channel of band-limited steps.

use std::array::from_fn;

use super::converter::Run;
use super::edges::{Edges, MOST_FLIPS, Pattern};
use super::integrator::{HISTORY, Integrator, Room};
use super::kernel::{KERNEL, Kernel};
use super::taps::{BlockRises, Lanes, Place, Readied, SPAN, place_of, places_from, span_of, whole};
use super::vector::{WIDEST_LANES, widest};
use super::{BLOCK_FRAMES, Time};

const QUEUE_STEPS: usize = 3 * MOST_FLIPS;
/// 120 dB down: below this a channel counts as silent.
const SETTLED: f32 = 1e-6;

#[derive(Clone)]
#[repr(align(64))]
struct Rises([i32; HISTORY + BLOCK_FRAMES + SPAN]);

impl Rises {
    #[inline(always)]
    fn of_block(&mut self) -> &mut BlockRises {
        &mut self.0[HISTORY..].as_chunks_mut().0[0]
    }

    #[inline(always)]
    fn add(&mut self, frame: usize, sums: &[i32; SPAN]) {
        for (rise, sum) in self.of_block()[frame..][..SPAN].iter_mut().zip(sums) {
            *rise = rise.wrapping_add(*sum);
        }
    }

    /// Moves on by so many frames.
    #[inline(always)]
    fn shift(&mut self, frames: usize) {
        let kept: [i32; HISTORY + SPAN] = self.0[frames..].as_chunks().0[0];
        self.0[..kept.len()].copy_from_slice(&kept);
        self.0[kept.len()..][..frames].fill(0);
    }
}

/// Steps that wait to be spread all together. It is always left with room for a voice's edges.
#[derive(Clone)]
#[repr(C, align(64))]
struct Queue {
    places: [Place; QUEUE_STEPS],
    heights: [f32; QUEUE_STEPS],
    length: usize,
}

impl Queue {
    #[inline(always)]
    fn spread(&mut self, kernel: &Kernel, rises: &mut Rises) {
        let length = std::mem::take(&mut self.length);
        let vectors = self.places.as_chunks().0.iter().zip(self.heights.as_chunks().0);
        for (first, (places, heights)) in (0..length).step_by(WIDEST_LANES).zip(vectors) {
            Readied::new(places, heights).spread(length - first, kernel, rises.of_block());
        }
    }
}

#[derive(Clone)]
pub struct Steps {
    kernel: &'static Kernel,
    /// How much the output rose at the last few frames, and will at each coming one.
    rises: Rises,
    queue: Queue,
    integrator: Integrator,
    stirred: bool,
    silent: bool,
}

impl Steps {
    pub fn new() -> Self {
        Self {
            kernel: &KERNEL,
            rises: Rises([0; _]),
            queue: Queue { places: [0; _], heights: [0.0; _], length: 0 },
            integrator: Integrator::default(),
            stirred: false,
            silent: true,
        }
    }

    pub fn set_high_pass(&mut self, corner_hz: f64, rate_hz: u32) {
        self.integrator.set_leak(corner_hz, rate_hz);
    }

    pub fn clear(&mut self) {
        self.rises.0.fill(0);
        self.integrator.clear();
        self.queue.length = 0;
        self.stirred = false;
        self.silent = true;
    }

    pub fn is_silent(&self) -> bool {
        self.silent
    }

    /// Falls silent if nothing came since the last call and the output has died away.
    pub fn settle(&mut self) {
        if !std::mem::take(&mut self.stirred)
            && !self.silent
            && self.integrator.level().abs() < SETTLED
        {
            self.clear();
        }
    }

    /// Changes the level by `height` at `time`.
    #[inline]
    pub fn step(&mut self, time: Time, height: f32) {
        if height != 0.0 {
            self.queue.places[self.queue.length] = place_of(time);
            self.queue.heights[self.queue.length] = height;
            self.count_in(1);
        }
    }

    /// Steps by `height` at the first of the edges, back at the second, and so on.
    #[inline(always)]
    pub fn alternate(&mut self, edges: Edges, mut height: f32) {
        if height == 0.0 || edges.count() == 0 {
            return;
        }
        let places = &mut self.queue.places[self.queue.length..][..MOST_FLIPS];
        let heights = &mut self.queue.heights[self.queue.length..][..MOST_FLIPS];
        match edges.pattern {
            // How many there are cannot be predicted, so a whole vector is written.
            Pattern::Regular(..=WIDEST_LANES) => {
                places.as_chunks_mut().0[0] = places_from(edges.start, edges.period);
                // The top bit is the sign.
                let to_and_fro: Lanes<u32> = from_fn(|lane| height.to_bits() ^ (lane as u32) << 31);
                heights[..WIDEST_LANES].copy_from_slice(bytemuck::cast_slice(&to_and_fro));
            }
            Pattern::Regular(count) => {
                return self.alternate_at_length(edges.start, edges.period, count, height);
            }
            Pattern::Flips(_) => {
                for ((place, each), time) in places.iter_mut().zip(heights).zip(edges.times()) {
                    *place = place_of(time);
                    *each = height;
                    height = -height;
                }
            }
        }
        self.count_in(edges.count());
    }

    /// A vector holds an even number, so each begins the same way up.
    #[inline(never)]
    fn alternate_at_length(&mut self, start: Time, period: Time, count: usize, height: f32) {
        widest(
            #[inline(always)]
            || {
                for done in (0..count).step_by(WIDEST_LANES) {
                    let start = start + period * done as Time;
                    let pattern = Pattern::Regular(WIDEST_LANES.min(count - done));
                    self.alternate(Edges { start, period, pattern }, height);
                }
            },
        );
    }

    #[inline(always)]
    fn count_in(&mut self, steps: usize) {
        self.stirred = true;
        self.silent = false;
        self.queue.length += steps;
        if self.queue.length > QUEUE_STEPS - MOST_FLIPS {
            self.make_room();
        }
    }

    #[inline(never)]
    fn make_room(&mut self) {
        widest(
            #[inline(always)]
            || self.queue.spread(self.kernel, &mut self.rises),
        );
    }

    /// Steps by `scale` times each of the first `count` heights in turn, one `period` apart.
    pub fn staircase(
        &mut self,
        start: Time,
        period: Time,
        heights: &Run<f32>,
        count: usize,
        scale: f32,
    ) {
        let is_flat =
            || heights[..count].iter().fold(true, |is_flat, &height| is_flat & (height == 0.0));
        if scale == 0.0 || is_flat() {
            return;
        }
        self.stirred = true;
        self.silent = false;
        widest(
            #[inline(always)]
            || {
                // Steps that fall on one span are summed in registers first.
                let mut frame = span_of(place_of(start));
                let mut sums = [0; SPAN];
                let vectors = heights.as_chunks::<WIDEST_LANES>().0;
                for (first, heights) in (0..count).step_by(WIDEST_LANES).zip(vectors) {
                    let places = places_from(start + period * first as Time, period);
                    let ready = Readied::new(&places, &from_fn(|lane| scale * heights[lane]));
                    for lane in 0..WIDEST_LANES.min(count - first) {
                        if frame != ready.span(lane) {
                            self.rises.add(frame, &sums);
                            frame = ready.span(lane);
                            sums = [0; SPAN];
                        }
                        ready.add(lane, self.kernel, &mut sums);
                    }
                }
                self.rises.add(frame, &sums);
            },
        );
    }

    /// Moves through a piece of a signal that is already at the host's rate. `levels` are those
    /// before and after each frame.
    #[inline(always)]
    pub fn follow(&mut self, first_frame: usize, levels: impl Iterator<Item = [f32; 2]>) {
        let mut moves = 0;
        for (rise, [before, after]) in self.rises.0[HISTORY + first_frame..].iter_mut().zip(levels)
        {
            let own = whole(after).wrapping_sub(whole(before));
            *rise = rise.wrapping_add(own);
            moves |= own;
        }
        self.stirred |= moves != 0;
        self.silent &= moves == 0;
    }

    /// Ends the block, and gives its frames.
    #[inline(always)]
    pub fn read<'a>(&mut self, frames: usize, room: &'a mut Room) -> &'a mut [f32] {
        self.queue.spread(self.kernel, &mut self.rises);
        let samples = self.integrator.run(&self.rises.0, frames, room);
        self.rises.shift(frames);
        samples
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_and_portable_code_give_the_same_samples() {
        let mut chosen = Steps::new();
        for index in 0..100 {
            chosen.step(index * 0x3_1234_5677, (index as f32).sin());
        }
        let mut portable = chosen.clone();
        chosen.make_room();
        let Queue { places, heights, length } = portable.queue;
        for (place, height) in places.into_iter().zip(heights).take(length) {
            let mut sums = [0; SPAN];
            Readied::new(&[place; _], &[height; _]).add(0, &KERNEL, &mut sums);
            portable.rises.add(span_of(place), &sums);
        }
        assert!(chosen.rises.0.iter().any(|&rise| rise != 0));
        assert_eq!(chosen.rises.0, portable.rises.0);
    }

    #[test]
    fn edges_and_staircases_are_their_steps() {
        let [start, period] = [0x2_8765_4321, 0x5_1234_5677];
        let regular = [1, 16, 17, MOST_FLIPS].map(Pattern::Regular);
        for pattern in regular.into_iter().chain([Pattern::Flips(0x8123_4567_89AB_CDEF)]) {
            let edges = Edges { start, period, pattern };
            let mut ways: [_; 3] = from_fn(|_| Steps::new());
            let mut heights = [0.0; MOST_FLIPS];
            for (time, height) in edges.times().zip([0.25, -0.25].into_iter().cycle()) {
                ways[0].step(time, height);
                heights[((time - start) / period) as usize] = height;
            }
            ways[1].alternate(edges, 0.25);
            ways[2].staircase(start, period, &heights, MOST_FLIPS, 1.0);
            let [singly, alternating, stepping] =
                ways.map(|mut steps| steps.read(BLOCK_FRAMES, &mut Room::new()).to_vec());
            assert_eq!(alternating, singly);
            assert_eq!(stepping, singly);
        }
    }
}
