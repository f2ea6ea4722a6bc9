//! The Apple IIgs instruments: records inside the game's executable, and `SIERRASTANDARD`.

use std::sync::Arc;

use super::{Parsed, unnamed};
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::format::agi::iigs::SampleResource;
use crate::model::bank::Instruments;
use crate::model::bank::iigs::{IigsBank, IigsInstrument, Segment, WaveEntry};

pub const WAVE_BYTES: usize = 0x10000;

/// The instrument for each program, and last the default. Set 1 is Space Quest I's alone.
const SET_1: [u8; 45] = [
    19, 20, 22, 23, 21, 24, 5, 5, 5, 5, 6, 7, 10, 9, 11, 9, 15, 8, 5, 5, 17, 16, 18, 12, 14, 5, 5,
    5, 5, 5, 0, 1, 2, 9, 3, 4, 15, 2, 2, 2, 25, 13, 13, 25, 5,
];
const SET_2: [u8; 45] = [
    21, 22, 24, 25, 23, 26, 6, 6, 6, 6, 7, 9, 12, 8, 13, 11, 17, 10, 6, 6, 19, 18, 20, 14, 16, 6,
    6, 6, 6, 6, 0, 1, 2, 4, 3, 5, 17, 2, 2, 2, 27, 15, 15, 27, 6,
];

/// The record that `data` starts with, and its length.
pub fn instrument(data: &[u8]) -> Result<(IigsInstrument, usize)> {
    let head = data.span(0, 32)?;
    let counts = [head[30], head[31]].map(usize::from);
    ensure!(!counts.contains(&0), "an instrument has no waves");
    let entries = data.span(32, 6 * (counts[0] + counts[1]))?.as_chunks().0;
    let entry = |&[top_key, page, size, control, low, high]: &[u8; 6]| WaveEntry {
        top_key,
        page,
        size,
        control,
        relative_pitch: i16::from_le_bytes([low, high]),
    };
    let instrument = IigsInstrument {
        envelope: std::array::from_fn(|i| Segment {
            target: head[3 * i].min(127),
            step: u16::from_le_bytes([head[3 * i + 1], head[3 * i + 2]]),
        }),
        release_segment: usize::from(head[24] & 7),
        vibrato_depth: head[27],
        vibrato_speed: head[28],
        waves: [&entries[..counts[0]], &entries[counts[0]..]]
            .map(|list| list.iter().map(entry).collect()),
    };
    Ok((instrument, 32 + 6 * entries.len()))
}

fn plausible_length(data: &[u8]) -> Option<usize> {
    let head = data.get(..32).filter(|head| head[25] == 32 && head[29] == 0 && head[24] < 8)?;
    let counts_fit = head[30..].iter().all(|count| (1..=8).contains(count));
    let record = data
        .get(..32 + 6 * (usize::from(head[30]) + usize::from(head[31])))
        .filter(|_| counts_fit)?;
    let mut keys_and_targets = head[..24].iter().step_by(3).chain(record[32..].iter().step_by(6));
    keys_and_targets.all(|&value| value < 128).then_some(record.len())
}

/// Finds the set by its structure, since every executable has it somewhere else. The flag says
/// whether the load file's length word confirms it.
pub fn find_set(executable: &[u8]) -> Result<(&[u8], bool)> {
    let run = |start: usize| {
        let ends = std::iter::successors(Some(start), |&at| {
            Some(at + plausible_length(&executable[at..])?)
        });
        ends.take(64).enumerate().last().map(|(records, end)| (records, start..end))
    };
    let best = (0..executable.len())
        .rev()
        .filter_map(run)
        .max_by_key(|run| run.0)
        .filter(|run| run.0 >= 20);
    let (_, set) =
        best.ok_or_else(|| error!(Malformed, "no set of IIgs instruments was found in it"))?;
    let confirmed =
        set.start.checked_sub(4).is_some_and(|at| executable.le16(at).ok() == Some(set.len()));
    Ok((&executable[set], confirmed))
}

fn ram(waves: &[u8]) -> Arc<[u8; WAVE_BYTES]> {
    Arc::new(std::array::from_fn(|at| waves.get(at).copied().unwrap_or(0)))
}

/// The set, followed by the waves.
pub fn parse(data: &[u8]) -> Result<Parsed> {
    ensure!(data.len() > WAVE_BYTES, "its waves are shorter than {WAVE_BYTES} bytes");
    let (mut set, waves) = data.split_at(data.len() - WAVE_BYTES);
    let mut instruments = Vec::new();
    while !set.is_empty() && instruments.len() < 64 {
        let (record, length) = instrument(set)?;
        instruments.push(record);
        set = &set[length..];
    }
    let map = if instruments.len() == 26 { SET_1 } else { SET_2 };
    let programs =
        std::array::from_fn(|program| map[program.min(44)].min(instruments.len() as u8 - 1));
    let bank = IigsBank { ram: ram(waves), instruments, programs, drums: Vec::new() };
    Ok((Instruments::Iigs(Arc::new(bank)), unnamed(0..44)))
}

/// A sample resource gets wave memory of its own, so its page numbers do not matter.
pub fn parse_sample(data: &[u8]) -> Result<Parsed> {
    let SampleResource { mut instrument, pcm, .. } = SampleResource::parse(data)?;
    for wave in instrument.waves.iter_mut().flatten() {
        wave.page = 0;
    }
    let bank = IigsBank {
        ram: ram(pcm),
        instruments: vec![instrument],
        programs: [0; 128],
        drums: Vec::new(),
    };
    Ok((Instruments::Iigs(Arc::new(bank)), unnamed(0..1)))
}
