//! Adds the repaired file to a report. The file counts only if it passes when it is graded like any other.

use super::grader::Grader;
use crate::course::Question;
use crate::explain::Feedback;
use crate::judge::Blessed;
use crate::report::{Change, Repaired, Report};
use crate::runner::Submission;
use crate::search::readable_versions;
use crate::syntax::Diagnostic;

/// These limit how many syntax errors are repaired, and how many ways are tried for each.
const MOST_ERRORS: usize = 4;
const MOST_READINGS: usize = 16;

fn failed_tests(report: &Report) -> usize {
    report.questions.iter().flat_map(|question| &question.tests).filter(|test| !test.is_passed()).count()
}

impl Grader {
    pub fn grade_and_repair(
        &self,
        submission: &Submission,
        is_wanted: &dyn Fn(&Question) -> bool,
    ) -> Result<Report, Diagnostic> {
        let questions = self.questions(is_wanted);
        let (mut report, texts) = self.grade_with(submission, &questions, Feedback::Repairing)?;
        let (readable, texts) = match self.made_readable(submission, &questions)? {
            Some(readable) => {
                let texts = self.grade_with(&readable, &questions, Feedback::Repairing)?.1;
                (readable, texts)
            }
            None => (submission.clone(), texts),
        };
        let changed = readable.with_texts(&texts.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
        let pairs = submission.files().0.into_iter().zip(changed.files().0).filter(|((.., old), (.., new))| old != new);
        let change = |((file, _, old), (.., new)): ((&str, &str, &str), (&str, &str, &str))| Change {
            file: file.into(),
            line: 1,
            old: old.into(),
            new: new.into(),
        };
        let changes: Vec<Change> = pairs.map(change).collect();
        let passes = || {
            let (again, _) = self.grade_with(&changed, &questions, Feedback::Off)?;
            Ok::<_, Diagnostic>(again.is_success())
        };
        let mut repaired = Repaired::default();
        if !changes.is_empty() && passes()? {
            let others = changes.iter().filter(|change| change.file != submission.name);
            let others = others.map(|change| (change.file.clone(), change.new.clone())).collect();
            repaired = Repaired { text: changed.text.clone().ok(), others, changes };
        }
        report.questions.iter_mut().for_each(|question| question.repair = question.staff_repair.take());
        Ok(Report { repaired: Some(repaired), ..report })
    }

    /// Gives the submission with fewer syntax errors, if it has any that can be repaired.
    fn made_readable(&self, submission: &Submission, questions: &[Blessed]) -> Result<Option<Submission>, Diagnostic> {
        let mut best: Option<Submission> = None;
        for _ in (0..MOST_ERRORS).filter(|_| self.assignment.is_rules()) {
            let Ok(text) = &best.as_ref().unwrap_or(submission).text else { break };
            let mut scored = Vec::new();
            for text in readable_versions(text, &self.assignment.dialect).into_iter().take(MOST_READINGS) {
                let version = submission.with_texts(&[(&submission.name, &text)]);
                let failed = failed_tests(&self.grade_with(&version, questions, Feedback::Off)?.0);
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
