//! Visits and rebuilds terms of any depth, without recursion.

use std::collections::HashSet;

use super::{Term, Var};

impl Term {
    /// Returns this term and every term inside it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        // Only what follows a compound argument waits, so a flat term or list needs no stack.
        let (mut next, mut waiting) = (std::slice::from_ref(self), Vec::new());
        std::iter::from_fn(move || {
            let (term, later) = next.split_first().or_else(|| waiting.pop().and_then(<[Term]>::split_first))?;
            next = if term.args().is_empty() { later } else { term.args() };
            if !term.args().is_empty() && !later.is_empty() {
                waiting.push(later);
            }
            Some(term)
        })
    }

    /// Returns each variable once, in order of first appearance.
    pub fn vars(&self) -> Vec<Var> {
        let mut seen = HashSet::new();
        let vars = self.subterms().filter_map(|term| match term {
            Term::Var(var) if seen.insert(var) => Some(var.clone()),
            _ => None,
        });
        vars.collect()
    }

    /// Checks whether the term holds no variable.
    pub fn is_ground(&self) -> bool {
        !self.subterms().any(|term| matches!(term, Term::Var(_)))
    }

    /// Returns a copy in which each variable, from left to right, is replaced by what `replace` gives.
    pub fn map_vars(&self, mut replace: impl FnMut(&Var) -> Term) -> Term {
        let (mut built, mut pending) = (Vec::with_capacity(16), Vec::with_capacity(16));
        pending.push((self, 0));
        while let Some((term, args_done)) = pending.pop() {
            match term {
                Term::Var(var) => built.push(replace(var)),
                Term::Const(_) => built.push(term.clone()),
                Term::Compound(name, args) => match args.get(args_done) {
                    Some(arg) => pending.extend([(term, args_done + 1), (arg, 0)]),
                    None => {
                        let copy = Term::compound(name.clone(), built.drain(built.len() - args_done..));
                        built.push(copy);
                    }
                },
            }
        }
        built.swap_remove(0)
    }
}
