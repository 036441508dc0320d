//! A report with the mended file in it. The file counts only if it passes when it is graded like any other.

use super::grader::{Feedback, Grader};
use super::repair::readable_versions;
use super::results::Results;
use crate::course::{Language, Question, Snapshot};
use crate::report::{Change, Repaired, Report};
use crate::runner::Submission;
use crate::syntax::Diagnostic;

/// So many errors of syntax are mended, each by the best of so many ways.
const MOST_ERRORS: usize = 4;
const MOST_READINGS: usize = 16;

type Questions<'q> = [(&'q Question, &'q [Snapshot])];

fn failed_tests(results: &Results) -> usize {
    results.questions.iter().flat_map(|question| &question.tests).filter(|test| !test.is_passed()).count()
}

impl Grader {
    pub fn grade_and_repair(
        &self,
        submission: &Submission,
        is_wanted: impl Fn(&Question) -> bool,
    ) -> Result<Report, Diagnostic> {
        let questions = self.questions(is_wanted);
        let mut results = self.results(submission, &questions, Feedback::Repairing)?;
        let (readable, texts) = match self.made_readable(submission, &questions)? {
            Some(readable) => {
                let texts = self.results(&readable, &questions, Feedback::Repairing)?.mended;
                (readable, texts)
            }
            None => (submission.clone(), std::mem::take(&mut results.mended)),
        };
        let mended = readable.with_texts(&texts.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
        let pairs = submission.files().0.into_iter().zip(mended.files().0).filter(|((.., old), (.., new))| old != new);
        let change = |((file, _, old), (.., new)): ((&str, &str, &str), (&str, &str, &str))| Change {
            file: file.into(),
            line: 1,
            old: old.into(),
            new: new.into(),
        };
        let changes: Vec<Change> = pairs.map(change).collect();
        let passes = || {
            let again = self.results(&mended, &questions, Feedback::Off)?;
            Ok::<_, Diagnostic>(failed_tests(&again) == 0 && !again.diagnostics.iter().any(Diagnostic::is_error))
        };
        let mut repaired = Repaired::default();
        if !changes.is_empty() && passes()? {
            let others = changes.iter().filter(|change| change.file != submission.name);
            let others = others.map(|change| (change.file.clone(), change.new.clone())).collect();
            repaired = Repaired { text: mended.text.clone().ok(), others, changes };
        }
        results.questions.iter_mut().for_each(|question| question.repair = question.staff_repair.take());
        Ok(Report { repaired: Some(repaired), ..results.into_report(&self.assignment, &submission.name, &questions) })
    }

    /// The submission with fewer errors of syntax, if it has any that can be mended.
    fn made_readable(&self, submission: &Submission, questions: &Questions) -> Result<Option<Submission>, Diagnostic> {
        let mut best: Option<Submission> = None;
        for _ in (0..MOST_ERRORS).filter(|_| self.assignment.language != Language::Rust) {
            let Ok(text) = &best.as_ref().unwrap_or(submission).text else { break };
            let mut scored = Vec::new();
            for text in readable_versions(text, &self.assignment.dialect).into_iter().take(MOST_READINGS) {
                let version = submission.with_texts(&[(&submission.name, &text)]);
                let failed = failed_tests(&self.results(&version, questions, Feedback::Off)?);
                scored.push((failed, version));
                if failed == 0 {
                    break;
                }
            }
            let Some((_, version)) = scored.into_iter().min_by_key(|(failed, _)| *failed) else { break };
            best = Some(version);
        }
        Ok(best)
    }
}
