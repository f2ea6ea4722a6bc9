//! SCI0's sampled instruments: the Amiga's `bank.001` and the Macintosh's patch 200.

use std::sync::Arc;

use zerocopy::big_endian::{I16, U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::parsed::Parsed;
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::limits;
use crate::model::Coding;
use crate::model::bank::sampled::{Phase, Sci0Bank, Sci0Instrument, Wave, WaveMemory};
use crate::model::bank::{Instruments, Program};

pub const AMIGA_MAGIC: &[u8] = b"X0iUo123";
pub const MAC_MAGIC: &[u8] = b"X1iUo123";

/// The bits of an instrument's mode.
pub const LOOPS: u16 = 1;
pub const FOLLOWS_NOTE: u16 = 2;

/// The instruments follow, with no padding.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct AmigaHeader {
    pub magic: [u8; 8],
    pub name: [u8; 30],
    pub instrument_count: U16,
}

/// Its signed samples follow at once: as many words as the three lengths add up to.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct AmigaInstrument {
    pub program: U16,
    pub name: [u8; 30],
    pub mode: U16,
    pub transpose_semitones: i8,
    pub lead_words: I16,
    pub loop_start_bytes: U32,
    pub loop_words: I16,
    pub tail_start_bytes: U32,
    /// It may be negative.
    pub tail_words: I16,
    pub envelope: EnvelopeRecord,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct MacHeader {
    pub magic: [u8; 8],
    pub name: [u8; 32],
    /// Of each program's instrument; 0 for none.
    pub offsets: [U32; 128],
}

/// Its unsigned samples follow at once.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct MacInstrument {
    pub index: U16,
    pub mode: U16,
    pub loop_start: U32,
    pub loop_end: U32,
    pub sample_end: U32,
    pub transpose_semitones: I16,
    pub envelope: EnvelopeRecord,
    pub name: [u8; 30],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct EnvelopeRecord {
    pub period_ticks: [u8; 4],
    pub amounts: [i8; 4],
    pub targets: [u8; 4],
}

fn instrument(
    mode: U16,
    transpose_semitones: i32,
    record: &EnvelopeRecord,
    wave: Wave,
) -> Sci0Instrument {
    let mut envelope: [Phase; 4] = std::array::from_fn(|phase| Phase {
        period_ticks: record.period_ticks[phase],
        amount: record.amounts[phase],
        target: record.targets[phase],
    });
    // The older driver forces this, and a note that ends anywhere else would click.
    envelope[3].target = 0;
    Sci0Instrument {
        wave,
        looped: mode.get() & LOOPS != 0,
        follows_note: mode.get() & FOLLOWS_NOTE != 0,
        transpose_semitones,
        envelope,
    }
}

impl AmigaInstrument {
    pub fn sample_bytes(&self) -> Option<usize> {
        let words =
            [self.lead_words, self.loop_words, self.tail_words].map(|words| i32::from(words.get()));
        usize::try_from(2 * words.iter().sum::<i32>()).ok()
    }

    /// A loop that runs past the data is shortened.
    fn wave(&self, start: u32, length: usize) -> Wave {
        let address = |offset: usize| start + offset.min(length) as u32;
        let bytes = |words: I16| 2 * words.get().max(0) as usize;
        if self.mode.get() & LOOPS == 0 {
            return Wave { first: start..address(length), repeat: None };
        }
        let loop_start = self.loop_start_bytes.get() as usize & !1;
        let repeat = address(loop_start)..address(loop_start + bytes(self.loop_words));
        Wave {
            first: start..address(bytes(self.lead_words)),
            repeat: (!repeat.is_empty()).then_some(repeat),
        }
    }
}

struct Builder {
    memory: WaveMemory,
    instruments: Vec<Sci0Instrument>,
    programs: [Option<usize>; 128],
    names: Vec<Program>,
}

impl Builder {
    /// `missing` is the instrument that a program plays if the bank has none for it.
    fn new(missing: Option<usize>) -> Self {
        Self {
            memory: WaveMemory::new(),
            instruments: Vec::new(),
            programs: [missing; 128],
            names: Vec::new(),
        }
    }

    fn add(&mut self, program: usize, name: &[u8], instrument: Sci0Instrument) {
        if let Some(slot) = self.programs.get_mut(program) {
            *slot = Some(self.instruments.len());
            self.names.push((program as u8, text(name)));
        }
        self.instruments.push(instrument);
    }

    fn finish(self) -> Result<Parsed> {
        let Self { memory, instruments, programs, mut names } = self;
        ensure!(!names.is_empty(), "it holds no instruments");
        names.sort();
        names.dedup_by_key(|(program, _)| *program);
        let bank = Sci0Bank { memory: memory.finish(), instruments, programs };
        Ok((Instruments::Sci0Samples(Arc::new(bank)), names))
    }
}

pub fn parse_amiga(data: &[u8]) -> Result<Parsed> {
    ensure!(data.starts_with(AMIGA_MAGIC), "it does not start with X0iUo123");
    let header: AmigaHeader = data.record(0)?;
    let mut bank = Builder::new(Some(0));
    let mut at = size_of::<AmigaHeader>();
    for _ in 0..header.instrument_count.get() {
        let record: AmigaInstrument = data.record(at)?;
        let length = record.sample_bytes();
        ensure!(length.is_some(), "the instrument at offset {at} has a negative length");
        let samples = data.span(at + size_of::<AmigaInstrument>(), length.unwrap_or(0))?;
        at += size_of::<AmigaInstrument>() + samples.len();

        let start = bank.memory.add(samples.iter().map(|&byte| Coding::Signed.level(byte)));
        let wave = record.wave(start, samples.len());
        let made =
            instrument(record.mode, record.transpose_semitones.into(), &record.envelope, wave);
        bank.add(record.program.into(), &record.name, made);
    }
    bank.finish()
}

pub fn parse_mac(data: &[u8]) -> Result<Parsed> {
    ensure!(data.starts_with(MAC_MAGIC), "it does not start with X1iUo123");
    let header: MacHeader = data.record(0)?;
    let mut bank = Builder::new(None);
    for (program, offset) in header.offsets.into_iter().enumerate() {
        if offset == 0 {
            continue;
        }
        let record: MacInstrument = data.record(offset.get() as usize)?;
        let loops = record.mode.get() & LOOPS != 0;
        let end = if loops { record.loop_end } else { record.sample_end }.get() as usize;
        // The mixer reads the byte at the end position too.
        let at = offset.get() as usize + size_of::<MacInstrument>();
        let samples = data.span(at, end + 1).or_else(|_| data.span(at, end))?;

        let start = bank.memory.add(samples.iter().map(|&byte| Coding::Unsigned.level(byte)));
        limits::check(start as usize, limits::RESOURCE_BYTES, "bytes of samples")?;
        let after = start + samples.len() as u32;
        let loop_bytes = record.loop_end.get().saturating_sub(record.loop_start.get());
        let repeat = (loops && loop_bytes > 0).then(|| after - loop_bytes..after);
        let wave = Wave { first: start..after, repeat };
        let made = instrument(
            record.mode,
            record.transpose_semitones.get().into(),
            &record.envelope,
            wave,
        );
        bank.add(program, &record.name, made);
    }
    bank.finish()
}
