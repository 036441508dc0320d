//! Looks for a query on which a rule file differs from the solution.

use std::sync::OnceLock;

use indexmap::IndexSet;

use super::pools::Pools;
use super::probes::{CallMode, Probe, Prober, map_inputs, size};
use super::shape::{Shapes, constants_in};
use crate::course::{AnswerKey, Assignment, Case, Expected, Judging, number_sentinels, symbol_sentinels};
use crate::judge::{Judge, QueryCheck, QueryFailure};
use crate::logic::{Const, Term};
use crate::proof::is_too_large;
use crate::runner::{RuleRunner, Runner, TestContext};
use crate::search::shrink::CaseSpace;
use crate::syntax::{Notation, Program};

/// A search gets this many times the steps of its test, before it is said not to finish.
const PATIENCE: u64 = 10;
const MOST_CONSTANTS: usize = 40;

#[derive(Clone, Copy)]
pub struct ProbeBudget {
    /// Each call mode of a question gets about this many probes.
    pub probes: usize,
    /// One program may spend this much on the probes of a call mode.
    pub steps: u64,
}

pub struct QuerySearch<'a> {
    assignment: &'a Assignment,
    load_solution: &'a (dyn Fn() -> RuleRunner<'a> + Sync),
    budget: ProbeBudget,
    shapes: &'a Shapes,
    pools: Pools<'a>,
    relations: IndexSet<String>,
    solution_constants: Vec<Term>,
    /// Each question has its call modes here, with the probes that every program gets.
    questions: Vec<Vec<(CallMode<'a>, OnceLock<Vec<Probe>>)>>,
}

pub struct Counterexample {
    /// It has the settings of the test at this place in the question.
    pub like: usize,
    pub asking: Asking,
    pub failure: QueryFailure,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Asking {
    AsTheTestsDo,
    WithGuesses,
}

impl<'a> QuerySearch<'a> {
    pub fn new(
        (assignment, key): (&'a Assignment, &'a AnswerKey),
        load_solution: &'a (dyn Fn() -> RuleRunner<'a> + Sync),
        solution: &Program,
        shapes: &'a Shapes,
        budget: ProbeBudget,
    ) -> QuerySearch<'a> {
        let heads = solution.clauses().filter_map(|(clause, _)| shapes.notation.relation_of(&clause.head));
        let relations: IndexSet<String> = heads.map(String::from).collect();
        let (mut questions, mut goals) = (Vec::new(), Vec::new());
        for (question, snapshots) in assignment.questions.iter().zip(&key.0) {
            let mut modes: Vec<(_, CallMode)> = Vec::new();
            for (at, (test, snapshot)) in question.tests.iter().zip(snapshots).enumerate() {
                let Some(test) = test.as_query() else { continue };
                for (case, expected) in test.cases.iter().zip(&snapshot.cases) {
                    let answered = expected.answers.iter().take(20).flat_map(|answer| case.query.goals_with(answer));
                    goals.extend(answered.chain(case.query.goals.iter().cloned()).filter(|goal| !is_too_large(goal)));
                }
                // These state their own expectation, which another query would not meet.
                let Judging { check, throws, plunit, input, .. } = &test.judging;
                if check.is_some() || throws.is_some() || plunit.is_some() || !input.is_empty() {
                    continue;
                }
                let outline = map_inputs(shapes, &relations, &test.cases[0].query.goals, |_, _| Term::nil());
                let kind = test.cases[0].world.as_ref().map(|world| &world.kind.name);
                let way = (
                    crate::engine::canonical(&outline),
                    kind,
                    &test.setup,
                    test.search,
                    test.compare,
                    test.up_to_size,
                    test.compare_output,
                    &test.judging,
                );
                let always_answers = snapshot.cases.iter().all(|expected| !expected.answers.is_empty());
                match modes.iter_mut().find(|(known, _)| *known == way) {
                    Some((_, mode)) => mode.always_answers &= always_answers,
                    None => modes.push((way, CallMode { at, test, snapshot, always_answers })),
                }
            }
            questions.push(modes.into_iter().map(|(_, mode)| (mode, OnceLock::new())).collect());
        }
        let pools = Pools::new(shapes, shapes.notation.calls(&goals).into_iter().map(|call| call.goal));
        let solution_constants = constants_in(solution, shapes.notation);
        QuerySearch { assignment, load_solution, budget, shapes, pools, relations, solution_constants, questions }
    }

    /// Lists the constants that programs are likeliest to treat as special, and a list in the place of a name.
    fn usual_constants(&self) -> Vec<Term> {
        let nested = Term::list(vec![Term::int(1), Term::int(2)], Term::nil());
        let nested = vec![nested; if self.shapes.notation == Notation::Aima { 0 } else { 6 }];
        symbol_sentinels(&self.assignment.dialect).into_iter().chain(number_sentinels()).chain(nested).collect()
    }

    /// Lists the constants that `program` has and the solution has not, with the neighbours of its numbers.
    fn own_constants(&self, program: &Program) -> Vec<Term> {
        let own = constants_in(program, self.shapes.notation).into_iter();
        let own =
            own.filter(|constant| !self.solution_constants.contains(constant)).flat_map(|constant| match constant {
                Term::Const(Const::Int(number)) => {
                    [0, 1, -1].map(|step| Term::int(number.saturating_add(step))).to_vec()
                }
                constant => vec![constant],
            });
        own.collect::<IndexSet<_>>().into_iter().take(MOST_CONSTANTS).collect()
    }

    /// Gives the smallest query found on which `program` surely goes wrong, for the question at this place.
    pub fn counterexample(&self, question: usize, program: &mut RuleRunner) -> Option<Counterexample> {
        let mut solution = (self.load_solution)();
        let (own, modes) = (self.own_constants(&program.builtin.program), &self.questions[question]);
        let prober = |mode| Prober { shapes: self.shapes, pools: &self.pools, relations: &self.relations, mode };
        let mut probes_of =
            |mode, constants: &[Term]| prober(mode).probes(&mut solution, self.budget.probes, constants);
        let probes: Vec<(&Vec<Probe>, Vec<Probe>)> = modes
            .iter()
            .map(|(mode, usual)| {
                let is_varied = !own.is_empty() && mode.test.cases[0].world.is_none();
                (
                    usual.get_or_init(|| probes_of(mode, &self.usual_constants())),
                    if is_varied { probes_of(mode, &own) } else { Vec::new() },
                )
            })
            .collect();
        [Asking::AsTheTestsDo, Asking::WithGuesses].into_iter().find_map(|asking| {
            modes.iter().zip(&probes).find_map(|((mode, _), (usual, own))| {
                let (largest, budget) = (self.largest(question), self.budget.steps);
                let mut space = QuerySpace {
                    prober: prober(mode),
                    probes: [own, usual],
                    solution: &mut solution,
                    program,
                    asking,
                    largest,
                    budget,
                    steps: budget,
                };
                space.counterexample().map(|(_, failure)| Counterexample { like: mode.at, asking, failure })
            })
        })
    }

    /// Gives the most symbols, and the largest sum of numbers, that a test of this question asks with.
    fn largest(&self, question: usize) -> (usize, u64) {
        let tests = self.assignment.questions[question].tests.iter().filter_map(|test| test.as_query());
        let sizes = tests.flat_map(|test| &test.cases).map(|case| size(case).1);
        sizes.fold((0, 0), |(symbols, sum), size| (symbols.max(size.0), sum.max(size.1)))
    }
}

/// This is one program under the probes of one call mode.
struct QuerySpace<'a> {
    prober: Prober<'a>,
    probes: [&'a [Probe]; 2],
    solution: &'a mut dyn Runner,
    program: &'a mut dyn Runner,
    asking: Asking,
    largest: (usize, u64),
    budget: u64,
    /// The program may still spend these steps.
    steps: u64,
}

impl CaseSpace for QuerySpace<'_> {
    /// The failure may be that of a guess, so the case that led to it is kept too.
    type Failing = (Case, QueryFailure);

    fn first_failure(&mut self) -> Option<Self::Failing> {
        let failing = self.probes.into_iter().flatten().find_map(|probe| self.failure(probe));
        // Shrinking has a budget of its own.
        self.steps = 4 * self.budget;
        failing
    }

    fn simpler_failure(&mut self, (case, _): &Self::Failing) -> Option<Self::Failing> {
        self.prober.simpler(case).into_iter().find_map(|case| {
            let mut probe = [self.prober.answer(self.solution, case).ok().filter(|_| self.steps > 0)?];
            if self.asking == Asking::WithGuesses {
                self.prober.add_guesses(self.solution, &mut probe);
            }
            self.failure(&probe[0])
        })
    }
}

impl QuerySpace<'_> {
    fn failure(&mut self, Probe { case, expected, guess, sequels }: &Probe) -> Option<(Case, QueryFailure)> {
        let CallMode { test, snapshot, .. } = *self.prober.mode;
        let queries: Vec<(Case, Expected)> = match self.asking {
            _ if self.steps == 0 => return None,
            Asking::AsTheTestsDo => vec![(case.clone(), expected.clone())],
            Asking::WithGuesses => expected.guesses(test, case, guess).chain(sequels.iter().cloned()).collect(),
        };
        // A right program may be slower than the solution, so only what is no larger than a test has to finish.
        let (symbols, sum) = size(case).1;
        let must_finish = test.search.is_depth_first() && symbols <= self.largest.0 && sum <= self.largest.1;
        let steps = if must_finish { test.limits.steps.saturating_mul(PATIENCE) } else { test.limits.steps / PATIENCE };
        let context = TestContext::of(test, case, &snapshot.own);
        let mut checks = queries
            .iter()
            .map(|(case, expected)| QueryCheck { steps, ..QueryCheck::new(test, &context, case, expected) });
        let is_excused =
            |failure: &QueryFailure| failure.outcome.is_unsupported() || (!must_finish && failure.is_undecided());
        let verdict = Judge::new(self.program).run_excusing(&mut checks, &is_excused);
        self.steps = self.steps.saturating_sub(verdict.steps);
        Some((case.clone(), verdict.into_failure()?))
    }
}
