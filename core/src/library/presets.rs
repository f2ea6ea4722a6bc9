//! Finding a preset by its name or its file.

use std::path::Path;

use crate::error::{Error, Result, error};
use crate::model::Preset;
use crate::preset::FactoryPreset;

/// Base 64 of the largest instruments that a project may hold.
const MOST_BYTES: u64 = 80 << 20;

fn read(path: &Path) -> Result<Preset> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() || metadata.len() > MOST_BYTES {
        return Err(error!(Unsupported, "it is not a preset's file"));
    }
    Preset::parse(&std::fs::read(path)?)
}

impl Preset {
    /// The preset in a file, or else the factory preset of that name.
    pub fn open(name_or_file: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_file.as_ref();
        let named = path.to_str().and_then(FactoryPreset::named);
        let outcome = match named {
            Some(factory) if !path.is_file() => Ok(factory.load()),
            None if !path.exists() => {
                Err(error!(Missing, "there is no such file, and no factory preset has that name"))
            }
            _ => read(path),
        };
        outcome.map_err(|cause: Error| cause.within(path.display()))
    }
}
