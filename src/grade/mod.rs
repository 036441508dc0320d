//! One submission to one report. `check`, `batch` and `validate` all take this path.

mod algorithms;
mod compare;
mod examiner;
mod explain;
mod failure;
mod grader;
mod handover;
mod leniency;
mod loaded;
mod report;
mod results;
mod rules;
mod score;
mod submission;
mod verdict;

pub use algorithms::reference_answers;
pub use compare::{Difference, general_set};
pub use examiner::{Examiner, request_for};
pub use failure::{Failure, answer_line, bindings};
pub use grader::{Feedback, Grader};
pub use loaded::Loaded;
pub use report::{Adjustment, Bindings, Place, QuestionReport, Report, Status, TestReport};
pub use submission::{Companion, MAX_SUBMISSION, Submission};
pub use verdict::Patience;

use self::results::Results;
use crate::course::{Language, Question, Snapshot};
use crate::syntax::{Diagnostic, Source};

impl Grader {
    /// An error is the grader's or the course's fault, never the student's.
    pub fn grade(&self, submission: &Submission) -> Result<Report, Diagnostic> {
        self.grade_questions(submission, |_| true)
    }

    pub fn grade_questions(
        &self,
        submission: &Submission,
        is_wanted: impl Fn(&Question) -> bool,
    ) -> Result<Report, Diagnostic> {
        let all = self.assignment.questions.iter().zip(self.key.0.iter().map(Vec::as_slice));
        let questions: Vec<(&Question, &[Snapshot])> = all.filter(|(question, _)| is_wanted(question)).collect();
        let results = match (&submission.text, self.assignment.language) {
            (Err(problem), _) => Results::unrun(&questions, vec![problem.clone()]),
            (Ok(_), Language::Rules(_)) => self.run_rules(submission, &questions)?,
            (Ok(text), Language::Rust) => self.run_algorithms(&Source::new(&submission.name, text), &questions)?,
        };
        Ok(results.into_report(&self.assignment, &submission.name, &questions))
    }
}
