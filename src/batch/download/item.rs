//! One entry of a download, and where its bytes are.

use std::path::PathBuf;

use super::member::Member;
use crate::files::read_bytes;
use crate::syntax::Unreadable;

pub const DEEPEST_FOLDER: usize = 32;

#[derive(Clone)]
pub struct DownloadEntry {
    pub path: String,
    pub place: FileLocation,
}

#[derive(Clone)]
pub enum FileLocation {
    File(PathBuf),
    Member(Member),
    Folder,
    /// A link, a device or an unreadable folder, which is noted but never opened.
    Closed,
}

impl FileLocation {
    pub fn read(&self, max_bytes: u64) -> Result<Vec<u8>, Unreadable> {
        match self {
            FileLocation::File(path) => read_bytes(path, max_bytes),
            FileLocation::Member(member) => member.read(max_bytes),
            FileLocation::Folder | FileLocation::Closed => Err(Unreadable::NotAFile),
        }
    }
}
