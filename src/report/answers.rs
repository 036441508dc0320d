//! Spells an answer as reports show it.

use super::data::Bindings;
use crate::logic::Term;
use crate::syntax::{Dialect, Notation, Query, clip};

pub const LONGEST_LINE: usize = 2_000;

pub fn answer_line(dialect: &Dialect, query: &Query, answer: &[Term]) -> String {
    let success = if dialect.notation() == Notation::Logic { "Success!" } else { "true" };
    if answer.is_empty() {
        success.to_owned()
    } else {
        clip(&dialect.print_answer(&query.vars, answer), LONGEST_LINE).into_owned()
    }
}

pub fn bindings(dialect: &Dialect, query: &Query, answer: &[Term]) -> Bindings {
    query.vars.iter().zip(answer).map(|(var, value)| (var.name().to_owned(), dialect.print(value))).collect()
}
