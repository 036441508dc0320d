//! Judges an implementation's answers by what they mean, with the reference alongside.

use crate::course::{Algorithm, Compare, Problem};
use crate::engine::{Answer, Ending, Engine, Limits, QueryRequest, Search, Stop, canonical};
use crate::grade::compare::{Difference, general_set};
use crate::logic::{BackwardChainer, ForwardChainer, Substitution, Term, Unifier};
use crate::proof::is_too_large;
use crate::reference::{Backward, Forward, Unify};
use crate::sandbox::{Allowance, Call, Crash};
use crate::syntax::Query;

/// A backward chainer may repeat answers, but no finite test has nearly this many proofs.
const MOST_ANSWERS: usize = 500;
/// The same for a deep problem.
const MOST_DEEP_ANSWERS: usize = 5_000;
/// A problem has to be this small for the reference, which has no budget, and for a student's unoptimised code.
pub const SMALL: Limits = Limits { steps: 30_000, ..Limits::TEST };

/// A problem and its right answers.
#[derive(Clone, Debug)]
pub struct ProblemCase {
    pub problem: Problem,
    pub expected: Vec<Answer>,
    pub scale: Scale,
    /// The same without what it is meant to test. Whatever fails that too has another question's fault.
    pub control: Option<Box<ProblemCase>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scale {
    Small,
    /// Hundreds of steps, rounds or levels.
    Deep,
}

impl Scale {
    pub fn allowance(self) -> Allowance {
        match self {
            Scale::Small => Allowance::Ordinary,
            Scale::Deep => Allowance::Lengthy,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Flaw {
    Crash(Crash),
    /// A variable is bound to a term that contains it.
    Cyclic,
    /// It gave these answers, of which some are not right.
    Wrong(Vec<Answer>),
    /// It gave only these.
    TooFew(Vec<Answer>),
}

impl Flaw {
    /// Whether showing it again would take a whole time limit.
    pub fn is_slow(&self) -> bool {
        matches!(self, Flaw::Crash(Crash::OutOfTime { .. } | Crash::Stalled | Crash::OutOfMemory | Crash::Flood))
    }
}

/// The reference's answers, or `None` if the problem is too large or its search does not end.
pub fn reference_answers(problem: &Problem) -> Option<Vec<Answer>> {
    let Problem { algorithm, clauses, query, theta, take } = problem;
    let ends = |search, take: usize| {
        let outcome = Engine::with_clauses(clauses)
            .solve(QueryRequest { take: Some(take), ..QueryRequest::new(query, search, SMALL) });
        outcome.ending == Ending::Finished || (outcome.ending == Ending::Stopped(Stop::Enough) && take < MOST_ANSWERS)
    };
    let thetas: Vec<Substitution> = match (algorithm, &query.goals[..]) {
        (Algorithm::Unify, [x, y]) if !is_too_large(x) && !is_too_large(y) => {
            Unify.unify(x, y, theta).into_iter().collect()
        }
        (Algorithm::Forward, [goal]) if forward_ends(problem) => {
            Forward.ask(&Unify, clauses, goal).into_iter().collect()
        }
        (Algorithm::Backward, goals) if ends(Search::Dfs, take.unwrap_or(MOST_ANSWERS)) => {
            Backward::default().ask(&Unify, clauses, goals).take(take.unwrap_or(MOST_ANSWERS)).collect()
        }
        _ => return None,
    };
    let answers = thetas.iter().map(|theta| answer(query, theta)).collect::<Option<Vec<_>>>()?;
    Some(general_set(&answers))
}

/// Whether rounds over all the clauses soon reach an answer or a fixed point.
fn forward_ends(problem: &Problem) -> bool {
    let (rounds, ending) = Engine::with_clauses(&problem.clauses).rounds(&problem.query, Some(1), SMALL);
    matches!(ending, Ending::Finished | Ending::Stopped(Stop::Enough))
        && rounds.iter().map(Vec::len).sum::<usize>() < 100
}

/// What `theta` makes of the query's variables, unless that is cyclic or vast.
fn answer(query: &Query, theta: &Substitution) -> Option<Answer> {
    let values = theta.apply(&Term::compound("", query.vars.iter().cloned().map(Term::Var)));
    let is_settled = |value: &Term| {
        !is_too_large(value)
            && value.vars().into_iter().all(|var| theta.get(&var).is_none_or(|bound| *bound == Term::Var(var.clone())))
    };
    values.args().iter().all(is_settled).then(|| canonical(values.args()))
}

impl ProblemCase {
    pub fn expecting(problem: Problem, expected: Vec<Answer>) -> ProblemCase {
        ProblemCase { problem, expected, scale: Scale::Small, control: None }
    }

    pub fn new(problem: Problem) -> Option<ProblemCase> {
        reference_answers(&problem).map(|expected| ProblemCase::expecting(problem, expected))
    }

    /// The reference's chainers would take seconds over a deep problem, so the engine answers it.
    pub fn deep(problem: Problem) -> Option<ProblemCase> {
        let expected = if problem.algorithm == Algorithm::Unify {
            reference_answers(&problem)?
        } else {
            let request = QueryRequest::new(&problem.query, Search::Fair, Limits::TEST);
            let outcome = Engine::with_clauses(&problem.clauses).solve(request);
            (outcome.ending == Ending::Finished).then(|| general_set(&outcome.answers))?
        };
        Some(ProblemCase { scale: Scale::Deep, ..ProblemCase::expecting(problem, expected) })
    }

    fn most_answers(&self) -> usize {
        if self.scale == Scale::Deep { MOST_DEEP_ANSWERS } else { MOST_ANSWERS }
    }

    pub fn call(&self) -> Call {
        let (clauses, goals) = (self.problem.clauses.clone(), self.problem.query.goals.clone());
        match self.problem.algorithm {
            Algorithm::Unify => Call::Unify(goals[0].clone(), goals[1].clone(), self.problem.theta.clone()),
            Algorithm::Forward => Call::Forward { clauses, query: goals[0].clone() },
            Algorithm::Backward => {
                Call::Backward { clauses, goals, take: self.problem.take.unwrap_or(self.most_answers()) }
            }
        }
    }

    pub fn judge(&self, reply: &[Substitution]) -> Option<Flaw> {
        let Some(answers) = reply
            .iter()
            .take(self.most_answers())
            .map(|theta| answer(&self.problem.query, theta))
            .collect::<Option<Vec<_>>>()
        else {
            return Some(Flaw::Cyclic);
        };
        // Where only some answers are asked for, any that follow from the clauses will do.
        let any_will_do = self.problem.algorithm == Algorithm::Forward || self.problem.take.is_some();
        let difference = Difference::between(&self.expected, &answers, Compare::Set);
        let is_wrong = difference.unexpected.iter().any(|at| !(any_will_do && self.follows(&answers[*at])));
        let is_short = if any_will_do {
            general_set(&answers).len() < self.expected.len()
        } else {
            !difference.missing.is_empty()
        };
        if is_wrong { Some(Flaw::Wrong(answers)) } else { is_short.then_some(Flaw::TooFew(answers)) }
    }

    /// Whether the query holds with these values, whatever their own variables stand for.
    fn follows(&self, values: &Answer) -> bool {
        let fixed: Vec<Term> =
            values.iter().map(|value| value.map_vars(|var| Term::atom(format!("any {var}")))).collect();
        let query = Query::new(self.problem.query.goals_with(&fixed));
        let request = QueryRequest::new(&query, Search::Fair, Limits { steps: 1_000_000, ..Limits::TEST });
        Engine::with_clauses(&self.problem.clauses).solve(request).count > 0
    }
}
