//! The sequences and samples of AGI on the Apple IIgs.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::iigs_instrument;
use crate::error::{Result, ensure};
use crate::format::Bytes;

use crate::limits;
use crate::model::bank::iigs::{IigsInstrument, frequency};
use crate::model::message::data_bytes;
use crate::model::score::{Event, Timeline};
use crate::model::{Coding, Message, Sample};

/// Values of a resource's first word.
pub const SAMPLE: usize = 1;
pub const SEQUENCE: usize = 2;

const WAIT: u8 = 0xF8;
const END: u8 = 0xFC;

pub fn sequence(data: &[u8]) -> Result<Timeline> {
    let mut timeline = Timeline::default();
    let mut at = size_of::<U16>();
    let mut running = 0;
    while let Some(&timing) = data.get(at).filter(|&&timing| timing != END) {
        at += 1;
        timeline.end_tick += if timing == WAIT { 255 } else { u64::from(timing) };
        match data.get(at) {
            _ if timing == WAIT => continue,
            None | Some(&END) => break,
            // The original has no handler for these, and goes on to the next timing byte.
            Some(0xF0..) => {
                at += 1;
                continue;
            }
            Some(&status @ 0x80..) => {
                running = status;
                at += 1;
            }
            Some(_) => {}
        }
        ensure!(
            (0x80..0xF0).contains(&running),
            "the event before offset {at} has no channel status"
        );
        let Some(bytes) = data.get(at..at + data_bytes(running)) else { break };
        at += bytes.len();
        // The original has no handler for pressure or the wheel.
        if !matches!(running >> 4, 0xA | 0xD | 0xE) {
            let message = Message::from_bytes([running, bytes[0], bytes[bytes.len() - 1]]);
            timeline
                .events
                .extend(message.map(|message| Event { tick: timeline.end_tick, message }));
        }
        limits::check(timeline.events.len(), limits::EVENTS, "events")?;
    }
    Ok(timeline)
}

/// The instrument follows, and then unsigned 8-bit PCM.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SampleHeader {
    kind: U16,
    /// In the low 7 bits.
    note: U16,
    volume: U16,
    instrument_bytes: U16,
    /// It can claim more than there is.
    pcm_bytes: U16,
}

/// A sample resource: one note on an instrument of its own.
pub struct SampleResource<'a> {
    pub note: u8,
    pub volume: u8,
    pub instrument: IigsInstrument,
    pub pcm: &'a [u8],
}

impl<'a> SampleResource<'a> {
    pub fn parse(data: &'a [u8]) -> Result<Self> {
        let header: SampleHeader = data.record(0)?;
        let body = &data[size_of::<SampleHeader>()..];
        let (instrument, length) = iigs_instrument::parse(body)?;
        ensure!(
            usize::from(header.instrument_bytes) == length,
            "its instrument is not of the stated length"
        );

        let pcm = &body[length..];
        let pcm = &pcm[..pcm.len().min(header.pcm_bytes.into())];
        ensure!(pcm.first().is_some_and(|&byte| byte != 0), "its sample is empty");
        let note = header.note.get() as u8 & 127;
        Ok(Self { note, volume: (header.volume.get() as u8).min(127), instrument, pcm })
    }

    /// The bytes that the first oscillator reads in one pass, at the rate that it reads them.
    pub fn sample(&self) -> Sample {
        let [wave, _] = self.instrument.waves_for(self.note);
        let rate_hz = wave.bytes_per_second(frequency(
            256 * i32::from(self.note) + i32::from(wave.relative_pitch),
        ));
        let table = &self.pcm[..self.pcm.len().min(wave.table().len())];
        let zero = table.iter().position(|&byte| byte == 0);
        let endless = zero.is_none() && table.len() == wave.table().len() && wave.control & 6 == 0;
        let played = &table[..zero.unwrap_or(table.len())];
        let sample = Sample::from_bytes(played, Coding::Unsigned, (rate_hz.round() as u32).max(1));
        Sample { repeats: u8::from(!endless), ..sample }
    }
}
