//! Mends the tables of a SoundFont 2, so that one bad sample does not cost the whole font.

use super::tables::{Generator, SAMPLE_ID, SampleHeader, Tables, has_sample, spans, tables};

/// The generators that move a zone's start, end, loop start and loop end: by frames, and by 32,768.
const FINE_OFFSETS: [u16; 4] = [0, 1, 2, 3];
const COARSE_OFFSETS: [u16; 4] = [4, 12, 45, 50];
const KEY_RANGE: u16 = 43;

/// The frame after the last is read too, to interpolate towards.
fn is_playable([start, end, loop_start, loop_end]: [i64; 4], frames: i64) -> bool {
    let is_inside = |point: i64| (0..frames).contains(&point);
    start < end && [start, end, loop_start, loop_end].into_iter().all(is_inside)
}

/// True if it needed mending. A sample with a bad loop plays once.
fn mend_sample(sample: &mut SampleHeader, frames: i64) -> bool {
    let [start, end, loop_start, loop_end] = sample.points.map(|point| i64::from(point.get()));
    if is_playable([start, end, loop_start, loop_end], frames) {
        return false;
    }
    let end = end.min(frames - 1);
    let [start, end] = if (0..end).contains(&start) { [start, end] } else { [0, 1] };
    let looped = [start, end, loop_start, loop_end.min(end)];
    let keeps_loop = loop_start >= start && loop_end <= end + 1 && is_playable(looped, frames);
    let points = if keeps_loop { looped } else { [start, end, start, start] };
    sample.points = points.map(|point| (point as i32).into());
    true
}

/// True if the zone's offsets, or those that it takes from the global zone, lead outside the data.
fn strays(global: &[Generator], own: &[Generator], samples: &[SampleHeader], frames: i64) -> bool {
    let amount = |kind: u16| {
        let last = global.iter().chain(own).rfind(|generator| generator.kind == kind);
        last.map_or(0, |generator| i64::from(generator.amount.get()))
    };
    let Some(sample) = samples.get(amount(SAMPLE_ID) as usize) else { return false };
    let point = |i: usize| {
        i64::from(sample.points[i].get())
            + amount(FINE_OFFSETS[i])
            + 32_768 * amount(COARSE_OFFSETS[i])
    };
    !is_playable(std::array::from_fn(point), frames)
}

/// A zone whose sample is not there is given the first, on no keys if it has room to say so.
fn mend_sample_id(zone: &mut [Generator], sample_count: usize) -> bool {
    let [others @ .., last] = zone else { return false };
    if last.kind != SAMPLE_ID || (last.amount.get() as usize) < sample_count {
        return false;
    }
    last.amount.set(0);
    if let Some(other) = others.last_mut() {
        *other = Generator { kind: KEY_RANGE.into(), amount: i16::from_le_bytes([127, 0]).into() };
    }
    true
}

/// `chunks` are those of the `pdta` list, and `frames` is the length of the sample data. Returns
/// how many samples and zones were mended.
pub fn mend(chunks: &mut [u8], frames: usize) -> usize {
    let frames = frames as i64;
    let Tables { samples, instruments, zones, generators, .. } = tables(chunks);
    let Some((_, samples)) = samples.split_last_mut() else { return 0 };
    let mut mended =
        samples.iter_mut().map(|sample| usize::from(mend_sample(sample, frames))).sum();

    for pair in instruments.windows(2) {
        let spans = spans(zones, pair[0].first_zone, pair[1].first_zone, generators);
        let global = spans.first().filter(|&first| !has_sample(&generators[first.clone()]));
        let mut has_stray = false;
        for span in &spans[usize::from(global.is_some())..] {
            mended += usize::from(mend_sample_id(&mut generators[span.clone()], samples.len()));
            let global = &generators[global.cloned().unwrap_or_default()];
            has_stray |= strays(global, &generators[span.clone()], samples, frames);
        }
        if has_stray {
            mended += 1;
            for index in spans.into_iter().flatten() {
                let kind = generators[index].kind.get();
                if FINE_OFFSETS.contains(&kind) || COARSE_OFFSETS.contains(&kind) {
                    generators[index].amount.set(0);
                }
            }
        }
    }
    mended
}
