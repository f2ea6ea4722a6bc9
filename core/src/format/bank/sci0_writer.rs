//! Writing SCI0's sampled instruments.

use std::ops::Range;

use zerocopy::IntoBytes;

use super::sci0_samples::{
    AMIGA_MAGIC, AmigaHeader, AmigaInstrument, EnvelopeRecord, FOLLOWS_NOTE, LOOPS, MAC_MAGIC,
    MacHeader, MacInstrument,
};
use crate::error::Result;
use crate::format::{Bytes, put, text_field};
use crate::model::bank::BankKind;
use crate::model::bank::sampled::Sci0Instrument;

/// The Amiga counts a wave in signed words.
pub const MOST_WAVE_BYTES: usize = 65_534;
const MAC_SPARE_BYTES: usize = 1111;

/// A bank with no instruments.
pub fn blank(kind: BankKind) -> Vec<u8> {
    let (magic, bytes) = match kind {
        BankKind::MacSci0 => (MAC_MAGIC, size_of::<MacHeader>()),
        _ => (AMIGA_MAGIC, size_of::<AmigaHeader>()),
    };
    let mut data = [magic, b"Halfdome"].concat();
    data.resize(bytes, 0);
    data
}

/// Each instrument of `bank.001`: its program, and where it lies with its samples.
pub fn amiga_spans(data: &[u8]) -> Result<Vec<(u16, Range<usize>)>> {
    let header: AmigaHeader = data.record(0)?;
    let mut spans = Vec::new();
    let mut at = size_of::<AmigaHeader>();
    for _ in 0..header.instrument_count.get() {
        let record: AmigaInstrument = data.record(at)?;
        let end = at + size_of::<AmigaInstrument>() + record.sample_bytes().unwrap_or(0);
        spans.push((record.program.get(), at..end));
        at = end;
    }
    Ok(spans)
}

fn mode(instrument: &Sci0Instrument) -> u16 {
    LOOPS * u16::from(instrument.looped) + FOLLOWS_NOTE * u16::from(instrument.follows_note)
}

fn envelope(instrument: &Sci0Instrument) -> EnvelopeRecord {
    EnvelopeRecord {
        period_ticks: instrument.envelope.map(|phase| phase.period_ticks),
        amounts: instrument.envelope.map(|phase| phase.amount),
        targets: instrument.envelope.map(|phase| phase.target),
    }
}

/// An instrument that is to be written.
pub struct Entry<'a> {
    pub program: u8,
    pub name: &'a str,
    pub instrument: &'a Sci0Instrument,
    pub memory: &'a [i8],
}

impl Entry<'_> {
    /// Its samples, and the loop within them.
    fn wave(&self) -> (&[i8], Range<usize>) {
        let wave = &self.instrument.wave;
        let span = wave.span();
        let within = |address: u32| address as usize - span.start;
        let repeat =
            wave.repeat.as_ref().map_or(0..0, |repeat| within(repeat.start)..within(repeat.end));
        (&self.memory[span], repeat)
    }

    /// It takes the place of the program's old instrument, or else goes at the end.
    pub fn put_for_amiga(&self, data: &mut Vec<u8>) -> Result<()> {
        let (levels, repeat) = self.wave();
        let words = |bytes: usize| (bytes / 2) as i16;
        let lead_words = words(self.instrument.wave.first.len());
        let record = AmigaInstrument {
            program: u16::from(self.program).into(),
            name: text_field(self.name),
            mode: mode(self.instrument).into(),
            transpose_semitones: self.instrument.transpose_semitones as i8,
            lead_words: lead_words.into(),
            loop_start_bytes: (repeat.start as u32).into(),
            loop_words: words(repeat.len()).into(),
            tail_start_bytes: (repeat.end as u32).into(),
            tail_words: words(levels.len())
                .wrapping_sub(lead_words)
                .wrapping_sub(words(repeat.len()))
                .into(),
            envelope: envelope(self.instrument),
        };
        let bytes = [record.as_bytes(), levels[..levels.len() & !1].as_bytes()].concat();

        let spans = amiga_spans(data)?;
        let old = spans.iter().rfind(|(program, _)| *program == u16::from(self.program));
        let end = spans.last().map_or(size_of::<AmigaHeader>(), |(_, span)| span.end);
        data.splice(old.map_or(end..end, |(_, span)| span.clone()), bytes);
        let mut header: AmigaHeader = data.record(0)?;
        header.instrument_count += u16::from(old.is_none());
        put(data, 0, &header);
        Ok(())
    }

    /// It goes at the end.
    pub fn put_for_mac(&self, data: &mut Vec<u8>) -> Result<()> {
        let (levels, repeat) = self.wave();
        let last = levels.len().saturating_sub(1) as u32;
        let record = MacInstrument {
            index: u16::from(self.program).into(),
            mode: mode(self.instrument).into(),
            loop_start: last.saturating_sub(repeat.len() as u32).into(),
            loop_end: last.into(),
            sample_end: last.into(),
            transpose_semitones: (self.instrument.transpose_semitones as i16).into(),
            envelope: envelope(self.instrument),
            name: text_field(self.name),
        };
        let mut header: MacHeader = data.record(0)?;
        header.offsets[usize::from(self.program)] = (data.len() as u32).into();
        put(data, 0, &header);

        // The driver reads on into the spare bytes, so those carry the loop on.
        let spare =
            levels[repeat].iter().cycle().chain(std::iter::repeat(&0)).take(MAC_SPARE_BYTES);
        data.extend(record.as_bytes());
        data.extend(levels.iter().chain(spare).map(|&level| level as u8 ^ 0x80));
        Ok(())
    }
}
