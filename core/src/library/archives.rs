//! Zip archives and Amiga and Apple disk images, as lists of files.

use std::io::{BufReader, Cursor, Read, Seek};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use affs_read::{AffsReader, BlockDevice};
use zip::ZipArchive;

use super::file::{File, Store};
use crate::error::{Error, Result, error};
use crate::format::disk::prodos;
use crate::format::text;
use crate::limits;

/// A file's folder within its archive, and the file.
pub type Member = (String, Result<File>);

/// An archive may unpack to this much, plus so many times its own size. Real games are far below.
const FREE_BYTES: usize = 32 << 20;
const MOST_EXPANSION: usize = 30;
const FLOPPY_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Zip,
    Amiga,
    ProDos,
}

impl Kind {
    pub fn by_name(file: &File) -> Option<Self> {
        match file.suffix() {
            "zip" => Some(Self::Zip),
            "adf" => Some(Self::Amiga),
            "2mg" | "2img" | "po" => Some(Self::ProDos),
            _ => None,
        }
    }

    pub fn by_content(file: &File) -> Option<Self> {
        match *file.start(4).ok()? {
            [b'P', b'K', 3, 4] => Some(Self::Zip),
            [b'D', b'O', b'S', 0..=7] => Some(Self::Amiga),
            [b'2', b'I', b'M', b'G'] => Some(Self::ProDos),
            _ => None,
        }
    }

    /// The disks of one game are read as one folder.
    pub fn is_floppy(self, file: &File) -> bool {
        self != Self::Zip && file.size <= FLOPPY_BYTES
    }
}

/// What an archive, and those inside it, may still unpack.
#[derive(Clone)]
pub struct Budget(Arc<AtomicUsize>);

impl Budget {
    pub fn for_archive(file: &File) -> Self {
        Self(Arc::new(file.size.saturating_mul(MOST_EXPANSION).saturating_add(FREE_BYTES).into()))
    }

    fn spend(&self, bytes: usize) -> Result<()> {
        limits::check(bytes, limits::UNPACKED_BYTES, "bytes in one archived file")?;
        let spent = self
            .0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes));
        spent.map(drop).map_err(|_| error!(TooLarge, "its archive unpacks to more than {MOST_EXPANSION} times its own size, which no game does"))
    }
}

pub fn members(kind: Kind, file: &File, budget: &Budget) -> Result<Vec<Member>> {
    if kind == Kind::Zip {
        return zip_members(file, budget);
    }
    limits::check(file.size, 2 * limits::RESOURCE_BYTES + 1024, "bytes in a disk image")?;
    let image = file.open()?.read_at(0, file.size)?;
    let files = if kind == Kind::Amiga { amiga_files(&image)? } else { prodos::files(&image)? };
    budget.spend(files.iter().map(|file| file.1.as_ref().map_or(0, Vec::len)).sum())?;
    let member = |(path, data): (String, Result<Vec<u8>>)| {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", &path));
        (
            folder.to_owned(),
            data.map(|data| File::in_memory(name, data)).map_err(|cause| cause.within(&path)),
        )
    };
    Ok(files.into_iter().map(member).collect())
}

trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

pub struct ZipMember {
    archive: Arc<Mutex<ZipArchive<Box<dyn Source>>>>,
    index: usize,
    size: usize,
    budget: Budget,
    paid_for: AtomicBool,
}

fn zip_error(cause: impl std::fmt::Display) -> Error {
    error!(
        Malformed,
        "it cannot be unzipped ({cause}); unpack it with another program and choose the folder"
    )
}

fn zip_members(file: &File, budget: &Budget) -> Result<Vec<Member>> {
    let source: Box<dyn Source> = match &file.pinned()?.store {
        Store::Memory(data) => Box::new(Cursor::new(data.clone())),
        Store::Disk(path) => Box::new(BufReader::new(std::fs::File::open(path)?)),
        Store::Zip(_) => return Ok(Vec::new()),
    };
    let mut archive = ZipArchive::new(source).map_err(zip_error)?;
    limits::check(archive.len(), limits::FILES, "files")?;
    let mut listed = Vec::new();
    for index in 0..archive.len() {
        if let Some(entry) =
            archive.by_index_raw(index).ok().filter(|entry| !entry.is_dir() && !entry.is_symlink())
        {
            listed.push((
                index,
                String::from_utf8_lossy(entry.name_raw()).replace('\\', "/"),
                usize::try_from(entry.size()).unwrap_or(usize::MAX),
            ));
        }
    }
    let archive = Arc::new(Mutex::new(archive));
    let member = |(index, path, size): (usize, String, usize)| {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", &path));
        let member = ZipMember {
            archive: archive.clone(),
            index,
            size,
            budget: budget.clone(),
            paid_for: false.into(),
        };
        (folder.to_owned(), Ok(File::new(name, size, Store::Zip(Arc::new(member)))))
    };
    Ok(listed.into_iter().map(member).collect())
}

impl ZipMember {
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

/// Counts its reads, since a damaged disk can chain its blocks in a circle.
struct AmigaImage<'a>(&'a [u8], AtomicUsize);

impl BlockDevice for AmigaImage<'_> {
    fn read_block(&self, block: u32, out: &mut [u8; 512]) -> Result<(), ()> {
        let within_reason = self.1.fetch_add(1, Ordering::Relaxed) < self.0.len() / 32;
        *out = *self.0.as_chunks().0.get(block as usize).filter(|_| within_reason).ok_or(())?;
        Ok(())
    }
}

fn amiga_files(image: &[u8]) -> Result<prodos::Files> {
    let damaged = |cause| error!(Malformed, "it is not a readable AmigaDOS disk ({cause:?})");
    let device = AmigaImage(image, 0.into());
    let reader = AffsReader::with_size(&device, (image.len() / 512) as u32).map_err(damaged)?;
    let mut files = Vec::new();
    let mut folders = vec![(String::new(), reader.root_block())];
    let mut total_bytes = 0;
    while let Some((folder, block)) = folders.pop() {
        let Ok(entries) = reader.read_dir(block) else { continue };
        for entry in entries.take(image.len() / 512).filter_map(|entry| entry.ok()) {
            let path = folder.clone() + &text(entry.name()).replace('/', "_");
            if entry.is_dir() && path.matches('/').count() < limits::FOLDER_DEPTH {
                folders.push((path + "/", entry.block));
            } else if entry.is_file() {
                total_bytes += entry.size as usize;
                limits::check(total_bytes, 2 * image.len(), "bytes of files on this disk")?;
                let mut data = vec![0; entry.size as usize];
                let read =
                    reader.read_file(entry.block).and_then(|mut file| file.read_all(&mut data));
                files.push((path, read.map(|_| data).map_err(damaged)));
            }
        }
    }
    Ok(files)
}
