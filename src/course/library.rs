//! Tells a test's calls to the library from its calls to the student's predicates of the same names.
//!
//! A snapshot cannot name what the library gained after it was written. So it lists under `defines` the student's
//! predicates among those that the first format's library had, and under `uses` the library's among all later ones.

use std::collections::BTreeSet;

use super::{Assignment, QueryTest};
use crate::engine::Indicator;
use crate::logic::Term;
use crate::syntax::{Notation, Program};

/// This list is part of the stored format, and never changes. `*` is any arity.
const FIRST_LIBRARY: &str = include_str!("first_library.txt");

pub fn is_in_first_library(Indicator { name, arity }: &Indicator) -> bool {
    let arities =
        FIRST_LIBRARY.split_ascii_whitespace().filter_map(|entry| entry.strip_prefix(&**name)?.strip_prefix('/'));
    arities.into_iter().any(|known| known == "*" || known.parse() == Ok(*arity))
}

fn called_by<'g>(goals: impl Iterator<Item = &'g Term>) -> impl Iterator<Item = Indicator> {
    Notation::Prolog.calls(goals).into_iter().filter_map(|call| {
        Some(Indicator { name: call.goal.name()?.to_owned(), arity: call.goal.args().len() + call.extra })
    })
}

/// Lists the queries' calls that no snapshot gives to the library, whatever the installed SWI-Prolog has.
pub fn unprovided_calls(assignment: &Assignment) -> impl Iterator<Item = Indicator> {
    let goals = assignment.tests().filter_map(|(_, test)| test.as_query()).flat_map(|test| &test.query.goals);
    called_by(goals).filter(|called| !called.is_provided())
}

pub fn later_calls(assignment: &Assignment, test: &QueryTest) -> BTreeSet<Indicator> {
    let notation = assignment.dialect.notation();
    let given = || {
        test.setup
            .given
            .iter()
            .map(|place| &assignment.given[*place].1)
            .flat_map(Program::clauses)
            .map(|(clause, _)| clause)
    };
    let goals =
        test.query.goals.iter().chain(given().flat_map(|clause| &clause.body)).filter(|_| notation == Notation::Prolog);
    let is_given = |called: &Indicator| {
        given().any(|clause| clause.head.name() == Some(&called.name) && clause.head.args().len() == called.arity)
    };
    let mut called: BTreeSet<Indicator> = called_by(goals).collect();
    called.retain(|called| !is_in_first_library(called) && called.is_provided() && !is_given(called));
    called
}
