//! A problem for an implementation, with the answers that the reference gives.

use crate::course::algorithm::{Algorithm, Problem};
use crate::course::cover::general_set;
use crate::engine::{Answer, Ending, Engine, Limits, QueryRequest, Search, Stop, canonical};
use crate::logic::{BackwardChainer, ForwardChainer, Substitution, Term, Unifier};
use crate::proof::is_too_large;
use crate::reference::{Backward, Forward, Unify};
use crate::syntax::Query;

/// A backward chainer may repeat answers, but no finite test has nearly this many proofs.
const MOST_ANSWERS: usize = 500;
const MOST_DEEP_ANSWERS: usize = 5_000;
/// A problem has to be this small for the reference, which has no budget, and for a student's unoptimised code.
pub const SMALL: Limits = Limits { steps: 30_000, ..Limits::TEST };

#[derive(Clone, Debug)]
pub struct ProblemCase {
    pub problem: Problem,
    pub expected: Vec<Answer>,
    pub scale: Scale,
    /// The control is this problem without what it is meant to test. Failing that too is another question's fault.
    pub control: Option<Box<ProblemCase>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scale {
    Small,
    /// The problem takes hundreds of steps, rounds or levels.
    Deep,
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

    pub fn most_answers(&self) -> usize {
        if self.scale == Scale::Deep { MOST_DEEP_ANSWERS } else { MOST_ANSWERS }
    }
}

/// Gives the reference's answers, or `None` if the problem is too large or its search does not end.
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
    let answers = thetas.iter().map(|theta| answer_under(query, theta)).collect::<Option<Vec<_>>>()?;
    Some(general_set(&answers))
}

/// Says whether rounds over all the clauses soon reach an answer or a fixed point.
fn forward_ends(problem: &Problem) -> bool {
    let (rounds, ending) = Engine::with_clauses(&problem.clauses).rounds(&problem.query, Some(1), SMALL);
    matches!(ending, Ending::Finished | Ending::Stopped(Stop::Enough))
        && rounds.iter().map(Vec::len).sum::<usize>() < 100
}

/// Gives what `theta` makes of the query's variables, unless that is cyclic or too large.
pub fn answer_under(query: &Query, theta: &Substitution) -> Option<Answer> {
    let values = theta.apply(&Term::compound("", query.vars.iter().cloned().map(Term::Var)));
    let is_settled = |value: &Term| {
        !is_too_large(value)
            && value.vars().into_iter().all(|var| theta.get(&var).is_none_or(|bound| *bound == Term::Var(var.clone())))
    };
    values.args().iter().all(is_settled).then(|| canonical(values.args()))
}
