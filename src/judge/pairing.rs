//! Pairs off the terms of two answers, bag by bag, under one renaming of their variables.
//!
//! ```text
//! {X, Y}, {f(X)}     pairs with    {A, B}, {f(B)}     by X = B, Y = A
//! {X, X}, {f(Y)}     does not pair with it
//! ```
//!
//! This is as hard as telling graphs apart. So terms that share variables are paired one after another, where a wrong
//! choice soon shows, and a variable is tried only for one that is used in the same ways.

use std::hash::BuildHasher;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::logic::{Term, Var};

type Bags<'a> = Vec<Vec<&'a Term>>;

/// A step pairs one term of the first answer.
struct PairingStep<'a> {
    bag: usize,
    term: &'a Term,
    /// A step that shares no variable with the earlier ones gains nothing from their choosing again.
    is_independent: bool,
}

/// A renaming is one to one.
struct Renaming<'a> {
    forwards: IndexMap<&'a Var, &'a Var, FxBuildHasher>,
    backwards: FxHashMap<&'a Var, &'a Var>,
    uses: [FxHashMap<&'a Var, u64>; 2],
}

/// `is_alike` compares all but the names of variables. Going back on a choice uses up `effort`, and stops with it.
pub fn pair_off(wanted: Bags, mut given: Bags, is_alike: impl Fn(&Term, &Term) -> bool, effort: &mut usize) -> bool {
    if !wanted.iter().map(Vec::len).eq(given.iter().map(Vec::len)) {
        return false;
    }
    let uses = [uses(&wanted), uses(&given)];
    let mut renaming = Renaming { forwards: IndexMap::default(), backwards: FxHashMap::default(), uses };
    let (steps, mut chosen, mut start) = (steps(&wanted), Vec::new(), 0);
    while let Some(step) = steps.get(chosen.len()) {
        let (bag, renamed) = (&mut given[step.bag], renaming.forwards.len());
        match (start..bag.len()).find(|at| is_alike(step.term, bag[*at]) && renaming.extend(step.term, bag[*at])) {
            Some(at) => {
                chosen.push((at, bag.remove(at), renamed));
                start = 0;
            }
            None => {
                *effort = effort.saturating_sub(bag.len());
                let Some((at, partner, renamed)) = chosen.pop().filter(|_| !step.is_independent && *effort > 0) else {
                    return false;
                };
                given[steps[chosen.len()].bag].insert(at, partner);
                renaming.truncate(renamed);
                start = at + 1;
            }
        }
    }
    true
}

fn occurrences(term: &Term) -> impl Iterator<Item = &Var> {
    term.subterms().filter_map(|part| if let Term::Var(var) = part { Some(var) } else { None })
}

/// Sums up where each variable stands, in a way that neither order, names nor numbers change.
fn uses<'a>(bags: &Bags<'a>) -> FxHashMap<&'a Var, u64> {
    let mut uses = FxHashMap::<&Var, u64>::default();
    for (bag, terms) in bags.iter().enumerate() {
        for term in terms.iter().filter(|term| !term.is_ground()) {
            let outline = FxBuildHasher.hash_one(term.subterms().map(Term::name).collect::<Vec<_>>());
            for (place, var) in occurrences(term).enumerate() {
                let sum = uses.entry(var).or_default();
                *sum = sum.wrapping_add(FxBuildHasher.hash_one((bag, place, outline)));
            }
        }
    }
    uses
}

/// Orders the terms so that all those that are linked by variables come together.
fn steps<'a>(bags: &Bags<'a>) -> Vec<PairingStep<'a>> {
    let terms: Vec<(usize, &Term)> =
        bags.iter().enumerate().flat_map(|(bag, terms)| terms.iter().map(move |term| (bag, *term))).collect();
    let mut holders = FxHashMap::<&Var, Vec<usize>>::default();
    for (at, (_, term)) in terms.iter().enumerate() {
        occurrences(term).for_each(|var| holders.entry(var).or_default().push(at));
    }
    let (mut steps, mut is_placed, mut pending) = (Vec::new(), vec![false; terms.len()], Vec::new());
    for first in 0..terms.len() {
        pending.push(first);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut is_placed[at], true) {
                let (bag, term) = terms[at];
                steps.push(PairingStep { bag, term, is_independent: at == first });
                pending.extend(occurrences(term).filter_map(|var| holders.remove(var)).flatten());
            }
        }
    }
    steps
}

impl<'a> Renaming<'a> {
    /// Renames the variables of `wanted` to those of `given`, or else changes nothing.
    fn extend(&mut self, wanted: &'a Term, given: &'a Term) -> bool {
        let renamed = self.forwards.len();
        let fits = occurrences(wanted).zip(occurrences(given)).all(|(from, to)| match self.backwards.get(to) {
            Some(known) => *known == from,
            None if self.forwards.contains_key(from) || self.uses[0].get(from) != self.uses[1].get(to) => false,
            None => {
                self.forwards.insert(from, to);
                self.backwards.insert(to, from);
                true
            }
        });
        if !fits {
            self.truncate(renamed);
        }
        fits
    }

    fn truncate(&mut self, renamed: usize) {
        for (_, to) in self.forwards.drain(renamed..) {
            self.backwards.remove(to);
        }
    }
}
