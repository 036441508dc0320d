//! Draws terms to unify, with every kind of constant, variables that share a name, and a `theta` to extend.
//!
//! Both sides are patterns of one ground term, and a variable always stands for the same part of it. So no cycle can
//! arise in any order of work, even after one mismatch is put in, and the occurs check is never needed.

use super::choose::{Chooser, lookalikes, to_unify, variable, x};
use crate::course::algorithm::Problem;
use crate::logic::{Substitution, Term, Var};

struct PatternDrawer<'a> {
    choose: &'a mut Chooser,
    constants: Vec<Term>,
    /// Variable number n stands for the nth of these values.
    values: Vec<Term>,
    /// If this is set, all the variables share this many names. None is then put inside a value, where the occurs
    /// check would have to tell them apart.
    shared_names: Option<usize>,
}

/// Pairs each constant with itself and with each lookalike in turn, since chance alone would miss some pair.
pub fn constants(choose: &mut Chooser, turn: usize) -> Problem {
    let mut pairs = Vec::new();
    for family in lookalikes() {
        for (at, one) in family.iter().enumerate() {
            pairs.extend(family[at..].iter().map(|other| [one.clone(), other.clone()]));
        }
    }
    let mut pair = pairs.swap_remove(turn % pairs.len());
    choose.shuffle(&mut pair);
    let [left, right] = match pair {
        pair if choose.one_in(2) => pair,
        pair => [Term::compound("p", pair), Term::compound("p", [x(), x()])],
    };
    to_unify(left, right, Substitution::new())
}

pub fn problem(choose: &mut Chooser) -> Problem {
    let shared_names = choose.one_in(4).then(|| 1 + choose.below(2));
    let mut patterns = PatternDrawer { constants: choose.constants(), choose, values: Vec::new(), shared_names };
    // A few values, used again and again, make variables repeat.
    let values: Vec<Term> = (0..1 + patterns.choose.below(3)).map(|_| patterns.ground(2)).collect();
    let common: Vec<Term> = (0..1 + patterns.choose.below(6)).map(|_| patterns.choose.pick(&values)).collect();
    let side = |patterns: &mut PatternDrawer| match &common[..] {
        [only] => patterns.of(only),
        parts => Term::compound("p", parts.iter().map(|part| patterns.of(part))),
    };
    let mut terms = vec![side(&mut patterns), side(&mut patterns)];
    let bindings = if patterns.choose.one_in(2) { patterns.bindings() } else { Vec::new() };
    let (vars, bound): (Vec<Var>, Vec<Term>) = bindings.into_iter().unzip();
    terms.extend(bound);
    if patterns.choose.one_in(2) {
        let at = patterns.choose.below(terms.len());
        terms[at] = patterns.with_mismatch(&terms[at]);
    }
    to_unify(terms[0].clone(), terms[1].clone(), vars.into_iter().zip(terms.split_off(2)).collect())
}

impl PatternDrawer<'_> {
    fn ground(&mut self, depth: u32) -> Term {
        if depth == 0 || self.choose.one_in(2) {
            return self.choose.pick(&self.constants);
        }
        let (name, arity) = self.choose.pick(&[("f", 1), ("f", 2), ("g", 1), ("g", 3), (Term::CONS, 2)]);
        Term::compound(name, (0..arity).map(|_| self.ground(depth - 1)))
    }

    fn var(&self, number: usize) -> Var {
        match self.shared_names {
            None => variable(number),
            // One name gives `X`, `X#1`, `X#2`, and two give `X#1`, `Y#1`, `X#2`.
            Some(names) => variable(number % names).numbered((number / names + names - 1) as u64),
        }
    }

    /// Picks an old or new variable that stands for `value`, and whose number is at least `lowest`.
    fn standing_for(&mut self, value: &Term, lowest: usize) -> Term {
        let known: Vec<usize> = (lowest..self.values.len()).filter(|at| self.values[*at] == *value).collect();
        if !known.is_empty() && !self.choose.one_in(3) {
            let number = self.choose.pick(&known);
            return Term::Var(self.var(number));
        }
        self.values.push(value.clone());
        Term::Var(self.var(self.values.len() - 1))
    }

    fn of(&mut self, value: &Term) -> Term {
        if self.choose.one_in(2) { self.standing_for(value, 0) } else { self.of_parts(value) }
    }

    fn of_parts(&mut self, value: &Term) -> Term {
        match value {
            Term::Compound(name, args) if self.shared_names.is_none() => {
                Term::compound(name.clone(), args.iter().map(|arg| self.of(arg)))
            }
            _ => value.clone(),
        }
    }

    /// A variable is bound to a later one or to a pattern of its own value, so no binding leads back to it.
    fn bindings(&mut self) -> Vec<(Var, Term)> {
        // This variable is in neither term, and its binding must be kept all the same.
        let bystander = self.ground(1);
        self.values.push(bystander);
        let (mut bindings, mut number) = (Vec::new(), 0);
        while let Some(value) = self.values.get(number).cloned() {
            match self.choose.below(3) {
                0 => bindings.push((self.var(number), self.standing_for(&value, number + 1))),
                1 => bindings.push((self.var(number), self.of_parts(&value))),
                _ => {}
            }
            number += 1;
        }
        bindings
    }

    /// Changes one constant, name or arity in `term`.
    fn with_mismatch(&mut self, term: &Term) -> Term {
        let constant = self.choose.pick(&self.constants);
        let Term::Compound(name, args) = term else {
            return match term.name() {
                Some(name) if self.choose.one_in(4) => Term::compound(name, [constant]),
                _ => constant,
            };
        };
        let mut args = args.to_vec();
        match self.choose.below(12) {
            0 => return Term::compound("h", args),
            1 => args.push(constant),
            2 => args.truncate(args.len() - 1),
            _ => {
                let at = self.choose.below(args.len());
                args[at] = self.with_mismatch(&args[at]);
            }
        }
        Term::compound(name.clone(), args)
    }
}
