//! Reads anywhere in a large member of a zip, without holding it in memory.
//!
//! Deflate can only be read forwards, so the decoder's state is kept at intervals to go back to.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush};

use crate::error::{Result, error};

const PACKED_CHUNK_BYTES: usize = 1 << 14;
const CHUNK_BYTES: usize = 1 << 15;
/// So much that has just been read is kept, since a header is often read twice.
const WINDOW_BYTES: usize = 1 << 18;
/// Each takes about 43 KB.
const MOST_MARKS: usize = 256;

#[derive(Clone)]
struct Mark {
    state: Box<InflateState>,
    /// In the archive, and in the member.
    packed_offset: u64,
    offset: usize,
}

pub struct Inflater {
    packed: Range<u64>,
    spacing_bytes: usize,
    /// In order, from the start.
    marks: Vec<Mark>,
    now: Mark,
    /// It ends where `now` is.
    window: Vec<u8>,
}

impl Inflater {
    /// `packed` is where the member lies in the archive.
    pub fn new(packed: Range<u64>, size: usize) -> Self {
        let now = Mark {
            state: InflateState::new_boxed(DataFormat::Raw),
            packed_offset: packed.start,
            offset: 0,
        };
        Self {
            packed,
            spacing_bytes: size / MOST_MARKS + 1,
            marks: vec![now.clone()],
            now,
            window: Vec::new(),
        }
    }

    fn advance(&mut self, archive: &mut (impl Read + Seek)) -> Result<()> {
        let mut packed = [0; PACKED_CHUNK_BYTES];
        let count =
            (self.packed.end - self.now.packed_offset).min(PACKED_CHUNK_BYTES as u64) as usize;
        archive.seek(SeekFrom::Start(self.now.packed_offset))?;
        archive.read_exact(&mut packed[..count])?;

        let mut chunk = [0; CHUNK_BYTES];
        let done = inflate(&mut self.now.state, &packed[..count], &mut chunk, MZFlush::None);
        let is_stuck = done.bytes_consumed + done.bytes_written == 0;
        if is_stuck || done.status.is_err_and(|cause| cause != MZError::Buf) {
            return Err(error!(
                Malformed,
                "it cannot be unzipped beyond offset {}", self.now.offset
            ));
        }
        self.now.packed_offset += done.bytes_consumed as u64;
        self.now.offset += done.bytes_written;
        self.window.extend(&chunk[..done.bytes_written]);
        if self.now.offset >= self.marks.len() * self.spacing_bytes {
            self.marks.push(self.now.clone());
        }
        Ok(())
    }

    /// The span must lie within the member.
    pub fn read(
        &mut self,
        archive: &mut (impl Read + Seek),
        span: Range<usize>,
    ) -> Result<Vec<u8>> {
        let mark = &self.marks[self.marks.partition_point(|mark| mark.offset <= span.start) - 1];
        if span.start < self.now.offset - self.window.len() || mark.offset > self.now.offset {
            self.now = mark.clone();
            self.window.clear();
        }
        let mut data = Vec::with_capacity(span.len());
        loop {
            let window_start = self.now.offset - self.window.len();
            let wanted = span.start + data.len() - window_start
                ..span.end.min(self.now.offset) - window_start;
            data.extend(self.window.get(wanted).unwrap_or_default());
            if data.len() == span.len() {
                return Ok(data);
            }
            if self.window.len() > 2 * WINDOW_BYTES {
                self.window.drain(..self.window.len() - WINDOW_BYTES);
            }
            self.advance(archive)?;
        }
    }
}
