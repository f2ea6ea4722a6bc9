//! One file inside a zip archive, unpacked when it is wanted and within a budget.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use super::zip_stream::Inflater;
use crate::error::{Error, Result, error};
use crate::limits;

/// An archive may unpack to this much, plus so many times its own size. Real games are far below.
const FREE_BYTES: usize = 32 << 20;
const MOST_EXPANSION: usize = 30;
/// A larger member is read where it lies, as far as its method allows.
const LARGEST_UNPACKED_BYTES: usize = 4 << 20;

/// What an archive, and those inside it, may still unpack.
#[derive(Clone)]
pub struct Budget(Arc<AtomicUsize>);

impl Budget {
    pub fn for_archive(size: usize) -> Self {
        Self(Arc::new(size.saturating_mul(MOST_EXPANSION).saturating_add(FREE_BYTES).into()))
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        let spent = self
            .0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes));
        spent.map(drop).map_err(|_| error!(TooLarge, "its archive unpacks to more than {MOST_EXPANSION} times its own size, which no game does"))
    }
}

pub trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

/// An archive, and a second way into its bytes for the members that are read in place.
pub struct Archive {
    pub members: ZipArchive<Box<dyn Source>>,
    pub bytes: Box<dyn Source>,
}

type SharedArchive = Arc<Mutex<Archive>>;

enum InPlace {
    /// From this offset in the archive.
    Stored(u64),
    Deflated(Inflater),
}

pub struct ZipMember {
    archive: SharedArchive,
    index: usize,
    size: usize,
    budget: Budget,
    paid_for: AtomicBool,
    in_place: Mutex<Option<InPlace>>,
}

pub fn zip_error(cause: impl std::fmt::Display) -> Error {
    error!(
        Malformed,
        "it cannot be unzipped ({cause}); unpack it with another program and choose the folder"
    )
}

impl ZipMember {
    pub fn new(archive: SharedArchive, index: usize, size: usize, budget: Budget) -> Self {
        Self { archive, index, size, budget, paid_for: false.into(), in_place: None.into() }
    }

    pub fn start(&self, length: usize) -> Result<Vec<u8>> {
        let archive = &mut self.archive.lock().unwrap_or_else(PoisonError::into_inner).members;
        // The methods of the 1980s are unpacked whole, whatever is asked for.
        let method = archive.by_index_raw(self.index).map_err(zip_error)?.compression();
        if !matches!(method, zip::CompressionMethod::Stored | zip::CompressionMethod::Deflated) {
            limits::check(self.size, FREE_BYTES, "bytes packed by an old zip method")?;
        }
        let mut data = Vec::new();
        archive
            .by_index(self.index)
            .map_err(zip_error)?
            .take(length as u64)
            .read_to_end(&mut data)
            .map_err(zip_error)?;
        Ok(data)
    }

    fn pay(&self) -> Result<()> {
        if !self.paid_for.load(Ordering::Relaxed) {
            self.budget.spend(self.size)?;
            self.paid_for.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Makes it ready for [`Self::read_in_place`], if it is large and can be read that way.
    pub fn open_in_place(&self) -> Result<bool> {
        let mut in_place = self.in_place.lock().unwrap_or_else(PoisonError::into_inner);
        if in_place.is_none() && self.size > LARGEST_UNPACKED_BYTES {
            self.pay()?;
            let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
            let entry = archive.members.by_index_raw(self.index).map_err(zip_error)?;
            let start = entry.data_start().filter(|_| !entry.encrypted());
            *in_place = start.and_then(|start| match entry.compression() {
                zip::CompressionMethod::Stored => Some(InPlace::Stored(start)),
                zip::CompressionMethod::Deflated => Some(InPlace::Deflated(Inflater::new(
                    start..start.saturating_add(entry.compressed_size()),
                    self.size,
                ))),
                _ => None,
            });
        }
        Ok(in_place.is_some())
    }

    pub fn read_in_place(&self, span: Range<usize>) -> Result<Vec<u8>> {
        let mut in_place = self.in_place.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = &mut self.archive.lock().unwrap_or_else(PoisonError::into_inner).bytes;
        match &mut *in_place {
            Some(InPlace::Deflated(inflater)) if !span.is_empty() => inflater.read(bytes, span),
            Some(InPlace::Stored(start)) => {
                let mut data = vec![0; span.len()];
                bytes.seek(SeekFrom::Start(*start + span.start as u64))?;
                bytes.read_exact(&mut data)?;
                Ok(data)
            }
            _ => Ok(Vec::new()),
        }
    }

    pub fn unpack(&self) -> Result<Arc<[u8]>> {
        limits::check(self.size, limits::UNPACKED_BYTES, "bytes in one archived file")?;
        self.pay()?;
        // Asking for one byte more reaches the end, where the checksum is tested.
        let data: Arc<[u8]> = self.start(self.size + 1)?.into();

        if data.len() != self.size {
            return Err(zip_error("a file is not of its stated size"));
        }
        Ok(data)
    }
}
