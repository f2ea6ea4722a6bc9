//! The four-voice sounds of AGI versions 2 and 3.

use crate::error::Result;
use crate::format::Bytes;
use crate::model::score::{TickRate, Tone, Voices};

const HEADER_BYTES: usize = 8;

pub fn parse(data: &[u8], warnings: &mut Vec<String>) -> Result<Voices> {
    let offsets = [data.le16(0)?, data.le16(2)?, data.le16(4)?, data.le16(6)?];
    let voices = std::array::from_fn(|voice| {
        let start = offsets[voice];
        let end = offsets.into_iter().filter(|&other| other > start).fold(data.len(), usize::min);
        let notes = data.get(start..end).filter(|_| start >= HEADER_BYTES).unwrap_or_default();
        tones(notes, voice, warnings)
    });
    Ok(Voices { voices, speaker: None, tick_rate: TickRate::SIERRA })
}

fn tones(notes: &[u8], voice: usize, warnings: &mut Vec<String>) -> Vec<Tone> {
    let mut tones = Vec::new();
    let mut skipped = 0;
    for &[ticks_low, ticks_high, high, low, volume] in notes.as_chunks().0 {
        let ticks = u16::from_le_bytes([ticks_low, ticks_high]);
        if ticks == 0xFFFF {
            break;
        } else if volume & 0x90 != 0x90 {
            warnings.push(format!(
                "voice {} slips out of step after {} notes, and ends there",
                voice + 1,
                tones.len()
            ));
            break;
        } else if ticks == 0 {
            skipped += 1;
            continue;
        }
        // The register bits in the data are often wrong, so only the fields are kept.
        let pitch = if voice == 3 {
            u16::from(low & 7)
        } else {
            u16::from(high & 63) << 4 | u16::from(low & 15)
        };
        let rest = voice < 3 && pitch == 0;
        tones.push(Tone {
            ticks: ticks.into(),
            pitch: Some(pitch).filter(|_| !rest || low & 0x80 != 0),
            attenuation: if rest { 15 } else { volume & 15 },
        });
    }
    if skipped > 0 {
        warnings.push(format!(
            "voice {} has {skipped} notes of no length, which are skipped",
            voice + 1
        ));
    }
    tones
}
