//! Holds what one case should give, and derives from that what its guesses should give.

use indexmap::IndexSet;

use super::{Case, QueryTest};
use crate::engine::{Answer, canonical};
use crate::logic::{Const, Term};
use crate::syntax::Query;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expected {
    pub answers: Vec<Answer>,
    /// The output is kept only if the test compares it.
    pub output: Option<String>,
    /// The solution rejects these values for the guessed variables.
    pub near_misses: Vec<Vec<Term>>,
}

impl Expected {
    pub fn of(answers: Vec<Answer>) -> Expected {
        Expected { answers, ..Expected::default() }
    }

    pub fn values_at(&self, places: &[usize]) -> IndexSet<Vec<Term>> {
        self.answers.iter().map(|answer| places.iter().map(|at| answer[*at].clone()).collect()).collect()
    }

    /// A program whose floats are only close to the solution's cannot be asked to accept those.
    fn right_guesses(&self, test: &QueryTest, places: &[usize]) -> IndexSet<Vec<Term>> {
        let mut right = if places.is_empty() { IndexSet::new() } else { self.values_at(places) };
        let is_unsure = |part: &Term| match part {
            // An answer with variables overlaps others, so how often a guess should succeed cannot be read off.
            Term::Var(_) => true,
            Term::Const(constant) => test.judging.tolerance.is_some() && matches!(constant, Const::Float(_)),
            Term::Compound(..) => false,
        };
        if right.iter().flatten().flat_map(Term::subterms).any(is_unsure) {
            right.clear();
        }
        right
    }

    /// Returns the case once for each right value and each near miss, filled in at `places`.
    pub fn guesses<'a>(
        &'a self,
        test: &QueryTest,
        case: &'a Case,
        places: &'a [usize],
    ) -> impl Iterator<Item = (Case, Expected)> + use<'a> {
        let right = self.right_guesses(test, places);
        right.into_iter().chain(self.near_misses.iter().cloned()).map(move |guess| self.given(case, places, &guess))
    }

    pub fn given(&self, case: &Case, places: &[usize], guess: &[Term]) -> (Case, Expected) {
        let others = || (0..case.query.vars.len()).filter(|at| !places.contains(at));
        let mut values: Vec<Term> = case.query.vars.iter().cloned().map(Term::Var).collect();
        places.iter().zip(guess).for_each(|(at, value)| values[*at] = value.clone());
        let vars = others().map(|at| case.query.vars[at].clone()).collect();
        let query = Query { goals: case.query.goals_with(&values), vars, expect: Vec::new() };
        let agreeing = self.answers.iter().filter(|answer| places.iter().map(|at| &answer[*at]).eq(guess));
        let rest = agreeing.map(|answer| canonical(&others().map(|at| answer[at].clone()).collect::<Vec<_>>()));
        (Case { inputs: Vec::new(), query, world: case.world.clone() }, Expected::of(rest.collect()))
    }
}
