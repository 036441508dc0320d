//! Turns the verdicts on a question's tests into its points.

use crate::course::{Points, Snapshot, Task, Test};
use crate::judge::{Blessed, Failure, Verdict};

pub fn score((question, snapshots): Blessed, tests: &[Verdict<Failure>]) -> Points {
    let passed = tests.iter().filter(|test| test.is_passed()).count();
    // An empty file passes every test that expects no answer, so those alone prove nothing.
    let shows_work = |((test, snapshot), verdict): ((&Test, &Snapshot), &Verdict<_>)| {
        let is_random = matches!(test.task, Task::Algorithm(_)) && snapshot.cases.is_empty();
        let judging = test.as_query().map(|test| &test.judging);
        let throws = judging.is_some_and(|judging| judging.throws.is_some());
        let plunit = judging.and_then(|judging| judging.plunit.as_ref());
        let is_negated =
            plunit.is_some_and(|test| test.goals.iter().all(|goal| matches!(goal.name(), Some("\\+" | "not"))));
        verdict.is_passed()
            && (is_random || throws || (!is_negated && snapshot.cases.iter().any(|case| !case.answers.is_empty())))
    };
    if passed == tests.len() || (question.partial && question.tests.iter().zip(snapshots).zip(tests).any(shows_work)) {
        // Weights have four decimal places at most, as points do.
        let weights = || question.tests.iter().map(|test| (test.weight * 1e4).round() as usize);
        let earned = weights().zip(tests).filter(|(_, test)| test.is_passed()).map(|(weight, _)| weight);
        question.points.share(earned.sum(), weights().sum())
    } else {
        Points::default()
    }
}
