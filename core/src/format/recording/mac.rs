//! The Macintosh `snd ` resource.

use super::SampleInfo;
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::model::Sample;

pub fn decode(resource: &[u8]) -> Result<Sample> {
    let commands = match resource.be16(0)? {
        1 => 4 + 6 * resource.be16(2)?,
        2 => 4,
        format => {
            return Err(error!(Malformed, "a Macintosh sound has format 1 or 2, not {format}"));
        }
    };
    let list = resource.span(commands + 2, 8 * resource.be16(commands)?)?;
    let play = list.chunks_exact(8).find(|command| matches!(command[..2], [0x80, 0x50 | 0x51]));
    let header = resource.rest(
        play.ok_or_else(|| error!(Malformed, "it has no command that plays a sample"))?.be32(4)?,
    )?;
    let (channels, bits, frames, start) = match header.byte(20)? {
        0 => (1, 8, header.be32(4)?, 22),
        0xFF => (header.byte(7)?, header.byte(49)?, header.be32(22)?, 64),
        _ => return Err(error!(Unsupported, "it is a compressed Macintosh sound")),
    };
    let rate_hz = ((header.be32(8)? + 0x8000) >> 16) as u32;
    let info = SampleInfo { rate_hz, bits, channels, frames, repeats: 1 }.checked()?;
    let data = header.rest(start)?;
    let data = &data[..data.len().min(frames * usize::from(channels * bits / 8))];
    ensure!(!data.is_empty(), "its sample is empty");
    let big_endian = || data.as_chunks().0.iter().map(|&word| i16::from_be_bytes(word)).collect();
    Ok(if bits == 8 { info.with_pcm(data) } else { info.with(big_endian()) })
}
