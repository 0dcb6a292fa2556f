//! A new file that only its owner can open, from its first moment.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(unix)]
pub(super) fn create_private(path: &Path) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    File::options().write(true).create_new(true).mode(0o600).open(path)
}

/// The standard library cannot pass an access list, and one that is set afterwards does not close a handle that another
/// account has opened by then.
#[cfg(windows)]
pub(super) fn create_private(path: &Path) -> io::Result<File> {
    // P keeps the folder's entries out, and the one entry gives this account all access.
    windows::create_under(path, &format!("D:P(A;;FA;;;{})", windows::own_account()?))
}

#[cfg(windows)]
#[allow(unsafe_code)]
mod windows {
    use std::ffi::OsStr;
    use std::os::windows::ffi::OsStrExt;
    use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
    use std::ptr::null_mut;

    use windows_sys::Win32::Foundation::{GENERIC_WRITE, INVALID_HANDLE_VALUE, LocalFree};
    use windows_sys::Win32::Security::Authorization::{
        ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
    };
    use windows_sys::Win32::Security::{GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser};
    use windows_sys::Win32::Storage::FileSystem::{
        CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_SHARE_DELETE, FILE_SHARE_READ, FILE_SHARE_WRITE,
    };
    use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};
    use windows_sys::core::BOOL;

    use super::{File, Path, io};

    fn checked(succeeded: BOOL) -> io::Result<()> {
        if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
    }

    fn wide(text: &OsStr) -> Vec<u16> {
        text.encode_wide().chain([0]).collect()
    }

    /// The security identifier of the account that runs this process, such as `S-1-5-21-…-1001`. The file's owner would
    /// not do: in an elevated process, that is the group of administrators.
    pub fn own_account() -> io::Result<String> {
        // An identifier has at most 68 bytes. Words of 64 bits align the pointer that comes before it.
        let mut user = [0u64; 16];
        let mut token = null_mut();
        let mut length = 0;
        let mut text = null_mut();
        // SAFETY: each pointer is to a local of the size that the call is told. `user` is read as a TOKEN_USER only once
        // it has been filled as one, and outlives the identifier within it. `text` ends in a zero, and is freed once.
        unsafe {
            checked(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
            let token = OwnedHandle::from_raw_handle(token);
            let room = size_of_val(&user) as u32;
            checked(GetTokenInformation(
                token.as_raw_handle(),
                TokenUser,
                user.as_mut_ptr().cast(),
                room,
                &mut length,
            ))?;
            checked(ConvertSidToStringSidW((*user.as_ptr().cast::<TOKEN_USER>()).User.Sid, &mut text))?;
            let letters: Vec<u16> = (0..).map(|at| *text.add(at)).take_while(|&letter| letter != 0).collect();
            LocalFree(text.cast());
            Ok(String::from_utf16_lossy(&letters))
        }
    }

    /// `descriptor` is in the Security Descriptor Definition Language.
    pub fn create_under(path: &Path, descriptor: &str) -> io::Result<File> {
        // The folder's canonical form has the prefix that lifts the limit on a path's length.
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        let name =
            wide(folder.canonicalize().unwrap_or(folder.into()).join(path.file_name().unwrap_or_default()).as_os_str());
        let descriptor = wide(descriptor.as_ref());
        let mut attributes =
            SECURITY_ATTRIBUTES { nLength: size_of::<SECURITY_ATTRIBUTES>() as u32, ..Default::default() };
        let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
        // SAFETY: both texts end in a zero. The descriptor is freed once, after its last use, and the handle is new.
        unsafe {
            let made = &mut attributes.lpSecurityDescriptor;
            checked(ConvertStringSecurityDescriptorToSecurityDescriptorW(
                descriptor.as_ptr(),
                SDDL_REVISION_1,
                made,
                null_mut(),
            ))?;
            let handle = CreateFileW(
                name.as_ptr(),
                GENERIC_WRITE,
                sharing,
                &attributes,
                CREATE_NEW,
                FILE_ATTRIBUTE_NORMAL,
                null_mut(),
            );
            let created = if handle == INVALID_HANDLE_VALUE {
                Err(io::Error::last_os_error())
            } else {
                Ok(File::from_raw_handle(handle))
            };
            LocalFree(attributes.lpSecurityDescriptor);
            created
        }
    }
}
