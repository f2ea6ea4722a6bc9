//! One file inside a zip archive, unpacked when it is wanted and within a budget.

use std::io::{Read, Seek};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use crate::error::{Error, Result, error};
use crate::limits;

/// An archive may unpack to this much, plus so many times its own size. Real games are far below.
const FREE_BYTES: usize = 32 << 20;
const MOST_EXPANSION: usize = 30;

/// What an archive, and those inside it, may still unpack.
#[derive(Clone)]
pub struct Budget(Arc<AtomicUsize>);

impl Budget {
    pub fn for_archive(size: usize) -> Self {
        Self(Arc::new(size.saturating_mul(MOST_EXPANSION).saturating_add(FREE_BYTES).into()))
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        limits::check(bytes, limits::UNPACKED_BYTES, "bytes in one archived file")?;
        let spent = self
            .0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes));
        spent.map(drop).map_err(|_| error!(TooLarge, "its archive unpacks to more than {MOST_EXPANSION} times its own size, which no game does"))
    }
}

pub trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

type SharedArchive = Arc<Mutex<ZipArchive<Box<dyn Source>>>>;

pub struct ZipMember {
    archive: SharedArchive,
    index: usize,
    size: usize,
    budget: Budget,
    paid_for: AtomicBool,
}

pub fn zip_error(cause: impl std::fmt::Display) -> Error {
    error!(
        Malformed,
        "it cannot be unzipped ({cause}); unpack it with another program and choose the folder"
    )
}

impl ZipMember {
    pub fn new(archive: SharedArchive, index: usize, size: usize, budget: Budget) -> Self {
        Self { archive, index, size, budget, paid_for: false.into() }
    }

    pub fn start(&self, length: usize) -> Result<Vec<u8>> {
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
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

    pub fn unpack(&self) -> Result<Arc<[u8]>> {
        if !self.paid_for.load(Ordering::Relaxed) {
            self.budget.spend(self.size)?;
            self.paid_for.store(true, Ordering::Relaxed);
        }
        // Asking for one byte more reaches the end, where the checksum is tested.
        let data: Arc<[u8]> = self.start(self.size + 1)?.into();

        if data.len() != self.size {
            return Err(zip_error("a file is not of its stated size"));
        }
        Ok(data)
    }
}
