//! Zip archives and Amiga and Apple disk images, as lists of files.

use std::io::{BufReader, Cursor, Read};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use affs_read::{AffsReader, BlockDevice};
use zip::ZipArchive;

use super::file::{File, Store};
use super::zip_member::{Archive, Budget, Source, ZipMember, zip_error};
use crate::error::{Result, error};
use crate::format::disk::prodos;
use crate::format::text;
use crate::limits;

/// A file's folder within its archive, and the file.
pub type Member = (String, Result<File>);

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
            "adf" | "adz" => Some(Self::Amiga),
            "2mg" | "2img" | "po" | "hdv" => Some(Self::ProDos),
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

pub fn members(kind: Kind, file: &File, budget: &Budget) -> Result<Vec<Member>> {
    if kind == Kind::Zip {
        return zip_members(file, budget);
    }
    limits::check(file.size, 2 * limits::RESOURCE_BYTES + 1024, "bytes in a disk image")?;
    let image = file.open()?.read_at(0, file.size)?;
    let files =
        if kind == Kind::Amiga { amiga_files(&unzipped(image)?)? } else { prodos::files(&image)? };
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

fn zip_members(file: &File, budget: &Budget) -> Result<Vec<Member>> {
    let file = file.pinned()?;
    let source = || -> Result<Box<dyn Source>> {
        Ok(match &file.store {
            Store::Memory(data) => Box::new(Cursor::new(data.clone())),
            Store::Disk(path) => Box::new(BufReader::new(std::fs::File::open(path)?)),
            Store::Zip(_) => Box::new(std::io::empty()),
        })
    };
    let mut archive = ZipArchive::new(source()?).map_err(zip_error)?;
    limits::check(archive.len(), limits::FILES, "files")?;
    let mut listed = Vec::new();
    for index in 0..archive.len() {
        if let Some(entry) =
            archive.by_index_raw(index).ok().filter(|entry| !entry.is_dir() && !entry.is_symlink())
        {
            // Nothing says which code page an old name is in. Read as CP437, no two become one.
            let name = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name());
            listed.push((
                index,
                name.map_err(zip_error)?.replace('\\', "/"),
                usize::try_from(entry.size()).unwrap_or(usize::MAX),
            ));
        }
    }
    let archive = Arc::new(Mutex::new(Archive { members: archive, bytes: source()? }));
    let member = |(index, path, size): (usize, String, usize)| {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", &path));
        let member = ZipMember::new(archive.clone(), index, size, budget.clone());
        (folder.to_owned(), Ok(File::new(name, size, Store::Zip(Arc::new(member)))))
    };
    Ok(listed.into_iter().map(member).collect())
}

/// An `.adz` file is a disk's image in gzip.
fn unzipped(image: Vec<u8>) -> Result<Vec<u8>> {
    if !image.starts_with(&[0x1F, 0x8B]) {
        return Ok(image);
    }
    let mut unpacked = Vec::new();
    let mut reader = flate2::read::GzDecoder::new(&image[..]).take(FLOPPY_BYTES as u64 + 1);
    reader
        .read_to_end(&mut unpacked)
        .map_err(|cause| error!(Malformed, "its gzip wrapping is damaged ({cause})"))?;
    limits::check(unpacked.len(), FLOPPY_BYTES, "bytes on a floppy disk")?;
    Ok(unpacked)
}

/// Counts its reads, since a damaged disk can chain its blocks in a circle.
struct AmigaImage<'a> {
    bytes: &'a [u8],
    reads: AtomicUsize,
}

impl AmigaImage<'_> {
    /// Only a disk that boots need have a checksum or a root pointer there, so all but the kind of
    /// file system is made afresh. The root is in the middle of 80 cylinders, however many were read.
    fn plain_boot_block(&self, own: &[u8; 512]) -> [u8; 512] {
        let root: u32 = match self.bytes.len() / 512 {
            1760..=1848 => 880,
            3520..=3696 => 1760,
            blocks => blocks as u32 / 2,
        };
        let kind = if own.starts_with(b"DOS") { own[3] } else { 0 };
        let mut block = [0; 512];
        block[..4].copy_from_slice(&[b'D', b'O', b'S', kind]);
        block[8..12].copy_from_slice(&root.to_be_bytes());
        block
    }
}

impl BlockDevice for AmigaImage<'_> {
    fn read_block(&self, block: u32, out: &mut [u8; 512]) -> Result<(), ()> {
        let within_reason = self.reads.fetch_add(1, Ordering::Relaxed) < self.bytes.len() / 32;
        *out = *self.bytes.as_chunks().0.get(block as usize).filter(|_| within_reason).ok_or(())?;
        if block == 0 {
            *out = self.plain_boot_block(out);
        }
        Ok(())
    }
}

fn amiga_files(image: &[u8]) -> Result<prodos::Files> {
    let damaged = |cause| error!(Malformed, "it is not a readable AmigaDOS disk ({cause:?})");
    let device = AmigaImage { bytes: image, reads: 0.into() };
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
            } else if entry.is_dir() {
                files.push((path, Err(limits::too_deep())));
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
