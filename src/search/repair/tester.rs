//! Puts one changed program after another to the tests, within one budget.
//!
//! Nearly all fail at once, on the query that the program failed before the change. Only those that pass a small
//! sample get every test.

use std::sync::Arc;

use super::costs;
use super::problem::{RepairContext, RepairProblem, Row};
use crate::course::{QueryTest, Snapshot};
use crate::engine::{Care, Ending};
use crate::judge::{Budget, Conclusion, Judge, QueryCheck, QueryFailure};
use crate::logic::{Const, Term};
use crate::runner::RuleRunner;

/// The sample starts with at most this many queries that fail, and as many that pass.
const SAMPLED: usize = 6;
/// They are chosen among this many queries of each test.
const SURVEYED: usize = 12;
/// Past this many failures, it does not matter how many more there are.
const HOPELESS: usize = 4;
/// A query of more symbols may need more steps than a sample's allowance.
const LONG: u64 = 30;

struct SampleQuery<'a> {
    check: QueryCheck<'a>,
    /// Depth-first search ran out of steps on this query in the unchanged program.
    looped: bool,
}

pub enum Score {
    Passes,
    /// The program passes the query that it had to, but fails some of the sample, starting with `stuck_at`.
    Closer {
        failures: usize,
        stuck_at: usize,
    },
    NoCloser,
}

/// The budget is gone.
pub struct Spent;

pub struct CandidateTester<'a> {
    runner: RuleRunner<'a>,
    /// The first `own_tests` are those of the question to repair.
    tests: Vec<(&'a Arc<QueryTest>, &'a Snapshot)>,
    own_tests: usize,
    sample: Vec<SampleQuery<'a>>,
    /// The unchanged program gives a wrong answer or an error.
    pub is_unsound: bool,
    spent: u64,
    budget: u64,
}

fn symbols(QueryCheck { case, expected, .. }: &QueryCheck) -> u64 {
    case.query.goals.iter().chain(expected.answers.iter().flatten()).flat_map(Term::subterms).take(100_000).count()
        as u64
}

/// A number can ask for as much work as a list of that length.
fn may_be_long(check: &QueryCheck) -> bool {
    let is_large = |part: &Term| matches!(part, Term::Const(Const::Int(number)) if number.unsigned_abs() > LONG);
    symbols(check) > LONG || check.case.query.goals.iter().flat_map(Term::subterms).any(is_large)
}

/// A query that finishes with the wrong answers shows how many steps a right program may need.
fn needed(failure: &QueryFailure) -> u64 {
    if failure.outcome.ending == Ending::Finished { 3 * failure.outcome.steps } else { 0 }
}

fn is_unsound(failure: &QueryFailure) -> bool {
    !failure.difference.unexpected.is_empty() || matches!(failure.outcome.ending, Ending::Failed(_))
}

impl<'a> CandidateTester<'a> {
    pub fn new(
        RepairContext { assignment, key, .. }: RepairContext<'a>,
        problem: &'a RepairProblem,
    ) -> CandidateTester<'a> {
        let tests_of = |question: &usize| {
            let tests = assignment.questions[*question].tests.iter().zip(&key.0[*question]);
            let at_hand = tests.filter(|(test, _)| problem.scope.has(test));
            at_hand.filter_map(|(test, snapshot)| Some((test.as_query()?, snapshot)))
        };
        CandidateTester {
            runner: RuleRunner::for_many_programs(assignment, &problem.declarations),
            tests: problem.questions.iter().flat_map(tests_of).collect(),
            own_tests: tests_of(&problem.questions[0]).count(),
            sample: Vec::new(),
            is_unsound: false,
            spent: 0,
            budget: problem.steps(),
        }
    }

    /// Lists a few goals that the tests want proved.
    pub fn truths(&self) -> Vec<Term> {
        let cases = self.tests[..self.own_tests]
            .iter()
            .flat_map(|(test, snapshot)| test.cases.iter().zip(&snapshot.cases).take(6));
        let truths = cases.filter_map(|(case, expected)| Some(case.query.goals_with(expected.answers.first()?)));
        let notation = self.runner.builtin.assignment.dialect.notation();
        let calls = truths.flat_map(|goals| notation.calls(&goals)).map(|call| call.goal);
        calls.filter(|goal| goal.subterms().nth(60).is_none()).take(24).collect()
    }

    fn load(&mut self, rows: &[Row]) {
        self.runner.builtin.replace_program(rows.iter().map(|row| row.clause.clone()));
        let symbols = rows.iter().flat_map(|row| row.clause.terms()).flat_map(Term::subterms).count();
        self.spent += costs::LOADING_STEPS + costs::LOADING_STEPS_A_SYMBOL * symbols as u64;
    }

    /// Estimates what a right program is likely to need for a query. Order-free search tries several methods.
    fn allowance(&self, test: &QueryTest) -> impl Fn(&QueryCheck) -> u64 + use<> {
        let given = test.setup.given.iter().map(|place| self.runner.builtin.assignment.given[*place].1.items.len());
        let facts = test.cases[0].world.as_ref().map_or(0, |world| world.facts().len());
        let clauses = (given.sum::<usize>() + facts + self.runner.builtin.program.items.len()) as u64;
        let least = if test.search.is_depth_first() { 2_000 + 20 * clauses } else { 16_000 + 500 * clauses };
        move |check| least + 150 * symbols(check)
    }

    /// Takes the sample from how the unchanged program fares, and says whether that passes as it is.
    pub fn survey(&mut self, rows: &[Row]) -> Result<bool, Spent> {
        self.load(rows);
        let (mut failing, mut passing) = (Vec::new(), Vec::new());
        for &(test, snapshot) in &self.tests[..self.own_tests] {
            let (allowance, failed_before, mut judge) =
                (self.allowance(test), failing.len(), Judge::new(&mut self.runner));
            for check in QueryCheck::all(test, snapshot).take(SURVEYED) {
                let steps = allowance(&check);
                let verdict = judge.run([check.clone().within(4 * steps)]);
                self.spent += costs::JUDGING_STEPS + verdict.steps;
                let sampled = |check, needed, looped| SampleQuery {
                    check: QueryCheck { steps: steps + needed, ..check },
                    looped,
                };
                match verdict.failure() {
                    None => passing.push(sampled(check, if verdict.finished { 3 * verdict.steps } else { 0 }, false)),
                    Some(failure) if failure.is_undecided() && may_be_long(&check) => break,
                    Some(failure) => {
                        self.is_unsound |= is_unsound(failure);
                        failing.push(sampled(
                            check,
                            needed(failure),
                            test.search.is_depth_first() && failure.is_undecided(),
                        ));
                    }
                }
                if failing.len() == failed_before + 2 || self.spent >= self.budget {
                    break;
                }
            }
        }
        failing.sort_by_key(|sampled| sampled.check.steps);
        self.sample.extend(failing.into_iter().take(SAMPLED));
        if self.sample.is_empty() {
            let Some(failure) = self.add_first_failure()? else { return Ok(true) };
            self.is_unsound = is_unsound(&failure);
        }
        // Queries that want an answer go first, since most changes lose answers.
        passing.sort_by_key(|sampled| (sampled.check.expected.answers.is_empty(), sampled.check.steps));
        self.sample.extend(passing.into_iter().step_by(2).take(SAMPLED));
        Ok(false)
    }

    pub fn looped_at(&self, at: usize) -> bool {
        self.sample[at].looped
    }

    /// Tries one query of the sample. The more of them the program has `passed`, the longer it may take.
    fn fails(&mut self, at: usize, passed: u64) -> Option<QueryFailure> {
        let check = QueryCheck { care: Care::Hasty, ..self.sample[at].check.clone() };
        let steps = check.steps * (1 + passed * passed);
        let verdict = Judge::new(&mut self.runner).run([check.within(steps)]);
        self.spent += costs::JUDGING_STEPS + verdict.steps;
        verdict.into_failure()
    }

    /// Runs every test, and adds the first query that fails to the sample.
    ///
    /// Each query that passes earns the next one more steps, so that a loop is cheap to find and a long search can end.
    fn add_first_failure(&mut self) -> Result<Option<QueryFailure>, Spent> {
        let tests: Vec<_> = self.tests.iter().map(|&(test, snapshot)| (test, snapshot, self.allowance(test))).collect();
        let checks = || {
            tests.iter().flat_map(|(test, snapshot, allowance)| {
                QueryCheck::all(test, snapshot).map(|check| (allowance(&check), check))
            })
        };
        let (mut judge, steps) =
            (Judge::new(&mut self.runner), (self.budget + costs::GRACE_STEPS).saturating_sub(self.spent));
        judge.budget = Budget { steps, overhead: costs::JUDGING_STEPS, reserve: 0 };
        let verdict =
            judge.run(checks().zip(0..).map(|((steps, check), passed)| check.within(steps * (20 + 2 * passed))));
        self.spent += verdict.steps;
        let failure = match verdict.result {
            Conclusion::Failed(failure) => *failure,
            Conclusion::Passed => return Ok(None),
            _ => return Err(Spent),
        };
        let sampled = |(steps, check)| SampleQuery {
            check: QueryCheck { steps: 3 * steps + needed(&failure), ..check },
            looped: false,
        };
        self.sample.extend(checks().nth(verdict.passed).map(sampled));
        Ok(Some(failure))
    }

    pub fn charge_for_making(&mut self, changes: usize) -> Result<(), Spent> {
        self.spent += costs::MAKING_STEPS * (1 + changes as u64);
        if self.spent > self.budget { Err(Spent) } else { Ok(()) }
    }

    /// `stuck_at` is the query of the sample that the program failed before this change.
    pub fn score(&mut self, rows: &[Row], stuck_at: usize) -> Result<Score, Spent> {
        if self.spent > self.budget {
            return Err(Spent);
        }
        self.load(rows);
        if self.fails(stuck_at, 0).is_some() {
            return Ok(Score::NoCloser);
        }
        let (mut failures, mut passed, mut first) = (0, 1, None);
        for at in (0..self.sample.len()).filter(|at| *at != stuck_at) {
            let Some(failure) = self.fails(at, if first.is_none() { passed } else { 0 }) else {
                passed += 1;
                continue;
            };
            failures += if matches!(failure.outcome.ending, Ending::Stopped(_)) { 2 } else { 1 };
            first = first.or(Some(at));
            if failures >= HOPELESS {
                break;
            }
        }
        if let Some(stuck_at) = first {
            return Ok(Score::Closer { failures, stuck_at });
        }
        if self.add_first_failure()?.is_none() {
            return Ok(Score::Passes);
        }
        Ok(Score::Closer { failures: 0, stuck_at: self.sample.len() - 1 })
    }

    /// Says whether these clauses pass every test, with no search.
    pub fn passes(&mut self, rows: &[Row]) -> bool {
        self.load(rows);
        matches!(self.add_first_failure(), Ok(None))
    }
}
