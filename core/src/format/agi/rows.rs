//! AGI version 1: rows of raw SN76496 bytes, each closed by a zero.

use crate::error::Result;
use crate::format::Bytes;
use crate::model::score::{TickRate, Tone, Voices};

const SILENT: Tone = Tone { ticks: 0, pitch: None, attenuation: 15 };

pub fn parse(data: &[u8]) -> Result<Voices> {
    let row_ticks = u64::from(data.byte(0)?.max(1));
    let rows = &data[1..];
    Ok(Voices {
        voices: chip_voices(rows, row_ticks),
        speaker: Some(speaker(rows, row_ticks)),
        tick_rate: TickRate::BIOS,
    })
}

fn extend(tones: &mut Vec<Tone>, tone: Tone) {
    match tones.last_mut() {
        Some(last)
            if last.attenuation == tone.attenuation
                && (tone.pitch.is_none() || tone.pitch == last.pitch) =>
        {
            last.ticks += tone.ticks;
        }
        _ => tones.push(tone),
    }
}

fn chip_voices(rows: &[u8], ticks: u64) -> [Vec<Tone>; 4] {
    let mut voices = <[Vec<Tone>; 4]>::default();
    let mut registers = [0, 15, 0, 15, 0, 15, 0, 15];
    let mut selected = 0;
    for row in rows.strip_suffix(&[0]).unwrap_or(rows).split(|&byte| byte == 0) {
        let mut noise_written = false;
        for &byte in row {
            if byte & 0x80 != 0 {
                selected = usize::from(byte >> 4 & 7);
            }
            registers[selected] = match selected {
                0 | 2 | 4 if byte & 0x80 == 0 => {
                    registers[selected] & 15 | u16::from(byte & 63) << 4
                }
                _ => registers[selected] & !15 | u16::from(byte & 15),
            };
            noise_written |= selected == 6;
        }
        for (voice, tones) in voices[..3].iter_mut().enumerate() {
            let divisor = registers[2 * voice];
            let attenuation = registers[2 * voice + 1] as u8;
            extend(
                tones,
                Tone {
                    ticks,
                    pitch: Some(divisor),
                    attenuation: if divisor == 0 { 15 } else { attenuation },
                },
            );
        }
        // Only a write to its control register restarts the noise.
        let noise = Tone {
            ticks,
            pitch: noise_written.then_some(registers[6] & 7),
            attenuation: registers[7] as u8,
        };
        if noise_written { voices[3].push(noise) } else { extend(&mut voices[3], noise) }
    }
    voices
}

/// The speaker's routine reads two-byte commands whose second byte may be zero.
fn speaker(rows: &[u8], ticks: u64) -> Vec<Tone> {
    let mut tones = Vec::new();
    let mut tone = SILENT;
    let mut bytes = rows.iter();
    while let Some(&byte) = bytes.next() {
        match byte {
            0 => extend(&mut tones, Tone { ticks, ..tone }),
            0x9F => tone = SILENT,
            _ if byte & 0x90 == 0x80 => {
                let divisor =
                    u16::from(bytes.next().unwrap_or(&0) & 63) << 4 | u16::from(byte & 15);
                if byte < 0x90 {
                    tone = if divisor == 0 {
                        SILENT
                    } else {
                        Tone { ticks, pitch: Some(divisor), attenuation: 0 }
                    };
                }
            }
            _ => {}
        }
    }
    tones
}
