//! Checks an implementation's answers to one problem by what they mean, with the reference alongside.

use std::slice;

use super::compare::Difference;
use super::run::{Judge, Pass, TestCheck};
use super::verdict::Verdict;
use crate::course::{Algorithm, Compare, ProblemCase, Scale, general_set};
use crate::engine::{Answer, Crash, Ending, Engine, Fault, Limits, Outcome, QueryRequest, Search};
use crate::logic::Term;
use crate::runner::{Pace, ProblemRequest, Request, Runner};
use crate::syntax::Query;

#[derive(Clone, Copy)]
pub struct ProblemCheck<'t> {
    pub case: &'t ProblemCase,
    pub pace: Pace,
}

#[derive(Clone)]
pub struct ProblemFailure {
    pub case: ProblemCase,
    pub flaw: Flaw,
    /// The program printed this while it worked on the problem.
    pub printed: String,
}

#[derive(Clone, Debug)]
pub enum Flaw {
    Crash(Crash),
    /// A variable is bound to a term that contains it.
    Cyclic,
    /// The program gave these answers, of which some are not right.
    Wrong(Vec<Answer>),
    /// The program gave only these answers.
    TooFew(Vec<Answer>),
}

impl Flaw {
    pub fn is_slow(&self) -> bool {
        matches!(self, Flaw::Crash(crash) if crash.is_slow())
    }
}

pub fn scale_of(cases: &[ProblemCase]) -> Scale {
    cases.iter().map(|case| case.scale).max().unwrap_or(Scale::Small)
}

impl Judge<'_> {
    /// Runs the cases until one fails although its control, if it has one, does not.
    pub fn run_problems(&mut self, cases: &[ProblemCase]) -> Verdict<ProblemFailure> {
        let verdict = self.run(ProblemCheck::all(cases));
        match verdict.failure().and_then(|failure| failure.case.control.as_deref()) {
            Some(control) if !self.run_problems(slice::from_ref(control)).is_passed() => {
                let rest: Vec<ProblemCase> = cases.iter().filter(|case| case.control.is_none()).cloned().collect();
                self.run_problems(&rest)
            }
            _ => verdict,
        }
    }
}

impl TestCheck for ProblemCheck<'_> {
    type Failure = ProblemFailure;

    fn request(&self) -> Request<'_> {
        let problem = &self.case.problem;
        Request::Problem(ProblemRequest {
            problem,
            take: problem.take.unwrap_or(self.case.most_answers()),
            pace: self.pace,
        })
    }

    fn judge(&self, outcome: Outcome, _: &mut dyn Runner) -> Result<Pass, Box<ProblemFailure>> {
        let flaw = match outcome.ending {
            Ending::Finished => self.flaw_in(outcome.answers),
            Ending::Stopped(_) => Some(Flaw::Cyclic),
            Ending::Failed(Fault::Crashed(crash)) => Some(Flaw::Crash(crash)),
            Ending::Failed(_) => Some(Flaw::Crash(Crash::Aborted)),
        };
        match flaw {
            Some(flaw) => Err(ProblemFailure { case: self.case.clone(), flaw, printed: outcome.output }.into()),
            None => Ok(Pass { finished: true, leaves_choice_point: false }),
        }
    }
}

impl<'t> ProblemCheck<'t> {
    /// The cases share one limit of time, which suits the largest of them.
    pub fn all(cases: &'t [ProblemCase]) -> impl Iterator<Item = Self> {
        let pace = if scale_of(cases) == Scale::Deep { Pace::Lengthy } else { Pace::Ordinary };
        cases.iter().map(move |case| ProblemCheck { case, pace })
    }

    fn flaw_in(&self, answers: Vec<Answer>) -> Option<Flaw> {
        let ProblemCase { problem, expected, .. } = self.case;
        // Where only some answers are asked for, any that follow from the clauses will do.
        let any_will_do = problem.algorithm == Algorithm::Forward || problem.take.is_some();
        let difference = Difference::between(expected, &answers, Compare::Set);
        let is_wrong = difference.unexpected.iter().any(|at| !(any_will_do && self.follows(&answers[*at])));
        let is_short =
            if any_will_do { general_set(&answers).len() < expected.len() } else { !difference.missing.is_empty() };
        if is_wrong { Some(Flaw::Wrong(answers)) } else { is_short.then_some(Flaw::TooFew(answers)) }
    }

    /// Says whether the query holds with these values, whatever their own variables stand for.
    fn follows(&self, values: &Answer) -> bool {
        let fixed: Vec<Term> =
            values.iter().map(|value| value.map_vars(|var| Term::atom(format!("any {var}")))).collect();
        let query = Query::new(self.case.problem.query.goals_with(&fixed));
        let request = QueryRequest::new(&query, Search::Fair, Limits { steps: 1_000_000, ..Limits::TEST });
        Engine::with_clauses(&self.case.problem.clauses).solve(request).count > 0
    }
}
