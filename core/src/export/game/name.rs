//! Which format a file's name asks for.

use std::path::Path;

/// This is for Halfdome's own front ends, and is not stable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    /// `sound.012`
    Sci0Sound,
    /// `12.snd`
    Sci1Sound,
    /// `12.ags`
    AgiSound,
    /// `patch.003`, with its number.
    Sci0Patch(u16),
    /// `3.pat`, with its number.
    Sci1Patch(u16),
    /// `bank.001`
    AmigaBank,
    /// One FM instrument.
    Sbi,
    /// 128 of them.
    Ibk,
    /// 128, and a kit.
    Wopl,
    /// A bank of samples.
    Sfz,
}

impl FileKind {
    /// `None` if the name is none of these.
    pub fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (stem, extension) = name.rsplit_once('.')?;
        match (stem, extension, extension.parse()) {
            (_, "snd", _) => Some(Self::Sci1Sound),
            (_, "ags", _) => Some(Self::AgiSound),
            (_, "sbi", _) => Some(Self::Sbi),
            (_, "ibk", _) => Some(Self::Ibk),
            (_, "wopl", _) => Some(Self::Wopl),
            (_, "sfz", _) => Some(Self::Sfz),
            (_, "pat", _) => stem.parse().ok().map(Self::Sci1Patch),
            ("sound", _, Ok(_)) => Some(Self::Sci0Sound),
            ("patch", _, Ok(number)) => Some(Self::Sci0Patch(number)),
            ("bank", _, Ok(_)) => Some(Self::AmigaBank),
            _ => None,
        }
    }

    /// False for a bank.
    pub fn is_sound(self) -> bool {
        matches!(self, Self::Sci0Sound | Self::Sci1Sound | Self::AgiSound)
    }
}
