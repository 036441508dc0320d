//! Offers grading to other crates. The API is narrow on purpose: the JSON report is the stable interface.

use std::path::Path;

use crate::course::Course;
use crate::grade::Grader;
use crate::report::Report;
use crate::runner::Submission;
use crate::sandbox::Secret;
use crate::syntax::Diagnostic;
use crate::trust::Trust;
use crate::{authoring, report};

/// An exam is one assignment of a course, ready to grade any number of submissions.
///
/// ```
/// let exam = grader::Exam::open(".", "hw10")?;
/// let marks = exam.grade("(fact (num 0)) (fact (num (s ?n)) (num ?n))")?;
/// assert_eq!((marks.score(), marks.max_score()), (1.0, 10.0));
/// # Ok::<(), grader::Error>(())
/// ```
pub struct Exam {
    course: Course,
    grader: Grader,
}

/// Marks say how a submission did. They hold nothing of a hidden test but its name and outcome.
#[derive(Clone, Debug)]
pub struct Marks(Report);

/// An error is a fault of the course or the grader, never of a submission. It displays where, why and what to do.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Diagnostic);

impl Exam {
    /// Reads an assignment and its snapshots from the folder that holds `grader.toml`.
    pub fn open(course: impl AsRef<Path>, assignment: &str) -> Result<Exam, Error> {
        let course = Course::open(course.as_ref()).map_err(Error)?;
        Secret::course(&course.root).keep();
        let grader = course
            .assignment(assignment)
            .and_then(|assignment| Grader::new(assignment, Trust::Untrusted))
            .map_err(Error)?;
        Ok(Exam { course, grader })
    }

    /// Grades the contents of a file. Rust is refused where it cannot be confined.
    pub fn grade(&self, contents: impl AsRef<[u8]>) -> Result<Marks, Error> {
        let submission = Submission::from_bytes(self.grader.assignment.file.clone(), Ok(contents.as_ref().to_vec()));
        self.grader.grade(&submission).map(|report| Marks(report.concealed())).map_err(Error)
    }

    /// Returns the name and body of each snapshot, worked out afresh from the staff solution.
    ///
    /// Hand them to `insta::assert_snapshot!` to keep a course's snapshots under `cargo test`.
    pub fn answer_sets(&self) -> Result<Vec<(String, String)>, Error> {
        // The grader has dropped the tests that are not run, and those have snapshots too.
        let assignment = self.course.assignment(&self.grader.assignment.name).map_err(Error)?;
        let sets = authoring::answer_sets(&self.course, &assignment).map_err(Error)?;
        Ok(sets.snapshots.into_iter().map(|(layout, snapshot)| (layout.name.clone(), layout.body(&snapshot))).collect())
    }
}

impl Marks {
    /// Returns the points earned.
    pub fn score(&self) -> f64 {
        self.0.score.as_f64()
    }

    /// Returns the points on offer.
    pub fn max_score(&self) -> f64 {
        self.0.max_score.as_f64()
    }

    /// Returns the whole report, as `grader check --format json` prints it.
    pub fn to_json(&self) -> String {
        report::json(&self.0)
    }
}
