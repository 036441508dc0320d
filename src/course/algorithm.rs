//! What a student's own unifier or chainer can be asked.

use std::fmt;

use serde::Deserialize;

use super::sources::digest;
use crate::logic::{Clause, Substitution, Term, Var};
use crate::syntax::{Dialect, Query};

/// A draw is a number of random problems, the same for a given seed on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Draw {
    pub algorithm: Algorithm,
    pub variety: Variety,
    pub count: usize,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Algorithm {
    Unify,
    Backward,
    Forward,
}

/// Each variety of random problem asks one thing of an algorithm, so that one fault costs one question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variety {
    /// A test that names no variety draws these.
    Plain {
        occurs_check: bool,
    },
    Mixed,
    Deep,
    Deeper,
    Cycles,
    DeepCycles,
    Endless,
}

/// A problem is one call of one of the three algorithms.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub algorithm: Algorithm,
    pub clauses: Vec<Clause>,
    /// The query holds the two terms to unify, or else the goals. Answers are judged by its variables.
    pub query: Query,
    /// A unifier must extend this substitution.
    pub theta: Substitution,
    /// A backward chainer is asked for only this many answers.
    pub take: Option<usize>,
}

impl Algorithm {
    pub const ALL: [Algorithm; 3] = [Algorithm::Unify, Algorithm::Backward, Algorithm::Forward];
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Variety {
    pub(super) const NAMED: [(&str, Variety); 6] = [
        ("mixed", Variety::Mixed),
        ("deep", Variety::Deep),
        ("deeper", Variety::Deeper),
        ("cycles", Variety::Cycles),
        ("deep-cycles", Variety::DeepCycles),
        ("endless", Variety::Endless),
    ];

    /// Gives the value of the key `variety`.
    pub fn name(self) -> Option<&'static str> {
        Variety::NAMED.into_iter().find_map(|(name, variety)| (variety == self).then_some(name))
    }

    pub(super) fn suits(self, algorithm: Algorithm) -> bool {
        match self {
            Variety::Cycles | Variety::DeepCycles => algorithm == Algorithm::Unify,
            Variety::Endless => algorithm != Algorithm::Unify,
            _ => true,
        }
    }
}

impl Problem {
    pub fn new(algorithm: Algorithm, clauses: Vec<Clause>, goals: Vec<Term>) -> Problem {
        Problem { algorithm, clauses, query: Query::new(goals), theta: Substitution::new(), take: None }
    }

    /// Gives the same problem with other goals, to be solved under `theta`.
    pub fn asking(&self, goals: Vec<Term>, theta: Substitution) -> Problem {
        let mut problem = Problem { query: Query::new(goals), theta, ..self.clone() };
        problem.query.vars = problem.vars();
        problem
    }

    /// Lists the variables of the goals, and then those of `theta`.
    fn vars(&self) -> Vec<Var> {
        let bindings = self.theta.iter().flat_map(|(var, value)| [Term::Var(var.clone()), value.clone()]);
        Term::compound("", self.query.goals.iter().cloned().chain(bindings)).vars()
    }

    /// Gives a measure by which simpler problems are smaller.
    pub fn size(&self) -> usize {
        let weight = |term: &Term| match term {
            Term::Const(_) => 2,
            Term::Var(var) if var.copy() > 0 => 4,
            _ => 3,
        };
        let bound = self.theta.iter().map(|(var, _)| 2 * weight(&Term::Var(var.clone()))).sum::<usize>();
        let terms = self.clauses.iter().flat_map(Clause::terms).chain(&self.query.goals);
        bound
            + terms.chain(self.theta.iter().map(|(_, value)| value)).flat_map(Term::subterms).map(weight).sum::<usize>()
    }

    /// Finds a variable that is a renamed copy, which no notation can write.
    pub fn renamed_copy(&self) -> Option<Var> {
        self.vars().into_iter().find(|var| var.copy() > 0)
    }

    /// Prints it in the form `{X = f(Y), Y = a}`.
    pub fn print_theta(&self, dialect: &Dialect) -> String {
        let binding = |(var, value): (&Var, &Term)| {
            format!("{} = {}", dialect.print(&Term::Var(var.clone())), dialect.print(value))
        };
        format!("{{{}}}", self.theta.iter().map(binding).collect::<Vec<_>>().join(", "))
    }

    /// Lists what a snapshot records of this besides the query, so that a change is noticed.
    pub(super) fn settings(&self, dialect: &Dialect) -> Vec<String> {
        let mut settings = Vec::new();
        let clauses: Vec<String> = self.clauses.iter().map(|clause| dialect.print_clause(clause)).collect();
        settings.push(format!("algorithm = {}", self.algorithm));
        settings.extend(self.theta.iter().next().map(|_| format!("theta = {}", self.print_theta(dialect))));
        settings.extend(self.take.map(|take| format!("take = {take}")));
        settings
            .extend((!clauses.is_empty()).then(|| format!("clauses = {}", digest(clauses.iter().map(String::as_str)))));
        settings
    }
}
