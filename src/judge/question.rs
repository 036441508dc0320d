//! Runs the tests of whole questions, and no more of them than can still change a mark or teach something.

use std::borrow::Cow;

use super::failure::QueryFailure;
use super::problem::{ProblemCheck, ProblemFailure, scale_of};
use super::query::QueryCheck;
use super::run::Judge;
use super::verdict::{Conclusion, Verdict};
use crate::course::{ProblemCase, Question, Scale, Snapshot, Task};
use crate::engine::Ending;
use crate::runner::{Pace, Runner};

/// No second try starts once those of its question have spent this many steps.
const RESERVE: u64 = 400_000_000;
/// Once a loop has lost a question, its other tests get this fraction of their steps.
const AFTER_A_LOOP: u64 = 20;

/// A blessed question is one with the snapshot of each of its tests.
pub type Blessed<'t> = (&'t Question, &'t [Snapshot]);

/// Patience says what a search that was stopped undecided is granted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Patience {
    SecondTry,
    StatedStepsOnly,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "A verdict keeps its failure in a box.")]
pub enum Failure {
    Query(QueryFailure),
    Problem(ProblemFailure),
}

impl Failure {
    pub fn as_query(&self) -> Option<&QueryFailure> {
        if let Failure::Query(failure) = self { Some(failure) } else { None }
    }

    /// The lightest failure of a question is the one to explain.
    pub fn weight(&self) -> (u8, usize, u64, bool) {
        match self {
            Failure::Query(failure) => failure.weight(),
            Failure::Problem(failure) => (failure.flaw.is_slow().into(), failure.case.problem.size(), 0, false),
        }
    }

    fn is_runaway(&self) -> bool {
        match self {
            Failure::Query(failure) => matches!(failure.outcome.ending, Ending::Stopped(_)),
            Failure::Problem(failure) => failure.flaw.is_slow(),
        }
    }
}

/// Gives the verdict on each test of each question.
pub fn judge_questions(
    runner: &mut dyn Runner,
    questions: &[Blessed],
    patience: Patience,
) -> Vec<Vec<Verdict<Failure>>> {
    let mut judge = Judge::new(runner);
    let mut all: Vec<QuestionRun> = questions.iter().map(|question| QuestionRun::new(&mut judge, *question)).collect();
    // Public tests go first. A process could remember a hidden query, and show it in a later test's answers.
    for hidden in [false, true] {
        all.iter_mut().for_each(|question| question.first_try(&mut judge, hidden));
    }
    if patience == Patience::SecondTry {
        all.iter_mut().for_each(|question| question.second_try(&mut judge));
    }
    all.into_iter().map(|question| question.verdicts).collect()
}

struct QuestionRun<'t> {
    question: &'t Question,
    snapshots: &'t [Snapshot],
    /// Each test has its problems here, or none if it asks queries.
    problems: Vec<Cow<'t, [ProblemCase]>>,
    verdicts: Vec<Verdict<Failure>>,
    /// Where one failure loses the whole question, these are the first test that failed and the first that ran away.
    lost_by: Option<usize>,
    runaway: Option<usize>,
}

impl<'t> QuestionRun<'t> {
    fn new(judge: &mut Judge, (question, snapshots): Blessed<'t>) -> Self {
        let tests = question.tests.iter().zip(snapshots);
        let problems = tests.map(|(test, snapshot)| {
            test.as_algorithm()
                .map(|test| test.cases(snapshot.cases.first().map_or(&[], |case| &case.answers)))
                .unwrap_or_default()
        });
        let verdicts = vec![Verdict::of(Conclusion::NotRun); snapshots.len()];
        let mut run =
            QuestionRun { question, snapshots, problems: problems.collect(), verdicts, lost_by: None, runaway: None };
        run.glance(judge);
        run
    }

    /// Passes the tests of small problems that pass within a moment, in one batch, which saves a process for each.
    ///
    /// Nothing else is taken from that batch, which holds hidden problems beside public ones.
    fn glance(&mut self, judge: &mut Judge) {
        let small = || {
            self.problems.iter().enumerate().filter(|(_, cases)| !cases.is_empty() && scale_of(cases) == Scale::Small)
        };
        let checks = small().flat_map(|(_, cases)| cases.iter()).map(|case| ProblemCheck { case, pace: Pace::Glance });
        let mut passed = judge.run(checks).passed;
        for (at, cases) in small() {
            let Some(rest) = passed.checked_sub(cases.len()) else { break };
            (self.verdicts[at], passed) = (Verdict::of(Conclusion::Passed), rest);
        }
    }

    fn first_try(&mut self, judge: &mut Judge, hidden: bool) {
        let tests = &self.question.tests;
        let mut order: Vec<usize> = (0..tests.len()).filter(|at| tests[*at].hidden == hidden).collect();
        order.sort_by_key(|at| scale_of(&self.problems[*at]));
        for at in order {
            let obstacle = if scale_of(&self.problems[at]) == Scale::Deep { self.lost_by } else { self.runaway };
            self.verdicts[at] = match (&tests[at].task, obstacle) {
                (Task::Query(test), _) => {
                    let looped = obstacle.and_then(|at| tests[at].as_query());
                    let steps =
                        looped.map_or(u64::MAX, |looped| looped.limits.steps.min(test.limits.steps) / AFTER_A_LOOP);
                    judge
                        .run(QueryCheck::all(test, &self.snapshots[at]).map(|check| check.within(steps)))
                        .map(Failure::Query)
                }
                (Task::Algorithm(_), Some(after)) => Verdict::of(Conclusion::Skipped { after }),
                (Task::Algorithm(_), None) if self.verdicts[at].is_passed() => continue,
                (Task::Algorithm(_), None) => judge.run_problems(&self.problems[at]).map(Failure::Problem),
            };
            if let Some(failure) = self.verdicts[at].failure().filter(|_| !self.question.partial) {
                self.lost_by.get_or_insert(at);
                self.runaway = self.runaway.or(failure.is_runaway().then_some(at));
            }
        }
    }

    /// Clauses that find answers and show no fault may be right but slow, so they get longer before they lose marks.
    fn second_try(&mut self, judge: &mut Judge) {
        let failures = || self.verdicts.iter().filter_map(|verdict| verdict.failure()?.as_query());
        let could_earn = self.question.partial || failures().all(QueryFailure::is_undecided);
        let has_answers = self.verdicts.iter().any(|verdict| verdict.has_answers);
        if !(has_answers && could_earn && failures().any(QueryFailure::merits_second_try)) {
            return;
        }
        judge.budget.reserve = RESERVE;
        for (verdict, snapshot) in self.verdicts.iter_mut().zip(self.snapshots) {
            let Some(Failure::Query(failure)) = verdict.failure() else { continue };
            let (test, was_cut_short) = (failure.test.clone(), failure.steps < failure.test.limits.steps);
            if was_cut_short || failure.merits_second_try() {
                let again =
                    judge.run(QueryCheck::all(&test, snapshot).skip(if was_cut_short { 0 } else { verdict.passed }));
                *verdict = Verdict { finished: was_cut_short && again.finished, ..again.map(Failure::Query) };
            }
            if !self.question.partial && !verdict.is_passed() {
                return;
            }
        }
    }
}
