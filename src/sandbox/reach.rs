//! Puts the files that a child needs where it can reach them, and where other children cannot.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::confine;
use super::confinement::Confinement;
use crate::files::{digest, io_error};
use crate::syntax::Diagnostic;

/// Makes a temporary folder that no other user can enter, to be one child's own.
pub fn private_folder(parent: &Path) -> Result<TempDir, Diagnostic> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("grader-").tempdir_in(parent).map_err(|error| io_error("make a folder in", parent, error))
}

impl Confinement {
    /// Gives a path at which any child can read this file or folder of a tool. `version` changes whenever the tool does.
    pub fn within_reach(&self, path: &Path, version: &str) -> Result<PathBuf, Diagnostic> {
        let Confinement::OwnUser { open_folder } = self else { return Ok(path.to_owned()) };
        let mirror = open_folder.join(format!("tool-{}", &digest([version])[..16]));
        confine::within_reach(path, &mirror).map_err(|error| {
            io_error("copy", path, error)
                .help(format!("make room in {}, or install it where every user can read it", open_folder.display()))
        })
    }
}
