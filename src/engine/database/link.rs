//! Decides what a name refers to: the program, the library, or nothing that the exercise allows.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::index::Layout;
use super::{Author, Database, Definition, EVERY, Place, PredicateId, Purity, Scope};
use crate::engine::Engine;
use crate::engine::budget::{Halt, Step};
use crate::engine::builtins::catalog::{self, Known};
use crate::engine::builtins::{self, Provided};
use crate::engine::store::{Cell, Tag, names};
use crate::syntax::Notation;

/// A predicate's name and arity, such as `append/3`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Indicator {
    pub name: String,
    pub arity: usize,
}

/// Which built-in and library predicates a submission may use. Its own definitions are always allowed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    pub forbid: Vec<Indicator>,
    /// If given, all others are forbidden, apart from `,`, `true` and `=`.
    pub allow: Option<Vec<Indicator>>,
    /// What the submission is asked to define, so that not even a test may reach the library's.
    pub own: Vec<Indicator>,
}

impl Indicator {
    /// Whether Prolog, ours or SWI's, has this predicate without being told.
    pub fn is_callable(&self) -> bool {
        let Indicator { name, arity } = self;
        builtins::is_control(name, *arity)
            || builtins::provided(name, *arity).is_some()
            || catalog::is_callable(name, *arity)
    }

    /// The same, or once a well-known library is loaded.
    pub fn is_provided(&self) -> bool {
        self.is_callable() || Known::Library.has(&self.name, self.arity)
    }
}

impl FromStr for Indicator {
    type Err = String;

    fn from_str(text: &str) -> Result<Indicator, String> {
        let parts = text.rsplit_once('/').and_then(|(name, arity)| Some((name.trim(), arity.trim().parse().ok()?)));
        let (name, arity) = parts.ok_or_else(|| format!("`{text}` is not a name with an arity, such as `append/3`"))?;
        let bare =
            [('(', ')'), ('\'', '\'')].iter().find_map(|(open, close)| name.strip_prefix(*open)?.strip_suffix(*close));
        Ok(Indicator { name: bare.unwrap_or(name).to_owned(), arity })
    }
}

impl TryFrom<String> for Indicator {
    type Error = String;

    fn try_from(text: String) -> Result<Indicator, String> {
        text.parse()
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}

impl Database {
    /// A new predicate that takes over `name` from any earlier one.
    pub fn supersede(&mut self, name: Cell) -> PredicateId {
        let id = self.create(name, Scope::Open, Definition::Rules);
        self.by_name.extend([Scope::Student, Scope::Open, Scope::Staff].map(|scope| ((name, scope), id)));
        id
    }

    /// A predicate that stops the search for using `functor`.
    pub(super) fn refusal(&mut self, functor: Cell) -> PredicateId {
        self.create(names::TUPLE, Scope::Student, Definition::Refused(Halt::Forbidden(functor)))
    }
}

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

    /// The predicate that a dereferenced goal of the form `Relation` calls.
    pub(in crate::engine) fn predicate_for(&mut self, goal: Cell, scope: Scope) -> PredicateId {
        if self.database.layout == Layout::Arguments {
            return self.predicate_named(self.store.functor(goal), scope);
        }
        match self.store.parts(goal, names::CONS).map(|[first, _]| self.store.deref(first)) {
            Some(name) if name.is_closed() && !name.is_compound() => self.predicate_named(name, scope),
            _ => EVERY,
        }
    }

    pub(in crate::engine) fn predicate_named(&mut self, name: Cell, scope: Scope) -> PredicateId {
        // Only Prolog has a library, and so only Prolog needs scopes.
        let (scope, definition) = match self.dialect.notation() {
            Notation::Prolog => (scope, Definition::Unknown),
            _ if self.database.has_wildcard => (Scope::Student, Definition::Alias(EVERY)),
            _ => (Scope::Student, Definition::Rules),
        };
        if let Some(id) = self.database.by_name.get(&(name, scope)) {
            return *id;
        }
        self.store.meter.held += 400;
        let id = self.database.create(name, scope, definition);
        self.database.by_name.insert((name, scope), id);
        id
    }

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

    /// Says whether it found a definition.
    fn link(&mut self, id: PredicateId) -> Step<bool> {
        self.store.spend(8)?;
        let (functor, scope) = (self.database.predicate(id).name, self.database.predicate(id).scope);
        if functor.tag() != Tag::Atom {
            return Ok(false);
        }
        let indicator = self.indicator(functor);
        let is_private = indicator.name.starts_with('$') && scope != Scope::Library;
        let own = self.predicate_named(functor, Scope::Student);
        let is_defined = matches!(self.database.predicate(own).definition, Definition::Rules);
        let provided = builtins::provided(&indicator.name, indicator.arity).filter(|_| !is_private).or_else(|| {
            let is_wanted = !is_defined || scope == Scope::Library;
            (is_wanted && catalog::is_callable(&indicator.name, indicator.arity)).then_some(Provided::Unsupported)
        });
        let is_the_staffs_choice =
            self.database.predicate(own).access.is_given() || self.policy.own.contains(&indicator);
        let definition = match (scope, provided) {
            (Scope::Library, None) => return Ok(false),
            (Scope::Library, Some(provided)) => return self.provide(id, provided).map(|()| true),
            (Scope::Open, _) | (Scope::Staff, None) if is_defined => Definition::Alias(own),
            (Scope::Staff, _) if is_defined && is_the_staffs_choice => Definition::Alias(own),
            (_, None) => return Ok(false),
            _ if self.policy.own.contains(&indicator) => return Ok(false),
            (Scope::Student, _) if !self.allows(functor) => Definition::Refused(Halt::Forbidden(functor)),
            _ => Definition::Alias(self.predicate_named(functor, Scope::Library)),
        };
        self.database.predicate_mut(id).definition = definition;
        Ok(true)
    }

    fn provide(&mut self, id: PredicateId, provided: Provided) -> Step {
        let predicate = self.database.predicate_mut(id);
        (predicate.definition, predicate.traits.purity) = match provided {
            Provided::Builtin(builtin) => (Definition::Builtin(builtin), builtin.purity),
            Provided::Call => (Definition::Call, Purity::Effects),
            Provided::Unsupported => (Definition::Refused(Halt::Unsupported(predicate.name)), Purity::Pure),
            Provided::Clauses(_) => (Definition::Rules, Purity::Pure),
        };
        predicate.traits.waits = matches!(provided, Provided::Builtin(builtin) if builtin.purity == Purity::Pure);
        let Provided::Clauses(clauses) = provided else { return Ok(()) };
        // A budget that ran out halfway would leave half a predicate behind.
        self.unmetered(|engine| {
            clauses.iter().try_for_each(|clause| {
                let (head, body) = engine.import_clause(clause)?;
                engine.add_rule(id, head, body, Author::Library, Place::Last)
            })
        })
    }
}
