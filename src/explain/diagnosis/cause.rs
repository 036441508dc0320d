//! A diagnosis says what is wrong with a program, and where.

use crate::logic::{Const, Term};
use crate::proof::Derivation;
use crate::syntax::{Dialect, Span, clip};

#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    /// The evidence describes what was seen, so it stays true whichever line is blamed.
    pub evidence: String,
    /// The reason is about the first of `lines`, so it is dropped if a repair blames another line.
    pub reason: String,
    pub conclusion: String,
    /// The suspected clauses start on these lines, likeliest first.
    pub lines: Vec<usize>,
    /// This part of the first suspected clause is at fault.
    pub marked: Option<Span>,
    pub relation: Option<String>,
    pub basis: BlameBasis,
    /// A wrong answer has this proof, in which these inferences are false, from the top down.
    pub wrong_proof: Option<(Derivation, Vec<usize>)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum BlameBasis {
    /// The fault is certain, as a call of an undefined relation is.
    Definite,
    /// The failure was traced to the first suspected line.
    Traced,
    #[default]
    Guessed,
    MissingClause,
}

/// Names a simple value for the message "no clause covers ...". Other values have no such name.
pub fn uncovered(value: &Term, dialect: &Dialect) -> Option<String> {
    let (items, end) = value.as_list();
    match (items.len(), end) {
        (0, _) if end.is_atom(Term::NIL) => Some("an empty list".to_owned()),
        (0, Term::Const(Const::Int(_) | Const::Atom(_))) => Some(format!("`{}`", clip(&dialect.print(end), 40))),
        (1, _) if end.is_atom(Term::NIL) => Some("a list of one item".to_owned()),
        _ => None,
    }
}
