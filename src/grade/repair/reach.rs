//! Which of a program's clauses a question has to do with.

use indexmap::IndexSet;

use super::problem::{Row, Scope};
use crate::course::{Assignment, Question};
use crate::logic::Clause;
use crate::syntax::{names_in, nearest};

/// The names that the tests of a question mention.
pub fn asked(question: &Question, scope: Scope) -> IndexSet<&str> {
    let tests = question.tests.iter().filter(|test| scope.has(test));
    let goals = tests.filter_map(|test| test.as_query()).flat_map(|test| &test.cases[0].query.goals);
    goals.flat_map(names_in).collect()
}

/// The places of the rows that these names reach, or would reach but for a slip in a name.
pub fn reached<'a>(
    assignment: &'a Assignment,
    scope: Scope,
    mut names: IndexSet<&'a str>,
    rows: &'a [Row],
) -> Vec<usize> {
    let notation = assignment.dialect.notation();
    let given =
        (0..assignment.given.len()).filter(|place| scope != Scope::Public || assignment.is_public_given(*place));
    let given = given.flat_map(|place| assignment.given[place].1.clauses()).map(|(clause, _)| clause);
    let clauses: Vec<&Clause> =
        rows.iter().map(|row| &row.clause).chain(given.filter(|clause| !clause.body.is_empty())).collect();
    notation.reach(&mut names, &clauses);
    let defined: IndexSet<&str> = rows.iter().filter_map(|row| notation.relation_of(&row.clause.head)).collect();
    let strays = || defined.iter().copied().filter(|name| !names.contains(name));
    let meant: Vec<&str> = names.difference(&defined).take(200).filter_map(|name| nearest(name, strays())).collect();
    names.extend(meant);
    notation.reach(&mut names, &clauses);
    (0..rows.len())
        .filter(|at| notation.relation_of(&rows[*at].clause.head).is_none_or(|name| names.contains(name)))
        .collect()
}
