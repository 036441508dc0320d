//! A course's own files: what they may be called, their text, and their digests.

use std::fmt::Debug;
use std::path::Path;

use crate::files;
use crate::syntax::{Diagnostic, Source, Unreadable, decode_faithfully};

/// Whether `name` names something directly inside a folder.
pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('.')
        && !name.contains(|c: char| c.is_control() || matches!(c, '/' | '\\' | ':'))
}

/// Where a course's files are: on a disk, or inside a page.
pub trait FileSource: Debug + Send + Sync {
    fn bytes(&self, path: &Path) -> Result<Vec<u8>, Unreadable>;

    fn has(&self, path: &Path) -> bool;

    fn source(&self, path: &Path) -> Result<Source, Diagnostic> {
        let name = path.display().to_string();
        match self.bytes(path).and_then(|bytes| decode_faithfully(&bytes)) {
            Ok(text) => Ok(Source::new(name, text)),
            Err(reason) => Err(Diagnostic::about_file(&name, format!("this file {reason}"))),
        }
    }
}

/// A short digest of texts, which their layout and line ends do not change.
pub(super) fn digest<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    files::digest(texts.flat_map(str::split_whitespace))[..8].to_owned()
}
