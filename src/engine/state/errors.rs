//! Builds the standard error terms.

use crate::engine::Engine;
use crate::engine::store::{Cell, Halt, names};
use crate::syntax::clip;

impl Engine {
    pub(in crate::engine) fn term(&mut self, name: &str, args: &[Cell]) -> Cell {
        let name = self.store.bank.atom(name);
        self.store.compound(name, args)
    }

    /// Throws `error(kind(words..., culprits...), _)`.
    pub(in crate::engine) fn error(&mut self, kind: &str, words: &[&str], culprits: &[Cell]) -> Halt {
        let args: Vec<Cell> =
            words.iter().map(|word| self.store.bank.atom(word)).chain(culprits.iter().copied()).collect();
        let parts = [self.term(kind, &args), self.store.fresh()];
        let error = self.term("error", &parts);
        self.store.freeze(error).map_or_else(|halt| halt, Halt::Thrown)
    }

    pub(in crate::engine) fn instantiation_error(&mut self) -> Halt {
        self.error("instantiation_error", &[], &[])
    }

    pub(in crate::engine) fn type_error(&mut self, expected: &str, culprit: Cell) -> Halt {
        if self.store.deref(culprit).is_variable() {
            self.instantiation_error()
        } else {
            self.error("type_error", &[expected], &[culprit])
        }
    }

    pub(in crate::engine) fn domain_error(&mut self, expected: &str, culprit: Cell) -> Halt {
        self.error("domain_error", &[expected], &[culprit])
    }

    pub(in crate::engine) fn unknown_procedure(&mut self, functor: Cell) -> Halt {
        let indicator = self.indicator_term(functor);
        self.error("existence_error", &["procedure"], &[indicator])
    }

    /// Ends the query, past any `catch/3`, because it needs a feature that only SWI-Prolog has.
    pub(in crate::engine) fn not_supported(&mut self, what: &str) -> Halt {
        Halt::UnsupportedFeature(self.store.bank.atom(&clip(what, 200)))
    }

    pub(in crate::engine) fn error_context(&mut self, ball: Cell) -> Option<Cell> {
        let (error, ball) = (self.store.bank.atom("error").with_arity(2), self.store.deref(ball));
        self.store.parts(ball, error).map(|[_, context]| self.store.deref(context))
    }

    pub(in crate::engine) fn indicator_term(&mut self, functor: Cell) -> Cell {
        self.store.compound(names::SLASH, &[functor.with_arity(0), Cell::number(functor.arity())])
    }
}
