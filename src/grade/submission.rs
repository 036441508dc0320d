//! What a student handed in.

use std::path::Path;

use crate::syntax::{Diagnostic, Unreadable, decode, read_bytes};

/// The largest file that is graded. Real homework is a few kilobytes.
pub const MAX_SUBMISSION: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct Submission {
    /// The file's name, as reports show it.
    pub name: String,
    /// Its text, or why there is none.
    pub text: Result<String, Diagnostic>,
}

impl Submission {
    pub fn from_bytes(name: String, bytes: Result<Vec<u8>, Unreadable>) -> Submission {
        let bytes = bytes.and_then(|bytes| {
            if bytes.len() as u64 > MAX_SUBMISSION { Err(Unreadable::TooLarge(MAX_SUBMISSION)) } else { Ok(bytes) }
        });
        let text = bytes
            .and_then(|bytes| decode(&bytes))
            .map_err(|reason| Diagnostic::about_file(&name, format!("this file {reason}")));
        Submission { name, text }
    }

    pub fn from_file(path: &Path) -> Submission {
        Submission::from_bytes(path.display().to_string(), read_bytes(path, MAX_SUBMISSION))
    }
}
