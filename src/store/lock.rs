//! One run at a time on one output.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::Output;
use crate::error::{Error, Result};

/// A file that never matches its own name is on a mount whose inode numbers change, and its lock is taken as it is.
const RETRIES: u32 = 20;

/// An advisory lock. The system releases it when the process ends, however that happens.
pub struct Lock {
    path: PathBuf,
    /// `None` where the file system has no locks, as some cluster mounts do not.
    file: Option<File>,
}

impl Lock {
    pub fn take(output: &Output) -> Result<Self> {
        let path = output.result("lock");
        fs::create_dir_all(path.parent().unwrap_or(Path::new(""))).map_err(Error::writing(&path))?;
        let mut retries = 0..RETRIES;
        loop {
            let file =
                File::options().append(true).create(true).read(true).open(&path).map_err(Error::writing(&path))?;
            match file.try_lock() {
                // The last holder may have deleted this very file after it was opened here.
                Ok(()) if !is_at(&file, &path) && retries.next().is_some() => {}
                Ok(()) => return Ok(Self { path, file: Some(file) }),
                Err(TryLockError::Error(_)) => return Ok(Self { path, file: None }),
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::Failed(format!(
                        "another run is writing {}; wait for it, or choose another --name or --out",
                        output.result("csv").display()
                    )));
                }
            }
        }
    }

    pub fn is_held(&self) -> bool {
        self.file.is_some()
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A file that stays behind does no harm: only the lock on it counts.
        let _ = fs::remove_file(&self.path);
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), fs::metadata(path)), (Ok(held), Ok(named)) if held.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
