//! Implements FOL-FC-ASK (figure 9.3).

use super::subsumes;
use crate::logic::{Clause, ForwardChainer, Renamer, Substitution, Term, Unifier};

/// This is the textbook's forward chainer. It works in rounds, so that no rule starves.
///
/// The figure drops a conclusion that *unifies* with a known fact, which loses answers.
/// This one drops it only if a known fact *subsumes* it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forward;

impl Forward {
    /// Returns the new facts of each round, starting with the stated ones, until a round adds nothing.
    pub fn rounds<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause]) -> impl Iterator<Item = Vec<Term>> + 'a {
        let renamer = Renamer::new();
        let mut known: Vec<Term> = Vec::new();
        std::iter::from_fn(move || {
            let mut new: Vec<Term> = Vec::new();
            for clause in clauses {
                let rule = renamer.rename(clause);
                for theta in matches(unifier, &rule.body, &known, &renamer) {
                    let conclusion = theta.apply(&rule.head);
                    if !known.iter().chain(&new).any(|fact| subsumes(fact, &conclusion)) {
                        new.push(conclusion);
                    }
                }
            }
            known.extend(new.iter().cloned());
            (!new.is_empty()).then_some(new)
        })
    }
}

impl ForwardChainer for Forward {
    fn ask(&self, unifier: &dyn Unifier, clauses: &[Clause], query: &Term) -> Option<Substitution> {
        self.rounds(unifier, clauses).flatten().find_map(|fact| unifier.unify(&fact, query, &Substitution::new()))
    }
}

/// Finds every way to unify each premise with a fact. A fact may hold variables, so each use renames it.
fn matches(unifier: &dyn Unifier, premises: &[Term], facts: &[Term], renamer: &Renamer) -> Vec<Substitution> {
    premises.iter().fold(vec![Substitution::new()], |thetas, premise| {
        let pairs = thetas.iter().flat_map(|theta| facts.iter().map(move |fact| (theta, fact)));
        let extended = pairs.filter_map(|(theta, fact)| {
            let fact = renamer.rename(&Clause::fact(fact.clone())).head;
            unifier.unify(premise, &fact, theta)
        });
        extended.collect()
    })
}
