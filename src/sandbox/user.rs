//! An unprivileged user that root makes up for one child.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::Path;

use rustix::fs::Access;
use rustix::process::{Gid, Uid};
use rustix::thread;

use super::tree::tree;

/// Neither accounts nor containers are given these ids, and there are too many for two children to draw the same.
const UNUSED_IDS: Range<u32> = 0x7000_0000..0x7ffe_0000;

/// A user is also the only member of the group that has its id. It needs no account.
#[derive(Clone, Copy)]
pub struct User(u32);

impl User {
    pub fn fresh() -> User {
        User(fastrand::u32(UNUSED_IDS))
    }

    /// Makes the calling thread this user for good. It only makes system calls, so it is safe between fork and exec.
    pub fn assume(self) -> io::Result<()> {
        let (user, group) = (Uid::from_raw(self.0), Gid::from_raw(self.0));
        thread::set_thread_groups(&[])?;
        thread::set_thread_res_gid(group, group, group)?;
        thread::set_thread_res_uid(user, user, user)?;
        // A process can be started in such a way that it keeps root's powers under any id.
        if thread::capabilities(None)?.permitted.is_empty() { Ok(()) } else { Err(io::ErrorKind::Unsupported.into()) }
    }

    /// Runs `attempt` as this user, on a thread that then ends.
    pub fn attempt<T: Send>(self, attempt: impl FnOnce() -> T + Send) -> io::Result<T> {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, || self.assume().map(|()| attempt()))?;
            thread.join().unwrap_or_else(|_| Err(io::Error::other("the check itself failed")))
        })
    }

    /// Lets this user, and no other, read what a private folder holds.
    pub fn lend(self, folder: &Path) -> io::Result<()> {
        if fs::metadata(folder)?.mode() & 0o007 != 0 {
            return Err(io::Error::other("its folder is open to other users"));
        }
        make_readable(folder)?;
        chown(folder, None, Some(self.0))?;
        fs::set_permissions(folder, PermissionsExt::from_mode(0o750))
    }

    /// Lets this user also write in that folder.
    pub fn give(self, folder: &Path) -> io::Result<()> {
        self.lend(folder).and_then(|()| chown(folder, Some(self.0), None))
    }
}

/// Gives the mode with which every user can read and run what the owner can, and none but the owner can change it.
pub fn readable_mode(mode: u32) -> u32 {
    if mode & 0o100 == 0 { 0o644 } else { 0o755 }
}

/// Undoes any strict umask for all that `folder` holds, so that the folder's own mode alone decides who reads it.
fn make_readable(folder: &Path) -> io::Result<()> {
    for (path, metadata) in tree(folder)?.iter().skip(1).filter(|(_, metadata)| !metadata.is_symlink()) {
        fs::set_permissions(path, PermissionsExt::from_mode(readable_mode(metadata.mode())))?;
    }
    Ok(())
}

/// Says whether the calling thread can read a file, or list a folder.
pub fn can_read(path: &Path) -> bool {
    // Opening a named pipe would wait for ever.
    if path.is_file() || path.is_dir() {
        File::open(path).is_ok()
    } else {
        rustix::fs::access(path, Access::READ_OK).is_ok()
    }
}

/// Says whether the calling thread can read or write `path`, or pass through it to what it holds.
pub fn can_reach(path: &Path) -> bool {
    let may = |access| rustix::fs::access(path, access).is_ok();
    can_read(path) || may(Access::WRITE_OK) || (path.is_dir() && may(Access::EXEC_OK))
}
