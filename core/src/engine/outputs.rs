//! One stretch of every output buffer, and the limiter on the mix.

use std::ops::Range;

use crate::dsp::peak;

/// The mix is untouched below this share of its ceiling, and approaches the ceiling above it.
const LIMITER_KNEE: f32 = 0.9;

/// Left and right.
pub type Output<'a> = [&'a mut [f32]; 2];

/// Whole buffers, which are added to at `span`.
pub struct Outputs<'a, 'b> {
    mix: Output<'a>,
    parts: &'a mut [Output<'b>],
    pub span: Range<usize>,
}

fn within<'a>(output: &'a mut Output, span: &Range<usize>) -> Output<'a> {
    output.each_mut().map(|side| &mut side[span.clone()])
}

impl<'a, 'b> Outputs<'a, 'b> {
    /// Begins with silence.
    pub fn new(mix: Output<'a>, parts: &'a mut [Output<'b>], span: Range<usize>) -> Self {
        let mut outputs = Self { mix, parts, span };
        for side in outputs.sides() {
            side.fill(0.0);
        }
        outputs
    }

    pub fn mix(&mut self) -> Output<'_> {
        within(&mut self.mix, &self.span)
    }

    pub fn part(&mut self, part: usize) -> Option<Output<'_>> {
        Some(within(self.parts.get_mut(part)?, &self.span))
    }

    /// Adds samples to the mix, and to a part's own output if it has one.
    pub fn add(&mut self, part: usize, sides: [&[f32]; 2]) {
        let own = self.parts.get_mut(part).map(|own| within(own, &self.span));
        for output in std::iter::once(within(&mut self.mix, &self.span)).chain(own) {
            for (output, samples) in output.into_iter().zip(sides) {
                for (out, sample) in output.iter_mut().zip(samples) {
                    *out += sample;
                }
            }
        }
    }

    /// The left and the right of the mix, and then of each part.
    pub fn sides(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let parts = self.parts.iter_mut().flat_map(|part| within(part, &self.span));
        within(&mut self.mix, &self.span).into_iter().chain(parts)
    }

    /// Holds the mix under a ceiling.
    pub fn limit(&mut self, ceiling: f32) {
        let knee = LIMITER_KNEE * ceiling;
        let room = ceiling - knee;
        for side in self.mix().into_iter().filter(|side| peak(side) > knee) {
            for sample in side.iter_mut().filter(|sample| sample.abs() > knee) {
                let excess = 0.99 * room * ((sample.abs() - knee) / room).tanh();
                *sample = (knee + excess).copysign(*sample);
            }
        }
    }
}
