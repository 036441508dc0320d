//! Grades a submission in whichever language it is.

use super::grader::{Feedback, Grader};
use super::results::Results;
use crate::course::{Language, Question, Snapshot};
use crate::report::Report;
use crate::runner::Submission;
use crate::syntax::Diagnostic;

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
        let questions = self.questions(is_wanted);
        let results = self.results(submission, &questions, self.feedback)?;
        Ok(results.into_report(&self.assignment, &submission.name, &questions))
    }

    pub(super) fn questions(&self, is_wanted: impl Fn(&Question) -> bool) -> Vec<(&Question, &[Snapshot])> {
        let all = self.assignment.questions.iter().zip(self.key.0.iter().map(Vec::as_slice));
        all.filter(|(question, _)| is_wanted(question)).collect()
    }

    pub(super) fn results(
        &self,
        submission: &Submission,
        questions: &[(&Question, &[Snapshot])],
        feedback: Feedback,
    ) -> Result<Results, Diagnostic> {
        match (&submission.text, self.assignment.language) {
            (Err(problem), _) => Ok(Results::unrun(questions, vec![problem.clone()])),
            (Ok(_), Language::Rules(_)) => self.run_rules(submission, questions, feedback),
            #[cfg(not(target_family = "wasm"))]
            (Ok(text), Language::Rust) => {
                self.run_algorithms(&crate::syntax::Source::new(&submission.name, text), questions)
            }
            #[cfg(target_family = "wasm")]
            (Ok(_), Language::Rust) => {
                let need = Diagnostic::about_file(&submission.name, "this needs rustc, so it has no mark yet");
                Ok(Results::unrun(questions, vec![need.help(crate::runner::INSTALL_ADVICE)]))
            }
        }
    }
}
