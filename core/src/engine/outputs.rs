//! One stretch of every output buffer, and the limiter on the mix.

use std::ops::Range;

use crate::dsp::{Blend, Mixer, peak};

/// The mix is untouched below this share of its ceiling, and approaches the ceiling above it.
const LIMITER_KNEE: f32 = 0.9;

/// Left and right.
type Output<'a> = [&'a mut [f32]; 2];

/// With one quiet chip, clearing the mix and searching it would cost as much as making it.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    /// Whatever the host left there.
    Stale,
    Peak(f32),
    Unmeasured,
}

pub struct Outputs<'a, 'b> {
    mix: Output<'a>,
    contents: Contents,
    pub parts: &'a mut [Output<'b>],
    pub span: Range<usize>,
}

impl<'a, 'b> Outputs<'a, 'b> {
    /// `mix` is the stretch itself, and is replaced. `parts` are whole, and are added to at `span`.
    pub fn new(mix: Output<'a>, parts: &'a mut [Output<'b>], span: Range<usize>) -> Self {
        Self { mix, contents: Contents::Stale, parts, span }
    }

    pub fn part(&mut self, part: usize) -> Option<Output<'_>> {
        let sides = self.parts.get_mut(part)?;
        Some(sides.each_mut().map(|side| &mut side[self.span.clone()]))
    }

    /// The mix is 0, and the parts follow.
    pub fn get(&mut self, index: usize) -> Option<Output<'_>> {
        if let Some(part) = index.checked_sub(1) {
            return self.part(part);
        }
        self.clear_if_stale();
        self.contents = Contents::Unmeasured;
        Some(self.mix.each_mut().map(|side| &mut **side))
    }

    fn clear_if_stale(&mut self) {
        if self.contents == Contents::Stale {
            for side in &mut self.mix {
                side.fill(0.0);
            }
            self.contents = Contents::Peak(0.0);
        }
    }

    pub fn add_mix(&mut self, mixer: &mut Mixer) {
        let mix = self.mix.each_mut().map(|side| &mut **side);
        let blend = if self.contents == Contents::Stale { Blend::Replace } else { Blend::Add };
        self.contents = mixer.add_mix_to(mix, blend).map_or(self.contents, Contents::Peak);
    }

    /// Applies the limiter, if there is a `ceiling`. That is never below 1.
    #[inline]
    pub fn finish_mix(&mut self, ceiling: impl FnOnce() -> Option<f32>) {
        if matches!(self.contents, Contents::Peak(top) if top <= LIMITER_KNEE) {
            return;
        }
        self.clear_if_stale();
        if let Some(ceiling) = ceiling() {
            self.limit(ceiling);
        }
    }

    fn limit(&mut self, ceiling: f32) {
        let knee = LIMITER_KNEE * ceiling;
        let room = ceiling - knee;
        for side in &mut self.mix {
            let top = if let Contents::Peak(top) = self.contents { top } else { peak(side) };
            if top > knee {
                for sample in side.iter_mut().filter(|sample| sample.abs() > knee) {
                    let excess = 0.99 * room * ((sample.abs() - knee) / room).tanh();
                    *sample = (knee + excess).copysign(*sample);
                }
            }
        }
    }
}
