//! Lists the files of a folder or an archive, and reads each only when it is needed.
//!
//! Nothing is unpacked under its own name, so no name in an archive can write anywhere. Links are never followed.

pub mod archive;
mod endings;
mod item;
mod member;
pub mod names;
mod tree;

use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::Path;

use walkdir::WalkDir;

pub use endings::{is_archive, stem};
pub use item::{DownloadEntry, FileLocation};
pub use tree::FileNode;

use self::archive::UnpackBudget;
use self::item::DEEPEST_FOLDER;
use crate::files::io_error;
use crate::locate::{CandidateFile, is_garbage};
use crate::syntax::Diagnostic;

const WHOLE_DOWNLOAD: UnpackBudget = UnpackBudget { files: 1_000_000, bytes: 8 << 30 };
/// The archives inside one submission share this budget.
const ONE_SUBMISSION: UnpackBudget = UnpackBudget { files: 10_000, bytes: 64 << 20 };
const DEEPEST_ARCHIVE: usize = 3;

impl DownloadEntry {
    /// Lists what this archive holds, under the archive's own path.
    fn open(&self, budget: &mut UnpackBudget) -> Result<Vec<DownloadEntry>, String> {
        // How much came out before a failure is unknown, so assume the worst.
        let most = std::mem::take(&mut budget.bytes);
        let bytes = self.place.read(most).map_err(|reason| reason.to_string())?;
        budget.bytes = most - bytes.len() as u64;
        let inside = archive::members(Cursor::new(bytes), budget).map_err(|why| format!("was not opened: {why}"))?;
        Ok(inside
            .into_iter()
            .map(|item| DownloadEntry { path: format!("{}/{}", self.path, item.path), ..item })
            .collect())
    }

    /// Opens an archive that may be the download of a whole section, and so gets a larger budget.
    pub fn open_as_download(&self) -> Option<Vec<DownloadEntry>> {
        self.open(&mut UnpackBudget { bytes: 1 << 30, ..WHOLE_DOWNLOAD }).ok()
    }
}

/// Lists everything in `source` but the folder `skipped`.
pub fn list(source: &Path, skipped: &Path) -> Result<Vec<DownloadEntry>, Diagnostic> {
    let listed = if source.is_dir() {
        walk(source, skipped)
    } else if source.is_file() {
        let file = File::open(source).map_err(|error| error.to_string());
        file.and_then(|file| archive::members(BufReader::new(file), &mut { WHOLE_DOWNLOAD }))
    } else {
        Err("there is no such folder or archive".into())
    };
    listed.map_err(|reason| {
        io_error("read", source, reason).help("give the folder, zip or tar.gz that holds the class's submissions")
    })
}

fn walk(folder: &Path, skipped: &Path) -> Result<Vec<DownloadEntry>, String> {
    let (root, skipped) = (folder.canonicalize().unwrap_or(folder.to_owned()), skipped.canonicalize().ok());
    let (mut entries, mut found) = (WalkDir::new(&root).min_depth(1).into_iter(), Vec::new());
    while let Some(entry) = entries.next() {
        let entry = entry.map_err(|error| error.to_string())?;

        let place = match entry.file_type() {
            kind if kind.is_file() => FileLocation::File(entry.path().to_owned()),
            kind if !kind.is_dir() => FileLocation::Closed,
            _ if Some(entry.path()) == skipped.as_deref() => {
                entries.skip_current_dir();
                continue;
            }
            _ if entry.depth() == DEEPEST_FOLDER || is_bulk(entry.path()) || entry.path().read_dir().is_err() => {
                entries.skip_current_dir();
                FileLocation::Closed
            }
            _ => FileLocation::Folder,
        };
        found.push((entry.relative_path().as_os_str().as_encoded_bytes().to_vec(), place));
        if found.len() > WHOLE_DOWNLOAD.files {
            return Err(archive::too_many(WHOLE_DOWNLOAD.files));
        }
    }
    Ok(names::decoded(found))
}

/// Whether a tool made this folder, which may hold more files than the rest of the class.
fn is_bulk(folder: &Path) -> bool {
    folder.ends_with(".git")
        || folder.ends_with("node_modules")
        || (folder.ends_with("target") && folder.join("CACHEDIR.TAG").is_file())
}

/// Gives the files of one submission, with archives opened, and says which could not be opened.
pub fn unpack(items: &[DownloadEntry]) -> (Vec<CandidateFile<FileLocation>>, Vec<String>) {
    let (mut files, mut troubles, mut budget) = (Vec::new(), Vec::new(), ONE_SUBMISSION);
    let mut pending: Vec<(DownloadEntry, usize)> = items.iter().rev().map(|item| (item.clone(), 0)).collect();
    while let Some((item, depth)) = pending.pop() {
        let opened = match item.place {
            FileLocation::Folder => continue,
            FileLocation::Closed => Err("is a link, a device or a closed folder, which is never followed".to_owned()),
            _ if !is_archive(&item.path) => {
                files.push(CandidateFile { name: item.path, place: item.place });
                continue;
            }
            _ if depth == DEEPEST_ARCHIVE => Err(format!("is nested more than {DEEPEST_ARCHIVE} archives deep")),
            _ => item.open(&mut budget),
        };
        match opened {
            Ok(inside) => {
                let wanted = inside.into_iter().filter(|own| !own.path[item.path.len()..].split('/').any(is_garbage));
                pending.extend(wanted.rev().map(|item| (item, depth + 1)));
            }
            Err(trouble) => troubles.push(format!("{} {trouble}", item.path)),
        }
    }
    (files, troubles)
}
