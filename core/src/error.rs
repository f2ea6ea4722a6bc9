//! The one error type.

use std::fmt::Display;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data is damaged, or is not what it claims to be.
    Malformed,
    /// The data is recognised, but cannot be used in this way.
    Unsupported,
    /// The data is beyond one of the stated limits.
    TooLarge,
    /// A file, sound or bank is not there.
    Missing,
    /// The system could not read or write a file.
    Io,
}

/// A failure, worded for the user: it names the file, the resource and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: printable(&message.to_string()) }
    }

    /// Says where it happened.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self::new(self.kind, format_args!("{place}: {self}"))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let missing = error.kind() == std::io::ErrorKind::NotFound;
        // The system's number for it says nothing to a musician.
        let text = error.to_string();
        let words = text.split(" (os error ").next().unwrap_or(&text);
        Self::new(if missing { ErrorKind::Missing } else { ErrorKind::Io }, words)
    }
}

/// Text that cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(steers, "?")
}

/// Makes an [`Error`] of a kind, as `format!` makes a string.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns a `Malformed` error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::error!(Malformed, $($message)+));
        }
    };
}

pub(crate) use {ensure, error};

#[cfg(test)]
#[test]
fn a_missing_file_is_told_of_in_words() {
    let error = Error::from(std::fs::read("no such file").unwrap_err());
    assert_eq!(error.kind(), ErrorKind::Missing);
    let words = error.message.to_lowercase();
    assert!(words.contains("file") && !words.contains("os error"), "{error}");
}
