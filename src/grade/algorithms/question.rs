//! Runs the tests of one question, and no more of them than can still change its mark or teach something.

use std::sync::Arc;

use super::program::{ProblemFailure, scale_of};
use super::{advice, shrink};
use crate::course::{AlgorithmTest, ProblemCase, Question, Scale, Test};
use crate::grade::grader::Feedback;
use crate::grade::results::QuestionResult;
use crate::report::{Status, TestReport};
use crate::runner::RustProgram;
use crate::syntax::{Diagnostic, Dialect, Notation};

#[derive(Clone)]
enum TestResult {
    Passed,
    Failed(Box<ProblemFailure>),
    /// The test at this place had already lost the question.
    NotRun {
        after: usize,
    },
}

impl RustProgram<'_> {
    /// `trials` has those of each test.
    pub(super) fn try_question(
        &self,
        question: &Question,
        trials: &[Arc<[ProblemCase]>],
        feedback: Feedback,
    ) -> Result<QuestionResult, Diagnostic> {
        let mut verdicts = self.verdicts(question, trials)?;
        let failures = verdicts.iter_mut().enumerate().filter_map(|(at, verdict)| match verdict {
            TestResult::Failed(failure) => Some((at, failure)),
            _ => None,
        });
        let mut lead = failures.min_by_key(|(at, failure)| {
            (question.tests[*at].hidden, failure.flaw.is_slow(), failure.trial.problem.size())
        });
        if let (Some((_, failure)), Feedback::Full) = (&mut lead, feedback) {
            ***failure = shrink::shrink(self, ProblemFailure::clone(failure))?;
        }
        let lead = lead.map(|(at, _)| at);
        let tests = question.tests.iter().zip(&verdicts).map(|(test, verdict)| report(question, test, verdict));
        Ok(QuestionResult { tests: tests.collect(), lead, ..QuestionResult::default() })
    }

    /// One process is enough to show that all is well. Any other test gets its own, so that it fails alone.
    fn verdicts(&self, question: &Question, trials: &[Arc<[ProblemCase]>]) -> Result<Vec<TestResult>, Diagnostic> {
        // Public tests go first, so that a hidden one never takes away their feedback.
        let mut order: Vec<usize> = (0..trials.len()).collect();
        order.sort_by_key(|at| (question.tests[*at].hidden, scale_of(&trials[*at])));
        let small: Vec<usize> = order.iter().copied().filter(|at| scale_of(&trials[*at]) == Scale::Small).collect();
        let glance = self.glance(&small.iter().map(|at| &*trials[*at]).collect::<Vec<_>>())?;
        let has_passed = |at: usize| small.iter().zip(&glance).any(|(own, passed)| *own == at && *passed);
        let (mut verdicts, mut lost_by, mut looped_in) = (vec![TestResult::Passed; trials.len()], None, None);
        for at in order {
            let obstacle = if scale_of(&trials[at]) == Scale::Deep { lost_by } else { looped_in };
            if let Some(after) = obstacle.filter(|_| !question.partial) {
                verdicts[at] = TestResult::NotRun { after };
            } else if !has_passed(at)
                && let Some(failure) = self.first_failure(&trials[at])?
            {
                lost_by = lost_by.or(Some(at));
                looped_in = failure.flaw.is_slow().then_some(at);
                verdicts[at] = TestResult::Failed(Box::new(failure));
            }
        }
        Ok(verdicts)
    }
}

fn report(question: &Question, test: &Test, verdict: &TestResult) -> TestReport {
    let report = match verdict {
        TestResult::Passed => TestReport { status: Status::Pass, finished: true, ..TestReport::default() },
        TestResult::NotRun { after } => TestReport {
            feedback: format!("This test was not run, to save time. Mend `{}` first.", question.tests[*after].name),
            ..TestReport::default()
        },
        TestResult::Failed(failure) => {
            let report = match test.as_algorithm() {
                Some(AlgorithmTest::Stated { dialect, .. }) => advice::report(failure, dialect),
                _ => advice::report(failure, &Dialect::new(Notation::Prolog)),
            };
            // What a program prints on a hidden test could give the test away.
            let printed = if test.hidden { String::new() } else { advice::quote_output(&failure.printed) };
            TestReport { feedback: report.feedback + &printed, ..report }
        }
    };
    TestReport { name: test.name.clone(), hidden: test.hidden, ..report }
}
