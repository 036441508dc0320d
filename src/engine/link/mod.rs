//! Decides what a name refers to: the program's predicate, the library's, or one that the exercise forbids.
//!
//! `resolve` takes a predicate that may be undefined, and returns the one to run. Linking waits for the first use, so
//! that a student's own `append/3` wins and the unused library is never compiled.

mod reach;

pub use reach::Reach;

use crate::engine::builtins::catalog::{self, Known};
use crate::engine::builtins::{self, Provided};
use crate::engine::database::{Definition, NameScope, PredicateId, Purity};
use crate::engine::program::Insertion;
use crate::engine::store::{Halt, Step, Tag};
use crate::engine::{Engine, Indicator};
use crate::proof::Author;

impl Indicator {
    /// Checks whether this engine or SWI-Prolog has the predicate without loading anything.
    pub fn is_callable(&self) -> bool {
        let Indicator { name, arity } = self;
        builtins::is_control(name, *arity)
            || builtins::provided(name, *arity).is_some()
            || catalog::is_callable(name, *arity)
    }

    /// Checks whether the predicate is callable, or becomes so when a well-known library is loaded.
    pub fn is_provided(&self) -> bool {
        self.is_callable() || Known::Library.has(&self.name, self.arity)
    }
}

impl Engine {
    /// Follows aliases, and links to the library where the program defines nothing.
    pub(in crate::engine) fn resolve(&mut self, mut id: PredicateId) -> Step<PredicateId> {
        loop {
            let definition = self.database.predicate(id).definition;
            match definition {
                Definition::Alias(target) => id = target,
                Definition::Unknown if self.link(id)? => {}
                _ => return Ok(id),
            }
        }
    }

    fn link(&mut self, id: PredicateId) -> Step<bool> {
        self.store.spend(8)?;
        let (functor, scope) = (self.database.predicate(id).name, self.database.predicate(id).scope);
        if functor.tag() != Tag::Atom {
            return Ok(false);
        }
        let indicator = self.indicator(functor);
        let is_private = indicator.name.starts_with('$') && scope != NameScope::Library;
        let own = self.predicate_named(functor, NameScope::Student);
        let is_defined = matches!(self.database.predicate(own).definition, Definition::Rules);
        let is_the_staffs_choice =
            self.database.predicate(own).access.is_given() || self.policy.own.contains(&indicator);
        let provided = builtins::provided(&indicator.name, indicator.arity).filter(|_| !is_private).or_else(|| {
            let is_wanted =
                !is_defined || scope == NameScope::Library || (scope == NameScope::Staff && !is_the_staffs_choice);
            (is_wanted && catalog::is_callable(&indicator.name, indicator.arity)).then_some(Provided::Unsupported)
        });
        let definition = match (scope, provided) {
            (NameScope::Library, None) => return Ok(false),
            (NameScope::Library, Some(provided)) => {
                self.database.predicate_mut(id).shortcut = builtins::shortcut(&indicator.name, indicator.arity);
                return self.provide(id, provided).map(|()| true);
            }
            (NameScope::Open, _) | (NameScope::Staff, None) if is_defined => Definition::Alias(own),
            (NameScope::Staff, _) if is_defined && is_the_staffs_choice => Definition::Alias(own),
            (_, None) => return Ok(false),
            _ if self.policy.own.contains(&indicator) => return Ok(false),
            (NameScope::Student, _) if !self.allows(functor) => Definition::Refused(Halt::Forbidden(functor)),
            _ => Definition::Alias(self.predicate_named(functor, NameScope::Library)),
        };
        self.database.predicate_mut(id).definition = definition;
        Ok(true)
    }

    fn provide(&mut self, id: PredicateId, provided: Provided) -> Step {
        let predicate = self.database.predicate_mut(id);
        (predicate.definition, predicate.traits.purity) = match provided {
            Provided::Builtin(id) => (Definition::Builtin(id), builtins::get(id).purity),
            Provided::Call => (Definition::Call, Purity::Effects),
            Provided::Unsupported => (Definition::Refused(Halt::Unsupported(predicate.name)), Purity::Pure),
            Provided::Clauses(_) => (Definition::Rules, Purity::Pure),
        };
        predicate.traits.waits = matches!(provided, Provided::Builtin(id) if builtins::get(id).purity == Purity::Pure);
        let Provided::Clauses(clauses) = provided else { return Ok(()) };
        // A budget that ran out halfway would leave half a predicate behind.
        self.unmetered(|engine| {
            clauses.iter().try_for_each(|clause| {
                let (head, body) = engine.import_clause(clause)?;
                engine.add_rule(id, head, body, Author::Library, Insertion::Last)
            })
        })
    }
}
