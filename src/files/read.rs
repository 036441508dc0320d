//! Reads a path that may be missing, huge or not a file at all.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::syntax::{Unreadable, decode};

pub fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Unreadable> {
    let describe = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Unreadable::Missing,
        _ => Unreadable::Io(error),
    };
    // Opening a named pipe would wait for ever, so look first.
    let metadata = fs::metadata(path).map_err(describe)?;
    if !metadata.is_file() {
        return Err(Unreadable::NotAFile);
    }
    let mut bytes = Vec::with_capacity(metadata.len().min(max_bytes) as usize + 1);
    File::open(path).and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes)).map_err(describe)?;
    if bytes.len() as u64 > max_bytes { Err(Unreadable::TooLarge(max_bytes)) } else { Ok(bytes) }
}

pub fn read_text(path: &Path, max_bytes: u64) -> Result<String, Unreadable> {
    decode(&read_bytes(path, max_bytes)?)
}

/// The paths of what a folder holds. A folder that cannot be read holds nothing.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
