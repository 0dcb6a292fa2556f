//! Replacing files so that a failure leaves the earlier ones whole.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result, input};

/// Waits until no files are being replaced, and holds off any more. An interrupt takes this before it exits.
pub fn between_writes() -> MutexGuard<'static, ()> {
    static WRITING: Mutex<()> = Mutex::new(());
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A complete file under a hidden name beside its destination. It is deleted unless it is put in place.
pub(super) struct Staged {
    hidden: PathBuf,
    destination: PathBuf,
}

impl Staged {
    pub fn new(destination: PathBuf, content: &[u8]) -> Result<Self> {
        let name = destination.file_name().unwrap_or_default().to_string_lossy();
        let staged =
            Self { hidden: destination.with_file_name(format!(".{name}.{}.tmp", std::process::id())), destination };
        let write = || {
            if staged.destination.is_dir() {
                return Err(ErrorKind::IsADirectory.into());
            }
            fs::create_dir_all(staged.destination.parent().unwrap_or(Path::new("")))?;
            let mut file = File::create(&staged.hidden)?;
            file.write_all(content)?;
            file.sync_all()
        };
        write().map_err(Error::writing(&staged.destination))?;
        Ok(staged)
    }

    pub fn put_in_place(self) -> Result<PathBuf> {
        fs::rename(&self.hidden, &self.destination).map_err(Error::writing(&self.destination))?;
        Ok(self.destination.clone())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.hidden);
    }
}

/// Writes a file that must not exist yet.
pub fn create_new(path: &Path, content: &str) -> Result<()> {
    let mut file = File::create_new(path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            input!("{} exists already and is left as it is; choose another name", path.display())
        }
        _ => input!("cannot create {}: {error}", path.display()),
    })?;
    file.write_all(content.as_bytes()).map_err(Error::writing(path)).inspect_err(|_| drop(fs::remove_file(path)))
}
