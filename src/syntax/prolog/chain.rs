//! Takes conjunctions and their like apart, and puts them together.

use crate::logic::Term;

pub fn flatten(term: &Term, operator: &str) -> Vec<Term> {
    let (mut operands, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.args() {
            [left, right] if term.name() == Some(operator) => pending.extend([right, left]),
            _ => operands.push(term.clone()),
        }
    }
    operands
}

/// Joins `operands` into a chain that nests to the right. An empty chain is `true`.
pub fn joined(operands: &[Term], operator: &str) -> Term {
    let chain = operands.iter().cloned().rev().reduce(|rest, first| Term::compound(operator, [first, rest]));
    chain.unwrap_or_else(|| Term::atom("true"))
}

/// Returns the items of a list, or else the term itself.
pub fn one_or_many(term: &Term) -> impl Iterator<Item = &Term> {
    let (listed, last) = term.as_list();
    listed.into_iter().chain([last]).filter(|item| !item.is_atom(Term::NIL))
}
