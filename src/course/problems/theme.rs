//! A theme is what a problem is about, which decides the question that it belongs in.

use super::case::SMALL;
use crate::course::algorithm::{Algorithm, Problem};
use crate::engine::{Ending, Engine};
use crate::logic::Term;
use crate::proof::Unification;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theme {
    /// Only the occurs check keeps the terms apart.
    Cycle,
    /// The search would never end, and an answer has to come out all the same.
    Endless,
    Basics,
}

impl Theme {
    pub fn of(problem: &Problem) -> Theme {
        let rounds = || Engine::with_clauses(&problem.clauses).rounds(&problem.query, None, SMALL).1;
        match problem.algorithm {
            Algorithm::Unify => match unification_of(problem).clash {
                Some((Term::Var(_), _) | (_, Term::Var(_))) => Theme::Cycle,
                _ => Theme::Basics,
            },
            Algorithm::Backward if problem.take.is_some() => Theme::Endless,
            Algorithm::Forward if rounds() != Ending::Finished => Theme::Endless,
            _ => Theme::Basics,
        }
    }
}

/// Gives the steps of unifying a problem's two terms, of which the bindings of its `theta` are the first.
pub fn unification_of(problem: &Problem) -> Unification {
    let (mut left, mut right): (Vec<Term>, Vec<Term>) =
        problem.theta.iter().map(|(var, value)| (Term::Var(var.clone()), value.clone())).unzip();
    left.extend(problem.query.goals.first().cloned());
    right.extend(problem.query.goals.last().cloned());
    Unification::of(&Term::compound("", left), &Term::compound("", right), true)
}
