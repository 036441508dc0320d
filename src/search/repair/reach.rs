//! Finds the clauses of a program that a question depends on.

use super::problem::{Row, Scope};
use crate::course::{Assignment, Question};
use crate::logic::{Clause, Term};
use crate::syntax::{Names, names_in, nearest};

fn goals(question: &Question, scope: Scope) -> impl Iterator<Item = &Term> {
    let tests = question.tests.iter().filter(move |test| scope.has(test));
    tests.filter_map(|test| test.as_query()).flat_map(|test| &test.cases[0].query.goals)
}

pub fn asked(question: &Question, scope: Scope) -> Names<'_> {
    goals(question, scope).flat_map(names_in).collect()
}

/// Gives the indices of the rows that a question reaches, or would reach but for a misspelt name.
pub fn reached(assignment: &Assignment, scope: Scope, question: &Question, rows: &[Row]) -> Vec<usize> {
    let mut names = asked(question, scope);
    let notation = assignment.dialect.notation();
    let given =
        (0..assignment.given.len()).filter(|place| scope != Scope::Public || assignment.is_public_given(*place));
    let given = given.flat_map(|place| assignment.given[place].1.clauses()).map(|(clause, _)| clause);
    let clauses: Vec<&Clause> =
        rows.iter().map(|row| &row.clause).chain(given.filter(|clause| !clause.body.is_empty())).collect();
    notation.reach(&mut names, &clauses);
    let defined: Names = rows.iter().filter_map(|row| notation.relation_of(&row.clause.head)).collect();
    let strays = || defined.iter().map(|name| &**name).filter(|name| !names.contains(*name));
    // A mere value, such as the item `g` of a list, is no misspelling of a helper `gt`.
    let is_called = |name: &str| {
        let calls = notation.calls(goals(question, scope).chain(clauses.iter().flat_map(|clause| &clause.body)));
        calls.iter().any(|call| notation.is_about(&call.goal, name))
    };
    let undefined = names.difference(&defined).take(200);
    let meant: Vec<&str> = undefined.filter_map(|name| nearest(name, strays()).filter(|_| is_called(name))).collect();
    names.extend(meant.into_iter().map(Into::into));
    notation.reach(&mut names, &clauses);
    (0..rows.len())
        .filter(|at| notation.relation_of(&rows[*at].clause.head).is_none_or(|name| names.contains(&*name)))
        .collect()
}
