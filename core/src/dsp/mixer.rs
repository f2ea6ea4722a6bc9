//! Routes each hardware voice to the mix, to its part's own output and to its scope.

use super::bus::Stereo;
use super::bus::{Analogue, Bus};
use super::converter::{Batch, Converter, RUN_SAMPLES, Run};
use super::edges::Edges;
use super::integrator::Room;
use super::line::{Line, Sample, add_run};
use super::vector::{Aligned, Vectors, WIDEST_LANES, widest};
use super::{BLOCK_FRAMES, MAX_VOICES, Time};
use std::hint::select_unpredictable;
use std::ops::Range;

/// A scope's full height, as a share of full scale: about one voice at its loudest.
const SCOPE_RANGE: f32 = 0.2;

/// One voice's left and right samples; a mono voice gives the same run twice.
pub type VoiceRun<'a, S> = (usize, [&'a Run<S>; 2]);

pub struct Mixer {
    rate_hz: u32,
    analogue: Analogue,
    mix: Bus,
    /// Empty unless parts have their own outputs.
    parts: Vec<Bus>,
    lines: [Line; MAX_VOICES],
    scopes: Vec<[i8; BLOCK_FRAMES]>,
    watched: bool,
    /// How much of the block the chips have run.
    passed_frames: usize,
    /// One for each channel of a bus.
    rooms: [Room; 2],
    /// Room for each side of a voice: its level before a piece, and then through it.
    placed_levels: [[f32; 1 + BLOCK_FRAMES]; 2],
}

impl Mixer {
    pub fn new(rate_hz: u32, part_outputs: usize) -> Self {
        Vectors::chosen();
        let mut mixer = Self {
            rate_hz,
            analogue: Analogue::plain(0.0),
            mix: Bus::new(),
            parts: vec![Bus::new(); part_outputs],
            lines: [Line::default(); MAX_VOICES],
            scopes: vec![[0; BLOCK_FRAMES]; MAX_VOICES],
            watched: false,
            passed_frames: 0,
            rooms: [Room::new(), Room::new()],
            placed_levels: [[0.0; _]; 2],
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

    /// Between blocks.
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

    /// Ends a piece of the block. Times count from here, until the block itself is ended.
    pub fn pass(&mut self, frames: usize) {
        self.passed_frames += frames;
        let passed_frames = self.passed_frames;
        for bus in self.buses() {
            bus.count_from(passed_frames);
        }
    }

    /// Gives a voice to a part, from the start of the piece. A `width` of 0 is mono.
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
    fn placed(&self, voice: usize, input: [f32; 2]) -> [f32; 2] {
        self.lines[voice].placed(input)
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

    /// As [`Self::set_level`] at each of the edges: to `other`, back to where it was, and so on.
    #[inline(always)]
    pub fn toggle(&mut self, voice: usize, edges: Edges, other: [f32; 2]) {
        let is_tapped = self.is_tapped();
        let line = &mut self.lines[voice];
        let other_level = line.placed(other);
        line.in_mix = true;
        self.mix.alternate(edges, line.level, other_level);
        if is_tapped {
            return self.tap_edges(voice, edges, other);
        }
        let ends_on_other = edges.count() % 2 == 1;
        line.input = select_unpredictable(ends_on_other, other, line.input);
        line.level = select_unpredictable(ends_on_other, other_level, line.level);
    }

    #[inline(never)]
    fn tap_edges(&mut self, voice: usize, edges: Edges, other: [f32; 2]) {
        let line = &self.lines[voice];
        let ends = [(other, line.placed(other)), (line.input, line.level)];
        for (time, &(input, level)) in edges.times().zip(ends.iter().cycle()) {
            self.tap(voice, time, input, level);
        }
    }

    /// As [`Self::set_level`] with `sides` times each sample but the first, which is where the voice
    /// stands now. They are one `period` apart, and at most a run.
    #[inline]
    pub fn play(
        &mut self,
        voice: usize,
        start: Time,
        period: Time,
        samples: &[i8],
        sides: [f32; 2],
    ) {
        let mut heights = [0.0; RUN_SAMPLES];
        for (height, (&from, &to)) in heights.iter_mut().zip(samples.iter().zip(&samples[1..])) {
            *height = f32::from(to) - f32::from(from);
        }
        let steps = samples.len() - 1;
        self.mix.placed_staircase(start, period, &heights, steps, self.placed(voice, sides));
        self.tap_steps(voice, start, period, steps, |index| {
            sides.map(|side| side * f32::from(samples[index + 1]))
        });
    }

    /// As [`Self::set_level`] with each left and right sample. They are one `period` apart, and at
    /// most a run.
    pub fn play_stereo(
        &mut self,
        voice: usize,
        start: Time,
        period: Time,
        [lefts, rights]: [&[f32]; 2],
    ) {
        let [left_levels, right_levels] = &mut self.placed_levels;
        widest(
            #[inline(always)]
            || {
                self.lines[voice].place_all([lefts, rights], [left_levels, right_levels]);
                self.mix.staircase(start, period, [&left_levels[..=lefts.len()], right_levels]);
            },
        );
        self.tap_steps(voice, start, period, lefts.len(), |index| [lefts[index], rights[index]]);
    }

    #[inline(always)]
    fn tap_steps(
        &mut self,
        voice: usize,
        start: Time,
        period: Time,
        steps: usize,
        input: impl Fn(usize) -> [f32; 2],
    ) {
        self.lines[voice].in_mix = true;
        let first_seen = if self.is_tapped() { 0 } else { steps.saturating_sub(1) };
        for index in first_seen..steps {
            let input = input(index);
            self.tap(voice, start + period * index as Time, input, self.placed(voice, input));
        }
    }

    /// With no scope and no part output, only the last of a voice's steps leaves a trace.
    fn is_tapped(&self) -> bool {
        self.watched || !self.parts.is_empty()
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

    /// A piece of a voice that runs at the host's rate.
    pub fn follow(&mut self, voice: usize, [lefts, rights]: &Stereo, frames: usize) {
        let Some(last) = frames.checked_sub(1) else { return };
        let line = self.lines[voice];
        let [left_levels, right_levels] = &mut self.placed_levels;
        widest(
            #[inline(always)]
            || {
                line.place_all([&lefts[..frames], rights], [left_levels, right_levels]);
                for bus in std::iter::once(&mut self.mix).chain(self.parts.get_mut(line.part)) {
                    bus.follow([&left_levels[..=frames], &right_levels[..=frames]]);
                }
            },
        );
        for frame in if self.watched { 0 } else { last }..frames {
            if self.watched {
                self.draw_scope(voice, frame);
            }
            self.lines[voice].level = line.placed([lefts[frame], rights[frame]]);
        }
        self.lines[voice].input = [lefts[last], rights[last]];
    }

    /// Shows the voices' samples to their scopes and their parts' own outputs.
    fn tap_runs<'a, S: Sample>(
        &mut self,
        times: impl Iterator<Item = Time> + Clone,
        all: Range<usize>,
        sounding: impl Iterator<Item = VoiceRun<'a, S>> + Clone,
    ) {
        for voice in all {
            let runs = sounding.clone().find(|run| run.0 == voice).map(|run| run.1);
            for (i, time) in
                times.clone().enumerate().take(if runs.is_some() { RUN_SAMPLES } else { 1 })
            {
                let input = runs.map_or([0.0; 2], |runs| runs.map(|run| run[i].into() as f32));
                self.tap(voice, time, input, self.placed(voice, input));
            }
        }
    }

    /// Adds a run of the chip whose voices are `all` to a `span` of the batch. `sounding` lists
    /// those that are not silent, and `quantise` is what the chip's converter does to their sum.
    #[inline]
    pub fn gather<'a, S: Sample>(
        &mut self,
        batch: &mut Batch,
        span: Range<usize>,
        all: Range<usize>,
        sounding: impl Iterator<Item = VoiceRun<'a, S>> + Clone,
        quantise: impl Fn(i32) -> i32,
    ) {
        if self.is_tapped() {
            let times = span.clone().map(|i| batch.start + batch.period * i as Time);
            self.tap_runs(times, all, sounding.clone());
        }
        if sounding.clone().next().is_none() {
            return;
        }
        // Whole vectors are quicker than a few odd samples. What lies past the span is not used.
        let samples = span.len().next_multiple_of(WIDEST_LANES).min(RUN_SAMPLES);
        let gain = self.analogue.gain;
        widest(
            #[inline(always)]
            || {
                let Aligned([middle, sides @ ..]) = &mut Aligned([[0; RUN_SAMPLES]; 3]);
                let mut is_mono = true;
                for (voice, [left, right]) in sounding {
                    let line = &self.lines[voice];
                    if std::ptr::eq(left, right) && line.gain == [gain; 2] {
                        add_run(&mut middle[..samples], left);
                    } else {
                        is_mono = false;
                        let [left_sums, right_sums] = sides;
                        line.add_placed([&left[..samples], right], gain, [left_sums, right_sums]);
                    }
                }

                batch.add(span, middle, (!is_mono).then_some(&*sides), quantise);
            },
        );
    }

    /// Sends a batch to the mix, each sample held for its period.
    pub fn hold(&mut self, batch: &Batch, converter: &mut Converter) {
        widest(
            #[inline(always)]
            || self.hold_levels(batch, converter),
        );
    }

    #[inline(always)]
    fn hold_levels(&mut self, batch: &Batch, converter: &mut Converter) {
        let gain = self.analogue.gain;
        let right = usize::from(!batch.is_mono);
        let mut levels = [[0.0; 1 + RUN_SAMPLES]; 2];
        for ((levels, sums), before) in
            levels.iter_mut().zip([&batch.sides[0], &batch.sides[right]]).zip(converter.level)
        {
            levels[0] = before;
            for (level, &sum) in levels[1..].iter_mut().zip(sums) {
                *level = sum as f32 * gain;
            }
        }
        converter.level = [levels[0][batch.samples], levels[1][batch.samples]];
        self.mix.staircase(batch.start, batch.period, [&levels[0][..=batch.samples], &levels[1]]);
    }

    fn draw_scope(&mut self, voice: usize, frame: usize) {
        let until_frame = self.passed_frames + frame;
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

    /// Ends the block and adds the mix to `out`.
    pub fn add_mix_to(&mut self, out: [&mut [f32]; 2]) {
        self.passed_frames = 0;
        self.mix.add_to(out, &mut self.rooms);
    }

    /// Ends the block and adds one part's own output to `out`.
    pub fn add_part_to(&mut self, part: usize, out: [&mut [f32]; 2]) {
        self.parts[part].add_to(out, &mut self.rooms);
    }
}
