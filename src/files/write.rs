//! Writes files so that a crash, Ctrl-C or a full disk leaves the old one or the new.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempPath;

use super::io_error;
use crate::syntax::Diagnostic;

const DRAFT: &str = ".draft-";
const CHECK_THE_FOLDER: &str = "check the folder's permissions and the free space on its disk";

pub fn cache_folder() -> Option<PathBuf> {
    let named = std::env::var_os("GRADER_CACHE").map(PathBuf::from);
    std::path::absolute(named.or_else(|| Some(dirs::cache_dir()?.join("grader")))?).ok()
}

/// Writes beside `path` and then renames, making folders as needed.
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write_draft = || -> io::Result<TempPath> {
        if !folder.is_dir() {
            fs::create_dir_all(folder)?;
        }
        // The draft is created like any other file, so that it gets the user's usual permissions.
        let mut draft = tempfile::Builder::new().prefix(DRAFT).make_in(folder, |path| fs::File::create_new(path))?;
        draft.write_all(contents.as_ref())?;
        Ok(draft.into_temp_path())
    };
    let mut draft = write_draft().map_err(|error| io_error("write", path, error).help(CHECK_THE_FOLDER))?;
    change("write", path, || fs::rename(&draft, path))?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Writes files by their paths inside `folder`.
pub fn write_all(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<(), Diagnostic> {
    files.iter().try_for_each(|(name, bytes)| write_atomically(&folder.join(name), bytes))
}

/// Packs files, each with its name, its contents and its Unix permissions.
pub fn zipped<'a>(files: impl Iterator<Item = (&'a str, &'a [u8], u32)>) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, bytes, mode) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default().unix_permissions(mode))?;
        zip.write_all(bytes)?;
    }
    zip.finish().map(io::Cursor::into_inner)
}

pub fn remove(path: &Path) -> Result<(), Diagnostic> {
    change("remove", path, || fs::remove_file(path))
}

/// Windows lets nobody replace or remove a file that is open. A virus scanner soon lets go, and a spreadsheet does not.
fn change(action: &str, path: &Path, attempt: impl Fn() -> io::Result<()>) -> Result<(), Diagnostic> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    for pause_ms in [0, 10, 50, 200, 700] {
        thread::sleep(Duration::from_millis(pause_ms));
        let Err(error) = attempt() else { return Ok(()) };
        if !(cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION)) && path.is_file())
        {
            return Err(io_error(action, path, error).help(CHECK_THE_FOLDER));
        }
    }
    Err(io_error(action, path, "another program has it open, or it is read-only")
        .help("close it there, in Excel for example, and run the same command again"))
}

/// Removes the drafts that a killed process has left in `folder`.
pub fn sweep_drafts(folder: &Path) {
    for draft in fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|file| file.file_name().to_string_lossy().starts_with(DRAFT))
    {
        let _ = fs::remove_file(draft.path());
    }
}
