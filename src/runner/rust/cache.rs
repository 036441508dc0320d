//! Keeps what one compiler has built, so that a child reaches the libraries and its own program, but no other.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tempfile::TempDir;

use super::harness::{HARNESS_SOURCES, LOGIC_SOURCES};
use super::toolchain::Toolchain;
use crate::files::{cache_folder, digest, entries, io_error};
use crate::sandbox::{Confinement, private_folder};
use crate::syntax::Diagnostic;

const LIBRARIES: &str = "libraries";
const PROGRAMS: &str = "programs";

pub struct BuildCache {
    folder: PathBuf,
    /// Each child is a user of its own, so the modes of the files decide what it reaches.
    serves_other_users: bool,
    /// This folder stands in for a cache where the user has none that can be written.
    _temporary: Option<TempDir>,
}

impl BuildCache {
    pub fn open(toolchain: &Toolchain, confinement: &Confinement) -> Result<BuildCache, Diagnostic> {
        // What was built unconfined may hold a file that it should not have read.
        let (root, kind) = match confinement {
            Confinement::Full => (cache_folder(), "confined"),
            Confinement::OwnUser { open_folder } => (Some(open_folder.clone()), "confined"),
            Confinement::Unavailable(_) => (cache_folder(), "unconfined"),
        };
        let sources = LOGIC_SOURCES.iter().chain(&HARNESS_SOURCES).map(|(_, text)| *text);
        let name = digest(sources.chain([&*toolchain.identity, &toolchain.sysroot.to_string_lossy(), kind]));
        let is_writable = |folder: &PathBuf| fs::create_dir_all(folder).and_then(|()| TempDir::new_in(folder)).is_ok();
        let (folder, _temporary) = match root.map(|root| root.join(&name[..16])).filter(is_writable) {
            Some(folder) => (folder, None),
            None => private_folder(&env::temp_dir()).map(|folder| (folder.path().to_owned(), Some(folder)))?,
        };
        let serves_other_users = matches!(confinement, Confinement::OwnUser { .. });
        let cache = BuildCache { folder, serves_other_users, _temporary };
        let programs = cache.folder.join(PROGRAMS);
        fs::create_dir_all(&programs)
            .and_then(|()| cache.set_mode(&programs, 0o700))
            .and_then(|()| cache.set_mode(&cache.folder, 0o711))
            .map_err(|error| io_error("make", &programs, error))?;
        Ok(cache)
    }

    pub fn libraries(&self) -> PathBuf {
        self.folder.join(LIBRARIES)
    }

    /// Gives the path, less its extension, of what a build with this key has given.
    pub fn entry(&self, key: &str) -> PathBuf {
        self.folder.join(PROGRAMS).join(key)
    }

    pub fn scratch(&self) -> Result<TempDir, Diagnostic> {
        private_folder(&self.folder)
    }

    /// Moves a folder of freshly built libraries into place. If another grader has got there first, its copy will do.
    pub fn keep_libraries(&self, built: &Path) -> Result<(), Diagnostic> {
        let libraries = self.libraries();
        (entries(built).try_for_each(|library| self.set_mode(&library, 0o644)))
            .and_then(|()| self.set_mode(built, 0o755))
            .and_then(|()| fs::rename(built, &libraries))
            .or_else(|error| if libraries.is_dir() { Ok(()) } else { Err(io_error("write", &libraries, error)) })
    }

    /// Gives a path at which one child can run `program`, and the private folder that holds it if that takes one.
    pub fn for_one_child(&self, program: &Path) -> Result<(PathBuf, Option<TempDir>), Diagnostic> {
        if !self.serves_other_users {
            return Ok((program.to_owned(), None));
        }
        let folder = self.scratch()?;
        let link = folder.path().join("program");
        fs::hard_link(program, &link).map_err(|error| io_error("write", &link, error))?;
        Ok((link, Some(folder)))
    }

    #[cfg_attr(not(unix), allow(unused_variables))]
    fn set_mode(&self, path: &Path, mode: u32) -> io::Result<()> {
        #[cfg(unix)]
        if self.serves_other_users {
            fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode))?;
        }
        Ok(())
    }
}
