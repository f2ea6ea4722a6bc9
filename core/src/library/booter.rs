//! Tells the disks of self-booting AGI games from other files.

use super::file::File;
use crate::format::agi::booter;

pub fn is_booter(file: &File) -> bool {
    file.size == booter::IMAGE_BYTES
        && file.read().is_ok_and(|image| booter::sounds(&image, None).is_some())
}

pub fn is_second_booter(file: &File) -> bool {
    file.size == booter::IMAGE_BYTES
        && file.start(3).is_ok_and(|start| booter::is_second_disk(&start))
}
