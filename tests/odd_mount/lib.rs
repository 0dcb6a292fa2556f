//! Preloaded into the program by `tests/cli/system.rs`, this makes every file system an odd one: syncing fails with
//! `SYNC_ERRNO`, and inode numbers never repeat. It reports renames, syncs and deletions on stderr.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const RTLD_NEXT: *mut c_void = -1isize as _;
const AT_FDCWD: c_int = -100;
/// Where `stx_ino` lies in `struct statx`, in words of 64 bits.
const INODE: usize = 4;

unsafe extern "C" {
    fn __errno_location() -> *mut c_int;
    fn dlsym(handle: *mut c_void, name: *const c_char) -> *mut c_void;
    fn renameat(from_folder: c_int, from: *const c_char, to_folder: c_int, to: *const c_char) -> c_int;
    fn unlinkat(folder: c_int, path: *const c_char, flags: c_int) -> c_int;
}

#[unsafe(no_mangle)]
extern "C" fn fsync(file: c_int) -> c_int {
    let is_folder = std::path::Path::new(&format!("/proc/self/fd/{file}")).is_dir();
    eprintln!("sync of a {}", if is_folder { "folder" } else { "file" });
    unsafe { *__errno_location() = std::env::var("SYNC_ERRNO").unwrap().parse().unwrap() };
    -1
}

#[unsafe(no_mangle)]
extern "C" fn fdatasync(file: c_int) -> c_int {
    fsync(file)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rename(from: *const c_char, to: *const c_char) -> c_int {
    eprintln!("rename");
    unsafe { renameat(AT_FDCWD, from, AT_FDCWD, to) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn unlink(path: *const c_char) -> c_int {
    eprintln!("delete {:?}", unsafe { CStr::from_ptr(path) });
    unsafe { unlinkat(AT_FDCWD, path, 0) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn statx(folder: c_int, path: *const c_char, flags: c_int, mask: c_uint, status: *mut u64) -> c_int {
    type Statx = unsafe extern "C" fn(c_int, *const c_char, c_int, c_uint, *mut u64) -> c_int;
    static NEXT_INODE: AtomicU64 = AtomicU64::new(1);
    unsafe {
        let result = std::mem::transmute::<_, Statx>(dlsym(RTLD_NEXT, c"statx".as_ptr()))(folder, path, flags, mask, status);
        if result == 0 {
            *status.add(INODE) = NEXT_INODE.fetch_add(1, Relaxed);
        }
        result
    }
}
