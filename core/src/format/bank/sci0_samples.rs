//! SCI0's sampled instruments: the Amiga's `bank.001` and the Macintosh's patch 200.

use std::sync::Arc;

use super::Parsed;
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::limits;
use crate::model::bank::Instruments;
use crate::model::bank::sampled::{Phase, Sci0Bank, Sci0Instrument, Wave, WaveMemory};

pub const AMIGA_MAGIC: &[u8] = b"X0iUo123";
pub const MAC_MAGIC: &[u8] = b"X1iUo123";
const HEADER_BYTES: usize = 40;

fn instrument(
    flags: usize,
    transpose_semitones: i32,
    envelope: [u8; 12],
    wave: Wave,
) -> Sci0Instrument {
    let mut envelope: [Phase; 4] = std::array::from_fn(|i| Phase {
        period_ticks: envelope[i],
        amount: envelope[4 + i] as i8,
        target: envelope[8 + i],
    });
    // The older driver forces this, and a note that ends anywhere else would click.
    envelope[3].target = 0;
    Sci0Instrument {
        wave,
        looped: flags & 1 != 0,
        follows_note: flags & 2 != 0,
        transpose_semitones,
        envelope,
    }
}

pub fn parse_amiga(data: &[u8]) -> Result<Parsed> {
    ensure!(data.starts_with(AMIGA_MAGIC), "it does not start with X0iUo123");
    let mut memory = WaveMemory::new();
    let mut instruments = Vec::new();
    let mut names = Vec::new();
    // A missing program plays the first instrument in the file.
    let mut programs = [Some(0); 128];
    let mut at = HEADER_BYTES;
    for index in 0..data.be16(38)? {
        let header = data.span(at, 61)?;
        let [lead, repeat, last] =
            [35, 41, 47].map(|at| 2 * i32::from(header.be16_signed(at).unwrap_or(0)));
        ensure!(lead + repeat + last >= 0, "the instrument at offset {at} has a negative length");
        let samples = data.span(at + 61, (lead + repeat + last) as usize)?;
        let start = memory.add(samples.iter().map(|&byte| byte as i8));
        let length = samples.len();
        let address = |offset: usize| start + offset.min(length) as u32;
        let flags = header.be16(32)?;
        let loop_start = header.be32(37)? & !1;
        let wave = match flags & 1 {
            0 => Wave { first: start..address(length), repeat: None },
            _ => Wave {
                first: start..address(lead.max(0) as usize),
                repeat: Some(address(loop_start)..address(loop_start + repeat.max(0) as usize))
                    .filter(|repeat| !repeat.is_empty()),
            },
        };
        instruments.push(instrument(flags, (header[34] as i8).into(), header.array(49)?, wave));
        if let program @ ..128 = header.be16(0)? {
            programs[program] = Some(index);
            names.push((program as u8, text(&header[2..32])));
        }
        at += 61 + length;
    }
    ensure!(!names.is_empty(), "it holds no instruments");
    names.sort();
    names.dedup_by_key(|name| name.0);
    Ok((
        Instruments::Sci0Samples(Arc::new(Sci0Bank {
            memory: memory.finish(),
            instruments,
            programs,
        })),
        names,
    ))
}

pub fn parse_mac(data: &[u8]) -> Result<Parsed> {
    ensure!(data.starts_with(MAC_MAGIC), "it does not start with X1iUo123");
    let mut memory = WaveMemory::new();
    let mut instruments = Vec::new();
    let mut names = Vec::new();
    let mut programs = [None; 128];
    for (program, slot) in programs.iter_mut().enumerate() {
        let record = match data.be32(HEADER_BYTES + 4 * program)? {
            0 => continue,
            offset => data.rest(offset)?,
        };
        let flags = record.be16(2)?;
        let loop_start = record.be32(4)?;
        let loop_end = record.be32(8)?;
        let looped = flags & 1 != 0;
        let end = if looped { loop_end } else { record.be32(12)? };
        // The mixer reads the byte at the end position too.
        let samples = record.span(60, end + 1).or_else(|_| record.span(60, end))?;
        let start = memory.add(samples.iter().map(|&byte| (byte ^ 0x80) as i8));
        limits::check(start as usize, limits::RESOURCE_BYTES, "bytes of samples")?;
        let after = start + samples.len() as u32;
        let repeat = (looped && loop_start < loop_end)
            .then(|| after - (loop_end - loop_start) as u32..after);
        *slot = Some(instruments.len());
        instruments.push(instrument(
            flags,
            record.be16_signed(16)?.into(),
            record.array(18)?,
            Wave { first: start..after, repeat },
        ));
        names.push((program as u8, text(record.span(30, 30)?)));
    }
    ensure!(!names.is_empty(), "it holds no instruments");
    Ok((
        Instruments::Sci0Samples(Arc::new(Sci0Bank {
            memory: memory.finish(),
            instruments,
            programs,
        })),
        names,
    ))
}
