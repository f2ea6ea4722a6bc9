//! Infocom's sound effects: a sample file, and on the Amiga and Macintosh a note to play it at.

use zerocopy::big_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::model::{Coding, Sample};

/// The interpreter's figure for Paula's clock, over the shortest period that DMA can keep up.
const TOP_RATE_HZ: f64 = 3_579_490.0 / 113.0;

/// What the Macintosh plays when no `M` file says otherwise.
pub const DEFAULT_NOTE: i32 = 74 - 24;

/// The 8-bit samples follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SampleHeader {
    /// The length of all that follows this field.
    rest_bytes: U16,
    repeats: u8,
    base_note: u8,
    rate_hz: U16,
    unused: U16,
    sample_bytes: U16,
}

/// A `.mid` or `M` file, which is no Standard MIDI File.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct NoteHeader {
    /// On the Macintosh, the sample's name stands so many bytes after this header.
    midi_bytes: U16,
    /// A note-on, whose channel chooses a transposition.
    status: u8,
    key: u8,
}

/// Real files bend one or the other of the two lengths, but never both.
pub fn is_sample(file: &[u8]) -> bool {
    let Ok((header, samples)) = SampleHeader::read_from_prefix(file) else { return false };
    let stated_file_bytes = size_of::<U16>() + usize::from(header.rest_bytes);
    let sample_bytes = usize::from(header.sample_bytes);
    let lengths_agree = stated_file_bytes == size_of::<SampleHeader>() + sample_bytes;
    let is_about_whole = lengths_agree && sample_bytes.abs_diff(samples.len()) <= 512;
    header.rate_hz != 0 && sample_bytes > 0 && (stated_file_bytes == file.len() || is_about_whole)
}

/// Read the wrong way, a wave leaps at every crossing of its centre.
fn smoother_coding(data: &[u8]) -> Coding {
    let roughness = |coding: Coding| -> u64 {
        let leap = |pair: &[u8]| u64::from(coding.level(pair[0]).abs_diff(coding.level(pair[1])));
        data.windows(2).map(leap).sum()
    };
    if roughness(Coding::Signed) < roughness(Coding::Unsigned) {
        Coding::Signed
    } else {
        Coding::Unsigned
    }
}

/// `coding` is `None` for a file that nothing vouches for. `note` transposes from the base note.
pub fn decode(file: &[u8], coding: Option<Coding>, note: Option<i32>) -> Result<Sample> {
    ensure!(is_sample(file), "its lengths are not those of an Infocom sample");
    let header: SampleHeader = file.record(0)?;
    let data = &file[size_of::<SampleHeader>()..];
    let data = &data[..data.len().min(header.sample_bytes.into())];

    let mut rate_hz = f64::from(header.rate_hz.get());
    if let Some(note) = note {
        let semitones = f64::from(note - i32::from(header.base_note));
        rate_hz = (rate_hz * (semitones / 12.0).exp2()).min(TOP_RATE_HZ);
    }
    let coding = coding.unwrap_or_else(|| smoother_coding(data));
    let sample = Sample::from_bytes(data, coding, (rate_hz.round() as u32).max(1));
    Ok(Sample { repeats: header.repeats, ..sample })
}

/// The note in a note file, and on the Macintosh the name of its sample.
pub fn note(file: &[u8]) -> Result<(i32, Option<String>)> {
    let NoteHeader { midi_bytes, status, key } = file.record(0)?;
    ensure!(status & 0xF0 == 0x90 && midi_bytes < 256, "it is not an Infocom note file");
    let transposition = [24, 24, 12].get(usize::from(status & 15)).unwrap_or(&0);
    let name = file.get(size_of::<NoteHeader>() + usize::from(midi_bytes)..).map(text);
    Ok((i32::from(key) - transposition, name.filter(|name| !name.is_empty())))
}

/// The names of the sample and of the note file in an Amiga `.nam` file. It is the word 1, and
/// then each name with two zeros between.
pub fn names(file: &[u8]) -> Result<(String, String)> {
    ensure!(file.byte(0)? == 1, "it is not an Infocom name file");
    let sample = file.rest(size_of::<U16>())?;
    let length = sample.iter().take_while(|&&byte| byte != 0).count();
    Ok((text(sample), text(sample.rest(length + 2)?)))
}

/// True for an Amiga note file, which holds a few MIDI messages and names no sample.
pub fn is_note_file(data: &[u8]) -> bool {
    data.len() < 64 && matches!(note(data), Ok((_, None)))
}
