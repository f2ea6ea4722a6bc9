//! Reads a user's SoundFont.

use std::io::{BufReader, Cursor, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::SystemTime;

use super::file::{File, Reader};
use crate::error::{Result, ensure, error};
use crate::format::riff::{self, ChunkHeader, FormHeader};
use crate::format::{Bytes, soundfont};
use crate::limits;
use crate::rack::SoundFont;

/// More chunks than any font has.
const MOST_CHUNKS: usize = 64;

/// A font that is in memory, for as long as anything uses it.
struct Loaded {
    identity: (PathBuf, usize, Option<SystemTime>),
    font: Weak<rustysynth::SoundFont>,
    mended: usize,
}

static LOADED: Mutex<Vec<Loaded>> = Mutex::new(Vec::new());

impl SoundFont {
    /// Loads a `.sf2` file. If the same file is loaded already, the two share one copy.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        shared(path).map_err(|cause| cause.within(path.display()))
    }

    /// What to tell the user, if it had to be mended.
    pub fn warning(&self) -> Option<String> {
        let count = self.mended;
        (count > 0).then(|| {
            format!("{count} of its samples or zones pointed outside its data, and were cut to fit")
        })
    }
}

fn shared(path: &Path) -> Result<SoundFont> {
    let file = File::on_disk(path)?;
    limits::check(file.size, limits::SOUNDFONT_BYTES, "bytes")?;
    let identity = (path.canonicalize()?, file.size, path.metadata()?.modified().ok());

    // It is held while the font is read, since a project opens all its instances at once.
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    loaded.retain(|known| known.font.strong_count() > 0);
    if let Some(known) = loaded.iter().find(|known| known.identity == identity)
        && let Some(font) = known.font.upgrade()
    {
        return Ok(SoundFont { font, mended: known.mended });
    }
    let read = read(&file.open()?, BufReader::new(std::fs::File::open(path)?))?;
    loaded.push(Loaded { identity, font: Arc::downgrade(&read.font), mended: read.mended });
    Ok(read)
}

#[cfg(any(test, feature = "internals"))]
pub fn soundfont_of(bytes: &[u8]) -> Result<SoundFont> {
    read(&Reader::Memory(bytes.into()), bytes)
}

/// The length of the sample data in frames, and where the tables lie.
fn survey(reader: &Reader) -> Result<(usize, Range<usize>)> {
    let start = reader.read_at(0, size_of::<FormHeader>())?;
    ensure!(riff::has_form(&start, b"sfbk"), "it is not a SoundFont (.sf2)");

    // The decoder reserves whatever a chunk claims, so the claims are tested first.
    let mut frames = 0;
    let mut tables = 0..0;
    let mut offset = size_of::<FormHeader>();
    for _ in 0..MOST_CHUNKS {
        let header = reader.read_at(offset, size_of::<FormHeader>())?;
        let Ok(chunk) = header.record::<ChunkHeader>(0) else { return Ok((frames, tables)) };
        let end = offset + size_of::<ChunkHeader>() + chunk.bytes();
        if offset >= tables.end && !tables.is_empty() {
            return Ok((frames, tables));
        }
        ensure!(
            end <= reader.size(),
            "it is cut short: the chunk at offset {offset} runs past its end"
        );
        match &chunk.tag {
            b"smpl" => frames = chunk.bytes() / size_of::<i16>(),
            b"LIST" if header.ends_with(b"pdta") => tables = offset + size_of::<FormHeader>()..end,
            _ => {}
        }
        offset = if chunk.tag == *b"LIST" { offset + size_of::<FormHeader>() } else { end };
    }
    Err(error!(Malformed, "it is not a readable SoundFont (it has too many chunks)"))
}

/// `stream` is the same file, from its start.
fn read(reader: &Reader, stream: impl Read) -> Result<SoundFont> {
    let (frames, span) = survey(reader)?;
    ensure!(!span.is_empty(), "it is not a readable SoundFont (it has no tables)");
    limits::check(span.len(), limits::RESOURCE_BYTES, "bytes of tables")?;
    let mut tables = reader.read_at(span.start, span.len())?;
    // The decoder would panic.
    ensure!(
        soundfont::are_linked(&mut tables),
        "it is not a readable SoundFont (its tables point past their ends)"
    );
    let mended = soundfont::mend(&mut tables, frames);

    let tables = soundfont::without_open_filters(tables);

    let list_bytes = (b"pdta".len() + tables.len()) as u32;
    let list = [&b"LIST"[..], &list_bytes.to_le_bytes(), b"pdta", &tables].concat();
    let before_list = stream.take((span.start - size_of::<FormHeader>()) as u64);
    let mut stream = before_list.chain(Cursor::new(list));
    let decode = std::panic::AssertUnwindSafe(|| rustysynth::SoundFont::new(&mut stream));
    match std::panic::catch_unwind(decode) {
        Ok(Ok(font)) => Ok(SoundFont { font: Arc::new(font), mended }),
        Ok(Err(cause)) => Err(error!(Malformed, "it is not a readable SoundFont ({cause})")),
        Err(_) => Err(error!(Malformed, "it is not a readable SoundFont")),
    }
}
