//! Visiting and rebuilding terms of any depth, without recursion.

use std::collections::HashSet;

use super::{Term, Var};

impl Term {
    /// This term and every term inside it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let (mut first, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let term = first.take().or_else(|| pending.pop())?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }

    /// Each variable once, in order of first appearance.
    pub fn vars(&self) -> Vec<Var> {
        let mut seen = HashSet::new();
        let vars = self.subterms().filter_map(|term| match term {
            Term::Var(var) if seen.insert(var) => Some(var.clone()),
            _ => None,
        });
        vars.collect()
    }

    /// Whether the term holds no variable.
    pub fn is_ground(&self) -> bool {
        !self.subterms().any(|term| matches!(term, Term::Var(_)))
    }

    /// A copy in which each variable, from left to right, is replaced by what `replace` gives.
    pub fn map_vars(&self, mut replace: impl FnMut(&Var) -> Term) -> Term {
        let mut built = Vec::new();
        let mut pending = vec![(self, 0)];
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
