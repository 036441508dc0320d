//! One entry of a download, and where its bytes are.

use std::path::PathBuf;

use super::member::Member;
use crate::files::read_bytes;
use crate::syntax::Unreadable;

pub const DEEPEST_FOLDER: usize = 32;

#[derive(Clone)]
pub struct Item {
    /// With `/` between its parts.
    pub path: String,
    pub place: Place,
}

#[derive(Clone)]
pub enum Place {
    File(PathBuf),
    Member(Member),
    Folder,
    /// A link, a device or an unreadable folder, which is noted but never opened.
    Closed,
}

impl Place {
    pub fn read(&self, max_bytes: u64) -> Result<Vec<u8>, Unreadable> {
        match self {
            Place::File(path) => read_bytes(path, max_bytes),
            Place::Member(member) => member.read(max_bytes),
            Place::Folder | Place::Closed => Err(Unreadable::NotAFile),
        }
    }
}
