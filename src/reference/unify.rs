//! Implements UNIFY (figure 9.1), and one-way matching.

use crate::logic::{Substitution, Term, Unifier, Var};

/// This is the textbook's unifier, with the occurs check.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unify;

impl Unifier for Unify {
    fn unify(&self, x: &Term, y: &Term, theta: &Substitution) -> Option<Substitution> {
        match (look_up(x, theta), look_up(y, theta)) {
            (x, y) if x == y => Some(theta.clone()),
            (Term::Var(var), term) | (term, Term::Var(var)) => {
                (!occurs(var, term, theta)).then(|| theta.bind(var.clone(), term.clone()))
            }
            (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
                xs.iter().zip(ys).try_fold(theta.clone(), |theta, (x, y)| self.unify(x, y, &theta))
            }
            _ => None,
        }
    }
}

/// Follows bindings until it reaches something other than a bound variable.
fn look_up<'a>(term: &'a Term, theta: &'a Substitution) -> &'a Term {
    match term {
        Term::Var(var) => theta.get(var).map_or(term, |value| look_up(value, theta)),
        _ => term,
    }
}

fn occurs(var: &Var, term: &Term, theta: &Substitution) -> bool {
    match look_up(term, theta) {
        Term::Var(other) => other == var,
        term => term.args().iter().any(|arg| occurs(var, arg, theta)),
    }
}

/// Checks whether `special` is an instance of `general`. The variables of `special` stay as they are.
pub fn subsumes(general: &Term, special: &Term) -> bool {
    let mut theta = Substitution::new();
    let mut pending = vec![(general, special)];
    while let Some(pair) = pending.pop() {
        match pair {
            (Term::Var(var), term) => match theta.get(var) {
                Some(value) if value != term => return false,
                Some(_) => {}
                None => theta.insert(var.clone(), term.clone()),
            },
            (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
                pending.extend(xs.iter().zip(ys));
            }
            (Term::Const(x), Term::Const(y)) if x == y => {}
            _ => return false,
        }
    }
    true
}
