//! Puts one changed program after another to the tests, within one budget.
//!
//! Nearly all fail at once, on the query that the program failed before the change. Only those that pass a small
//! sample get every test.

use super::problem::{RepairProblem, Row};
use crate::course::{Case, Expected, QueryTest, Snapshot};
use crate::engine::{Care, Ending, Indicator};
use crate::grade::failure::QueryFailure;
use crate::grade::grader::Grader;
use crate::grade::loaded::Loaded;
use crate::logic::{Const, Term};
use crate::syntax::Item;

/// What making a change, loading a program and judging a query cost, in steps.
const MAKING: u64 = 400;
const LOADING: u64 = 1_500;
const LOADING_A_SYMBOL: u64 = 40;
const JUDGING: u64 = 1_000;
/// A program that is well on its way through the tests may finish them, though the budget has run out.
const GRACE: u64 = 30_000_000;
/// The sample starts with at most so many queries that fail, and as many that pass, from so many of each test.
const SAMPLED: usize = 6;
const SURVEYED: usize = 12;
/// Past so many failures, it does not matter how many more there are.
const HOPELESS: usize = 4;
/// A query of more symbols may need more steps than a sample's allowance.
const LONG: u64 = 30;

struct SampleQuery<'a> {
    test: &'a QueryTest,
    own: &'a [Indicator],
    case: Case,
    expected: Expected,
    steps: u64,
    /// Whether depth-first search ran out of steps on it, in the unchanged program.
    looped: bool,
}

pub enum Score {
    Passes,
    /// It passes the query that it had to, but fails so many of the sample, starting with this one.
    Closer {
        failures: usize,
        stuck_at: usize,
    },
    NoCloser,
}

/// The budget is gone.
pub struct Spent;

pub struct CandidateTester<'a> {
    loaded: Loaded<'a>,
    /// The first `own_tests` are those of the question to mend.
    tests: Vec<(&'a QueryTest, &'a Snapshot)>,
    own_tests: usize,
    sample: Vec<SampleQuery<'a>>,
    /// Whether the unchanged program gives a wrong answer or an error.
    pub is_unsound: bool,
    spent: u64,
    budget: u64,
}

fn symbols(case: &Case, expected: &Expected) -> u64 {
    case.query.goals.iter().chain(expected.answers.iter().flatten()).flat_map(Term::subterms).take(100_000).count()
        as u64
}

/// A number can ask for as much work as a list of that length.
fn may_be_long(case: &Case, expected: &Expected) -> bool {
    let is_large = |part: &Term| matches!(part, Term::Const(Const::Int(number)) if number.unsigned_abs() > LONG);
    symbols(case, expected) > LONG || case.query.goals.iter().flat_map(Term::subterms).any(is_large)
}

fn is_unsound(failure: &QueryFailure) -> bool {
    !failure.difference.unexpected.is_empty() || matches!(failure.outcome.ending, Ending::Failed(_))
}

impl<'a> CandidateTester<'a> {
    pub fn new(grader: &'a Grader, problem: &'a RepairProblem) -> CandidateTester<'a> {
        let tests_of = |question: &usize| {
            let tests = grader.assignment.questions[*question].tests.iter().zip(&grader.key.0[*question]);
            let at_hand = tests.filter(|(test, _)| problem.scope.has(test));
            at_hand.filter_map(|(test, snapshot)| Some((&**test.as_query()?, snapshot)))
        };
        CandidateTester {
            loaded: Loaded::for_trials(&grader.assignment, &problem.declarations),
            tests: problem.questions.iter().flat_map(tests_of).collect(),
            own_tests: tests_of(&problem.questions[0]).count(),
            sample: Vec::new(),
            is_unsound: false,
            spent: 0,
            budget: problem.steps(),
        }
    }

    /// A few goals that the tests want proved.
    pub fn truths(&self) -> Vec<Term> {
        let cases = self.tests[..self.own_tests]
            .iter()
            .flat_map(|(test, snapshot)| test.cases.iter().zip(&snapshot.cases).take(6));
        let truths = cases.filter_map(|(case, expected)| Some(case.query.goals_with(expected.answers.first()?)));
        let notation = self.loaded.assignment.dialect.notation();
        let calls = truths.flat_map(|goals| notation.calls(&goals)).map(|call| call.goal);
        calls.filter(|goal| goal.subterms().nth(60).is_none()).take(24).collect()
    }

    fn load(&mut self, rows: &[Row]) {
        self.loaded.replace_program(rows.iter().map(|row| Item::Clause(row.clause.clone())));
        let symbols = rows.iter().flat_map(|row| row.clause.terms()).flat_map(Term::subterms).count();
        self.spent += LOADING + LOADING_A_SYMBOL * symbols as u64;
    }

    /// What a right program is likely to need for a query. Order-free search tries several methods.
    fn allowance(&self, test: &QueryTest) -> impl Fn(&Case, &Expected) -> u64 + use<> {
        let given = test.setup.given.iter().map(|place| self.loaded.assignment.given[*place].1.items.len());
        let facts = test.cases[0].world.as_ref().map_or(0, |world| world.facts().len());
        let clauses = (given.sum::<usize>() + facts + self.loaded.program.items.len()) as u64;
        let least = if test.search.is_depth_first() { 2_000 + 20 * clauses } else { 16_000 + 500 * clauses };
        move |case, expected| least + 150 * symbols(case, expected)
    }

    /// Takes the sample from how the unchanged program fares, and says whether that passes as it is.
    pub fn survey(&mut self, rows: &[Row]) -> Result<bool, Spent> {
        self.load(rows);
        let (mut failing, mut passing) = (Vec::new(), Vec::new());
        for (test, snapshot) in self.tests.clone().into_iter().take(self.own_tests) {
            let (allowance, mut asked, failed_before) = (self.allowance(test), 0, failing.len());
            let _ = self.loaded.each_query(test, snapshot, |examiner, case, expected| {
                let steps = allowance(case, expected);
                let verdict = examiner.judge(case, expected, (4 * steps).min(test.limits.steps));
                let outcome = verdict.as_ref().unwrap_or_else(|failure| &failure.outcome);
                let needed = if outcome.ending == Ending::Finished { 3 * outcome.steps } else { 0 };
                let probe = SampleQuery {
                    test,
                    own: &snapshot.own,
                    case: case.clone(),
                    expected: expected.clone(),
                    steps: steps + needed,
                    looped: test.search.is_depth_first()
                        && verdict.as_ref().is_err_and(|failure| failure.is_undecided()),
                };
                (self.spent, asked) = (self.spent + JUDGING + outcome.steps, asked + 1);
                match verdict {
                    Ok(_) => passing.push(probe),
                    Err(failure) if failure.is_undecided() && may_be_long(case, expected) => return Err(()),
                    Err(failure) => {
                        self.is_unsound |= is_unsound(&failure);
                        failing.push(probe);
                    }
                }
                if asked < SURVEYED && failing.len() < failed_before + 2 && self.spent < self.budget {
                    Ok(())
                } else {
                    Err(())
                }
            });
        }
        failing.sort_by_key(|probe| probe.steps);
        self.sample.extend(failing.into_iter().take(SAMPLED));
        if self.sample.is_empty() {
            let Some(failure) = self.first_failure()? else { return Ok(true) };
            self.is_unsound = is_unsound(&failure);
            self.add_to_sample(*failure);
        }
        // Those that want an answer first, since most changes lose answers.
        passing.sort_by_key(|probe| (probe.expected.answers.is_empty(), probe.steps));
        self.sample.extend(passing.into_iter().step_by(2).take(SAMPLED));
        Ok(false)
    }

    pub fn looped_at(&self, at: usize) -> bool {
        self.sample[at].looped
    }

    fn add_to_sample(&mut self, QueryFailure { test, own, case, expected, outcome, .. }: QueryFailure<'a>) {
        let needed = if outcome.ending == Ending::Finished { 3 * outcome.steps } else { 0 };
        let steps = 3 * self.allowance(test)(&case, &expected) + needed;
        self.sample.push(SampleQuery { test, own, case, expected, steps, looped: false });
    }

    /// If the program fails this query of the sample. The more it has `passed`, the longer it may take.
    fn fails(&mut self, at: usize, passed: u64) -> Option<Box<QueryFailure<'a>>> {
        let SampleQuery { test, own, case, expected, steps, .. } = &self.sample[at];
        let mut examiner = self.loaded.examiner(test, case, own);
        examiner.care = Care::Hasty;
        let verdict = examiner.judge(case, expected, test.limits.steps.min(steps * (1 + passed * passed)));
        self.spent += JUDGING + verdict.as_ref().unwrap_or_else(|failure| &failure.outcome).steps;
        verdict.err()
    }

    /// Each query that passes earns the next one more steps, so that a loop is cheap to find and a long search can end.
    fn first_failure(&mut self) -> Result<Option<Box<QueryFailure<'a>>>, Spent> {
        let mut passed = 0;
        for (test, snapshot) in self.tests.clone() {
            let allowance = self.allowance(test);
            let verdict = self.loaded.each_query(test, snapshot, |examiner, case, expected| {
                let steps = (allowance(case, expected) * (20 + 2 * passed)).min(test.limits.steps);
                let verdict = examiner.judge(case, expected, steps);
                self.spent += JUDGING + verdict.as_ref().unwrap_or_else(|failure| &failure.outcome).steps;
                passed += 1;
                verdict.map_err(Some).and_then(|_| if self.spent > self.budget + GRACE { Err(None) } else { Ok(()) })
            });
            if let Err(failure) = verdict {
                return failure.map(Some).ok_or(Spent);
            }
        }
        Ok(None)
    }

    pub fn charge_for_making(&mut self, changes: usize) -> Result<(), Spent> {
        self.spent += MAKING * (1 + changes as u64);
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
        let Some(failure) = self.first_failure()? else { return Ok(Score::Passes) };
        self.add_to_sample(*failure);
        Ok(Score::Closer { failures: 0, stuck_at: self.sample.len() - 1 })
    }

    /// Whether these clauses pass every test, with no search.
    pub fn passes(&mut self, rows: &[Row]) -> bool {
        self.load(rows);
        matches!(self.first_failure(), Ok(None))
    }
}
