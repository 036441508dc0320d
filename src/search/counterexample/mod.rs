//! Tells a program from the solution, by hunting for a query on which they differ. No mark comes from here.

mod guess;
mod pools;
mod probes;
mod shape;

pub use guess::Guesser;
pub use shape::Shapes;

use std::sync::OnceLock;

use indexmap::IndexSet;

use self::pools::Pools;
use self::probes::{CallMode, Probe, Prober, map_inputs, size};
use crate::course::{Case, Expected, Judging, number_sentinels, symbol_sentinels};
use crate::engine::{Ending, Fault};
use crate::grade::{Grader, Loaded, QueryFailure};
use crate::logic::{Const, Term};
use crate::proof::is_too_large;
use crate::runner::Submission;
use crate::syntax::{Notation, Program};

/// How many times the steps of its test a search gets, before it is said not to finish.
const PATIENCE: u64 = 10;
const SHRINKING_ROUNDS: usize = 100;
const MOST_CONSTANTS: usize = 40;

#[derive(Clone, Copy)]
pub struct ProbeBudget {
    /// For each direction of a question.
    pub probes: usize,
    /// What one program may spend on the probes of a direction.
    pub steps: u64,
}

pub struct QuerySearch<'a> {
    grader: &'a Grader,
    solution: &'a Submission,
    effort: ProbeBudget,
    shapes: &'a Shapes,
    pools: Pools<'a>,
    relations: IndexSet<String>,
    solution_constants: Vec<Term>,
    /// For each question its directions, with the probes that every program gets.
    questions: Vec<Vec<(CallMode<'a>, OnceLock<Vec<Probe>>)>>,
}

pub struct Counterexample<'a> {
    /// The place in the question of the test whose settings it has.
    pub like: usize,
    pub asking: Asking,
    pub failure: Box<QueryFailure<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Asking {
    AsTheTestsDo,
    WithGuesses,
}

impl<'a> QuerySearch<'a> {
    pub fn new(
        grader: &'a Grader,
        files: &'a Submission,
        solution: &Program,
        shapes: &'a Shapes,
        effort: ProbeBudget,
    ) -> QuerySearch<'a> {
        let heads = solution.clauses().filter_map(|(clause, _)| shapes.notation.relation_of(&clause.head));
        let relations: IndexSet<String> = heads.map(String::from).collect();
        let (mut questions, mut goals) = (Vec::new(), Vec::new());
        for (question, snapshots) in grader.assignment.questions.iter().zip(&grader.key().0) {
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
        let solution_constants = shape::constants(solution, shapes.notation);
        QuerySearch { grader, solution: files, effort, shapes, pools, relations, solution_constants, questions }
    }

    /// The constants that programs are likeliest to treat as special, and a list in the place of a name.
    fn usual_constants(&self) -> Vec<Term> {
        let nested = Term::list(vec![Term::int(1), Term::int(2)], Term::nil());
        let nested = vec![nested; if self.shapes.notation == Notation::Aima { 0 } else { 6 }];
        symbol_sentinels(&self.grader.assignment.dialect).into_iter().chain(number_sentinels()).chain(nested).collect()
    }

    /// The constants that `program` has and the solution has not, with the neighbours of its numbers.
    fn own_constants(&self, program: &Program) -> Vec<Term> {
        let own = shape::constants(program, self.shapes.notation).into_iter();
        let own =
            own.filter(|constant| !self.solution_constants.contains(constant)).flat_map(|constant| match constant {
                Term::Const(Const::Int(number)) => {
                    [0, 1, -1].map(|step| Term::int(number.saturating_add(step))).to_vec()
                }
                constant => vec![constant],
            });
        own.collect::<IndexSet<_>>().into_iter().take(MOST_CONSTANTS).collect()
    }

    /// The smallest query found on which `program` surely goes wrong, for the question at this place.
    pub fn counterexample(&self, question: usize, program: &mut Loaded) -> Option<Counterexample<'a>> {
        let mut solution = self.grader.load(self.solution);
        let (own, modes) = (self.own_constants(&program.program), &self.questions[question]);
        let prober = |mode| Prober { shapes: self.shapes, pools: &self.pools, relations: &self.relations, mode };
        let mut probes_of =
            |mode, constants: &[Term]| prober(mode).probes(&mut solution, self.effort.probes, constants);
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
        for asking in [Asking::AsTheTestsDo, Asking::WithGuesses] {
            for ((mode, _), (usual, own)) in modes.iter().zip(&probes) {
                let mut trial = ModeSearch { mode, asking, largest: self.largest(question), steps: self.effort.steps };
                let found =
                    own.iter().chain(*usual).find_map(|probe| Some((&probe.case, trial.failure(program, probe)?)));
                if let Some((case, failure)) = found {
                    trial.steps = 4 * self.effort.steps;
                    let failure = trial.shrink(&prober(mode), &mut solution, program, case.clone(), failure);
                    return Some(Counterexample { like: mode.at, asking, failure });
                }
            }
        }
        None
    }

    /// The most symbols, and the largest sum of numbers, that a test of this question asks with.
    fn largest(&self, question: usize) -> (usize, u64) {
        let tests = self.grader.assignment.questions[question].tests.iter().filter_map(|test| test.as_query());
        let sizes = tests.flat_map(|test| &test.cases).map(|case| size(case).1);
        sizes.fold((0, 0), |(symbols, sum), size| (symbols.max(size.0), sum.max(size.1)))
    }
}

/// One program under the probes of one direction.
struct ModeSearch<'d, 'a> {
    mode: &'d CallMode<'a>,
    asking: Asking,
    largest: (usize, u64),
    /// What is left to spend.
    steps: u64,
}

impl<'a> ModeSearch<'_, 'a> {
    fn failure(&mut self, program: &mut Loaded, probe: &Probe) -> Option<Box<QueryFailure<'a>>> {
        let CallMode { test, snapshot, .. } = *self.mode;
        let queries: Vec<(Case, Expected)> = match self.asking {
            _ if self.steps == 0 => return None,
            Asking::AsTheTestsDo => vec![(probe.case.clone(), probe.expected.clone())],
            Asking::WithGuesses => {
                probe.expected.guesses(test, &probe.case, &probe.guess).chain(probe.sequels.iter().cloned()).collect()
            }
        };
        // A right program may be slower than the solution, so only what is no larger than a test has to finish.
        let (symbols, sum) = size(&probe.case).1;
        let must_finish = test.search.is_depth_first() && symbols <= self.largest.0 && sum <= self.largest.1;
        let steps = if must_finish { test.limits.steps.saturating_mul(PATIENCE) } else { test.limits.steps / PATIENCE };
        let mut examiner = program.examiner(test, &probe.case, &snapshot.own);
        queries.iter().find_map(|(case, expected)| {
            let verdict = examiner.judge(case, expected, steps);
            self.steps = self.steps.saturating_sub(verdict.as_ref().unwrap_or_else(|failure| &failure.outcome).steps);
            verdict.err().filter(|failure| match failure.outcome.ending {
                Ending::Failed(Fault::Unsupported { .. }) => false,
                _ => must_finish || !failure.is_undecided(),
            })
        })
    }

    fn shrink(
        &mut self,
        prober: &Prober,
        solution: &mut Loaded,
        program: &mut Loaded,
        mut case: Case,
        mut failure: Box<QueryFailure<'a>>,
    ) -> Box<QueryFailure<'a>> {
        for _ in 0..SHRINKING_ROUNDS {
            let smaller = prober.simpler(&case).into_iter().find_map(|case| {
                let mut probe = [prober.answer(solution, case).ok().filter(|_| self.steps > 0)?];
                if self.asking == Asking::WithGuesses {
                    prober.add_guesses(solution, &mut probe);
                }
                let [probe] = probe;
                Some((self.failure(program, &probe)?, probe.case))
            });
            let Some(smaller) = smaller else { break };
            (failure, case) = smaller;
        }
        failure
    }
}
