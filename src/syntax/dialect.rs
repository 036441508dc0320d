//! Holds the state that reading and printing depend on.

use super::prolog::{DoubleQuotes, Operators, flatten};
use super::{Notation, Query};
use crate::logic::Term;

/// A dialect is a notation, with the operators and flags that the files read so far have declared.
#[derive(Clone, Debug)]
pub struct Dialect {
    notation: Notation,
    pub operators: Operators,
    pub(super) double_quotes: DoubleQuotes,
}

impl Dialect {
    pub fn new(notation: Notation) -> Dialect {
        let operators = match notation {
            Notation::Logic => Operators::default(),
            Notation::Prolog => Operators::standard(),
            Notation::Ailog => Operators::ailog(),
            Notation::Aima => Operators::aima(),
        };
        Dialect { notation, operators, double_quotes: DoubleQuotes::default() }
    }

    pub fn prolog() -> Dialect {
        Dialect::new(Notation::Prolog)
    }

    pub fn notation(&self) -> Notation {
        self.notation
    }

    pub(super) fn query(&self, goals: &Term) -> Query {
        let mut query = Query::new(flatten(goals, self.notation.conjunction().unwrap_or(",")));
        query.vars.retain(|var| !var.name().starts_with('_'));
        query
    }
}
