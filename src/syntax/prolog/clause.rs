//! Checks what may be the head and the body of a clause.

use crate::logic::{Clause, Term};
use crate::syntax::Item;

/// A sentence that parses but is not a valid clause gets a message and advice.
pub type ClauseError = (String, &'static str);

pub fn clause(head: &Term, body: Vec<Term>) -> Result<Item, ClauseError> {
    let refuse = |message: &str, help| Err((message.to_owned(), help));
    match (head.name(), head.args()) {
        (None, _) if matches!(head, Term::Var(_)) => {
            refuse("a clause cannot start with a variable", "start the predicate's name with a lower-case letter")
        }
        (None, _) => refuse("a clause cannot start with a number or a string", "start it with a predicate's name"),
        (Some("," | "&"), [_, _]) => {
            refuse("a clause has only one head", "look for a full stop, here or just above, that should be a comma")
        }
        _ if body.iter().any(|goal| goal.name().is_none() && !matches!(goal, Term::Var(_))) => {
            refuse("a number or a string cannot be a goal", "to give a result, unify it with an argument: `X = 1`")
        }
        _ => Ok(Item::Clause(Clause { head: head.clone(), body })),
    }
}
