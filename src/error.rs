//! The one error type of the library.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// A result whose error is this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done. The text says what to change.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A setting or a file's content is wrong.
    Input(String),
    /// The input is sound, but the work cannot be done.
    Failed(String),
    /// A file could not be written.
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system reported.
        source: io::Error,
    },
    /// The program caught itself in a wrong result.
    Internal(String),
}

impl Error {
    /// Says where an input error lies: in which file, key or flag.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Input(cause) => Self::Input(format!("{}: {cause}", place.to_string().replace('\n', "\\n"))),
            other => other,
        }
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |source| Self::Write { path: path.to_owned(), source }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(text) | Self::Failed(text) => f.write_str(text),
            Self::Write { path, source } => write!(f, "cannot write {}: {source}", path.display()),
            Self::Internal(text) => write!(f, "internal error, please report it: {text}"),
        }
    }
}

impl std::error::Error for Error {}

/// Builds an [`Error::Input`] from a format string.
macro_rules! input {
    ($($text:tt)*) => { $crate::error::Error::Input(format!($($text)*)) };
}

/// Returns an [`Error::Input`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($text:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::input!($($text)*));
        }
    };
}

pub(crate) use {input, require};
