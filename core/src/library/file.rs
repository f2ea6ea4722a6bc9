//! A file, whether it is on the disk or inside an archive.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use super::zip_member::ZipMember;
use crate::error::{Result, error, printable};
use crate::limits;

#[derive(Clone)]
pub enum Store {
    Disk(Arc<Path>),
    Memory(Arc<[u8]>),
    Zip(Arc<ZipMember>),
}

#[derive(Clone)]
pub struct File {
    /// In lower case, for matching.
    pub name: String,
    /// As it is spelled, for messages.
    pub shown: String,
    pub size: usize,
    pub store: Store,
}

impl File {
    pub fn new(name: &str, size: usize, store: Store) -> Self {
        // CD-ROM drivers and old archivers leave a version number on names.
        let name = name.strip_suffix(";1").unwrap_or(name);
        // What is copied off a ProDOS disk may have its file type there.
        let is_type =
            |text: &str| text.len() == 6 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
        let name = name
            .rsplit_once('#')
            .filter(|(_, suffix)| is_type(suffix))
            .map_or(name, |(own, _)| own);
        Self { name: name.to_lowercase(), shown: printable(name), size, store }
    }

    pub fn in_memory(name: &str, data: impl Into<Arc<[u8]>>) -> Self {
        let data = data.into();
        Self::new(name, data.len(), Store::Memory(data))
    }

    pub fn on_disk(path: &Path) -> Result<Self> {
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(error!(Unsupported, "it is neither a file nor a folder"));
        }
        let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
        Ok(Self::new(
            &path.file_name().unwrap_or_default().to_string_lossy(),
            size,
            Store::Disk(path.into()),
        ))
    }

    pub fn stem(&self) -> &str {
        self.shown.rsplit_once('.').map_or(&self.shown, |parts| parts.0)
    }

    pub fn suffix(&self) -> &str {
        self.name.rsplit_once('.').map_or("", |parts| parts.1)
    }

    pub fn open(&self) -> Result<Reader> {
        Ok(match &self.store {
            Store::Disk(path) => Reader::Disk(std::fs::File::open(path)?, self.size),
            Store::Memory(data) => Reader::Memory(data.clone()),
            Store::Zip(member) if member.open_in_place()? => Reader::Zip(member.clone(), self.size),
            Store::Zip(member) => Reader::Memory(member.unpack()?),
        })
    }

    /// As [`Self::pinned`], but a large file stays in its archive.
    pub fn kept_open(&self) -> Result<Self> {
        match &self.store {
            Store::Zip(member) if member.open_in_place()? => Ok(self.clone()),
            _ => self.pinned(),
        }
    }

    /// A file that can be opened again and again at no cost.
    pub fn pinned(&self) -> Result<Self> {
        let Store::Zip(member) = &self.store else { return Ok(self.clone()) };
        Ok(Self { store: Store::Memory(member.unpack()?), ..self.clone() })
    }

    pub fn start(&self, length: usize) -> Result<Vec<u8>> {
        match &self.store {
            Store::Zip(member) => member.start(length),
            _ => self.open()?.read_at(0, length),
        }
    }

    /// The whole of a file that holds one resource.
    pub fn read(&self) -> Result<Vec<u8>> {
        limits::check(self.size, limits::RESOURCE_BYTES, "bytes")?;
        self.pinned()?.open()?.read_at(0, self.size)
    }
}

pub enum Reader {
    Disk(std::fs::File, usize),
    Zip(Arc<ZipMember>, usize),
    Memory(Arc<[u8]>),
}

impl Reader {
    pub fn size(&self) -> usize {
        match self {
            Self::Disk(_, size) | Self::Zip(_, size) => *size,
            Self::Memory(data) => data.len(),
        }
    }

    /// Shorter than asked for where the file ends first.
    pub fn read_at(&self, offset: usize, length: usize) -> Result<Vec<u8>> {
        let start = offset.min(self.size());
        let length = length.min(self.size() - start);
        match self {
            Self::Memory(data) => Ok(data[start..start + length].to_vec()),
            Self::Zip(member, _) => member.read_in_place(start..start + length),
            Self::Disk(file, _) => {
                let mut file = file;
                let mut data = vec![0; length];
                file.seek(SeekFrom::Start(start as u64))?;
                file.read_exact(&mut data)?;
                Ok(data)
            }
        }
    }
}
