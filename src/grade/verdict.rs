//! Runs the tests of a rule file, and reaches their verdicts.

use super::agenda::Blessed;
use super::compare::Difference;
use super::failure::{Demand, QueryFailure};
use super::loaded::Loaded;
use super::results::QuestionResult;
use crate::course::{Case, ChoicePoints, Expected, Question, Snapshot};
use crate::engine::{Ending, Outcome, Search};
use crate::logic::Term;
use crate::report::{Status, TestReport};
use crate::syntax::Dialect;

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
pub type Failures<'a> = Vec<(usize, QueryFailure<'a>)>;

/// A question's result and failures, without their ties to its tests.
#[derive(Clone)]
pub struct Judged {
    result: QuestionResult,
    failures: Vec<Untied>,
}

/// The place of a test, and the rest of a [`QueryFailure`].
type Untied = (usize, Case, Expected, Outcome, Difference, u64, Option<Demand>);

impl Judged {
    pub fn of((result, failures): (QuestionResult, Failures)) -> Judged {
        let untie = |(at, own): (usize, QueryFailure)| {
            (at, own.case, own.expected, own.outcome, own.difference, own.steps, own.demand)
        };
        Judged { result, failures: failures.into_iter().map(untie).collect() }
    }

    pub fn tied_to<'t>(self, question: &'t Question, snapshots: &'t [Snapshot]) -> (QuestionResult, Failures<'t>) {
        let failures =
            self.failures.into_iter().filter_map(|(at, case, expected, outcome, difference, steps, demand)| {
                let (test, own) = (question.tests[at].as_query()?, &snapshots[at].own);
                Some((
                    at,
                    QueryFailure {
                        test,
                        own,
                        case,
                        expected,
                        outcome,
                        difference,
                        steps,
                        demand,
                        raised_at: None,
                        earlier: Vec::new(),
                    },
                ))
            });
        (self.result, failures.collect())
    }

    pub fn symbols(&self) -> usize {
        let answers = self.failures.iter().flat_map(|(_, _, _, outcome, ..)| outcome.answers.iter().flatten());
        answers.flat_map(Term::subterms).count() + 20 * self.result.tests.len()
    }
}

enum Verdict<'t> {
    Untried,
    Passed {
        finished: bool,
        leaves_choice_point: bool,
    },
    /// After so many queries had passed.
    Failed(usize, Box<QueryFailure<'t>>),
}

/// The tests of one question.
struct Judge<'t> {
    question: &'t Question,
    snapshots: &'t [Snapshot],
    verdicts: Vec<Verdict<'t>>,
    /// The steps that are left for second tries.
    reserve: u64,
    has_seen_answers: bool,
}

fn merits_second_try(failure: &QueryFailure) -> bool {
    failure.test.search == Search::Fair && failure.is_undecided()
}

pub fn judge<'t>(
    loaded: &mut Loaded,
    questions: &[(&'t Question, &'t [Snapshot])],
    patience: Patience,
) -> Vec<(QuestionResult, Failures<'t>)> {
    let judge = |(question, snapshots): &(&'t Question, &'t [Snapshot])| {
        let verdicts = question.tests.iter().map(|_| Verdict::Untried).collect();
        Judge { question, snapshots, verdicts, reserve: 0, has_seen_answers: false }
    };
    let mut judges: Vec<Judge> = questions.iter().map(judge).collect();
    // A program in another process could remember a hidden query, and show it in a later test's answers.
    for hidden in [false, true] {
        let tests = questions.iter().flat_map(|(question, snapshots)| question.tests.iter().zip(*snapshots));
        let alike = tests.filter(|(test, _)| test.hidden == hidden);
        let due: Vec<_> = alike.filter_map(|(test, snapshot)| Some((&**test.as_query()?, snapshot))).collect();
        let mut later = &due[..];
        judges.iter_mut().for_each(|judge| judge.first_try(loaded, hidden, &mut later));
    }
    if patience == Patience::SecondTry && !loaded.handover.is_done() {
        judges.iter_mut().for_each(|judge| judge.second_try(loaded));
    }
    judges.into_iter().map(|judge| judge.results(&loaded.assignment.dialect)).collect()
}

impl<'t> Judge<'t> {
    fn failures(&self) -> impl Iterator<Item = &QueryFailure<'t>> {
        self.verdicts
            .iter()
            .filter_map(|verdict| if let Verdict::Failed(_, failure) = verdict { Some(&**failure) } else { None })
    }

    /// `later` starts with this question's tests, and is left with those of the next.
    fn first_try(&mut self, loaded: &mut Loaded, hidden: bool, later: &mut &[Blessed<'t>]) {
        for (at, test) in self.question.tests.iter().enumerate().filter(|(_, test)| test.hidden == hidden) {
            let Some(test) = test.as_query() else { continue };
            // Once a loop has lost the whole question, no mark rides on giving its other tests every step.
            let looped = self
                .failures()
                .find(|failure| !self.question.partial && matches!(failure.outcome.ending, Ending::Stopped(_)));
            let steps =
                looped.map_or(test.limits.steps, |failure| failure.test.limits.steps.min(test.limits.steps) / 20);
            later.split_off_first();
            self.verdicts[at] = self.test(loaded, (test, &self.snapshots[at]), steps, None, later);
        }
    }

    /// Clauses that find answers and show no fault may be right but slow, so they get longer before they lose marks.
    fn second_try(&mut self, loaded: &mut Loaded) {
        let could_earn = self.question.partial || self.failures().all(QueryFailure::is_undecided);
        if !(self.has_seen_answers && could_earn && self.failures().any(merits_second_try)) {
            return;
        }
        self.reserve = RESERVE;
        for at in 0..self.verdicts.len() {
            let Verdict::Failed(passed, failure) = &self.verdicts[at] else { continue };
            let (test, was_cut_short) = (failure.test, failure.steps < failure.test.limits.steps);
            if was_cut_short || merits_second_try(failure) {
                self.verdicts[at] = self.test(
                    loaded,
                    (test, &self.snapshots[at]),
                    test.limits.steps,
                    (!was_cut_short).then_some(*passed),
                    &[],
                );
            }
            if !self.question.partial && matches!(self.verdicts[at], Verdict::Failed(..)) {
                return;
            }
        }
    }

    /// Stops at the first query that fails, which is the smallest. `stuck_at` is where an earlier try ran out of steps.
    fn test(
        &mut self,
        loaded: &mut Loaded,
        (test, snapshot): Blessed<'t>,
        steps: u64,
        stuck_at: Option<usize>,
        later: &[Blessed<'t>],
    ) -> Verdict<'t> {
        let (mut passed, mut finished, mut leaves_choice_point) = (0, stuck_at.is_none(), false);
        let verdict = loaded.each_query_before(later, test, snapshot, |examiner, case, expected| {
            let mut attempt = |steps: u64| {
                let verdict = examiner.judge(case, expected, steps);
                self.has_seen_answers |= verdict.as_ref().unwrap_or_else(|failure| &failure.outcome).count > 0;
                verdict
            };
            let longer = steps.saturating_mul(SECOND_TRY).min(LONGEST_TRY).min(self.reserve).max(steps);
            if stuck_at.is_none_or(|stuck_at| passed >= stuck_at) {
                let outcome = match (stuck_at != Some(passed)).then(|| attempt(steps)) {
                    Some(Ok(outcome)) => outcome,
                    Some(Err(failure)) if longer == steps || !merits_second_try(&failure) => return Err(failure),
                    _ => {
                        let again = attempt(longer);
                        self.reserve = self
                            .reserve
                            .saturating_sub(again.as_ref().unwrap_or_else(|failure| &failure.outcome).steps);
                        again?
                    }
                };
                finished &= outcome.ending == Ending::Finished;
                leaves_choice_point |=
                    test.judging.choice_points == ChoicePoints::Warned && outcome.choice_point.is_some();
            }
            passed += 1;
            Ok(())
        });
        verdict.map_or_else(
            |failure| Verdict::Failed(passed, failure),
            |()| Verdict::Passed { finished, leaves_choice_point },
        )
    }

    fn results(self, dialect: &Dialect) -> (QuestionResult, Failures<'t>) {
        let (mut result, mut failures, tests) = (QuestionResult::default(), Failures::new(), &self.question.tests);
        for (at, (test, verdict)) in tests.iter().zip(self.verdicts).enumerate() {
            let report = match verdict {
                Verdict::Untried => TestReport::default(),
                Verdict::Passed { finished, leaves_choice_point } => {
                    TestReport { status: Status::Pass, finished, leaves_choice_point, ..TestReport::default() }
                }
                Verdict::Failed(_, failure) => failures.push_mut((at, *failure)).1.report(dialect),
            };
            result.tests.push(TestReport { name: test.name.clone(), hidden: test.hidden, ..report });
        }
        result.lead =
            failures.iter().min_by_key(|(at, failure)| (tests[*at].hidden, failure.weight())).map(|(at, _)| *at);
        (result, failures)
    }
}
