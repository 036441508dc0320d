//! Reads, names and digests a course's own files.

use std::fmt::Debug;
use std::path::Path;

use crate::files;
use crate::syntax::{Diagnostic, Source, Unreadable, decode_faithfully};

pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('.')
        && !name.contains(|c: char| c.is_control() || matches!(c, '/' | '\\' | ':'))
}

/// A file source supplies a course's files, from a disk or from inside a page.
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

/// Returns a short digest of texts, which ignores their layout and line ends.
pub(super) fn digest<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    files::digest(texts.flat_map(str::split_whitespace))[..8].to_owned()
}
