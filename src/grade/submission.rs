//! What a student handed in.

use std::path::Path;

use walkdir::WalkDir;

use super::{Candidate, choose, is_litter};
use crate::course::Assignment;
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

    /// The file at `path`, or the assignment's file somewhere in the folder at `path`.
    pub fn find(path: &Path, assignment: &Assignment) -> Submission {
        /// A home folder is not worth searching to the end.
        const MOST_ENTRIES: usize = 20_000;
        if !path.is_dir() {
            return Submission::from_file(path);
        }
        let walk = WalkDir::new(path).max_depth(8).sort_by_file_name().into_iter();
        let entries =
            walk.filter_entry(|entry| entry.depth() == 0 || !is_litter(&entry.file_name().to_string_lossy())).flatten();
        let files = entries.take(MOST_ENTRIES).filter(|entry| entry.file_type().is_file());
        let candidates: Vec<_> = files
            .map(|entry| Candidate {
                name: entry.relative_path().to_string_lossy().into_owned(),
                place: entry.into_path(),
            })
            .collect();
        match choose(&candidates, assignment, |place| read_bytes(place, MAX_SUBMISSION).ok()) {
            Ok(candidate) => Submission::from_file(&candidate.place),
            Err(problem) => {
                let name = path.display().to_string();
                Submission {
                    text: Err(Diagnostic::about_file(&name, problem.to_string()).help("name the file itself")),
                    name,
                }
            }
        }
    }
}
