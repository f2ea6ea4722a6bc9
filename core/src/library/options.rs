//! How to read a source.

use crate::format::identify::FORMATS;
use crate::format::recording::Decoding;

/// How to read a source.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// One of [`Self::formats`], for a single file whose content does not settle what it is.
    pub format: Option<String>,
    /// How compressed recordings are decoded.
    pub decoding: Decoding,
}

impl OpenOptions {
    /// The names that `format` can have.
    pub fn formats() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|format| format.0)
    }
}
