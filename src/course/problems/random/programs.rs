//! Draws programs for the chainers, with every kind of constant, facts with repeated variables, and longer rules.
//!
//! No variable has a copy number, since `Renamer` could not keep such a one apart from its own copies.

use super::choose::{Chooser, lookalikes, rule, unary, variable, x};
use crate::course::algorithm::{Algorithm, Problem};
use crate::logic::{Clause, Substitution, Term};
use crate::reference::{Forward, Unify, subsumes};

/// Two predicates share a name, to expose a chainer that ignores arity.
const PREDICATES: [(&str, usize); 6] = [("p", 1), ("p", 2), ("q", 2), ("r", 3), ("s", 1), ("t", 0)];
/// A program with more consequences could be slow under a right but plain chainer.
const MOST_FACTS: usize = 16;

struct ProgramDrawer<'a> {
    choose: &'a mut Chooser,
    constants: Vec<Term>,
    predicates: Vec<(&'static str, usize)>,
    /// A program may recurse or nest terms, but not both, so that its search ends in any order of work.
    may_recurse: bool,
}

/// Makes facts of each family of lookalikes in turn, to expose a chainer that drops one as a repeat of another.
pub fn constants(algorithm: Algorithm, turn: usize) -> Problem {
    let (families, kept) = (lookalikes(), unary("kept", x()));
    let each = |name| families[turn % families.len()].iter().map(move |constant| unary(name, constant.clone()));
    let mut clauses: Vec<Clause> = each("given").map(Clause::fact).collect();
    clauses.extend([rule(kept.clone(), [unary("given", x())]), rule(Term::atom("all"), each("kept"))]);
    Problem::new(algorithm, clauses, vec![if algorithm == Algorithm::Forward { Term::atom("all") } else { kept }])
}

/// Draws a program and a query, or gives `None` if the program does not suit, as with too many consequences.
pub fn problem(choose: &mut Chooser, algorithm: Algorithm) -> Option<Problem> {
    let mut predicates = PREDICATES.to_vec();
    choose.shuffle(&mut predicates);
    predicates.truncate(2 + choose.below(3));
    // A chainer may well turn a variable into the symbol of its name, to test for an instance.
    let constants = choose.constants().into_iter().filter(|constant| !constant.is_atom("X")).collect();
    let may_recurse = algorithm == Algorithm::Forward && choose.one_in(2);
    let mut drawer = ProgramDrawer { choose, constants, predicates, may_recurse };
    let clauses = drawer.program();
    let mut facts = consequences(&clauses)?;
    if drawer.choose.one_in(3) {
        // A goal that would follow but for one premise exposes a chainer that proves too much.
        let mut near_misses = consequences(&drawer.without_a_premise(&clauses))?;
        near_misses.retain(|miss| !facts.iter().any(|fact| subsumes(fact, miss)));
        facts = Some(near_misses).filter(|misses| !misses.is_empty())?;
    }
    let goals = if algorithm == Algorithm::Forward { 1 } else { drawer.choose.pick(&[1, 1, 2, 3]) };
    Some(Problem::new(algorithm, clauses, (0..goals).map(|_| drawer.goal(&facts)).collect()))
}

fn consequences(clauses: &[Clause]) -> Option<Vec<Term>> {
    let facts = Forward.rounds(&Unify, clauses).flatten().enumerate();
    facts.map(|(count, fact)| (count < MOST_FACTS && fact.subterms().count() <= 12).then_some(fact)).collect()
}

impl ProgramDrawer<'_> {
    /// Draws a term in which about `variables` of every ten leaves are variables, chosen among `names` names.
    fn term(&mut self, variables: usize, names: usize) -> Term {
        match self.choose.below(10) {
            0 if !self.may_recurse => {
                let (name, arity) = self.choose.pick(&[("f", 1), ("f", 1), ("f", 2), ("g", 1)]);
                Term::compound(name, (0..arity).map(|_| self.term(variables, names)))
            }
            _ if self.choose.below(10) < variables => Term::Var(variable(self.choose.below(names))),
            _ => self.choose.pick(&self.constants),
        }
    }

    fn atom(&mut self, predicate: usize, variables: usize, names: usize) -> Term {
        let (name, arity) = self.predicates[predicate];
        Term::compound(name, (0..arity).map(|_| self.term(variables, names)))
    }

    fn program(&mut self) -> Vec<Clause> {
        let (count, mut clauses) = (self.predicates.len(), Vec::new());
        for _ in 0..2 + self.choose.below(4) {
            let (predicate, variables) =
                (self.choose.below(count).min(self.choose.below(count)), self.choose.pick(&[0, 3, 9]));
            clauses.push(Clause::fact(self.atom(predicate, variables, 2)));
        }
        for _ in 0..2 + self.choose.below(3) {
            let own = 1 + self.choose.below(count - 1);
            let callable = if self.may_recurse { count } else { own };
            let head = self.atom(own, 8, 3);
            let body = (0..self.choose.pick(&[1, 1, 2, 2, 3])).map(|_| {
                let predicate = self.choose.below(callable);
                self.atom(predicate, 9, 3)
            });
            clauses.push(rule(head, body));
        }
        self.choose.shuffle(&mut clauses);
        clauses
    }

    fn without_a_premise(&mut self, clauses: &[Clause]) -> Vec<Clause> {
        let premises = (0..clauses.len()).flat_map(|at| (0..clauses[at].body.len()).map(move |premise| (at, premise)));
        let (at, premise) = self.choose.pick(&premises.collect::<Vec<_>>());
        let mut clauses = clauses.to_vec();
        clauses[at].body.remove(premise);
        clauses
    }

    /// Prefers a late consequence, since a chainer that loses any step on the way then loses the answer.
    fn goal(&mut self, facts: &[Term]) -> Term {
        let at = self.choose.below(facts.len()).max(self.choose.below(facts.len()));
        let values: Substitution = facts[at].vars().into_iter().map(|var| (var, self.term(1, 3))).collect();
        let instance = facts[at].map_vars(|var| values.get(var).cloned().unwrap_or_else(Term::nil));
        let args = instance.args().iter().map(|arg| if self.choose.one_in(3) { self.term(7, 3) } else { arg.clone() });
        Term::compound(instance.name().unwrap_or_default(), args)
    }
}
