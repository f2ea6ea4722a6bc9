//! Reads a user's SoundFont.

use std::io::BufReader;
use std::path::Path;
use std::sync::Arc;

use super::file::File;
use crate::error::{Result, ensure, error};
use crate::format::Bytes;
use crate::format::riff::{self, ChunkHeader, FormHeader};
use crate::limits;
use crate::rack::SoundFont;

impl SoundFont {
    /// Loads a `.sf2` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        read(path).map_err(|cause| cause.within(path.display()))
    }
}

fn read(path: &Path) -> Result<SoundFont> {
    let file = File::on_disk(path)?;
    limits::check(file.size, limits::SOUNDFONT_BYTES, "bytes")?;
    let reader = file.open()?;
    let start = reader.read_at(0, size_of::<FormHeader>())?;
    ensure!(riff::has_form(&start, b"sfbk"), "it is not a SoundFont (.sf2)");

    // The decoder reserves whatever a chunk claims, so the claims are tested first.
    let mut offset = size_of::<FormHeader>();
    for _ in 0..64 {
        let Ok(chunk) = reader.read_at(offset, size_of::<ChunkHeader>())?.record::<ChunkHeader>(0)
        else {
            break;
        };
        let end = offset + size_of::<ChunkHeader>() + chunk.bytes();
        ensure!(
            end <= file.size,
            "it is cut short: the chunk at offset {offset} runs past its end"
        );
        offset = if chunk.tag == *b"LIST" { offset + size_of::<FormHeader>() } else { end };
    }

    let mut stream = BufReader::new(std::fs::File::open(path)?);
    match std::panic::catch_unwind(move || rustysynth::SoundFont::new(&mut stream)) {
        Ok(Ok(font)) => Ok(SoundFont(Arc::new(font))),
        Ok(Err(cause)) => Err(error!(Malformed, "it is not a readable SoundFont ({cause})")),
        Err(_) => Err(error!(Malformed, "it is not a readable SoundFont")),
    }
}
