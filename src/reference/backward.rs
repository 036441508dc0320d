//! Implements FOL-BC-ASK (figure 9.6).

use std::iter;

use crate::logic::{Answers, BackwardChainer, Clause, Renamer, Substitution, Term, Unifier};

/// This is the textbook's backward chainer: depth first, left to right, with one answer for each proof.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backward {
    max_depth: Option<usize>,
}

impl Backward {
    /// Creates a chainer under which a goal deeper than `max_depth` fails.
    ///
    /// Goal *i* of the query has depth *i*, and goal *i* of a rule its caller's depth + 1 + *i*.
    pub fn bounded(max_depth: usize) -> Backward {
        Backward { max_depth: Some(max_depth) }
    }
}

impl BackwardChainer for Backward {
    fn ask<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause], goals: &'a [Term]) -> Answers<'a> {
        let search = BackwardSearch { unifier, clauses, renamer: Renamer::new(), max_depth: self.max_depth };
        search.and(goals.to_vec(), Substitution::new(), 0)
    }
}

#[derive(Clone)]
struct BackwardSearch<'a> {
    unifier: &'a dyn Unifier,
    clauses: &'a [Clause],
    renamer: Renamer,
    max_depth: Option<usize>,
}

impl<'a> BackwardSearch<'a> {
    /// FOL-BC-OR: some clause proves the goal.
    fn or(self, goal: Term, theta: Substitution, depth: usize) -> Answers<'a> {
        if self.max_depth.is_some_and(|max| depth > max) {
            return Box::new(iter::empty());
        }
        Box::new(self.clauses.iter().flat_map(move |clause| {
            let Clause { head, body } = self.renamer.rename(clause);
            match self.unifier.unify(&head, &goal, &theta) {
                Some(theta) => self.clone().and(body, theta, depth + 1),
                None => Box::new(iter::empty()),
            }
        }))
    }

    /// FOL-BC-AND: every goal holds, each under the answers of those before it.
    fn and(self, mut goals: Vec<Term>, theta: Substitution, depth: usize) -> Answers<'a> {
        if goals.is_empty() {
            return Box::new(iter::once(theta));
        }
        let first = goals.remove(0);
        let answers = self.clone().or(first, theta, depth);
        Box::new(answers.flat_map(move |theta| self.clone().and(goals.clone(), theta, depth + 1)))
    }
}
