//! A question on its way from its verdicts to its explanation.

use crate::course::Question;
use crate::explain::Diagnosis;
use crate::grade::failure::QueryFailure;
use crate::grade::results::QuestionResult;
use crate::grade::verdict::Failures;

pub struct Examined<'r, 't> {
    /// Its place among all the assignment's questions.
    pub place: usize,
    pub question: &'t Question,
    pub result: &'r mut QuestionResult,
    pub failures: Failures<'t>,
    pub diagnosis: Option<Diagnosis>,
}

impl<'t> Examined<'_, 't> {
    /// The failure to explain. It is a hidden test's only if every public test passes.
    pub fn lead(&self) -> Option<&QueryFailure<'t>> {
        self.failures.iter().find(|(at, _)| Some(*at) == self.result.lead).map(|(_, failure)| failure)
    }

    pub fn fails_in_public(&self) -> bool {
        self.failures.iter().any(|(at, _)| !self.question.tests[*at].hidden)
    }

    pub fn first_line(&self) -> Option<usize> {
        self.diagnosis.as_ref()?.lines.first().copied()
    }
}
