//! Where a layer's modulation has a sample start, and where it has its loop lie.

use std::ops::Range;

use crate::live::Timbre;
use crate::model::bank::sampled::Wave;
use crate::model::modulation::Target;

/// Paula counts in words.
const ALIGNMENT: u32 = 2;

fn share_of(whole: &Range<u32>, percent: i16) -> u32 {
    let frames = (whole.len() as u64 * percent as u64 / 100) as u32;
    frames / ALIGNMENT * ALIGNMENT
}

/// Each target is a share of the whole wave. A moved loop never runs past its end.
pub fn windowed(wave: &Wave, timbre: &Timbre) -> Wave {
    let span = wave.span();
    let whole = span.start as u32..span.end as u32;
    let mut own = wave.clone();
    if whole.len() < 2 * ALIGNMENT as usize {
        return own;
    }
    let place = |percent| (whole.start + share_of(&whole, percent)).min(whole.end - ALIGNMENT);
    let [loop_start, loop_length] =
        [Target::LoopStart, Target::LoopLength].map(|target| timbre.get(target));
    if loop_start.or(loop_length).is_some() {
        let start = loop_start.map_or(wave.repeat.as_ref().unwrap_or(&whole).start, place);
        let length = share_of(&whole, loop_length.unwrap_or(100)).max(ALIGNMENT);
        let end = (start + length).min(whole.end);
        own = Wave { first: whole.start..end, repeat: Some(start..end) };
    }
    if let Some(percent) = timbre.get(Target::Start) {
        let latest = own.first.end.saturating_sub(ALIGNMENT).max(own.first.start);
        own.first.start = place(percent).clamp(own.first.start, latest);
    }
    own
}
