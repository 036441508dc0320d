//! Words an error of the file system.

use std::path::Path;

use crate::syntax::Diagnostic;

pub fn io_error(action: &str, path: &Path, error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::about_path(path, format!("cannot {action} this: {error}"))
}
