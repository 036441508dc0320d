//! What building and running share: a compiler, its cache, and whether they are confined.

use std::path::PathBuf;

use super::toolchain::Toolchain;

pub struct Sandbox {
    pub(super) toolchain: Toolchain,
    /// Where the libraries and programs that this compiler has built are kept.
    pub(super) cache: PathBuf,
    /// Why nothing is confined, if that is so.
    pub unconfined: Option<String>,
    /// Stands in for a cache where the user has none that can be written.
    pub(super) _temporary_cache: Option<tempfile::TempDir>,
}
