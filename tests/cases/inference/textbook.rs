// Right, and close to the figures. It renames by hand, and its forward chainer answers with the last fact that fits.
use logic::{Answers, BackwardChainer, Clause, ForwardChainer, Substitution, Term, Unifier, Var};
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};

pub struct Unify;
pub struct Backward;
pub struct Forward;

fn unify(x: &Term, y: &Term, theta: Option<Substitution>) -> Option<Substitution> {
    let theta = theta?;
    match (x, y) {
        _ if x == y => Some(theta),
        (Term::Var(var), _) => unify_var(var, y, theta),
        (_, Term::Var(var)) => unify_var(var, x, theta),
        (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
            (0..xs.len()).fold(Some(theta), |theta, i| unify(&xs[i], &ys[i], theta))
        }
        _ => None,
    }
}

fn unify_var(var: &Var, x: &Term, theta: Substitution) -> Option<Substitution> {
    if let Some(value) = theta.get(var).cloned() {
        return unify(&value, x, Some(theta));
    }
    match theta.apply(x) {
        Term::Var(other) if other == *var => Some(theta),
        x if x.vars().contains(var) => None,
        x => Some(theta.bind(var.clone(), x)),
    }
}

impl Unifier for Unify {
    fn unify(&self, x: &Term, y: &Term, theta: &Substitution) -> Option<Substitution> {
        unify(x, y, Some(theta.clone()))
    }
}

fn standardize(clause: &Clause) -> Clause {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let mut names = HashMap::new();
    let fresh = || Term::var(&format!("fresh {}", NEXT.fetch_add(1, Ordering::Relaxed)));
    clause.map(|term| term.map_vars(|var| names.entry(var.clone()).or_insert_with(fresh).clone()))
}

fn or<'a>(u: &'a dyn Unifier, kb: &'a [Clause], goal: Term, theta: Substitution) -> Answers<'a> {
    Box::new(kb.iter().map(standardize).flat_map(move |rule| and(u, kb, rule.body, u.unify(&rule.head, &goal, &theta))))
}

fn and<'a>(u: &'a dyn Unifier, kb: &'a [Clause], goals: Vec<Term>, theta: Option<Substitution>) -> Answers<'a> {
    match (theta, goals.first()) {
        (Some(theta), Some(first)) => {
            Box::new(or(u, kb, theta.apply(first), theta).flat_map(move |theta| and(u, kb, goals[1..].to_vec(), Some(theta))))
        }
        (theta, _) => Box::new(theta.into_iter()),
    }
}

impl BackwardChainer for Backward {
    fn ask<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause], goals: &'a [Term]) -> Answers<'a> {
        and(unifier, clauses, goals.to_vec(), Some(Substitution::new()))
    }
}

impl ForwardChainer for Forward {
    fn ask(&self, u: &dyn Unifier, clauses: &[Clause], query: &Term) -> Option<Substitution> {
        let mut facts: Vec<Clause> = Vec::new();
        loop {
            let mut new = facts.clone();
            for rule in clauses.iter().map(standardize) {
                for theta in and(u, &facts, rule.body.clone(), Some(Substitution::new())) {
                    let conclusion = theta.apply(&rule.head);
                    let frozen = conclusion.map_vars(|var| Term::atom(var.to_string()));
                    if or(u, &new, frozen, Substitution::new()).next().is_none() {
                        new.push(Clause::fact(conclusion));
                    }
                }
            }
            let answer = or(u, &new, query.clone(), Substitution::new()).last();
            if answer.is_some() || new.len() == facts.len() {
                return answer;
            }
            facts = new;
        }
    }
}
