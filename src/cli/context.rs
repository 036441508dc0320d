//! The options that every command takes.

use std::path::PathBuf;

use crate::course::{Assignment, Course};
use crate::sandbox::Secret;
use crate::syntax::Diagnostic;

pub struct GlobalOptions {
    pub course: Option<PathBuf>,
}

impl GlobalOptions {
    pub fn course(&self) -> Result<Course, Diagnostic> {
        let course = self.course.as_deref().map_or_else(Course::find, Course::open)?;
        Secret::course(&course.root).keep();
        Ok(course)
    }

    /// Opens the staff's copy of the course, with the assignment of this name or else all of them.
    pub fn staff_assignments(&self, name: Option<String>) -> Result<(Course, Vec<Assignment>), Diagnostic> {
        let course = self.course()?.for_staff()?;
        let names = name.map_or_else(|| course.assignment_names(), |name| vec![name]);
        if names.is_empty() {
            return Err(Diagnostic::about_file("assignments", "the course has no assignment")
                .help("add one with `grader new NAME`"));
        }
        let assignments = names.iter().map(|name| course.assignment(name)).collect::<Result<_, _>>()?;
        Ok((course, assignments))
    }
}
