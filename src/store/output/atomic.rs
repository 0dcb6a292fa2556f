//! Replacing files so that a failure leaves the earlier ones whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::private::create_private;
use crate::error::{Error, Result, input};

/// The hidden files that exist now.
static HIDDEN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn hidden_files() -> MutexGuard<'static, Vec<PathBuf>> {
    HIDDEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until no files are being replaced, and holds off any more.
pub(in crate::store) fn between_writes() -> MutexGuard<'static, ()> {
    static WRITING: Mutex<()> = Mutex::new(());
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For an interrupt: deletes the files that are half written, and holds off any more for as long as the process lasts.
pub fn abandon_writes() {
    std::mem::forget(between_writes());
    let hidden = hidden_files();
    hidden.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(hidden);
}

/// Windows can neither replace nor move a file that a program such as Excel holds open.
pub(in crate::store) fn check_not_in_use(path: &Path) -> Result<()> {
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        /// The right that renaming needs, and the error of a handle that does not share it.
        const DELETE: u32 = 0x1_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;
        let opened = File::options().access_mode(DELETE).open(path);
        if opened.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION)) {
            let cause = "it is open in another program, such as Excel, and is left as it is; close it there";
            return Err(Error::writing(path)(io::Error::new(ErrorKind::ResourceBusy, cause)));
        }
    }
    #[cfg(not(windows))]
    let _ = path;
    Ok(())
}

/// Forces a file or a folder to the disk, where the file system can: some network shares cannot.
pub(in crate::store) fn sync(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    let is_unsupported = |error: &io::Error| {
        [libc::ENOTSUP, libc::EOPNOTSUPP, libc::EINVAL, libc::ENOSYS, libc::ENOTTY]
            .map(Some)
            .contains(&error.raw_os_error())
    };
    #[cfg(not(unix))]
    let is_unsupported = |error: &io::Error| matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput);
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// A rename lasts through a power cut only once its folder is on the disk. Not every system can open a folder.
fn sync_folder_of(path: &Path) -> io::Result<()> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    File::open(folder).map_or(Ok(()), |folder| sync(&folder))
}

/// A file under a hidden name beside its destination. It is deleted unless it is put in place.
pub(in crate::store) struct Staged {
    hidden: NamedTempFile,
    destination: PathBuf,
}

impl Staged {
    /// A complete one.
    pub fn new(destination: PathBuf, content: &[u8]) -> Result<Self> {
        let staged = Self::create(destination, false)?;
        staged.file().write_all(content).map_err(Error::writing(&staged.destination))?;
        staged.sync().map(|()| staged)
    }

    /// An empty one. Only its owner can read a private one, from its first moment.
    pub fn create(destination: PathBuf, private: bool) -> Result<Self> {
        let name = destination.file_name().unwrap_or_default().to_string_lossy();
        let folder = destination.parent().unwrap_or(Path::new(""));
        // tempfile's own files are for their owner alone, and results are for whoever may read the folder.
        let open = |path: &Path| if private { create_private(path) } else { File::create_new(path) };
        let mut listed = hidden_files();
        let create = || {
            if destination.is_dir() {
                return Err(ErrorKind::IsADirectory.into());
            }
            fs::create_dir_all(folder)?;
            tempfile::Builder::new().prefix(&format!(".{name}.")).suffix(".tmp").make_in(folder, open)
        };
        let hidden = create().map_err(Error::writing(&destination))?;
        listed.push(hidden.path().to_owned());
        Ok(Self { hidden, destination })
    }

    pub fn destination(&self) -> &PathBuf {
        &self.destination
    }

    pub fn file(&self) -> &File {
        self.hidden.as_file()
    }

    pub fn sync(&self) -> Result<()> {
        sync(self.file()).map_err(Error::writing(&self.destination))
    }

    /// Unlike `persist`, the standard rename takes long paths on Windows.
    pub fn put_in_place(self) -> Result<PathBuf> {
        fs::rename(&self.hidden, &self.destination)
            .and_then(|()| sync_folder_of(&self.destination))
            .map_err(Error::writing(&self.destination))?;
        Ok(self.destination.clone())
    }

    /// Claims the name first, so that of two runs at once only one can succeed.
    pub fn put_in_free_place(self) -> Result<()> {
        create_private(&self.destination).map_err(Error::writing(&self.destination))?;
        self.put_in_place().map(drop)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        hidden_files().retain(|path| path != self.hidden.path());
    }
}

/// Deletes the hidden files that were staged for these paths.
pub fn remove_leftovers_of(destinations: &[PathBuf]) {
    let mut folders: Vec<_> = destinations.iter().filter_map(|path| path.parent()).collect();
    folders.dedup();
    for entry in folders.into_iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let staged_for = name.strip_prefix('.').and_then(|name| name.strip_suffix(".tmp")?.rsplit_once('.'));
        if staged_for.is_some_and(|(name, _)| destinations.contains(&entry.path().with_file_name(name))) {
            let _ = fs::remove_file(entry.path());
        }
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

/// Tries a hidden file where `path` would be or, if that folder is not there yet, in the nearest one that is.
pub fn try_writing(path: &Path) -> Result<()> {
    let is_there = |folder: &Path| folder == Path::new("") || folder.symlink_metadata().is_ok();
    let first_new = path.ancestors().find(|place| place.parent().is_none_or(is_there)).unwrap_or(path);
    let place = if first_new == path { path.to_owned() } else { first_new.with_file_name("cfrit-sweep-trial") };
    Staged::new(place, b"").map(drop).map_err(|error| match error {
        Error::Write { source, .. } => Error::writing(path)(source),
        other => other,
    })
}
