//! Takes conjunctions and their like apart.

use crate::logic::Term;

/// The operands of a chain of one binary operator, from left to right.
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
