//! Declares the three algorithms that students implement.

use super::{Clause, Substitution, Term};

/// Answers are worked out one at a time, as the caller asks for them.
///
/// Any iterator becomes one with `Box::new(iterator)`.
pub type Answers<'a> = Box<dyn Iterator<Item = Substitution> + 'a>;

/// A unifier unifies terms, with the occurs check.
pub trait Unifier {
    /// Returns the most general extension of `theta` that makes `x` and `y` the same term, if there is one.
    fn unify(&self, x: &Term, y: &Term, theta: &Substitution) -> Option<Substitution>;
}

/// A forward chainer reasons from the facts towards a query.
pub trait ForwardChainer {
    /// Returns one substitution under which `query` follows from `clauses`.
    ///
    /// If there is one, it must be found, even when the clauses have endless consequences.
    /// `None` means that nothing new follows and nothing known answers the query.
    fn ask(&self, unifier: &dyn Unifier, clauses: &[Clause], query: &Term) -> Option<Substitution>;
}

/// A backward chainer reasons from a query back to the facts.
pub trait BackwardChainer {
    /// Returns every substitution under which all of `goals` follow from `clauses`.
    ///
    /// There may be endlessly many, so each must be found only when it is asked for.
    fn ask<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause], goals: &'a [Term]) -> Answers<'a>;
}
