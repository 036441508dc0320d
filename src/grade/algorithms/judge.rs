//! Judges an implementation's answers by what they mean, with the reference alongside.

use crate::course::{Algorithm, Compare, ProblemCase, Scale, answer_under, general_set};
use crate::engine::{Answer, Engine, Limits, QueryRequest, Search};
use crate::grade::compare::Difference;
use crate::logic::{Substitution, Term};
use crate::runner::{Crash, Pace, WireCall};
use crate::syntax::Query;

impl Scale {
    pub fn pace(self) -> Pace {
        match self {
            Scale::Small => Pace::Ordinary,
            Scale::Deep => Pace::Lengthy,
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
        matches!(
            self,
            Flaw::Crash(Crash::OutOfTime { .. } | Crash::Stalled | Crash::OutOfMemory { .. } | Crash::Flood { .. })
        )
    }
}

impl ProblemCase {
    pub fn call(&self) -> WireCall {
        let (clauses, goals) = (self.problem.clauses.clone(), self.problem.query.goals.clone());
        match self.problem.algorithm {
            Algorithm::Unify => WireCall::Unify(goals[0].clone(), goals[1].clone(), self.problem.theta.clone()),
            Algorithm::Forward => WireCall::Forward { clauses, query: goals[0].clone() },
            Algorithm::Backward => {
                WireCall::Backward { clauses, goals, take: self.problem.take.unwrap_or(self.most_answers()) }
            }
        }
    }

    pub fn judge(&self, reply: &[Substitution]) -> Option<Flaw> {
        let Some(answers) = reply
            .iter()
            .take(self.most_answers())
            .map(|theta| answer_under(&self.problem.query, theta))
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
