//! Finds the predicate that a goal names, whether or not anything defines it yet.

use super::form::GoalForm;
use crate::engine::database::index::GoalLayout;
use crate::engine::database::{Definition, EVERY, NameScope, PredicateId};
use crate::engine::store::{Cell, Halt, Step, Tag, names};
use crate::engine::{Engine, Indicator, Policy};
use crate::syntax::Notation;

/// These libraries take no goals, so it cannot matter in which module they are called.
const FIRST_ORDER: [&str; 6] = ["lists", "pairs", "ordsets", "random", "error", "gensym"];

impl Engine {
    pub(in crate::engine) fn indicator(&self, functor: Cell) -> Indicator {
        Indicator { name: self.store.bank.name(functor).to_string(), arity: functor.arity() }
    }

    pub(in crate::engine) fn allows(&self, functor: Cell) -> bool {
        let Policy { forbid, allow, .. } = &*self.policy;
        let is_it = |entry: &Indicator| entry.arity == functor.arity() && entry.name == **self.store.bank.name(functor);
        !forbid.iter().any(is_it)
            && (functor == names::EQUAL || allow.as_ref().is_none_or(|allow| allow.iter().any(is_it)))
    }

    pub(in crate::engine) fn predicate_for(&mut self, goal: Cell, scope: NameScope) -> PredicateId {
        if self.database.layout == GoalLayout::Arguments {
            return self.predicate_named(self.store.functor(goal), scope);
        }
        match self.store.parts(goal, names::CONS).map(|[first, _]| self.store.deref(first)) {
            Some(name) if name.is_closed() && !name.is_compound() => self.predicate_named(name, scope),
            _ => EVERY,
        }
    }

    pub(in crate::engine) fn predicate_named(&mut self, name: Cell, scope: NameScope) -> PredicateId {
        // Only Prolog has a library, and so only Prolog needs scopes.
        let (scope, definition) = match self.dialect.notation() {
            Notation::Prolog => (scope, Definition::Unknown),
            _ if self.database.has_wildcard => (NameScope::Student, Definition::Alias(EVERY)),
            _ => (NameScope::Student, Definition::Rules),
        };
        if let Some(id) = self.database.by_name.get(&(name, scope)) {
            return *id;
        }
        self.store.meter.held += 400;
        let id = self.database.create(name, scope, definition);
        self.database.by_name.insert((name, scope), id);
        id
    }

    /// Lets `module:goal` run as `goal`, unless that could be another predicate.
    pub(in crate::engine) fn admit_qualified(&mut self, module: Cell, goal: Cell) -> Step {
        if module.tag() != Tag::Atom {
            return Err(self.type_error("module", module));
        }
        let (module, functor) = (self.store.bank.name(module).clone(), self.store.functor(goal));
        if self.modules.has(&module) {
            return Ok(());
        }
        if FIRST_ORDER.contains(&&*module) && matches!(self.form(goal)?, GoalForm::Relation) {
            let own = self.predicate_named(functor, NameScope::Student);
            if !matches!(self.database.predicate(own).definition, Definition::Rules) {
                return Ok(());
            }
            if !self.allows(functor) {
                return Err(Halt::Forbidden(functor));
            }
        }
        Err(self.not_supported(&format!("modules, for a call into `{module}`")))
    }
}
