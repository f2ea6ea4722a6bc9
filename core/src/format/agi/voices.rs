//! The four-voice sounds of AGI versions 2 and 3: the offset of each voice, and then their notes.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::Result;
use crate::format::{Bytes, records};
use crate::model::score::{TickRate, Tone, Voices};

type Header = [U16; 4];

/// The first voice follows the header at once, so this is also a sound's first word.
pub const HEADER_BYTES: usize = size_of::<Header>();

pub const NOISE: usize = 3;
pub const END_TICKS: u16 = 0xFFFF;

/// The last three bytes are as the SN76496 takes them. Their register bits are often wrong.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct NoteRecord {
    pub ticks: U16,
    /// The divisor's high six bits.
    pub high: u8,
    /// A latch byte, with the divisor's low four bits or the noise control.
    pub low: u8,
    /// A latch byte for an attenuation register.
    pub volume: u8,
}

impl NoteRecord {
    fn is_in_step(&self) -> bool {
        self.volume & 0x90 == 0x90
    }

    fn tone(&self, voice: usize) -> Tone {
        let ticks = self.ticks.into();
        let attenuation = self.volume & 15;
        let divisor = u16::from(self.high & 63) << 4 | u16::from(self.low & 15);
        if voice == NOISE {
            Tone { ticks, pitch: Some((self.low & 7).into()), attenuation }
        } else if divisor == 0 {
            let is_latched = self.low & 0x80 != 0;
            Tone { ticks, pitch: is_latched.then_some(0), attenuation: Tone::OFF }
        } else {
            Tone { ticks, pitch: Some(divisor), attenuation }
        }
    }
}

pub fn parse(data: &[u8], warnings: &mut Vec<String>) -> Result<Voices> {
    let offsets = data.record::<Header>(0)?.map(usize::from);
    let voices = std::array::from_fn(|voice| {
        let start = offsets[voice];
        let end = offsets.into_iter().filter(|&other| other > start).fold(data.len(), usize::min);
        let notes = data.get(start..end).filter(|_| start >= HEADER_BYTES).unwrap_or_default();
        tones(notes, voice, warnings)
    });
    Ok(Voices { voices, speaker: None, tick_rate: TickRate::SIERRA })
}

fn tones(notes: &[u8], voice: usize, warnings: &mut Vec<String>) -> Vec<Tone> {
    let number = voice + 1;
    let mut tones = Vec::new();
    let mut skipped = 0;
    for note in records::<NoteRecord>(notes).take_while(|note| note.ticks != END_TICKS) {
        if !note.is_in_step() {
            let count = tones.len();
            warnings.push(format!(
                "voice {number} slips out of step after {count} notes, and ends there"
            ));
            break;
        }
        if note.ticks == 0 {
            skipped += 1;
        } else {
            tones.push(note.tone(voice));
        }
    }
    if skipped > 0 {
        warnings
            .push(format!("voice {number} has {skipped} notes of no length, which are skipped"));
    }
    tones
}

impl NoteRecord {
    fn of(tone: Tone, voice: usize, ticks: u16) -> Self {
        let latch = 0x80 | (voice as u8) << 5;
        let pitch = tone.pitch.unwrap_or(0);
        Self {
            ticks: ticks.into(),
            high: (pitch >> 4) as u8,
            low: latch | pitch as u8 & 15,
            volume: latch | 0x10 | tone.attenuation,
        }
    }
}

/// A sound of more than 65,535 bytes is of no use, and the caller must refuse it.
pub fn write(voices: &[Vec<Tone>; 4]) -> Vec<u8> {
    let mut data = vec![0; HEADER_BYTES];
    let mut header = Header::default();
    for (voice, tones) in voices.iter().enumerate() {
        header[voice] = (data.len() as u16).into();
        for &tone in tones {
            let mut ticks_left = tone.ticks;
            while ticks_left > 0 {
                let ticks = ticks_left.min(u64::from(END_TICKS - 1));
                data.extend(NoteRecord::of(tone, voice, ticks as u16).as_bytes());
                ticks_left -= ticks;
            }
        }
        data.extend(END_TICKS.to_le_bytes());
    }
    crate::format::put(&mut data, 0, &header);
    data
}
