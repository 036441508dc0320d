//! Draws small problems over two constants, for a test that names no variety.

use super::choose::{Chooser, variable};
use crate::course::algorithm::{Algorithm, Problem};
use crate::logic::{Clause, Term};

/// A rule for backward chaining calls only the predicates before its own in this list, so the search ends.
const PREDICATES: [(&str, u32); 4] = [("p", 1), ("q", 2), ("r", 2), ("s", 1)];

/// Without `occurs_check`, no problem of unification depends on that check, in whatever order it is worked.
pub fn problem(choose: &mut Chooser, algorithm: Algorithm, occurs_check: bool) -> Problem {
    let (clauses, goals) = match algorithm {
        Algorithm::Unify => (Vec::new(), choose.pair(occurs_check)),
        Algorithm::Backward | Algorithm::Forward => choose.program(algorithm),
    };
    Problem::new(algorithm, clauses, goals)
}

impl Chooser {
    fn variable(&mut self) -> Term {
        Term::Var(variable(self.below(4)))
    }

    fn constant(&mut self) -> Term {
        Term::atom(["a", "b"][self.below(2)])
    }

    /// Draws a term in which about `variables` of every ten leaves are variables.
    fn term(&mut self, depth: u32, variables: usize) -> Term {
        match self.below(10) {
            0..=3 if depth > 0 => {
                let name = ["f", "f", "g"][self.below(3)];
                let arity = 1 + self.below(3) / 2;
                Term::compound(name, (0..arity).map(|_| self.term(depth - 1, variables)))
            }
            _ if self.below(10) < variables => self.variable(),
            _ => self.constant(),
        }
    }

    fn pair(&mut self, occurs_check: bool) -> Vec<Term> {
        let (arity, is_flat) = (1 + self.below(4), self.below(2) == 0);
        let side = |choose: &mut Chooser| {
            let argument = |_| match (occurs_check, is_flat) {
                (false, true) if choose.below(3) > 0 => choose.variable(),
                (false, true) => choose.term(1, 0),
                _ => choose.term(2, 8),
            };
            Term::compound("p", (0..arity).map(argument))
        };
        let mut pair = vec![side(self), side(self)];
        if !occurs_check && !is_flat {
            // No cycle can arise if one side shares no variable with the other, and repeats none.
            let (linear, mut count) = (self.below(2), 0);
            pair[linear] = pair[linear].map_vars(|_| {
                count += 1;
                Term::var(&format!("V{count}"))
            });
        }
        pair
    }

    fn atom(&mut self, predicate: usize, depth: u32, variables: usize) -> Term {
        let (name, arity) = PREDICATES[predicate];
        Term::compound(name, (0..arity).map(|_| self.term(depth, variables)))
    }

    fn program(&mut self, algorithm: Algorithm) -> (Vec<Clause>, Vec<Term>) {
        let mut clauses = Vec::new();
        for _ in 0..2 + self.below(4) {
            let predicate = self.below(3);
            clauses.push(Clause::fact(self.atom(predicate, 1, 2)));
        }
        for _ in 0..1 + self.below(4) {
            // Going forward, rules may recurse, and they end because they build no new terms.
            let own = 1 + self.below(PREDICATES.len() - 1);
            let (callable, depth) = if algorithm == Algorithm::Forward { (own + 1, 0) } else { (own, 1) };
            let body = (0..1 + self.below(2)).map(|_| {
                let predicate = self.below(callable);
                self.atom(predicate, 0, 9)
            });
            let rule = Clause { body: body.collect(), head: self.atom(own, depth, 9) };
            clauses.insert(self.below(clauses.len() + 1), rule);
        }
        let goals = (0..if algorithm == Algorithm::Forward { 1 } else { 1 + self.below(2) }).map(|_| {
            let predicate = 1 + self.below(PREDICATES.len() - 1);
            self.atom(predicate, 0, 6)
        });
        let goals = goals.collect();
        (clauses, goals)
    }
}
