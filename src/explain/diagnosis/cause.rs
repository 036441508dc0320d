//! What is wrong with a program, and where.

use crate::logic::{Const, Term};
use crate::proof::Derivation;
use crate::syntax::{Dialect, Span, clip};

#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    /// What was seen, which holds whatever is to blame.
    pub evidence: String,
    /// What is known of the first of `lines`, which is said only as long as that one is blamed.
    pub reason: String,
    pub conclusion: String,
    /// The first lines of the suspected clauses, likeliest first.
    pub lines: Vec<usize>,
    /// The part of the first that is at fault.
    pub marked: Option<Span>,
    /// The relation in which the fault lies.
    pub relation: Option<String>,
    pub finding: Finding,
    /// The proof of a wrong answer, and its false steps from the top down.
    pub wrong_proof: Option<(Derivation, Vec<usize>)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Finding {
    /// A fault whatever else is, such as a call of something that nothing defines.
    Plain,
    /// The failure leads to the first line.
    Traced,
    #[default]
    Guessed,
    MissingClause,
}

/// The words for a value, as in "no clause covers ...", if it is of a kind that has any.
pub fn uncovered(value: &Term, dialect: &Dialect) -> Option<String> {
    let (items, end) = value.as_list();
    match (items.len(), end) {
        (0, _) if end.is_atom(Term::NIL) => Some("an empty list".to_owned()),
        (0, Term::Const(Const::Int(_) | Const::Atom(_))) => Some(format!("`{}`", clip(&dialect.print(end), 40))),
        (1, _) if end.is_atom(Term::NIL) => Some("a list of one item".to_owned()),
        _ => None,
    }
}
