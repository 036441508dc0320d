//! Lists a folder in full, or fails. A check that skipped what it could not list would prove nothing.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// Lists `root` and then all that it holds, with each folder before its contents. No link but `root` is followed.
pub fn tree(root: &Path) -> io::Result<Vec<(PathBuf, Metadata)>> {
    let (mut found, mut unlisted) = (Vec::new(), vec![(root.to_owned(), fs::metadata(root)?)]);
    while let Some((path, metadata)) = unlisted.pop() {
        if metadata.is_dir() {
            for entry in unless_gone(fs::read_dir(&path))?.into_iter().flatten() {
                let entry = entry?;
                unlisted.extend(unless_gone(entry.metadata())?.map(|metadata| (entry.path(), metadata)));
            }
        }
        found.push((path, metadata));
    }
    Ok(found)
}

/// Another program may remove a file while the folder is being listed.
fn unless_gone<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    result.map(Some).or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(None) } else { Err(error) })
}
