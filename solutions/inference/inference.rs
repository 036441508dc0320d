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
        if clause.head.name() != goals[0].name() {
            return None;
        }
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
        // The facts before this place were known a round ago.
        let mut old = 0;
        loop {
            if let Some(answer) = joins(unifier, &renamer, [(query, &facts[old..])]).pop() {
                return Some(answer);
            }
            let known = facts.len();
            for rule in clauses {
                let rule = renamer.rename(rule);
                // A new conclusion needs a new fact for some premise.
                for newest in 0..rule.body.len() {
                    let among = |at| if at == newest { &facts[old..known] } else { &facts[..known] };
                    let premises = rule.body.iter().enumerate().map(|(at, premise)| (premise, among(at)));
                    for theta in joins(unifier, &renamer, premises) {
                        let conclusion = theta.apply(&rule.head);
                        if !is_known(unifier, &conclusion, &facts) {
                            facts.push(conclusion);
                        }
                    }
                }
            }
            if facts.len() == known {
                return None;
            }
            old = known;
        }
    }
}

/// Every way to unify each premise with a fresh copy of one of its facts.
fn joins<'a>(
    unifier: &dyn Unifier,
    renamer: &Renamer,
    premises: impl IntoIterator<Item = (&'a Term, &'a [Term])>,
) -> Vec<Substitution> {
    let mut thetas = vec![Substitution::new()];
    for (premise, facts) in premises {
        let mut extended = Vec::new();
        for theta in &thetas {
            for fact in facts.iter().filter(|fact| fact.name() == premise.name()) {
                let fact = renamer.rename(&Clause::fact(fact.clone())).head;
                extended.extend(unifier.unify(premise, &fact, theta));
            }
        }
        thetas = extended;
    }
    thetas
}

/// With its own variables turned into constants, a term unifies only with what it is an instance of.
fn is_known(unifier: &dyn Unifier, conclusion: &Term, facts: &[Term]) -> bool {
    let (fixed, empty) = (conclusion.map_vars(|var| Term::atom(format!("fixed {var}"))), Substitution::new());
    facts.iter().any(|fact| unifier.unify(&fixed, fact, &empty).is_some())
}
