//! Reads a course from a folder of this machine.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Assignment, Course, FileSource, is_plain_name};
use crate::files::read_bytes;
use crate::syntax::{Diagnostic, Source, Unreadable, listing, nearest};

const MAX_COURSE_FILE: u64 = 64 << 20;

#[derive(Debug)]
struct Disk;

impl FileSource for Disk {
    fn bytes(&self, path: &Path) -> Result<Vec<u8>, Unreadable> {
        read_bytes(path, MAX_COURSE_FILE)
    }

    fn has(&self, path: &Path) -> bool {
        path.exists()
    }
}

pub fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    Disk.source(path)
}

impl Course {
    pub fn open(root: &Path) -> Result<Course, Diagnostic> {
        Course::read_from(Arc::new(Disk), root)
    }

    /// Finds the nearest course at or above the working folder. Its root is relative, which keeps messages short.
    pub fn find() -> Result<Course, Diagnostic> {
        let depth = std::env::current_dir().map_or(1, |here| here.ancestors().count());
        let mut roots = (0..depth).map(|up| std::iter::repeat_n("..", up).collect::<PathBuf>());
        let missing = || {
            Diagnostic::about_file(Course::FILE, "there is no course in this folder or above it")
                .help("go to the course's folder, name it with `--course DIR`, or start one with `grader init DIR`")
        };
        Course::open(&roots.find(|root| root.join(Course::FILE).is_file()).ok_or_else(missing)?)
    }

    pub fn assignment_names(&self) -> Vec<String> {
        let folders = fs::read_dir(self.root.join("assignments")).into_iter().flatten().flatten();
        let assignments = folders.filter(|folder| folder.path().join(Assignment::FILE).is_file());
        let mut names: Vec<String> = assignments.filter_map(|folder| folder.file_name().into_string().ok()).collect();
        names.sort();
        names
    }

    pub fn assignment(&self, name: &str) -> Result<Assignment, Diagnostic> {
        // A shell completes the name of a folder with a slash.
        let name = name.trim_end_matches(['/', '\\']);
        let folder = self.root.join("assignments").join(name);
        if !is_plain_name(name) || !folder.join(Assignment::FILE).exists() {
            let names = self.assignment_names();
            let help = match nearest(name.split('.').next().unwrap_or(name), names.iter().map(String::as_str)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None if names.is_empty() => "add one with `grader new NAME`".to_owned(),
                None => format!("it has {}", listing(&names)),
            };
            let place = self.root.join("assignments").display().to_string();
            return Err(Diagnostic::about_file(&place, format!("the course has no assignment `{name}`")).help(help));
        }
        self.read_assignment(name)
    }
}
