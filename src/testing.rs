//! Generates seeded random terms and programs for the property tests.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::logic::{Clause, Term};
use crate::syntax::Notation;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(61), failure_persistence: None, ..Config::default() }
}

fn applied(notation: Notation, name: Term, args: Vec<Term>) -> Term {
    match notation {
        Notation::Logic => Term::cons(name, Term::list(args, Term::nil())),
        _ => Term::compound(name.name().unwrap_or("p"), args),
    }
}

fn variable() -> impl Strategy<Value = Term> {
    select(&["x", "y", "z", "w"][..]).prop_map(Term::var)
}

/// Terms use so few names that two of them often unify.
pub fn term(notation: Notation, depth: u32) -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![3 => variable(), 2 => select(&["a", "b", "c"][..]).prop_map(Term::atom)];
    leaf.prop_recursive(depth, 8, 2, move |inner| {
        (select(&["f", "g"][..]), vec(inner, 1..=2))
            .prop_map(move |(name, args)| applied(notation, Term::atom(name), args))
    })
}

/// In Logic notation, a relation's name is now and then a variable.
pub fn goal(notation: Notation, depth: u32) -> impl Strategy<Value = Term> {
    (select(&[("p", 1), ("q", 2), ("r", 2)][..]), 0..25, variable()).prop_flat_map(
        move |((name, arity), luck, variable)| {
            let name = if luck == 0 && notation == Notation::Logic { variable } else { Term::atom(name) };
            vec(term(notation, depth), arity).prop_map(move |args| applied(notation, name.clone(), args))
        },
    )
}

pub fn program(notation: Notation, depth: u32) -> impl Strategy<Value = Vec<Clause>> {
    let fact = goal(notation, depth).prop_map(Clause::fact);
    let rule =
        (goal(notation, depth), vec(goal(notation, depth), 1..=2)).prop_map(|(head, body)| Clause { head, body });
    vec(prop_oneof![3 => fact, 2 => rule], 1..12)
}
