//! A question on its way from its verdicts to its explanation.

use super::diagnosis::Diagnosis;
use crate::course::Question;
use crate::judge::{Failure, QueryFailure, Verdict};
use crate::report::QuestionReport;

pub struct Examined<'a> {
    /// This is its place among all the assignment's questions.
    pub place: usize,
    pub question: &'a Question,
    pub report: &'a mut QuestionReport,
    /// Each failure comes with the place of its test.
    pub failures: Vec<(usize, QueryFailure)>,
    pub diagnosis: Option<Diagnosis>,
}

impl<'a> Examined<'a> {
    pub fn new(
        place: usize,
        question: &'a Question,
        report: &'a mut QuestionReport,
        verdicts: Vec<Verdict<Failure>>,
    ) -> Self {
        let failure = |(at, verdict): (usize, Verdict<Failure>)| match verdict.into_failure()? {
            Failure::Query(failure) => Some((at, failure)),
            Failure::Problem(_) => None,
        };
        Examined {
            place,
            question,
            report,
            failures: verdicts.into_iter().enumerate().filter_map(failure).collect(),
            diagnosis: None,
        }
    }

    /// Gives the failure to explain. It is a hidden test's only if every public test passes.
    pub fn lead(&self) -> Option<&QueryFailure> {
        self.failures.iter().find(|(at, _)| Some(*at) == self.report.lead).map(|(_, failure)| failure)
    }

    pub fn fails_in_public(&self) -> bool {
        self.failures.iter().any(|(at, _)| !self.question.tests[*at].hidden)
    }

    pub fn first_line(&self) -> Option<usize> {
        self.diagnosis.as_ref()?.lines.first().copied()
    }
}
