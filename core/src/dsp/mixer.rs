//! Routes each hardware voice to the mix, to its part's own output and to its scope.

use super::bus::{Analogue, Blend, Bus};
use super::integrator::Room;
use super::{BLOCK_FRAMES, MAX_VOICES, Time, time_of};

/// The most samples that a sampled chip hands over at once.
pub const RUN_SAMPLES: usize = 64;
/// A scope's full height, as a share of full scale: about one voice at its loudest.
const SCOPE_RANGE: f32 = 0.2;

/// Consecutive samples of one voice.
pub type Run = [i32; RUN_SAMPLES];

/// One voice's left and right samples; a mono voice gives the same run twice.
pub type VoiceRun<'a> = (usize, [&'a Run; 2]);

/// A converter that holds the sum of several voices for one sample period.
#[derive(Clone, Copy, Default)]
pub struct Converter {
    pub period: Time,
    next: Time,
    level: [f32; 2],
}

impl Converter {
    pub fn new(period: Time) -> Self {
        Self { period, ..Self::default() }
    }

    /// How many samples still start within a block of `frames`.
    pub fn samples_due(&self, frames: usize) -> usize {
        time_of(frames).saturating_sub(self.next).div_ceil(self.period) as usize
    }

    /// Passes so many samples, and says when the first of them starts.
    pub fn take(&mut self, samples: usize) -> Time {
        let start = self.next;
        self.next += self.period * samples as Time;
        start
    }

    pub fn end_block(&mut self, frames: usize) {
        self.next -= time_of(frames);
    }
}

#[derive(Clone, Copy, Default)]
struct Line {
    part: usize,
    /// The part's gain to the left and right, times the device's.
    gain: [f32; 2],
    width: f32,
    /// The chip's output, and what the buses were last given for it.
    input: [f32; 2],
    level: [f32; 2],
    /// False for voices that reach the mix through a [`Converter`].
    in_mix: bool,
    scope_frames: usize,
}

pub struct Mixer {
    rate_hz: u32,
    analogue: Analogue,
    mix: Bus,
    /// Empty unless parts have their own outputs.
    parts: Vec<Bus>,
    lines: [Line; MAX_VOICES],
    scopes: Vec<[i8; BLOCK_FRAMES]>,
    watched: bool,
    room: Room,
}

impl Mixer {
    pub fn new(rate_hz: u32, part_outputs: usize) -> Self {
        let mut mixer = Self {
            rate_hz,
            analogue: Analogue::plain(0.0),
            mix: Bus::new(),
            parts: vec![Bus::new(); part_outputs],
            lines: [Line::default(); MAX_VOICES],
            scopes: vec![[0; BLOCK_FRAMES]; MAX_VOICES],
            watched: false,
            room: Room::new(),
        };
        mixer.set_filters();
        mixer
    }

    fn buses(&mut self) -> impl Iterator<Item = &mut Bus> {
        std::iter::once(&mut self.mix).chain(&mut self.parts)
    }

    fn set_filters(&mut self) {
        let analogue = self.analogue;
        let rate_hz = self.rate_hz;
        for bus in self.buses() {
            bus.set_filters(&analogue, rate_hz);
        }
    }

    /// The gain takes effect as each voice is next routed.
    pub fn set_analogue(&mut self, analogue: Analogue) {
        let old = std::mem::replace(&mut self.analogue, analogue);
        if (Analogue { gain: old.gain, width: old.width, ..analogue }) != old {
            self.set_filters();
        }
    }

    pub fn set_watched(&mut self, watched: bool) {
        self.watched = watched;
    }

    pub fn clear(&mut self) {
        self.lines.fill(Line::default());
        for bus in self.buses() {
            bus.clear();
        }
    }

    /// Lets buses that have died away fall silent, and says whether all have. The caller picks
    /// moments that do not depend on the block size.
    pub fn settle(&mut self) -> bool {
        for bus in self.buses() {
            bus.settle();
        }
        self.buses().all(|bus| bus.is_silent())
    }

    /// Gives a voice to a part, from the start of the block. A `width` of 0 is mono.
    #[inline]
    pub fn route(&mut self, voice: usize, part: usize, part_gain: [f32; 2], width: f32) {
        let line = &mut self.lines[voice];
        let gain = part_gain.map(|gain| gain * self.analogue.gain);
        if (line.part, line.gain, line.width) == (part, gain, width) {
            return;
        }
        if line.part != part
            && let Ok([from, to]) = self.parts.get_disjoint_mut([line.part, part])
        {
            from.step(0, line.level, [0.0; 2]);
            to.step(0, [0.0; 2], line.level);
        }
        line.part = part;
        line.gain = gain;
        line.width = width;
        if line.in_mix {
            let input = line.input;
            self.step_to(voice, 0, input);
        }
    }

    #[inline]
    fn placed(&self, voice: usize, [left, right]: [f32; 2]) -> [f32; 2] {
        let Line { gain, width, .. } = self.lines[voice];
        let bleed = (right - left) * (1.0 - width) / 2.0;
        [(left + bleed) * gain[0], (right - bleed) * gain[1]]
    }

    /// A voice with its own converter moves to new left and right levels.
    #[inline]
    pub fn set_level(&mut self, voice: usize, time: Time, input: [f32; 2]) {
        if input != self.lines[voice].input {
            self.step_to(voice, time, input);
        }
    }

    #[inline]
    fn step_to(&mut self, voice: usize, time: Time, input: [f32; 2]) {
        let level = self.placed(voice, input);
        self.mix.step(time, self.lines[voice].level, level);
        self.lines[voice].in_mix = true;
        self.tap(voice, time, input, level);
    }

    /// As [`Self::set_level`] at each of the times: to `other`, back to where it was, and so on.
    #[inline]
    pub fn toggle(&mut self, voice: usize, times: &[Time], other: [f32; 2]) {
        if times.is_empty() {
            return;
        }
        let Line { input, level, .. } = self.lines[voice];
        let ends = [(other, self.placed(voice, other)), (input, level)];
        self.lines[voice].in_mix = true;
        self.mix.alternate(times, level, ends[0].1);
        // With no scope and no part output, only the last edge leaves a trace.
        let unseen = if self.watched || !self.parts.is_empty() { 0 } else { times.len() - 1 };
        for (index, &time) in times.iter().enumerate().skip(unseen) {
            self.tap(voice, time, ends[index % 2].0, ends[index % 2].1);
        }
    }

    #[inline]
    fn tap(&mut self, voice: usize, time: Time, input: [f32; 2], level: [f32; 2]) {
        if self.watched {
            self.draw_scope(voice, (time >> 32) as usize);
        }
        let line = &mut self.lines[voice];
        if let Some(bus) = self.parts.get_mut(line.part) {
            bus.step(time, line.level, level);
        }
        line.input = input;
        line.level = level;
    }

    /// The next sample of a voice that runs at the host's rate.
    pub fn follow(&mut self, voice: usize, frame: usize, input: [f32; 2]) {
        if self.watched {
            self.draw_scope(voice, frame);
        }
        let level = self.placed(voice, input);
        let line = &mut self.lines[voice];
        self.mix.follow(frame, line.level, level);
        if let Some(bus) = self.parts.get_mut(line.part) {
            bus.follow(frame, line.level, level);
        }
        line.input = input;
        line.level = level;
    }

    /// Plays `samples` of the chip whose voices are `all`. `sounding` lists those that are not
    /// silent, and `quantise` is what the converter does to their sum.
    #[inline]
    pub fn convert<'a>(
        &mut self,
        converter: &mut Converter,
        samples: usize,
        all: std::ops::Range<usize>,
        sounding: impl Iterator<Item = VoiceRun<'a>> + Clone,
        quantise: impl Fn(i32) -> i32,
    ) {
        let start = converter.take(samples);
        let time = |i: usize| start + converter.period * i as Time;
        if self.watched || !self.parts.is_empty() {
            for voice in all {
                let runs = sounding.clone().find(|run| run.0 == voice).map(|run| run.1);
                for i in 0..if runs.is_some() { samples } else { 1 } {
                    let input = runs.map_or([0.0; 2], |runs| runs.map(|run| run[i] as f32));
                    self.tap(voice, time(i), input, self.placed(voice, input));
                }
            }
        }

        let gain = self.analogue.gain;
        let untouched = |(voice, [left, right]): VoiceRun| {
            std::ptr::eq(left, right) && self.lines[voice].gain == [gain; 2]
        };
        let mut sums = [[0; RUN_SAMPLES]; 2];
        let mono = sounding.clone().all(untouched);
        for (voice, [left, right]) in sounding {
            if mono {
                for (sum, sample) in sums[0].iter_mut().zip(&left[..samples]) {
                    *sum += sample;
                }
                continue;
            }
            for i in 0..samples {
                let level = self.placed(voice, [left[i] as f32, right[i] as f32]);
                for (sum, level) in sums.iter_mut().zip(level) {
                    sum[i] += (level / gain + 0.5f32.copysign(level)) as i32;
                }
            }
        }
        for (i, (&left, &right)) in sums[0][..samples].iter().zip(&sums[1]).enumerate() {
            let left = quantise(left) as f32 * gain;
            let level = [left, if mono { left } else { quantise(right) as f32 * gain }];
            self.mix.step(time(i), converter.level, level);
            converter.level = level;
        }
    }

    fn draw_scope(&mut self, voice: usize, until_frame: usize) {
        let line = &mut self.lines[voice];
        let louder =
            if line.level[0].abs() > line.level[1].abs() { line.level[0] } else { line.level[1] };
        if let Some(stretch) = self.scopes[voice].get_mut(line.scope_frames..until_frame) {
            stretch.fill((louder * (127.0 / SCOPE_RANGE)) as i8);
            line.scope_frames = until_frame;
        }
    }

    /// Ends the block for one voice's scope, and returns what it drew.
    pub fn read_scope(&mut self, voice: usize, frames: usize) -> &[i8] {
        self.draw_scope(voice, frames);
        self.lines[voice].scope_frames = 0;
        &self.scopes[voice][..frames]
    }

    /// Ends the block for the mix, as [`Bus::add_to`] does.
    pub fn add_mix_to(&mut self, out: [&mut [f32]; 2], blend: Blend) -> Option<f32> {
        self.mix.add_to(out, blend, &mut self.room)
    }

    /// Ends the block and adds one part's own output to `out`.
    pub fn add_part_to(&mut self, part: usize, out: [&mut [f32]; 2]) {
        self.parts[part].add_to(out, Blend::Add, &mut self.room);
    }
}
