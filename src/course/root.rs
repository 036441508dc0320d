//! Opens a course: a folder that holds a `grader.toml`, on a disk or in a page.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::{self, CourseFile, LimitsTable};
use super::{Assignment, FileSource, Install, resolve};
use crate::syntax::Diagnostic;

#[derive(Clone, Debug)]
pub struct Course {
    pub root: PathBuf,
    pub name: String,
    /// A handout is the students' copy, without solutions or hidden tests.
    pub is_handout: bool,
    pub install: Install,
    limits: LimitsTable,
    file_source: Arc<dyn FileSource>,
}

impl Course {
    pub const FILE: &'static str = "grader.toml";

    pub fn read_from(file_source: Arc<dyn FileSource>, root: &Path) -> Result<Course, Diagnostic> {
        let source = file_source
            .source(&root.join(Course::FILE))
            .map_err(|error| error.help("`--course` takes the folder that holds `grader.toml`"))?;
        let CourseFile { name, limits, handout, install, .. } = config::read(&source)?;
        Ok(Course {
            root: root.to_owned(),
            name,
            is_handout: handout,
            install: install.resolve(&source)?,
            limits,
            file_source,
        })
    }

    pub fn read_assignment(&self, name: &str) -> Result<Assignment, Diagnostic> {
        resolve::assignment(
            name,
            self.root.join("assignments").join(name),
            &self.file_source,
            &self.limits,
            self.is_handout,
        )
    }

    /// Refuses a handout, in which the staff's commands would quietly do less.
    pub fn for_staff(self) -> Result<Course, Diagnostic> {
        let refusal = Diagnostic::about_file(
            &self.root.join(Course::FILE).display().to_string(),
            "this is a handout, with no solutions or hidden tests",
        );
        if self.is_handout { Err(refusal.help("use the staff's copy of the course")) } else { Ok(self) }
    }

    pub fn solution_path(&self, assignment: &Assignment) -> PathBuf {
        self.root.join("solutions").join(&assignment.name).join(&assignment.file)
    }
}
