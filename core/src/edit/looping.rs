//! Finds the loop whose end runs most smoothly into its start.

use std::ops::Range;

use super::sheet::{FieldId, Look, Recorded, Sheet};
use crate::model::Coding;

/// How much of the wave before each end is compared.
const COMPARED_FRAMES: usize = 128;
/// The start moves no further than this: one cycle of 22 Hz at 44.1 kHz.
const FURTHEST_FRAMES: usize = 2000;
/// Paula counts in words.
const STEP_FRAMES: usize = 2;

/// The first so many of a sample's bytes.
pub fn levels(bytes: &[u8], frames: usize, coding: Coding) -> Vec<f32> {
    bytes.iter().take(frames).map(|&byte| f32::from(coding.level(byte)) / 128.0).collect()
}

/// The end stays where it is. With no loop to begin from, it takes about the second half.
fn cleanest(levels: &[f32], present: Range<usize>) -> Option<Range<usize>> {
    let is_usable = present.len() >= STEP_FRAMES && present.end <= levels.len();
    let near = if is_usable { present } else { levels.len() / 2..levels.len() };
    let end = near.end - near.end % STEP_FRAMES;
    let compared = COMPARED_FRAMES.min(end / 4 / STEP_FRAMES * STEP_FRAMES);
    let before = |frame: usize| &levels[frame - compared..frame];
    let mismatch = |start: usize| -> f32 {
        before(start).iter().zip(before(end)).map(|(a, b)| (a - b) * (a - b)).sum()
    };

    let reach = FURTHEST_FRAMES.min(near.len() / 2);
    let starts = (compared..end).step_by(STEP_FRAMES);
    let scored = starts
        .filter(|start| start.abs_diff(near.start.max(compared)) <= reach)
        .map(|start| (mismatch(start), start.abs_diff(near.start), start));
    let best = scored.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    best.map(|(.., start)| start..end)
}

/// The values that give a sheet's sample that loop, and switch it on.
pub fn values(sheet: &Sheet) -> Option<Vec<(FieldId, i32)>> {
    let (index, group, recorded) =
        sheet.groups.iter().enumerate().find_map(|(index, group)| match &group.look {
            Look::Sample(recorded) => Some((index, group, recorded)),
            _ => None,
        })?;
    let Recorded { levels, frames_per_step, is_end_inclusive } = recorded;
    let frame = |name| Some(group.fields[group.position(name)?].value as usize * frames_per_step);
    let last = usize::from(*is_end_inclusive);
    let found = cleanest(levels, frame("Loop from")?..frame("Loop to")? + last)?;

    let wanted = [
        ("Loop from", found.start / frames_per_step),
        ("Loop to", (found.end - last) / frames_per_step),
        ("Loops", 1),
        ("One-shot", 0),
    ];
    let setting = |(name, value)| Some(((index, group.position(name)?), value as i32));
    Some(wanted.into_iter().filter_map(setting).collect())
}

#[cfg(test)]
#[test]
fn the_loop_becomes_a_whole_number_of_cycles() {
    let wave = |frame: usize| (frame % 70) as f32 / 70.0;
    let levels: Vec<f32> = (0..3001).map(wave).collect();
    assert_eq!(cleanest(&levels, 1000..2500), Some(1030..2500));
    assert_eq!(cleanest(&levels, 0..0), Some(1530..3000));
    for frames in 0..8 {
        assert!(cleanest(&levels[..frames], 0..0).is_none_or(|found| found.end <= frames));
    }
}
