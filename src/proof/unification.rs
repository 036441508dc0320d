//! This unifier records its steps and why it failed, so that both can be shown. It copes with terms of any depth.

use std::collections::HashSet;

use crate::logic::{Substitution, Term, Var};

#[derive(Debug, Default)]
pub struct Unification {
    /// The bindings were made in this order.
    pub steps: Vec<(Var, Term)>,
    /// These two terms could not be unified. If one is a variable, it occurs in the other.
    pub clash: Option<(Term, Term)>,
    pub theta: Substitution,
}

impl Unification {
    pub fn of(left: &Term, right: &Term, occurs_check: bool) -> Unification {
        let mut result = Unification::default();
        let (mut pending, mut met) = (vec![(left.clone(), right.clone())], HashSet::new());
        while let Some((left, right)) = pending.pop() {
            match (result.look_up(left), result.look_up(right)) {
                (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
                    // A pair is unified only once, since shared and cyclic terms bring it up again.
                    if met.insert((xs.as_ptr(), ys.as_ptr())) {
                        pending.extend(xs.iter().cloned().zip(ys.iter().cloned()).rev());
                    }
                }
                (left @ (Term::Var(_) | Term::Const(_)), right) if left == right => {}
                (Term::Var(var), value) | (value, Term::Var(var)) if !(occurs_check && result.occurs(&var, &value)) => {
                    result.theta.insert(var.clone(), value.clone());
                    result.steps.push((var, value));
                }
                clash => return Unification { clash: Some(clash), ..result },
            }
        }
        result
    }

    fn look_up(&self, mut term: Term) -> Term {
        while let Term::Var(var) = &term
            && let Some(value) = self.theta.get(var)
        {
            term = value.clone();
        }
        term
    }

    fn occurs(&self, var: &Var, term: &Term) -> bool {
        let (mut pending, mut seen) = (term.vars(), HashSet::new());
        while let Some(found) = pending.pop() {
            if found == *var {
                return true;
            }
            pending
                .extend(self.theta.get(&found).filter(|_| seen.insert(found.clone())).into_iter().flat_map(Term::vars));
        }
        false
    }
}

pub fn unify(left: &Term, right: &Term) -> Option<Substitution> {
    Some(Unification::of(left, right, true)).filter(|result| result.clash.is_none()).map(|result| result.theta)
}

/// Tells whether a term is too large to reason about or to show. Sharing lets a few bindings make a huge term.
pub fn is_too_large(term: &Term) -> bool {
    term.subterms().nth(2_000).is_some()
}

/// Applies `theta` to each goal, unless one would grow too large.
pub fn apply_all(theta: &Substitution, goals: &[Term]) -> Option<Vec<Term>> {
    goals.iter().map(|goal| Some(theta.apply(goal)).filter(|goal| !is_too_large(goal))).collect()
}
