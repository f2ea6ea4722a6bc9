//! Takes the filter out of the zones that leave it wide open.
//!
//! The standard means such a filter to have no effect. The synthesiser would run it at 19.9 kHz, at
//! more cost than the rest of the voice, and leaves it out only above half the sample rate.

use std::collections::BTreeSet;

use zerocopy::IntoBytes;

use super::tables::{Generator, Tables, has_sample, spans, tables};
use crate::format::Bytes;
use crate::format::riff::ChunkHeader;

const CUTOFF: u16 = 8;
/// Resonance, and the LFO's and the envelope's say in the cutoff.
const SHAPERS: [u16; 3] = [9, 10, 11];
const INSTRUMENT: u16 = 41;

/// The default, and the most that the standard allows.
const OPEN_CENTS: i16 = 13_500;
/// 150 kHz.
const OUT_OF_REACH_CENTS: i16 = 17_000;

/// `open` is the cutoff that does nothing: a preset's is only an offset.
fn filters(generators: &[Generator], open: i16) -> bool {
    generators.iter().any(|Generator { kind, amount }| match kind.get() {
        CUTOFF => *amount != open,
        other => SHAPERS.contains(&other) && *amount != 0,
    })
}

/// The instruments of every preset that touches the filter.
fn filtered_by_presets(tables: &Tables) -> BTreeSet<usize> {
    let mut instruments = BTreeSet::new();
    for pair in tables.presets.windows(2) {
        let generators = &*tables.preset_generators;
        let spans = spans(tables.preset_zones, pair[0].first_zone, pair[1].first_zone, generators);
        let (Some(first), Some(last)) = (spans.first(), spans.last()) else { continue };
        let own = generators.get(first.start..last.end).unwrap_or_default();
        if filters(own, 0) {
            let chosen = own.iter().filter(|generator| generator.kind == INSTRUMENT);
            instruments.extend(chosen.map(|generator| usize::from(generator.amount.get() as u16)));
        }
    }
    instruments
}

/// The index of the last generator of each zone whose filter is open.
fn open_zone_ends(tables: &Tables) -> BTreeSet<usize> {
    let left_alone = filtered_by_presets(tables);
    let mut ends = BTreeSet::new();
    for (index, pair) in tables.instruments.windows(2).enumerate() {
        let spans = spans(tables.zones, pair[0].first_zone, pair[1].first_zone, tables.generators);
        let zones = spans.iter().map(|span| (span.end, &tables.generators[span.clone()]));
        let has_global_filter =
            zones.clone().any(|(_, zone)| !has_sample(zone) && filters(zone, OPEN_CENTS));
        if !has_global_filter && !left_alone.contains(&index) {
            let open = zones.filter(|(_, zone)| has_sample(zone) && !filters(zone, OPEN_CENTS));
            ends.extend(open.map(|(end, _)| end - 1));
        }
    }
    ends
}

/// The instruments' generators with a cutoff added to each open zone. The zones are made to fit.
fn with_cutoffs(tables: Tables) -> Option<Vec<Generator>> {
    let ends = Vec::from_iter(open_zone_ends(&tables));
    if ends.is_empty() || tables.generators.len() + ends.len() > u16::MAX.into() {
        return None;
    }
    for zone in tables.zones {
        let first = zone.first_generator.get();
        let added = ends.partition_point(|&end| end < first.into());
        zone.first_generator.set(first.saturating_add(added as u16));
    }
    let mut generators = Vec::new();
    for (index, &generator) in tables.generators.iter().enumerate() {
        if ends.binary_search(&index).is_ok() {
            generators.push(Generator { kind: CUTOFF.into(), amount: OUT_OF_REACH_CENTS.into() });
        }
        generators.push(generator);
    }
    Some(generators)
}

/// `chunks` are those of the `pdta` list. A font with no room for more generators stays as it is.
pub fn without_open_filters(mut chunks: Vec<u8>) -> Vec<u8> {
    let Some(generators) = with_cutoffs(tables(&mut chunks)) else { return chunks };
    let mut rest = &chunks[..];
    let mut rewritten = Vec::new();
    while let Ok(header) = rest.record::<ChunkHeader>(0)
        && let Some(chunk) = rest.split_off(..size_of::<ChunkHeader>() + header.bytes())
    {
        if header.tag == *b"igen" {
            rewritten.extend(header.tag);
            rewritten.extend((generators.as_bytes().len() as u32).to_le_bytes());
            rewritten.extend(generators.as_bytes());
        } else {
            rewritten.extend(chunk);
        }
    }
    rewritten.extend(rest);
    rewritten
}

#[cfg(test)]
mod tests {
    use super::*;

    type Zone<'a> = &'a [[i16; 2]];

    fn chunk(tag: &[u8], body: &[u8]) -> Vec<u8> {
        [tag, &(body.len() as u32).to_le_bytes(), body].concat()
    }

    /// The headers, zones and generators of presets or instruments.
    fn level(tags: [&[u8]; 3], [before, after]: [usize; 2], owners: &[&[Zone]]) -> Vec<u8> {
        let [mut headers, mut zones, mut generators] = [vec![], vec![], vec![]];
        for owner in owners.iter().copied().chain([&[&[[0, 0]][..]][..]]) {
            headers.extend(vec![0; before]);
            headers.extend((zones.len() as u16 / 4).to_le_bytes());
            headers.extend(vec![0; after]);
            for zone in owner {
                zones.extend((generators.len() as u32 / 4).to_le_bytes());
                generators.extend(zone.as_flattened().iter().flat_map(|word| word.to_le_bytes()));
            }
        }
        [chunk(tags[0], &headers), chunk(tags[1], &zones), chunk(tags[2], &generators)].concat()
    }

    fn font(presets: &[&[Zone]], instruments: &[&[Zone]]) -> Vec<u8> {
        let presets = level([b"phdr", b"pbag", b"pgen"], [24, 12], presets);
        [presets, level([b"inst", b"ibag", b"igen"], [20, 0], instruments), chunk(b"shdr", &[])]
            .concat()
    }

    #[test]
    fn only_a_filter_that_nothing_touches_is_taken_out() {
        const SAMPLE: [i16; 2] = [53, 0];
        const GONE: [i16; 2] = [8, 17_000];
        let presets: [&[Zone]; 2] = [&[&[[41, 0]], &[[41, 1]]], &[&[[8, -3000]], &[[41, 2]]]];
        let under_global: &[Zone] = &[&[[11, 1200]], &[SAMPLE]];
        let under_preset: &[Zone] = &[&[SAMPLE]];
        let mixed: &[Zone] =
            &[&[SAMPLE], &[[8, 9000], SAMPLE], &[[9, 60], SAMPLE], &[[8, 13_500], [9, 0], SAMPLE]];
        let opened: &[Zone] =
            &[&[GONE, SAMPLE], mixed[1], mixed[2], &[[8, 13_500], [9, 0], GONE, SAMPLE]];
        assert_eq!(
            without_open_filters(font(&presets, &[mixed, under_global, under_preset])),
            font(&presets, &[opened, under_global, under_preset])
        );
    }
}
