//! Runs the tests of one question on a rule file, and reaches their verdicts.

use super::{Failure, Loaded, QuestionResult, Status, TestReport};
use crate::course::{QueryTest, Question, Snapshot};
use crate::engine::{Ending, Search};

/// A second try has this many times the steps of the first, up to `LONGEST_TRY`.
const SECOND_TRY: u64 = 50;
const LONGEST_TRY: u64 = 100_000_000;
/// No second try starts once those of the question have spent this many steps.
const RESERVE: u64 = 400_000_000;

/// What a search that was stopped undecided is granted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Patience {
    SecondTry,
    StatedStepsOnly,
}

/// The failed tests of a question, each with its place.
pub type Failures<'a> = Vec<(usize, Failure<'a>)>;

/// One pass over the tests of a question.
struct Judge {
    /// The steps that are left for second tries.
    reserve: u64,
    has_seen_answers: bool,
}

fn merits_second_try(failure: &Failure) -> bool {
    failure.test.search == Search::Fair && failure.is_undecided()
}

pub fn judge_question<'t>(
    loaded: &mut Loaded,
    question: &'t Question,
    snapshots: &'t [Snapshot],
    patience: Patience,
) -> (QuestionResult, Failures<'t>) {
    let mut judge = Judge { reserve: 0, has_seen_answers: false };
    let (result, failures) = judge.question(loaded, question, snapshots);
    // Clauses that find answers and show no fault may be right but slow, so they get longer before they lose marks.
    let is_hopeful = failures.iter().any(|(_, failure)| merits_second_try(failure));
    let could_earn = question.partial || failures.iter().all(|(_, failure)| failure.is_undecided());
    if patience == Patience::SecondTry && judge.has_seen_answers && could_earn && is_hopeful {
        return Judge { reserve: RESERVE, ..judge }.question(loaded, question, snapshots);
    }
    (result, failures)
}

impl Judge {
    fn question<'t>(
        &mut self,
        loaded: &mut Loaded,
        question: &'t Question,
        snapshots: &'t [Snapshot],
    ) -> (QuestionResult, Failures<'t>) {
        let (mut result, mut failures) = (QuestionResult::default(), Failures::new());
        for (at, (test, snapshot)) in question.tests.iter().zip(snapshots).enumerate() {
            let Some(query_test) = test.as_query() else { continue };
            // Once a loop has lost the whole question, no mark rides on giving its other tests every step.
            let looped = failures
                .iter()
                .find(|(_, failure)| !question.partial && matches!(failure.outcome.ending, Ending::Stopped(_)));
            let steps = looped.map_or(query_test.limits.steps, |(_, failure)| {
                failure.test.limits.steps.min(query_test.limits.steps) / 20
            });
            let report = match self.test(loaded, query_test, snapshot, steps) {
                Ok(finished) => TestReport { status: Status::Pass, finished, ..TestReport::default() },
                Err(failure) => {
                    self.reserve = if question.partial { self.reserve } else { 0 };
                    let report = failure.report(&loaded.assignment.dialect);
                    failures.push((at, *failure));
                    report
                }
            };
            result.tests.push(TestReport { name: test.name.clone(), hidden: test.hidden, ..report });
        }
        result.lead = failures
            .iter()
            .min_by_key(|(at, failure)| (question.tests[*at].hidden, failure.weight()))
            .map(|(at, _)| *at);
        (result, failures)
    }

    /// Whether every search finished, or else the first case that fails, which is the smallest.
    fn test<'t>(
        &mut self,
        loaded: &mut Loaded,
        test: &'t QueryTest,
        snapshot: &'t Snapshot,
        steps: u64,
    ) -> Result<bool, Box<Failure<'t>>> {
        let mut finished = true;
        loaded
            .each_query(test, snapshot, |examiner, case, expected| {
                let mut attempt = |steps: u64| {
                    let verdict = examiner.judge(case, expected, steps);
                    self.has_seen_answers |= verdict.as_ref().unwrap_or_else(|failure| &failure.outcome).count > 0;
                    verdict
                };
                let longer = steps.saturating_mul(SECOND_TRY).min(LONGEST_TRY).min(self.reserve);
                let outcome = match attempt(steps) {
                    Err(failure) if longer > steps && merits_second_try(&failure) => {
                        let again = attempt(longer);
                        let spent = again.as_ref().unwrap_or_else(|failure| &failure.outcome).steps;
                        self.reserve = self.reserve.saturating_sub(spent);
                        again
                    }
                    verdict => verdict,
                }?;
                finished &= outcome.ending == Ending::Finished;
                Ok(())
            })
            .map(|()| finished)
    }
}
