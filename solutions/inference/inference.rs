//! Unification and chaining: the staff solution.

use logic::{Answers, BackwardChainer, Clause, ForwardChainer, Renamer, Substitution, Term, Unifier, Var};

pub struct Unify;

impl Unifier for Unify {
    fn unify(&self, x: &Term, y: &Term, theta: &Substitution) -> Option<Substitution> {
        let (x, y) = (value_of(x, theta), value_of(y, theta));
        match (&x, &y) {
            _ if x == y => Some(theta.clone()),
            (Term::Var(var), term) | (term, Term::Var(var)) => {
                if occurs(var, term, theta) {
                    return None;
                }
                Some(theta.bind(var.clone(), term.clone()))
            }
            (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
                let mut theta = theta.clone();
                for (x, y) in xs.iter().zip(ys) {
                    theta = self.unify(x, y, &theta)?;
                }
                Some(theta)
            }
            _ => None,
        }
    }
}

fn value_of(term: &Term, theta: &Substitution) -> Term {
    match term {
        Term::Var(var) => theta.get(var).map_or(term.clone(), |value| value_of(value, theta)),
        _ => term.clone(),
    }
}

fn occurs(var: &Var, term: &Term, theta: &Substitution) -> bool {
    theta.apply(term).vars().contains(var)
}

pub struct Backward;

impl BackwardChainer for Backward {
    fn ask<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause], goals: &'a [Term]) -> Answers<'a> {
        prove(unifier, clauses, Renamer::new(), goals.to_vec(), Substitution::new())
    }
}

/// Replaces the first goal with the body of each clause whose head it unifies with.
fn prove<'a>(
    unifier: &'a dyn Unifier,
    clauses: &'a [Clause],
    renamer: Renamer,
    goals: Vec<Term>,
    theta: Substitution,
) -> Answers<'a> {
    if goals.is_empty() {
        return Box::new(std::iter::once(theta));
    }
    let ways = clauses.iter().filter_map(move |clause| {
        let fresh = renamer.rename(clause);
        let theta = unifier.unify(&fresh.head, &goals[0], &theta)?;
        let remaining = [&fresh.body[..], &goals[1..]].concat();
        Some(prove(unifier, clauses, renamer.clone(), remaining, theta))
    });
    Box::new(ways.flatten())
}

pub struct Forward;

impl ForwardChainer for Forward {
    fn ask(&self, unifier: &dyn Unifier, clauses: &[Clause], query: &Term) -> Option<Substitution> {
        let renamer = Renamer::new();
        let mut facts: Vec<Term> = clauses.iter().filter(|c| c.body.is_empty()).map(|c| c.head.clone()).collect();
        loop {
            if let Some(answer) = joins(unifier, &renamer, std::slice::from_ref(query), &facts).pop() {
                return Some(answer);
            }
            let known = facts.len();
            for rule in clauses {
                let rule = renamer.rename(rule);
                for theta in joins(unifier, &renamer, &rule.body, &facts[..known]) {
                    let conclusion = theta.apply(&rule.head);
                    if !facts.iter().any(|fact| is_instance(unifier, &conclusion, fact)) {
                        facts.push(conclusion);
                    }
                }
            }
            if facts.len() == known {
                return None;
            }
        }
    }
}

/// Every way to unify each premise with a fresh copy of a fact.
fn joins(unifier: &dyn Unifier, renamer: &Renamer, premises: &[Term], facts: &[Term]) -> Vec<Substitution> {
    let mut thetas = vec![Substitution::new()];
    for premise in premises {
        let mut extended = Vec::new();
        for theta in &thetas {
            for fact in facts {
                let fact = renamer.rename(&Clause::fact(fact.clone())).head;
                extended.extend(unifier.unify(premise, &fact, theta));
            }
        }
        thetas = extended;
    }
    thetas
}

/// With its own variables turned into constants, a term unifies only with what it is an instance of.
fn is_instance(unifier: &dyn Unifier, special: &Term, general: &Term) -> bool {
    let fixed = special.map_vars(|var| Term::atom(format!("fixed {var}")));
    unifier.unify(&fixed, general, &Substitution::new()).is_some()
}
