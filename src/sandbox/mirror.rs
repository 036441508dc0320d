//! Brings a tool that lies in a closed folder, as rustup's does in `/root`, within the reach of a child's own user.
//!
//! The closed folder stays closed. The tool gets a second set of names, by hard links where they will do.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::tree::tree;
use super::user::{User, can_read, readable_mode};

/// Gives `path` itself if every user can read it, and otherwise the same path under `mirror`, where they can.
///
/// Only what is missing is made, so several graders can share a mirror, and one that was cleared in part is mended.
pub fn within_reach(path: &Path, mirror: &Path) -> io::Result<PathBuf> {
    if !path.exists() || User::fresh().attempt(|| can_read(path))? {
        return Ok(path.to_owned());
    }
    let mirrored = |path: &Path| mirror.join(path.strip_prefix("/").unwrap_or(path));
    let above: Vec<&Path> = path.ancestors().skip(1).collect();
    above.into_iter().rev().try_for_each(|folder| make_folder(&mirrored(folder)))?;
    for (original, metadata) in &tree(path)? {
        let copy = mirrored(original);
        let made = if metadata.is_dir() {
            make_folder(&copy)
        } else if copy.symlink_metadata().is_ok() {
            Ok(())
        } else if metadata.is_symlink() {
            let target = fs::read_link(original)?;
            symlink(if target.starts_with(path) { mirrored(&target) } else { target }, &copy)
        } else if metadata.is_file() {
            link_or_copy(&fs::canonicalize(original)?, metadata.mode(), &copy)
        } else {
            Ok(())
        };
        made.or_else(|error| if error.kind() == io::ErrorKind::AlreadyExists { Ok(()) } else { Err(error) })?;
    }
    Ok(mirrored(path))
}

fn make_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder).and_then(|()| fs::set_permissions(folder, PermissionsExt::from_mode(0o755)))
}

/// A link shares the original's mode, so it serves only if that already lets every user read and none write.
fn link_or_copy(original: &Path, mode: u32, copy: &Path) -> io::Result<()> {
    if mode & 0o007 == readable_mode(mode) & 0o007 && fs::hard_link(original, copy).is_ok() {
        return Ok(());
    }
    let mut draft = NamedTempFile::new_in(copy.with_file_name(""))?;
    io::copy(&mut File::open(original)?, &mut draft)?;
    draft.as_file().set_permissions(PermissionsExt::from_mode(readable_mode(mode)))?;
    Ok(draft.into_temp_path().persist_noclobber(copy)?)
}
