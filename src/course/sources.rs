//! A course's own files: what they may be called, their text, and their digests.

use std::path::Path;

use crate::files;
use crate::syntax::{Diagnostic, Source, decode_faithfully, read_bytes};

/// The largest file that is read from a course.
const MAX_COURSE_FILE: u64 = 64 << 20;

/// Whether `name` names something directly inside a folder.
pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('.')
        && !name.contains(|c: char| c.is_control() || matches!(c, '/' | '\\' | ':'))
}

/// One of the course's own files.
pub fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    match read_bytes(path, MAX_COURSE_FILE).and_then(|bytes| decode_faithfully(&bytes)) {
        Ok(text) => Ok(Source::new(name, text)),
        Err(reason) => Err(Diagnostic::about_file(&name, format!("this file {reason}"))),
    }
}

/// A short digest of texts, which their layout and line ends do not change.
pub(super) fn digest<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    files::digest(texts.flat_map(str::split_whitespace))[..8].to_owned()
}
