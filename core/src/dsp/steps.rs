//! One channel of band-limited steps.
#![allow(unsafe_code)]

use super::integrator::{FULL_SCALE, HISTORY, Integrator, Room};
use super::kernel::{KERNEL, Kernel, PADDING, PHASES, TAPS};
use super::vector::widest;
use super::{BLOCK_FRAMES, Time};

const MAX_STEP: f32 = 16.0;
const SPAN: usize = TAPS + PADDING;
const QUEUE_STEPS: usize = 128;
/// 120 dB down: below this a channel counts as silent.
const SETTLED: f32 = 1e-6;

#[derive(Clone)]
#[repr(align(64))]
struct Rises([i32; HISTORY + BLOCK_FRAMES + SPAN]);

impl Rises {
    #[inline(always)]
    fn stretch(&mut self, frame: usize) -> &mut [i32; SPAN] {
        &mut self.0[HISTORY + frame..].as_chunks_mut().0[0]
    }

    #[inline(always)]
    fn add(&mut self, frame: usize, sums: &[i32; SPAN]) {
        for (rise, sum) in self.stretch(frame).iter_mut().zip(sums) {
            *rise = rise.wrapping_add(*sum);
        }
    }
}

#[derive(Clone)]
pub struct Steps {
    kernel: &'static Kernel,
    /// How much the output rose at the last few frames, and will at each coming one.
    rises: Rises,
    queue: [(Time, f32); QUEUE_STEPS],
    queued: usize,
    integrator: Integrator,
    stirred: bool,
    silent: bool,
}

impl Steps {
    pub fn new() -> Self {
        Self {
            kernel: &KERNEL,
            rises: Rises([0; HISTORY + BLOCK_FRAMES + SPAN]),
            queue: [(0, 0.0); QUEUE_STEPS],
            queued: 0,
            integrator: Integrator::default(),
            stirred: false,
            silent: true,
        }
    }

    pub fn set_high_pass(&mut self, corner_hz: f64, rate_hz: u32) {
        self.integrator.set_leak(corner_hz, rate_hz);
    }

    pub fn clear(&mut self) {
        if !self.silent {
            self.rises.0.fill(0);
        }
        self.integrator.clear();
        self.queued = 0;
        self.stirred = false;
        self.silent = true;
    }

    pub fn is_silent(&self) -> bool {
        self.silent
    }

    /// Falls silent if nothing came since the last call and the output has died away.
    pub fn settle(&mut self) {
        if !std::mem::take(&mut self.stirred) && self.integrator.level().abs() < SETTLED {
            self.clear();
        }
    }

    /// Changes the level by `height` at `time`.
    #[inline]
    pub fn step(&mut self, time: Time, height: f32) {
        if height == 0.0 {
            return;
        }
        self.stirred = true;
        self.silent = false;
        self.queue[self.queued % QUEUE_STEPS] = (time, height);
        self.queued += 1;
        if self.queued == QUEUE_STEPS {
            self.flush();
        }
    }

    /// Steps by `height` at the first of the times, back at the second, and so on.
    #[inline]
    pub fn alternate(&mut self, times: &[Time], mut height: f32) {
        if height == 0.0 || times.is_empty() {
            return;
        }
        self.stirred = true;
        self.silent = false;
        let steps = times.iter().map(|&time| {
            height = -height;
            (time, -height)
        });
        widest(
            #[inline(always)]
            || spread(self.kernel, steps, &mut self.rises),
        );
    }

    /// Steps by `scale` times each of the heights in turn, one `period` apart.
    pub fn staircase(&mut self, start: Time, period: Time, heights: &[f32], scale: f32) {
        if scale == 0.0 || heights.iter().fold(true, |is_flat, &height| is_flat & (height == 0.0)) {
            return;
        }
        self.stirred = true;
        self.silent = false;
        widest(
            #[inline(always)]
            || {
                // Steps that fall on one stretch are summed in registers first.
                let mut time = start;
                let mut stretch = stretch_of(time);
                let mut sums = [0; SPAN];
                for &height in heights {
                    if stretch_of(time) != stretch {
                        self.rises.add(stretch, &sums);
                        stretch = stretch_of(time);
                        sums = [0; SPAN];
                    }
                    add_step(self.kernel, time, scale * height, &mut sums);
                    time += period;
                }
                self.rises.add(stretch, &sums);
            },
        );
    }

    /// Moves through a block of a signal that is already at the host's rate.
    #[inline]
    pub fn follow(&mut self, from: f32, levels: impl Iterator<Item = f32>) {
        let mut before = (from * FULL_SCALE) as i32;
        let mut has_moved = false;
        for (rise, level) in self.rises.0[HISTORY..].iter_mut().zip(levels) {
            let now = (level * FULL_SCALE) as i32;
            *rise = rise.wrapping_add(now.wrapping_sub(before));
            has_moved |= now != before;
            before = now;
        }
        self.stirred |= has_moved;
        self.silent &= !has_moved;
    }

    /// Ends the block and returns its frames.
    #[inline(always)]
    pub fn read<'a>(&mut self, frames: usize, room: &'a mut Room) -> &'a mut [f32] {
        self.flush();
        let rises = &mut self.rises.0;
        let samples = self.integrator.run(rises, frames, room);
        let kept: [i32; HISTORY + SPAN] = std::array::from_fn(|i| rises[frames + i]);
        rises[..kept.len()].copy_from_slice(&kept);
        rises[HISTORY + SPAN..][..frames].fill(0);
        samples
    }

    fn flush(&mut self) {
        if self.queued == 0 {
            return;
        }
        let steps = self.queue[..std::mem::take(&mut self.queued)].iter().copied();
        widest(
            #[inline(always)]
            || spread(self.kernel, steps, &mut self.rises),
        );
    }
}

#[inline(always)]
fn spread(kernel: &Kernel, steps: impl Iterator<Item = (Time, f32)>, rises: &mut Rises) {
    for (time, height) in steps {
        add_step(kernel, time, height, rises.stretch(stretch_of(time)));
    }
}

/// The frame at which the stretch that holds a step begins. Aligned stores can be forwarded to the
/// next step's loads, so the kernel shifts instead.
#[inline(always)]
fn stretch_of(time: Time) -> usize {
    (time >> 32) as usize % BLOCK_FRAMES / PADDING * PADDING
}

#[inline(always)]
fn add_step(kernel: &Kernel, time: Time, height: f32, stretch: &mut [i32; SPAN]) {
    const BETWEEN_BITS: u32 = 32 - PHASES.ilog2();
    let phase = (time as u32 >> BETWEEN_BITS) as usize;
    let between = (time as u32 % (1 << BETWEEN_BITS)) as f32 / (1 << BETWEEN_BITS) as f32;
    let height = if height.abs() <= MAX_STEP { height * FULL_SCALE } else { 0.0 };
    let early = height - height * between;
    let late = height * between;

    let shift = (time >> 32) as usize % PADDING;
    let before = &kernel[phase][PADDING - shift..][..SPAN];
    let after = &kernel[phase + 1][PADDING - shift..][..SPAN];
    for tap in 0..SPAN {
        let rise = early * before[tap] + late * after[tap];
        // SAFETY: the height is finite and at most 2³⁰, and no tap exceeds 1.
        stretch[tap] = stretch[tap].wrapping_add(unsafe { rise.to_int_unchecked() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_tap_exceeds_one_and_each_phase_sums_to_one() {
        for row in KERNEL.iter() {
            assert!(row.iter().all(|tap| tap.abs() <= 1.0));
            assert!((row.iter().sum::<f32>() - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn vector_and_portable_code_give_the_same_samples() {
        let steps: Vec<_> = (0..100).map(|i| (i * 0x3_1234_5677, (i as f32).sin())).collect();
        let mut chosen = Steps::new();
        let mut portable = Steps::new();
        for &(time, height) in steps.iter() {
            chosen.step(time, height);
        }
        chosen.flush();
        spread(&KERNEL, steps.into_iter(), &mut portable.rises);
        assert_eq!(chosen.rises.0, portable.rises.0);
    }
}
